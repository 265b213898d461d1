//! NumPy's binary numbers, which dimod's files use too. A float means its shortest decimal.

use crate::formats::ReadError;
use crate::number::value::Value;

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Signed,
    Unsigned,
    Float,
    Complex,
}

/// A type of number.
#[derive(Clone, Copy)]
pub struct Scalar {
    kind: Kind,
    pub size: usize,
    is_big_endian: bool,
}

impl Scalar {
    /// From a name such as `float64`, or a code such as `<f8`.
    pub fn named(name: &str) -> Result<Self, ReadError> {
        let bare = name.trim_start_matches(['<', '>', '|', '=']);
        let letters = bare.trim_end_matches(|c: char| c.is_ascii_digit());
        let number: usize = bare[letters.len()..].parse().unwrap_or(0);
        let size = if letters.len() == 1 {
            number
        } else {
            number / 8
        };
        let kind = match (letters, size) {
            ("i" | "int", 1 | 2 | 4 | 8) => Kind::Signed,
            ("u" | "uint" | "b", 1 | 2 | 4 | 8) => Kind::Unsigned,
            ("f" | "float", 2 | 4 | 8 | 16) => Kind::Float,
            ("c" | "complex", 8 | 16 | 32) => Kind::Complex,
            _ => {
                let name = crate::error::excerpt(name);
                return Err(ReadError::new(format!(
                    "the data's type {name:?} is not a type of number; save it as float64 or int64"
                )));
            }
        };
        Ok(Self {
            kind,
            size,
            is_big_endian: name.starts_with('>'),
        })
    }

    /// `bytes` has this type's size.
    #[inline]
    pub fn value(self, bytes: &[u8]) -> Result<Value, ReadError> {
        let unused = 128 - 8 * self.size.min(16) as u32;
        match self.kind {
            Kind::Signed => Ok(Value::from((self.bits(bytes) << unused) as i128 >> unused)),
            Kind::Unsigned => Ok(Value::from(self.bits(bytes) as u64)),
            Kind::Float => self.float(bytes),
            Kind::Complex => {
                let (real, imaginary) = bytes.split_at(self.size / 2);
                if !self.float(imaginary)?.is_zero() {
                    return Err(ReadError::new("an entry has an imaginary part"));
                }
                self.float(real)
            }
        }
    }

    pub fn count(self, bytes: &[u8]) -> Result<usize, ReadError> {
        let value = self.value(bytes)?;
        let count = value.small_units(0).and_then(|count| count.try_into().ok());
        count.ok_or_else(|| ReadError::new(format!("{value} is not an index")))
    }

    #[inline]
    fn bits(self, bytes: &[u8]) -> u128 {
        let append = |bits: u128, &byte: &u8| bits << 8 | u128::from(byte);
        if self.is_big_endian {
            bytes.iter().fold(0, append)
        } else {
            bytes.iter().rev().fold(0, append)
        }
    }

    fn float(self, bytes: &[u8]) -> Result<Value, ReadError> {
        let bits = self.bits(bytes);
        let text = match bytes.len() {
            _ if bits == 0 => return Ok(Value::ZERO),
            2 => half_as_text(bits as u16),
            4 => format!("{:e}", f32::from_bits(bits as u32)),
            8 => format!("{:e}", f64::from_bits(bits as u64)),
            _ => format!("{:e}", long_double(bits)?),
        };
        Ok(text.parse()?)
    }
}

/// The shortest decimal that is nearer to this half-precision float than to any other.
fn half_as_text(bits: u16) -> String {
    let magnitude = |bits: u16| {
        let (exponent, fraction) = (i32::from(bits >> 10), f64::from(bits & 0x3ff));
        match exponent {
            0 => fraction * 2f64.powi(-24),
            _ => (fraction + 1024.0) * 2f64.powi(exponent - 25),
        }
    };
    let sign = if bits >> 15 == 1 { "-" } else { "" };
    let bits = match bits & 0x7fff {
        0 => return "0".to_owned(),
        0x7c00 => return "inf".to_owned(),
        0x7c01.. => return "NaN".to_owned(),
        finite => finite,
    };
    let own = magnitude(bits);
    let [low, high] = [bits - 1, bits + 1].map(|next| (magnitude(next) + own) / 2.0);
    let shortest = (0..5)
        .map(|places| format!("{own:.places$e}"))
        .find(|text| {
            text.parse()
                .is_ok_and(|read: f64| low < read && read < high)
        });
    format!("{sign}{}", shortest.unwrap_or_else(|| own.to_string()))
}

/// x86's 80-bit float, if a double holds it. Other machines give these 16 bytes other meanings.
fn long_double(bits: u128) -> Result<f64, ReadError> {
    let (mantissa, exponent) = (bits as u64, (bits >> 64) as i32 & 0x7fff);
    if (mantissa, exponent) == (0, 0) {
        return Ok(0.0);
    }
    let power = exponent - 16_383;
    if mantissa >> 63 == 0 || mantissa.trailing_zeros() < 11 || power.abs() > 1000 {
        return Err(ReadError::new(
            "a long double has no exact double; save the data as float64, or as text",
        ));
    }
    let sign = if bits >> 79 & 1 == 1 { -1.0 } else { 1.0 };
    Ok(sign * (mantissa as f64 / 2f64.powi(63)) * 2f64.powi(power))
}
