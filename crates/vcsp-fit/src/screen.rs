//! Choosing the sets of loci that interact, by a test of each set on a draft's residuals.

use std::collections::{BTreeMap, BTreeSet};

use vcsp_core::internal::SharedSort;

use crate::data::{Alleles, Data};
use crate::design::{add_up, blocks};
use crate::scope::{MOST_CELLS, Scope, cell_count, for_each_line};
use crate::train::{Draft, LEAST_NOISE, Rows, Term, free_share};

/// All sets of a size are tested if there are at most this many. Otherwise, those that extend a term are.
const MOST_SETS: usize = 20_000;
/// The tables that are tested have at most this many cells together.
const MOST_TESTED_CELLS: usize = 1 << 24;
/// In a scan, a set is tested if at least this many rows mutate all of it.
const LEAST_ROWS_TOGETHER: usize = 4;
/// A row with more mutations than this would give too many sets.
const MOST_MUTATIONS: usize = 24;
/// The chance that a strict screening admits any set that has no effect.
const FALSE_ALARM: f64 = 0.05;
/// The score that a lenient screening asks for, in standard deviations.
const LENIENT_SCORE: f64 = 1.0;
/// With this few sets, a lenient screening admits all. The test has little power where one row rules each cell.
const FEW_SETS: usize = 10;
/// A screening adds at most one term for this many rows.
const ROWS_PER_NEW_TERM: usize = 8;

#[derive(Clone, Copy, PartialEq)]
pub enum Strictness {
    /// Admits a set only if chance is unlikely to have given its evidence to any of those tested.
    Strict,
    /// Also admits weak sets, which can help together.
    Lenient,
}

struct Evidence {
    /// Roughly standard normal where there is no interaction.
    score: f64,
    /// An estimate of the variance of the term's weights.
    variance: f64,
}

/// The draft with the terms on up to `order` loci that pass, or `None` if that changes nothing.
///
/// Terms on `order` loci must pass again, as a better model may have explained them away.
pub fn revise(draft: &Draft, rows: Rows, order: usize, strictness: Strictness) -> Option<Draft> {
    let sizes = &rows.data.sizes;
    let mut terms: BTreeMap<Scope, Term> = draft
        .terms
        .iter()
        .map(|term| (term.scope.clone(), term.clone()))
        .collect();
    let mut scopes = candidates(rows.data, draft, order);
    scopes.retain(|scope| scope.loci.len() == order || !terms.contains_key(scope));
    let least_score = match strictness {
        Strictness::Strict => normal_quantile(FALSE_ALARM / scopes.len().max(1) as f64),
        Strictness::Lenient if scopes.len() <= FEW_SETS => f64::NEG_INFINITY,
        Strictness::Lenient => LENIENT_SCORE,
    };
    let pulls = draft.pulls(rows);
    let squares: Vec<f64> = pulls.pulls.iter().map(|pull| pull * pull).collect();
    let mut admitted = Vec::new();
    for block in blocks(rows.data, &scopes) {
        let by_cell =
            [&pulls.pulls, &pulls.stiffness, &squares].map(|by_row| block.placed.gather(by_row));
        for (number, numbers) in &block.members {
            let scope = &scopes[*number];
            let sums = by_cell.each_ref().map(|by_cell| {
                let mut sums = vec![0.0; scope.weight_count(sizes)];
                add_up(by_cell, numbers, &mut sums);
                sums
            });
            let present = terms.get(scope);
            let evidence = weigh(scope, rows.data, &sums, present, pulls.noise);
            let has_passed = evidence.score > least_score;
            if present.is_none() && has_passed {
                admitted.push((evidence, scope));
            } else if !has_passed && strictness == Strictness::Strict {
                terms.remove(scope);
            }
        }
    }
    if admitted.is_empty() && terms.len() == draft.terms.len() {
        return None;
    }
    admitted.shared_sort_by(|a, b| b.0.score.total_cmp(&a.0.score));
    admitted.truncate(rows.weights.len().div_ceil(ROWS_PER_NEW_TERM));
    for (Evidence { variance, .. }, scope) in admitted {
        let weights = vec![0.0; scope.weight_count(sizes)];
        terms.insert(
            scope.clone(),
            Term {
                scope: scope.clone(),
                weights,
                variance,
            },
        );
    }
    let mut revised = draft.clone();
    revised.terms = terms.into_values().collect();
    Some(revised)
}

/// A chi-squared test that the cells' effects are more than a sum of effects on fewer loci.
fn weigh(
    scope: &Scope,
    data: &Data,
    [pulls, stiffness, squares]: &[Vec<f64>; 3],
    present: Option<&Term>,
    noise: f64,
) -> Evidence {
    let mut effects = vec![0.0; pulls.len()];
    let mut precisions = vec![0.0; pulls.len()];
    let mut filled = 0.0;
    for cell in (0..pulls.len()).filter(|&cell| stiffness[cell] > 0.0) {
        let own = present.map_or(0.0, |term| term.weights[cell]);
        effects[cell] = own + pulls[cell] / stiffness[cell];
        // A cell's own residuals tell its noise, which differs from one part of a landscape to another.
        // They are too few to be trusted if they seem far smaller than the others.
        let scatter = squares[cell].max(0.1 * noise * stiffness[cell]);
        precisions[cell] = stiffness[cell].powi(2) / scatter;
        // This is what the cell adds to the statistic, on average, where there is no interaction.
        filled += squares[cell] / scatter;
    }
    if data.reference().is_none() {
        remove_lower_orders(&mut effects, &precisions, &scope.loci, &data.sizes);
    }
    let statistic: f64 = effects
        .iter()
        .zip(&precisions)
        .map(|(effect, precision)| precision * effect * effect)
        .sum();
    let share = free_share(scope, data);
    let freedom = f64::max(filled * share, 1.0);
    // Wilson and Hilferty's transformation.
    let spread = 2.0 / (9.0 * freedom);
    Evidence {
        score: (libm::cbrt(statistic / freedom) - 1.0 + spread) / spread.sqrt(),
        variance: ((statistic - freedom) / (share * precisions.iter().sum::<f64>()))
            .max(LEAST_NOISE),
    }
}

