//! Exact decimals.
//!
//! Invariant: a number has one representation. It has no trailing zero after the point, and it is
//! `Small` whenever its digits fit, so equality and hashing can be derived.

use std::cmp::Ordering;
use std::fmt;
use std::iter::Sum;
use std::ops::{Add, Mul, Neg, Sub};
use std::str::FromStr;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive};

use super::decimal::{digit_count, power_of_ten, small_power, strip_zeros};
use super::scan::{Scanned, scan};
use crate::error::{Error, MAX_DIGITS, excerpt};
use crate::number::weight::{Weight, narrow};

/// An exact decimal number of any size: a weight, or the value of an assignment.
///
/// ```
/// use vcsp_core::Value;
///
/// let sum = &"0.1".parse::<Value>()? + &"2e-1".parse()?;
/// assert_eq!(sum.to_string(), "0.3");
/// # Ok::<(), vcsp_core::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Value(Repr);

/// The digits, and how many of them come after the point.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Repr {
    Small(i64, u32),
    Big(Box<BigInt>, u32),
}

impl Value {
    /// Zero.
    pub const ZERO: Self = Self(Repr::Small(0, 0));

    /// Whether this is zero.
    pub fn is_zero(&self) -> bool {
        matches!(self.0, Repr::Small(0, _))
    }

    /// Whether this is below zero.
    pub fn is_negative(&self) -> bool {
        match &self.0 {
            Repr::Small(digits, _) => *digits < 0,
            Repr::Big(digits, _) => digits.is_negative(),
        }
    }

    /// The number as an integer, if it is whole.
    pub fn to_integer(&self) -> Option<BigInt> {
        (self.places() == 0).then(|| self.big_units(0))
    }

    /// The nearest float, for plotting. Infinite when out of range.
    pub fn to_f64(&self) -> f64 {
        // If a float holds both numbers exactly, their quotient is rounded just once.
        if let Repr::Small(digits, places @ ..=15) = self.0
            && digits.unsigned_abs() < 1 << f64::MANTISSA_DIGITS
        {
            return digits as f64 / 10_u64.pow(places) as f64;
        }
        self.to_string().parse().unwrap_or(f64::NAN)
    }

    /// `units / 10^places`.
    #[inline]
    pub(crate) fn from_units<W: Weight>(units: &W, places: u32) -> Self {
        match units.to_i64() {
            Some(small) => Self::small(small, places),
            None => Self::big(units.clone().into(), places),
        }
    }

    #[inline]
    fn small(mut digits: i64, mut places: u32) -> Self {
        // NumPy pads every number to 18 places, so long runs of zeros are common.
        while places >= 6 && digits % 1_000_000 == 0 {
            digits /= 1_000_000;
            places -= 6;
        }
        while places > 0 && digits % 10 == 0 {
            digits /= 10;
            places -= 1;
        }
        Self(Repr::Small(digits, places))
    }

    fn big(mut digits: BigInt, mut places: u32) -> Self {
        places -= strip_zeros(&mut digits, places);
        match digits.to_i64() {
            Some(small) => Self::small(small, places),
            None => Self(Repr::Big(Box::new(digits), places)),
        }
    }

    #[inline]
    #[doc(hidden)]
    pub fn places(&self) -> u32 {
        match self.0 {
            Repr::Small(_, places) | Repr::Big(_, places) => places,
        }
    }

    /// The digits before the point, or minus the zeros after it.
    #[inline]
    pub(crate) fn order(&self) -> i64 {
        let digits = match &self.0 {
            Repr::Small(digits, _) => digits.unsigned_abs().checked_ilog10().unwrap_or(0) + 1,
            Repr::Big(digits, _) => digit_count(digits),
        };
        i64::from(digits) - i64::from(self.places())
    }

