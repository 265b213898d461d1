//! Dropping the terms that a graph can do without.

use vcsp_core::internal::SharedSort;

use super::dense::{self, Decision};
use super::graph::Graph;
use super::sum::{Basis, Sum};
use super::{Effort, FEW_SCOPES, hinge};

/// The steps of descent in which the other terms must make up for those that were dropped.
const MENDING_STEPS: usize = 400;

/// Drops the lightest terms in batches, which halve whenever the graph is lost, and otherwise grow. If the effort lasts,
/// every term that is left was found to be needed.
pub(super) fn prune(graph: &Graph, mut sum: Sum<f64>, effort: &mut Effort) -> Sum<f64> {
    let mut is_needed = vec![false; graph.cell_count()];
    let mut batch = sum.scopes.len().div_ceil(2);
    while effort.spend(graph.edges.len()) {
        let mut doubtful: Vec<usize> = (0..sum.scopes.len()).collect();
        doubtful.retain(|&term| !is_needed[sum.scopes[term] as usize]);
        // Among terms of a like weight, the longer should go first.
        let worth =
            |term: usize| sum.weights[term].abs() / f64::from(sum.scopes[term].count_ones());
        doubtful.shared_sort_by(|&a, &b| worth(a).total_cmp(&worth(b)));
        doubtful.truncate(batch);
        let Some(&lightest) = doubtful.first() else {
            break;
        };
        match refit(graph, without(&sum, &doubtful), effort) {
            Some(smaller) => {
                sum = smaller;
                batch += batch.div_ceil(4);
            }
            None if doubtful.len() == 1 => is_needed[sum.scopes[lightest] as usize] = true,
            None => batch = doubtful.len() / 2,
        }
    }
    sum
}

fn without(sum: &Sum<f64>, dropped: &[usize]) -> Sum<f64> {
    let mut is_kept = vec![true; sum.scopes.len()];
    for &term in dropped {
        is_kept[term] = false;
    }
    let kept = (0..is_kept.len()).filter(|&term| is_kept[term]);
    let (scopes, weights) = kept
        .map(|term| (sum.scopes[term], sum.weights[term]))
        .unzip();
    Sum {
        basis: sum.basis,
        scopes,
        weights,
    }
}

fn refit(graph: &Graph, mut sum: Sum<f64>, effort: &mut Effort) -> Option<Sum<f64>> {
    if sum.basis == Basis::Parities && sum.scopes.len() > FEW_SCOPES {
        let loss = hinge::descend(graph, &mut sum, MENDING_STEPS, effort);
        return loss.is_none().then_some(sum);
    }
    match dense::decide(graph, sum.basis, sum.scopes, effort) {
        Decision::Fits(sum) => Some(sum),
        _ => None,
    }
}
