//! Stated rows in the shapes that have moves of their own: a permutation, or groups and knapsacks.

use vcsp_core::Weight;
use vcsp_core::internal::{BitRow, SharedSort, Terms};

use crate::engines::Knapsack;
use crate::structure::Penalties;

/// An exchange looks at every knapsack, so with more of them it is too slow.
const MOST_KNAPSACKS: usize = 48;

/// The bits of a row that fixes how many of them are 1, and that number, unless it is none or all.
pub fn count(row: &BitRow) -> Option<(Vec<usize>, usize)> {
    let (_, weight) = row.terms.first()?;
    let is_count = row.range[0] == row.range[1] && row.terms.iter().all(|term| term.1 == *weight);
    let ones = usize::try_from(&row.range[0] / weight)
        .ok()
        .filter(|&ones| is_count && (1..row.terms.len()).contains(&ones))?;
    Some((row.terms.iter().map(|term| term.0).collect(), ones))
}

/// Moves for all of the rows, if there are any that suit them.
pub fn find(rows: &[BitRow], objective: &Terms<i64>) -> Option<Penalties> {
    let bit_count = objective.variable_count();
    let mut is_grouped = vec![false; bit_count];
    let mut groups = Vec::new();
    let mut others = Vec::new();
    for row in rows {
        match count(row) {
            Some((members, ones)) if members.iter().all(|&bit| !is_grouped[bit]) => {
                for &bit in &members {
                    is_grouped[bit] = true;
                }
                groups.push((members, ones));
            }
            _ => others.push(row),
        }
    }
    if let Some(square) = square(&groups, &others, bit_count) {
        return Some(Penalties::of_permutation(objective, square));
    }
    // No exchange within one group keeps an equation across two.
    if bit_count == 0
        || others.len() > MOST_KNAPSACKS
        || others.iter().any(|row| row.range[0] >= row.range[1])
    {
        return None;
    }
    let knapsack = |row: &&BitRow| {
        let mut sizes = vec![0.0; bit_count];
        for (bit, weight) in &row.terms {
            sizes[*bit] = (weight / &row.step).approximate();
        }
        let [least, capacity] = row
            .range
            .each_ref()
            .map(|limit| (limit / &row.step).approximate());
        Knapsack {
            sizes,
            slack: Vec::new(),
            most_slack: capacity - least,
            capacity,
        }
    };
    Some(Penalties::of_counts(
        objective.clone(),
        groups,
        others.iter().map(knapsack).collect(),
    ))
}

/// The bit for each place and item, if the groups are the places, and the other rows are the items.
fn square(
    places: &[(Vec<usize>, usize)],
    items: &[&BitRow],
    bit_count: usize,
) -> Option<Vec<Vec<usize>>> {
    let side = places.len();
    if side < 2 || side * side != bit_count || items.len() != side {
        return None;
    }
    let mut item_of = vec![None; bit_count];
    for (item, row) in items.iter().enumerate() {
        for bit in count(row).filter(|group| group.1 == 1)?.0 {
            item_of[bit] = Some(item);
        }
    }
    let by_item = |(members, ones): &(Vec<usize>, usize)| {
        let mut members = members.clone();
        members.shared_sort_by_key(|&bit| item_of[bit]);
        (*ones == 1
            && members
                .iter()
                .map(|&bit| item_of[bit])
                .eq((0..side).map(Some)))
        .then_some(members)
    };
    places.iter().map(by_item).collect()
}