    /// `self * 10^places`, if that is an integer and fits.
    #[inline]
    pub(crate) fn small_units(&self, places: u32) -> Option<i128> {
        let Repr::Small(digits, own) = self.0 else {
            return None;
        };
        match places.checked_sub(own)? {
            0 => Some(digits.into()),
            shift => i128::from(digits).checked_mul(small_power(shift)?),
        }
    }

    /// `self * 10^places`, rounded down.
    pub(crate) fn big_units(&self, places: u32) -> BigInt {
        let power = power_of_ten(places.abs_diff(self.places()));
        match (&self.0, places >= self.places()) {
            (Repr::Small(digits, _), true) => &*power * digits,
            (Repr::Big(digits, _), true) => &*power * &**digits,
            (Repr::Small(digits, _), false) => BigInt::from(*digits).div_floor(&power),
            (Repr::Big(digits, _), false) => digits.div_floor(&power),
        }
    }

    /// `self * 10^places` at a width that is known to hold it.
    #[inline]
    pub(crate) fn units<W: Weight>(&self, places: u32) -> W {
        match self.small_units(places) {
            Some(small) => narrow(small),
            None => narrow(self.big_units(places)),
        }
    }

    /// The common case, with little work: ASCII, up to 19 digits, and a short exponent.
    #[inline]
    pub(crate) fn parse_plain(text: &str) -> Option<Self> {
        let (value, length) = Self::parse_start(text.as_bytes())?;
        (length == text.len()).then_some(value)
    }

    /// As [`parse_plain`](Self::parse_plain), for a number that other text follows. Gives its length too.
    #[inline(always)]
    pub(crate) fn parse_start(text: &[u8]) -> Option<(Self, usize)> {
        let Scanned {
            is_negative,
            digits,
            power,
            length,
        } = scan(text)?;
        let digits = i128::from(digits).negated_if(is_negative);
        let value = match power {
            ..=0 => Self::from_units(&digits, power.unsigned_abs()),
            _ => Self::from_units(&digits.checked_mul(small_power(power as u32)?)?, 0),
        };
        Some((value, length))
    }
}

impl FromStr for Value {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        if let Some(value) = Self::parse_plain(text) {
            return Ok(value);
        }
        let all_digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
        let ascii = text.replace(['\u{2212}', '\u{2013}'], "-");
        let (negative, body) = split_sign(&ascii);
        let (mantissa, exponent) = body.split_once(['e', 'E']).unwrap_or((body, "0"));
        let (shrinks, exponent) = split_sign(exponent);
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let digits = [whole, fraction].concat();
        if [&digits, exponent]
            .iter()
            .any(|part| part.is_empty() || !all_digits(part))
        {
            return Err(Error::NotANumber(excerpt(text)));
        }
        let trimmed = digits.trim_end_matches('0');
        let significant = trimmed.trim_start_matches('0');
        if significant.is_empty() {
            return Ok(Self::ZERO);
        }
        let exponent = i64::from(exponent.parse::<u32>().map_err(|_| Error::TooManyDigits)?);
        let power =
            if shrinks { -exponent } else { exponent } + whole.len() as i64 - trimmed.len() as i64;
        if (significant.len() as i64 + power.max(0)).max(-power) > i64::from(MAX_DIGITS) {
            return Err(Error::TooManyDigits);
        }
        let digits: BigInt = significant
            .parse()
            .map_err(|_| Error::NotANumber(excerpt(text)))?;
        let digits = digits.negated_if(negative) * &*power_of_ten(power.max(0) as u32);
        Ok(Self::big(digits, (-power).max(0) as u32))
    }
}

fn split_sign(text: &str) -> (bool, &str) {
    match text.strip_prefix('-') {
        Some(rest) => (true, rest),
        None => (false, text.strip_prefix('+').unwrap_or(text)),
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut digits = match &self.0 {
            Repr::Small(digits, 0) => return digits.fmt(f),
            Repr::Small(digits, _) => digits.unsigned_abs().to_string(),
            Repr::Big(digits, _) => digits.magnitude().to_string(),
        };
        let places = self.places() as usize;
        if places > 0 {
            digits.insert_str(0, &"0".repeat((places + 1).saturating_sub(digits.len())));
            digits.insert(digits.len() - places, '.');
        }
        f.pad_integral(!self.is_negative(), "", &digits)
    }
}

