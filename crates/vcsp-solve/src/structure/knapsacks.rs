//! Inequalities that were made into penalties with slack bits.
//!
//! The penalty `(Σ b·x - B)² / 2` costs each pair `b·b'`. Slack bits have no other terms, so their rows
//! are proportional, and their unaries all give the same `B`.

use std::collections::BTreeMap;

use vcsp_core::Halt;
use vcsp_core::internal::{SharedSort, Terms};
use vcsp_search::internal::SpinGraph;

use crate::engines::Knapsack;

const TOLERANCE: f64 = 1e-9;
/// Each knapsack has a size for every variable.
const MOST_SIZES: usize = 1 << 23;
/// The pairs of items in all knapsacks together, for each coupling and at most.
const PAIRS_PER_EDGE: usize = 64;
const MOST_PAIRS: usize = 1 << 24;
/// The penalties' weights must add up to less, so that subtracting them cannot overflow.
const MOST_WEIGHT: f64 = (1u64 << 60) as f64;

/// The knapsacks, and the terms without their penalties.
pub fn find(terms: Terms<i64>, halt: &Halt) -> (Vec<Knapsack>, Terms<i64>) {
    let count = terms.variable_count();
    // One constraint's slack bits have the same neighbours, counting themselves.
    let mix = |variable: usize| {
        (variable as u64 + 1)
            .wrapping_mul(0x9e37_79b9_7f4a_7c15)
            .rotate_left(23)
            .wrapping_pow(3)
    };
    let mut twins: BTreeMap<u64, Vec<usize>> = BTreeMap::new();
    let is_twin = |variable: usize| {
        terms
            .edges(variable)
            .iter()
            .any(|edge| terms.edges(edge.to as usize).len() == terms.edges(variable).len())
    };
    for variable in (0..count).filter(|&variable| {
        count <= MOST_SIZES / 64 && terms.edges(variable).len() >= 4 && is_twin(variable)
    }) {
        let key = terms
            .edges(variable)
            .iter()
            .fold(mix(variable), |key, edge| {
                key.wrapping_add(mix(edge.to as usize))
            });
        twins.entry(key).or_default().push(variable);
    }
    let mut found = Vec::new();
    for mut waiting in twins.into_values() {
        while let Some(first) = waiting.pop().filter(|_| halt.check().is_ok()) {
            let mut alike = vec![first];
            alike
                .extend(waiting.extract_if(.., |&mut other| ratio(&terms, first, other).is_some()));
            found.extend(
                knapsack(&terms, &alike).filter(|_| (found.len() + 1) * count <= MOST_SIZES),
            );
        }
    }
    let found = plausible(found, &terms);
    if found.is_empty() || halt.check().is_err() {
        return (Vec::new(), terms);
    }
    let rest = without(&terms, &found);
    (
        found.into_iter().map(|(knapsack, _)| knapsack).collect(),
        rest,
    )
}

/// Drops the guesses that cannot be penalties of this instance, or that would cost too much to subtract.
fn plausible(mut found: Vec<(Knapsack, f64)>, terms: &Terms<i64>) -> Vec<(Knapsack, f64)> {
    // The bits of an integer have proportional rows too, but slack belongs to one constraint alone.
    let slack: Vec<usize> = found
        .iter()
        .flat_map(|(knapsack, _)| &knapsack.slack)
        .map(|bit| bit.0)
        .collect();
    found.retain(|(knapsack, _)| slack.iter().all(|&bit| knapsack.sizes[bit] == 0.0));
    let mut pairs_left = (PAIRS_PER_EDGE * terms.edge_count()).min(MOST_PAIRS) as f64;
    let mut weight_left = MOST_WEIGHT;
    found.retain(|(knapsack, unit)| {
        let items = knapsack.sizes.iter().filter(|&&size| size != 0.0).count() as f64;
        let span =
            knapsack.sizes.iter().map(|size| size.abs()).sum::<f64>() + knapsack.capacity.abs();
        pairs_left -= items * items / 2.0;
        weight_left -= (unit * span).powi(2);
        pairs_left >= 0.0 && weight_left >= 0.0
    });
    found
}

/// The factor from one variable's couplings to another's, if there is one.
fn ratio(terms: &Terms<i64>, one: usize, other: usize) -> Option<f64> {
    let row = |variable: usize, apart: usize| {
        terms
            .edges(variable)
            .iter()
            .filter(move |edge| edge.to as usize != apart)
    };
    let mut pairs = row(one, other).zip(row(other, one));
    let (first, second) = pairs.next()?;
    let ratio = second.weight as f64 / first.weight as f64;
    let agrees = |ours: i64, theirs: i64| {
        (theirs as f64 - ratio * ours as f64).abs() <= TOLERANCE * theirs.abs() as f64
    };
    (first.to == second.to
        && pairs.all(|(ours, theirs)| ours.to == theirs.to && agrees(ours.weight, theirs.weight)))
    .then_some(ratio)
}

