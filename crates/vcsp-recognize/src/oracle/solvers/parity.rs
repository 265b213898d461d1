//! Linear equations over GF(2), by Gaussian elimination on sparse rows.

use std::collections::BTreeMap;

use crate::budget::Meter;
use crate::oracle::Answer;

/// Solves equations given as ascending variables and their required parity.
///
/// Returns the variables that are 1 in a solution where every undetermined variable is 0.
pub(super) fn solve(
    equations: impl Iterator<Item = (Vec<usize>, bool)>,
    meter: &mut Meter,
) -> Answer<Vec<usize>> {
    // Each row is kept under its last variable, so it involves only that one and earlier ones.
    let mut rows: BTreeMap<usize, (Vec<usize>, bool)> = BTreeMap::new();
    for (mut variables, mut odd) in equations {
        meter.spend(4 + variables.len())?;
        while let Some((other, other_odd)) = variables.last().and_then(|last| rows.get(last)) {
            meter.spend(variables.len() + other.len())?;
            variables.extend(other);
            variables.sort();
            variables = variables
                .chunk_by(|a, b| a == b)
                .filter(|run| run.len() == 1)
                .map(|run| run[0])
                .collect();
            odd ^= other_odd;
        }
        match variables.last() {
            Some(&last) => {
                rows.insert(last, (variables, odd));
            }
            None if odd => return Ok(None),
            None => {}
        }
    }
    let mut ones = Vec::new();
    for (last, (variables, odd)) in rows {
        let set = variables
            .iter()
            .filter(|variable| ones.binary_search(*variable).is_ok())
            .count();
        if (set % 2 == 1) != odd {
            ones.push(last);
        }
    }
    Ok(Some(ones))
}