impl Default for Value {
    fn default() -> Self {
        Self::ZERO
    }
}

// Each operation has a short path for small integers, which is inlined, and a general one, which is not.

impl Ord for Value {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        match (&self.0, &other.0) {
            (Repr::Small(left, own), Repr::Small(right, others)) if own == others => {
                left.cmp(right)
            }
            _ => compare(self, other),
        }
    }
}

fn compare(left: &Value, right: &Value) -> Ordering {
    let places = left.places().max(right.places());
    match (left.small_units(places), right.small_units(places)) {
        (Some(left), Some(right)) => left.cmp(&right),
        _ => left.big_units(places).cmp(&right.big_units(places)),
    }
}

impl PartialOrd for Value {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Add for &Value {
    type Output = Value;

    #[inline]
    fn add(self, other: Self) -> Value {
        match (&self.0, &other.0) {
            (Repr::Small(left, 0), Repr::Small(right, 0))
                if let Some(sum) = left.checked_add(*right) =>
            {
                Value(Repr::Small(sum, 0))
            }
            _ => sum(self, other),
        }
    }
}

fn sum(left: &Value, right: &Value) -> Value {
    let places = left.places().max(right.places());
    let small = left.small_units(places).zip(right.small_units(places));
    match small.and_then(|(left, right)| left.checked_add(right)) {
        Some(sum) => Value::from_units(&sum, places),
        None => Value::big(left.big_units(places) + right.big_units(places), places),
    }
}

impl Sub for &Value {
    type Output = Value;

    #[inline]
    fn sub(self, other: Self) -> Value {
        self + &-other
    }
}

impl Mul for &Value {
    type Output = Value;

    fn mul(self, other: Self) -> Value {
        let own = self.places();
        let others = other.places();
        match (self.small_units(own), other.small_units(others)) {
            (Some(left), Some(right)) => Value::from_units(&(left * right), own + others),
            _ => Value::big(self.big_units(own) * other.big_units(others), own + others),
        }
    }
}

impl Neg for &Value {
    type Output = Value;

    #[inline]
    fn neg(self) -> Value {
        match self.0 {
            Repr::Small(digits, places) if digits != i64::MIN => {
                Value(Repr::Small(-digits, places))
            }
            _ => negation(self),
        }
    }
}

fn negation(value: &Value) -> Value {
    Value::big(-value.big_units(value.places()), value.places())
}

impl<'a> Sum<&'a Value> for Value {
    fn sum<I: Iterator<Item = &'a Value>>(values: I) -> Self {
        values.fold(Self::ZERO, |sum, value| &sum + value)
    }
}

impl Sum for Value {
    fn sum<I: Iterator<Item = Value>>(values: I) -> Self {
        values.fold(Self::ZERO, |sum, value| &sum + &value)
    }
}

/// A float means the shortest decimal that reads back as it, so `0.1` is exactly one tenth.
/// NaN and the infinities are [`Error::NotANumber`].
impl TryFrom<f64> for Value {
    type Error = Error;

    fn try_from(float: f64) -> Result<Self, Error> {
        format!("{float:?}").parse()
    }
}

macro_rules! from_integers {
    ($($from:ty => $via:ty),*) => {$(
        impl From<$from> for Value {
            fn from(integer: $from) -> Self {
                Self::from_units(&<$via>::from(integer), 0)
            }
        }
    )*};
}
from_integers!(i32 => i64, i64 => i64, u32 => i64, u64 => i128, i128 => i128, BigInt => BigInt);

crate::text_form::text_form!(Value);