/// The knapsack whose slack bits are among `alike`, and the `b` of one unit of its sizes.
fn knapsack(terms: &Terms<i64>, alike: &[usize]) -> Option<(Knapsack, f64)> {
    let [first, second, ..] = *alike else {
        return None;
    };
    let own = (-terms.coupling(first, second)? as f64 / ratio(terms, first, second)?).sqrt();
    if own.is_nan() {
        return None;
    }
    let mut sizes = vec![0.0; terms.variable_count()];
    sizes[first] = own;
    for edge in terms.edges(first) {
        sizes[edge.to as usize] = -edge.weight as f64 / own;
    }

    // Items with no pair terms have proportional rows too, but their own values shift their `B`.
    let mut by_capacity: Vec<(f64, usize)> = alike
        .iter()
        .map(|&bit| {
            (
                sizes[bit] / 2.0 + terms.unaries()[bit] as f64 / sizes[bit],
                bit,
            )
        })
        .collect();
    by_capacity.shared_sort_by(|a, b| a.0.total_cmp(&b.0));
    let sets = by_capacity
        .chunk_by(|a, b| (a.0 - b.0).abs() <= TOLERANCE * (a.0.abs() + sizes[a.1].abs()));
    let is_proper = |set: &&[(f64, usize)]| set.len() <= terms.edges(first).len();
    let (capacity, (slack, unit)) = sets
        .filter(is_proper)
        .filter_map(|set| Some((set[0].0, as_slack(set, &sizes)?)))
        .max_by_key(|(_, (slack, _))| slack.len())?;
    let whole_if_near = |size: f64| {
        if (size - size.round()).abs() < 1e-7 * size.abs().max(1.0) {
            size.round()
        } else {
            size
        }
    };
    for size in &mut sizes {
        *size = whole_if_near(*size / unit);
    }
    for &(bit, _) in &slack {
        sizes[bit] = 0.0;
    }
    Some((
        Knapsack {
            sizes,
            most_slack: slack.iter().map(|bit: &(usize, f64)| bit.1).sum(),
            slack,
            capacity: whole_if_near(capacity / unit),
        },
        unit,
    ))
}

/// The bits with their sizes over the least, largest first, if they can make up every number to their sum.
fn as_slack(set: &[(f64, usize)], sizes: &[f64]) -> Option<(Vec<(usize, f64)>, f64)> {
    let unit = set
        .iter()
        .map(|&(_, bit)| sizes[bit])
        .min_by(|a, b| a.abs().total_cmp(&b.abs()))?;
    let mut slack: Vec<(usize, f64)> = set
        .iter()
        .map(|&(_, bit)| (bit, sizes[bit] / unit))
        .collect();
    slack.shared_sort_by(|a, b| a.1.total_cmp(&b.1));
    let mut reach = 0.0;
    for (_, size) in &mut slack {
        ((*size - size.round()).abs() < 1e-6 * *size && size.round() <= reach + 1.0)
            .then_some(())?;
        *size = size.round();
        reach += *size;
    }
    slack.reverse();
    // Bits that are all alike are as likely a one-hot group.
    (slack[0].1 > 1.0).then_some((slack, unit))
}

fn without(terms: &Terms<i64>, knapsacks: &[(Knapsack, f64)]) -> Terms<i64> {
    let mut unaries = terms.unaries().to_vec();
    let mut pairs: Vec<_> = terms
        .pairs()
        .map(|(i, j, &weight)| ([i as u32, j as u32], weight))
        .collect();
    let mut is_slack = vec![false; unaries.len()];
    for (knapsack, unit) in knapsacks {
        for &(bit, _) in &knapsack.slack {
            is_slack[bit] = true;
        }
        let items: Vec<(u32, f64)> = (0..)
            .zip(knapsack.sizes.iter().copied())
            .filter(|item| item.1 != 0.0)
            .collect();
        for (place, &(i, size)) in items.iter().enumerate() {
            unaries[i as usize] +=
                (unit * unit * size * (size / 2.0 - knapsack.capacity)).round() as i64;
            pairs.extend(
                items[..place]
                    .iter()
                    .map(|&(j, other)| ([j, i], (unit * unit * size * other).round() as i64)),
            );
        }
    }
    let noise = terms.pairs().map(|pair| pair.2.abs()).max().unwrap_or(0) >> 44;
    let mut pairs = SpinGraph::merged(unaries.len(), &pairs).edges;
    pairs.retain(|([i, j], weight)| {
        weight.abs() > noise && !is_slack[*i as usize] && !is_slack[*j as usize]
    });
    pairs.shared_sort();
    for (unary, _) in unaries
        .iter_mut()
        .zip(is_slack)
        .filter(|(_, is_slack)| *is_slack)
    {
        *unary = 0;
    }
    Terms::new(unaries, &pairs, Vec::new())
}
