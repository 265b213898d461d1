//! Combining several measurements of one genotype.

use num_bigint::BigInt;
use num_integer::Integer;

use super::gathered::Measurement;
use crate::formats::Repeats;
use crate::number::value::Value;

/// Means of up to a million repeats that differ at all differ within this many more places, so
/// rounding there keeps every comparison and every tie.
const EXTRA_PLACES: u32 = 12;
/// Replicate columns are averaged row by row, before the table's own places are known. Equal means must
/// still be cut off alike, so all are given at least this many.
const REPLICATE_PLACES: u32 = 30;

/// The places that the means of these measurements are cut off at.
pub fn places_for(measurements: &[Measurement]) -> u32 {
    measurements
        .iter()
        .filter_map(|one| Some(one.value.as_ref()?.places()))
        .max()
        .unwrap_or(0)
        + EXTRA_PLACES
}

pub fn of_replicates(replicates: &[Measurement]) -> Option<Measurement> {
    let group: Vec<&Measurement> = replicates.iter().collect();
    (!group.is_empty()).then(|| {
        combine(
            &group,
            Repeats::Mean,
            places_for(replicates).max(REPLICATE_PLACES),
        )
    })
}

/// One measurement for a group that is not empty. Its error is theirs if they all have one, or else from their spread.
pub fn combine(group: &[&Measurement], how: Repeats, places: u32) -> Measurement {
    let mean = |values: &[&Option<Value>]| {
        let sum: BigInt = values
            .iter()
            .map(|value| Some(value.as_ref()?.big_units(places)))
            .sum::<Option<_>>()?;
        Some(Value::from_units(
            &sum.div_floor(&values.len().into()),
            places,
        ))
    };
    let mut values: Vec<&Option<Value>> = group.iter().map(|one| &one.value).collect();
    values.sort_unstable();
    let value = match how {
        Repeats::Mean => mean(&values),
        Repeats::Median => mean(&values[(values.len() - 1) / 2..=values.len() / 2]),
        Repeats::Min => values[0].clone(),
        Repeats::Max => values[values.len() - 1].clone(),
        Repeats::First => group[0].value.clone(),
    };
    let count = group.len() as f64;
    let stated = group
        .iter()
        .map(|one| Some(one.error?.powi(2)))
        .sum::<Option<f64>>()
        .map(|sum| sum / count);
    let averaged = if matches!(how, Repeats::Mean | Repeats::Median) {
        count
    } else {
        1.0
    };
    let error = stated
        .or_else(|| variance(&values))
        .map(|variance| (variance / averaged).sqrt());
    Measurement {
        row: group[0].row,
        value,
        error,
    }
}

fn variance(values: &[&Option<Value>]) -> Option<f64> {
    let count = values.len() as f64;
    let numbers: Vec<f64> = values
        .iter()
        .filter(|_| count > 1.0)
        .map(|value| Some(value.as_ref()?.to_f64()))
        .collect::<Option<_>>()?;
    let mean = numbers.iter().sum::<f64>() / count;
    (count > 1.0).then(|| {
        numbers
            .iter()
            .map(|number| (number - mean).powi(2))
            .sum::<f64>()
            / (count - 1.0)
    })
}
