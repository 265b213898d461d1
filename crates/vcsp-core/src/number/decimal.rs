//! Big integers and powers of ten.
//!
//! One weight near 1e-300 scales every other weight by 10^300, so scaling up and back down must not
//! take a step for each digit.

use std::borrow::Cow;
use std::sync::OnceLock;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, Zero};

use super::weight::Weight;

/// Enough for the product of any two doubles.
const CACHED_POWERS: usize = 700;

pub fn power_of_ten(exponent: u32) -> Cow<'static, BigInt> {
    static POWERS: [OnceLock<BigInt>; CACHED_POWERS] = [const { OnceLock::new() }; CACHED_POWERS];
    let compute = || BigInt::from(10).pow(exponent);
    match POWERS.get(exponent as usize) {
        Some(power) => Cow::Borrowed(power.get_or_init(compute)),
        None => Cow::Owned(compute()),
    }
}

/// A power of ten, if it fits.
#[inline]
pub fn small_power(exponent: u32) -> Option<i128> {
    const POWERS: [i128; 39] = {
        let mut powers = [1; 39];
        let mut exponent = 1;
        while exponent < powers.len() {
            powers[exponent] = 10 * powers[exponent - 1];
            exponent += 1;
        }
        powers
    };
    POWERS.get(exponent as usize).copied()
}

/// Removes up to `most` trailing decimal zeros, and returns how many it removed.
pub fn strip_zeros(number: &mut BigInt, most: u32) -> u32 {
    // Each factor of ten has a factor of two. Most numbers have few twos beyond those, so the first
    // guess is the count of twos, and later guesses back off by doubling steps.
    let twos = number.trailing_zeros().unwrap_or(u64::MAX);
    let mut possible = twos.min(most.into()) as u32;
    let mut removed = 0;
    let mut backoff = 0;
    while possible > 0 {
        let guess = possible.saturating_sub(backoff).max(1);
        let (quotient, remainder) = number.div_rem(&power_of_ten(guess));
        if remainder.is_zero() {
            *number = quotient;
            removed += guess;
            possible -= guess;
            backoff = 0;
        } else {
            possible = guess - 1;
            backoff = 2 * backoff + 1;
        }
    }
    removed
}

/// By a logarithm, except near a power of ten, because printing takes quadratic time.
pub fn digit_count(number: &BigInt) -> u32 {
    let shift = number.bits().saturating_sub(60);
    let leading = (number.abs() >> shift).approximate();
    let log = leading.log10() + shift as f64 * std::f64::consts::LOG10_2;
    if (log - log.round()).abs() > 1e-6 {
        log as u32 + 1
    } else {
        number.magnitude().to_string().len() as u32
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn stripping_zeros_matches_the_printed_digits() {
        for twos in [0, 1, 5, 63, 200] {
            for zeros in [0, 1, 2, 19, 300, 900] {
                for most in [0, 1, 18, 299, 300, 2000] {
                    let stem = BigInt::from(-7) << twos;
                    let mut number: BigInt = &stem * &*power_of_ten(zeros);
                    assert_eq!(strip_zeros(&mut number, most), zeros.min(most));
                    let left = "0".repeat(zeros.saturating_sub(most) as usize);
                    assert_eq!(number.to_string(), format!("{stem}{left}"));
                }
            }
        }
    }
}