/// Takes out the weighted mean of every line, a few times over.
fn remove_lower_orders(effects: &mut [f64], precisions: &[f64], loci: &[usize], sizes: &[usize]) {
    for place in (0..3 * loci.len()).map(|turn| turn % loci.len()) {
        for_each_line(loci, place, sizes, |line| {
            let total: f64 = line.clone().map(|cell| precisions[cell]).sum();
            if total > 0.0 {
                let mean = line
                    .clone()
                    .map(|cell| precisions[cell] * effects[cell])
                    .sum::<f64>()
                    / total;
                for cell in line {
                    effects[cell] -= mean;
                }
            }
        });
    }
}

/// The score that a standard normal passes with about this small chance.
fn normal_quantile(chance: f64) -> f64 {
    let square = -2.0 * libm::log(chance);
    (square - libm::log(std::f64::consts::TAU * square))
        .max(1.0)
        .sqrt()
}

/// The scopes on two to `order` loci that are worth testing.
fn candidates(data: &Data, draft: &Draft, order: usize) -> Vec<Scope> {
    let mut scopes = Vec::new();
    let mut cells = 0;
    for size in 2..=order {
        let sets = match &data.alleles {
            Alleles::Scan { changed, .. } => seen_together(changed, size),
            Alleles::Columns(columns) => subsets(&Vec::from_iter(0..columns.len()), size)
                .unwrap_or_else(|| extensions(draft, columns.len(), size)),
        };
        for loci in sets {
            let count = cell_count(&loci, &data.sizes);
            // A table with more cells than the rows could fill cannot be learnt.
            let is_learnable = data.reference().is_some() || count <= data.fitness.len() / 2;
            if count > MOST_CELLS || cells + count > MOST_TESTED_CELLS || !is_learnable {
                continue;
            }
            cells += count;
            if data.reference().is_some() && count > 1 << size {
                scopes.push(Scope {
                    loci: loci.clone(),
                    is_pooled: true,
                });
            }
            scopes.push(Scope::table(loci));
        }
    }
    scopes
}

/// `None` if there are too many.
fn subsets(loci: &[usize], size: usize) -> Option<Vec<Vec<usize>>> {
    let count: f64 = (0..size)
        .map(|k| loci.len().saturating_sub(k) as f64 / (k + 1) as f64)
        .product();
    if count > MOST_SETS as f64 {
        return None;
    }
    let mut sets = vec![Vec::new()];
    for taken in 1..=size {
        // Enough loci must be left to finish each set.
        let choices = &loci[..(loci.len() + taken).saturating_sub(size)];
        let mut longer = Vec::new();
        for set in &sets {
            for locus in choices.iter().filter(|&locus| set.last() < Some(locus)) {
                longer.push([&set[..], &[*locus]].concat());
            }
        }
        sets = longer;
    }
    Some(sets)
}

/// The sets that add one locus to a term, from the strongest term on.
fn extensions(draft: &Draft, loci: usize, size: usize) -> Vec<Vec<usize>> {
    let mut parents: Vec<&Term> = draft
        .terms
        .iter()
        .filter(|term| term.scope.loci.len() + 1 == size)
        .collect();
    parents.shared_sort_by(|a, b| b.variance.total_cmp(&a.variance));
    let mut sets = BTreeSet::new();
    for parent in parents {
        if sets.len() >= MOST_SETS {
            break;
        }
        for locus in 0..loci {
            if let Err(place) = parent.scope.loci.binary_search(&locus) {
                let mut set = parent.scope.loci.clone();
                set.insert(place, locus);
                sets.insert(set);
            }
        }
    }
    sets.into_iter().collect()
}

/// The sets that enough rows mutate together, the commonest first.
fn seen_together(changed: &[Vec<usize>], size: usize) -> Vec<Vec<usize>> {
    let mut counts = BTreeMap::<Vec<usize>, usize>::new();
    for loci in changed.iter().filter(|loci| loci.len() <= MOST_MUTATIONS) {
        for set in subsets(loci, size).unwrap_or_default() {
            *counts.entry(set).or_default() += 1;
        }
    }
    let mut sets: Vec<_> = counts
        .into_iter()
        .filter(|&(_, count)| count >= LEAST_ROWS_TOGETHER)
        .collect();
    sets.shared_sort_by_key(|&(_, count)| std::cmp::Reverse(count));
    sets.into_iter()
        .take(MOST_SETS)
        .map(|(set, _)| set)
        .collect()
}
