//! Each interaction's share of the variance of a model's sum.
//!
//! Over all genotypes, a sum splits into one uncorrelated part for each set of loci, and the shares are
//! those parts'. A scan covers too few genotypes for that to mean much, so there each term's variance is
//! taken over the rows.

use std::collections::BTreeMap;

use vcsp_core::internal::SharedSort;

use crate::data::Data;
use crate::scope::{Scope, cell_count, for_each_line};

/// For each set of loci, the weight of each cell.
pub type Tables = BTreeMap<Vec<usize>, Vec<f64>>;

/// Some loci whose effects do not add up.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Interaction {
    /// The loci, in order.
    pub loci: Vec<usize>,
    /// Their share of the sum's variance.
    pub share: f64,
}

pub fn interactions(tables: &Tables, data: &Data) -> Vec<Interaction> {
    let variances = match data.reference() {
        Some(_) => over_rows(tables, data),
        None => over_genotypes(tables, &data.sizes),
    };
    let total = variances.values().sum::<f64>().max(f64::MIN_POSITIVE);
    let sets = tables.keys().filter(|loci| loci.len() > 1);
    let mut found: Vec<_> = sets
        .map(|loci| Interaction {
            loci: loci.clone(),
            share: variances[loci] / total,
        })
        .collect();
    found.shared_sort_by(|a, b| b.share.total_cmp(&a.share));
    found
}

fn over_rows(tables: &Tables, data: &Data) -> BTreeMap<Vec<usize>, f64> {
    let rows = data.fitness.len() as f64;
    let variance = |(loci, table): (&Vec<usize>, &Vec<f64>)| {
        let cells = data.place(loci).cells;
        let [mean, mean_square] = [1, 2].map(|power| {
            cells
                .iter()
                .map(|&cell| table[usize::from(cell)].powi(power))
                .sum::<f64>()
                / rows
        });
        (loci.clone(), (mean_square - mean * mean).max(0.0))
    };
    tables.iter().map(variance).collect()
}

fn over_genotypes(tables: &Tables, sizes: &[usize]) -> BTreeMap<Vec<usize>, f64> {
    let mut parts = Tables::new();
    for (loci, table) in tables {
        for subset in subsets(loci) {
            let part = pure_part(table, loci, &subset, sizes);
            let sums = parts.entry(subset).or_insert_with(|| vec![0.0; part.len()]);
            for (sum, effect) in sums.iter_mut().zip(part) {
                *sum += effect;
            }
        }
    }
    let variance =
        |part: &[f64]| part.iter().map(|effect| effect * effect).sum::<f64>() / part.len() as f64;
    let mut variances = parts
        .iter()
        .map(|(loci, part)| (loci.clone(), variance(part)))
        .collect();
    let mut longest_first: Vec<&Vec<usize>> = tables
        .keys()
        .filter(|loci| loci.len() > 2 && cell_count(loci, sizes) == 1 << loci.len())
        .collect();
    longest_first.shared_sort_by_key(|loci| std::cmp::Reverse(loci.len()));
    for loci in longest_first {
        absorb_subsets(loci, &mut parts, &mut variances);
    }
    variances
}

/// An effect in just one combination of three alleles has equal parts on the triple and on each of its pairs.
/// It is one interaction and not four. So where one combination accounts for most of the parts on its
/// subsets, their variance goes to the whole set. Each locus here has two alleles.
fn absorb_subsets(loci: &[usize], parts: &mut Tables, variances: &mut BTreeMap<Vec<usize>, f64>) {
    let inner: Vec<Vec<usize>> = subsets(loci)
        .filter(|subset| (2..loci.len()).contains(&subset.len()))
        .collect();
    let own = parts[loci][0];
    // What an effect in the combination `cell` leaves of a subset's part, in that subset's first cell.
    let left = |parts: &Tables, subset: &[usize], cell: usize| {
        let flips = (0..loci.len())
            .filter(|&place| cell >> place & 1 == 1 && !subset.contains(&loci[place]));
        parts[subset][0] - if flips.count() % 2 == 0 { own } else { -own }
    };
    let size_left = |cell: usize| {
        inner
            .iter()
            .map(|subset| left(parts, subset, cell).abs())
            .sum::<f64>()
    };
    let size: f64 = inner.iter().map(|subset| parts[subset][0].abs()).sum();
    let best = (0..1 << loci.len()).min_by(|&a, &b| size_left(a).total_cmp(&size_left(b)));
    let Some(cell) =
        best.filter(|&cell| size - size_left(cell) > 0.5 * inner.len() as f64 * own.abs())
    else {
        return;
    };
    for subset in &inner {
        let rest = left(parts, subset, cell);
        let moved = (variances[subset] - rest * rest).max(0.0);
        parts
            .entry(subset.clone())
            .and_modify(|part| part[0] = rest);
        variances
            .entry(subset.clone())
            .and_modify(|variance| *variance -= moved);
        variances
            .entry(loci.to_vec())
            .and_modify(|variance| *variance += moved);
    }
}

/// Those that are not empty.
fn subsets(loci: &[usize]) -> impl Iterator<Item = Vec<usize>> {
    let subset = |mask: usize| {
        (0..loci.len())
            .filter(|place| mask >> place & 1 == 1)
            .map(|place| loci[place])
            .collect()
    };
    (1..1 << loci.len()).map(subset)
}

/// The part of a table that depends on every locus of `subset`, and on no other.
fn pure_part(table: &[f64], loci: &[usize], subset: &[usize], sizes: &[usize]) -> Vec<f64> {
    let mut part = vec![0.0; cell_count(subset, sizes)];
    let share = part.len() as f64 / table.len() as f64;
    for (weight, number) in table
        .iter()
        .zip(Scope::table(subset.to_vec()).weights_within(loci, sizes))
    {
        part[usize::from(number)] += share * weight;
    }
    for place in 0..subset.len() {
        for_each_line(subset, place, sizes, |line| {
            let mean =
                line.clone().map(|cell| part[cell]).sum::<f64>() / sizes[subset[place]] as f64;
            for cell in line {
                part[cell] -= mean;
            }
        });
    }
    part
}
