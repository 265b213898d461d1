//! Combining several measurements of one genotype.

use num_bigint::BigInt;
use num_integer::Integer;

use crate::formats::Repeats;
use crate::number::value::Value;

/// Means of up to a million repeats that differ at all differ within this many more places, so
/// rounding there keeps every comparison and every tie.
const EXTRA_PLACES: u32 = 12;

pub(super) struct Measurement {
    pub cell: usize,
    pub row: u64,
    pub value: Value,
}

/// One measurement for each genotype.
pub(super) fn combine(
    mut measurements: Vec<Measurement>,
    how: Repeats,
    notes: &mut Vec<String>,
) -> Vec<Measurement> {
    let places = measurements
        .iter()
        .map(|one| one.value.places())
        .max()
        .unwrap_or(0)
        + EXTRA_PLACES;
    let mean = |values: &[&Value]| {
        let sum: BigInt = values.iter().map(|value| value.big_units(places)).sum();
        Value::from_units(&sum.div_floor(&values.len().into()), places)
    };
    measurements.sort_by_key(|one| one.cell);
    let groups = measurements.chunk_by(|a, b| a.cell == b.cell).map(|group| {
        let mut values: Vec<&Value> = group.iter().map(|one| &one.value).collect();
        values.sort_unstable();
        let value = match how {
            Repeats::Mean => mean(&values),
            Repeats::Median => mean(&values[(values.len() - 1) / 2..=values.len() / 2]),
            Repeats::Min => values[0].clone(),
            Repeats::Max => values[values.len() - 1].clone(),
            Repeats::First => group[0].value.clone(),
        };
        Measurement { value, ..group[0] }
    });
    let combined: Vec<Measurement> = groups.collect();
    if combined.len() < measurements.len() {
        notes.push(format!(
            "combined {} rows into {} genotypes",
            measurements.len(),
            combined.len()
        ));
    }
    combined
}
