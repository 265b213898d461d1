//! Reading the usual short decimal in one pass. Anything else is left to `Value`'s general parser.

/// Any 19 digits fit in 64 bits.
const MOST_DIGITS: usize = 19;
const MOST_EXPONENT_DIGITS: usize = 3;

/// The number `±digits · 10^power`, written in `length` bytes.
pub struct Scanned {
    pub is_negative: bool,
    pub digits: u64,
    pub power: i32,
    pub length: usize,
}

#[inline(always)]
pub fn scan(text: &[u8]) -> Option<Scanned> {
    let (is_negative, start) = sign(text, 0);
    let mut digits = 0;
    let mut end = take_digits(text, start, &mut digits);
    let mut count = end - start;
    let mut power = 0;
    if text.get(end) == Some(&b'.') {
        let first = end + 1;
        end = first;
        while let Some(eight) = text[end..].first_chunk().and_then(eight_digits) {
            digits = digits.wrapping_mul(100_000_000).wrapping_add(eight);
            end += 8;
        }
        end = take_digits(text, end, &mut digits);
        count += end - first;
        power = -((end - first).min(MOST_DIGITS) as i32);
    }
    if !(1..=MOST_DIGITS).contains(&count) {
        return None;
    }
    if matches!(text.get(end), Some(b'e' | b'E')) {
        let (shrinks, first) = sign(text, end + 1);
        let mut exponent = 0;
        end = take_digits(text, first, &mut exponent);
        if !(1..=MOST_EXPONENT_DIGITS).contains(&(end - first)) {
            return None;
        }
        power += if shrinks {
            -(exponent as i32)
        } else {
            exponent as i32
        };
    }
    Some(Scanned {
        is_negative,
        digits,
        power,
        length: end,
    })
}

/// Whether there is a minus at `at`, and where the digits start.
#[inline(always)]
fn sign(text: &[u8], at: usize) -> (bool, usize) {
    let byte = text.get(at).copied().unwrap_or(0);
    (byte == b'-', at + usize::from(byte == b'-' || byte == b'+'))
}

#[inline(always)]
fn take_digits(text: &[u8], mut at: usize, sum: &mut u64) -> usize {
    while let Some(byte @ b'0'..=b'9') = text.get(at) {
        *sum = sum.wrapping_mul(10).wrapping_add(u64::from(byte - b'0'));
        at += 1;
    }
    at
}

/// Eight digits at once: neighbours are joined into twos, then fours, then all.
#[inline(always)]
fn eight_digits(bytes: &[u8; 8]) -> Option<u64> {
    const EACH_BYTE: u64 = 0x0101_0101_0101_0101;
    let ones = u64::from_le_bytes(*bytes) ^ (0x30 * EACH_BYTE);
    let is_over_nine = (ones | ones.wrapping_add(0x76 * EACH_BYTE)) & (0x80 * EACH_BYTE);
    if is_over_nine != 0 {
        return None;
    }
    let twos = (ones * 10 + (ones >> 8)) & 0x00ff_00ff_00ff_00ff;
    let fours = (twos * 100 + (twos >> 16)) & 0x0000_ffff_0000_ffff;
    Some((fours & 0xffff) * 10_000 + (fours >> 32))
}

#[cfg(test)]
mod tests {
    use crate::{Rng, Value};

    #[test]
    fn the_quick_parser_agrees_with_the_general_one() {
        let mut rng = Rng::new(0, 0);
        let mut numbers = 0;
        for _ in 0..100_000 {
            let letters = b"0000001234567899999.e-+:/";
            let text: String = (0..1 + rng.below(24))
                .map(|_| char::from(letters[rng.below(letters.len())]))
                .collect();
            let Some(quick) = Value::parse_plain(&text) else {
                continue;
            };
            // Twenty leading zeros are too many for the quick parser, and change nothing.
            let (sign, body) = text.split_at(usize::from(text.starts_with(['-', '+'])));
            let padded = format!("{sign}{}{body}", "0".repeat(20));
            assert_eq!(Ok(quick), padded.parse(), "{text}");
            numbers += 1;
        }
        assert!(numbers > 10_000);
    }
}
