//! Python's weights as exact values.

use std::collections::btree_map::{BTreeMap, Entry};

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use vcsp::{Error, Value};

use crate::errors::invalid;

#[derive(FromPyObject)]
pub enum Weights {
    Floats(PyBackedBytes),
    Decimals(Vec<String>),
}

impl Weights {
    /// Hands over each weight in order, and returns their sum.
    pub fn visit(&self, mut take: impl FnMut(Value) -> Result<(), Error>) -> Result<Value, Error> {
        let bytes = match self {
            Self::Floats(bytes) => bytes,
            Self::Decimals(texts) => {
                return texts.iter().try_fold(Value::ZERO, |total, text| {
                    let weight: Value = text.parse()?;
                    let total = &total + &weight;
                    take(weight).map(|()| total)
                });
            }
        };
        // One running total would need big integers, so there is one for each power of ten.
        let mut by_power = BTreeMap::<i32, (Value, i128)>::new();
        for &bytes in bytes.as_chunks().0 {
            let (digits, power) = shortest_decimal(f64::from_le_bytes(bytes))?;
            let (unit, total) = match by_power.entry(power) {
                Entry::Occupied(entry) => entry.into_mut(),
                Entry::Vacant(entry) => entry.insert((format!("1e{power}").parse()?, 0)),
            };
            *total += i128::from(digits);
            take(&Value::from(digits) * &*unit)?;
        }
        Ok(by_power
            .values()
            .map(|(unit, total)| unit * &Value::from(*total))
            .sum())
    }
}

/// The digits and the power of ten of the shortest decimal that reads back as `float`.
fn shortest_decimal(float: f64) -> Result<(i64, i32), Error> {
    // Below this a whole float is its own shortest decimal.
    const PLAINLY_WHOLE: f64 = 1e15;
    if !float.is_finite() {
        return Err(invalid(format!(
            "a weight is {float}, and must be a finite number"
        )));
    }
    if float.abs() < PLAINLY_WHOLE && float as i64 as f64 == float {
        return Ok((float as i64, 0));
    }
    let mut buffer = zmij::Buffer::new();
    let text = buffer.format_finite(float.abs());
    let (mantissa, exponent) = text.split_once('e').unwrap_or((text, "0"));
    let places = mantissa
        .split_once('.')
        .map_or(0, |(_, fraction)| fraction.len() as i32);
    let digits = mantissa
        .bytes()
        .filter(u8::is_ascii_digit)
        .fold(0, |digits, digit| 10 * digits + i64::from(digit - b'0'));
    Ok((
        if float < 0.0 { -digits } else { digits },
        exponent.parse::<i32>().map_err(invalid)? - places,
    ))
}
