//! The linear map from the terms' weights to each row's sum, and back.
//!
//! A pass over the rows for each term would be slow. So terms are packed into *blocks* of a few more loci.
//! Their tables are added up into the block's, which is small, and the rows are visited once for each block.

use std::ops::Range;

use vcsp_core::internal::SharedSort;

use crate::data::{Data, Placed};
use crate::scope::{Scope, cell_count};

/// A block has at most one cell for this many rows, and at most so many cells, unless one term needs more.
const ROWS_PER_CELL: usize = 24;
const MOST_BLOCK_CELLS: usize = 512;

pub struct Design {
    blocks: Vec<Block>,
    /// Where each term's weights are among all.
    pub ranges: Vec<Range<usize>>,
}

pub struct Block {
    pub placed: Placed,
    /// Each term's number, and for each of the block's cells the term's weight that counts there.
    pub members: Vec<(usize, Vec<u16>)>,
}

impl Design {
    pub fn new(data: &Data, scopes: &[Scope]) -> Self {
        let mut ranges: Vec<Range<usize>> = Vec::new();
        for scope in scopes {
            let start = ranges.last().map_or(0, |range| range.end);
            ranges.push(start..start + scope.weight_count(&data.sizes));
        }
        Self {
            blocks: blocks(data, scopes).collect(),
            ranges,
        }
    }

    /// Adds each row's sum of these weights.
    pub fn spread(&self, weights: &[f64], by_row: &mut [f64]) {
        for block in &self.blocks {
            let mut by_cell = vec![0.0; block.placed.cell_count];
            for (term, numbers) in &block.members {
                let weights = &weights[self.ranges[*term].clone()];
                for (sum, &number) in by_cell.iter_mut().zip(numbers) {
                    *sum += weights[usize::from(number)];
                }
            }
            block.placed.spread(&by_cell, by_row);
        }
    }

    /// For each weight, the sum of the numbers of the rows in which it counts.
    pub fn gather(&self, by_row: &[f64]) -> Vec<f64> {
        let mut by_weight = vec![0.0; self.ranges.last().map_or(0, |range| range.end)];
        for block in &self.blocks {
            let by_cell = block.placed.gather(by_row);
            for (term, numbers) in &block.members {
                add_up(
                    &by_cell,
                    numbers,
                    &mut by_weight[self.ranges[*term].clone()],
                );
            }
        }
        by_weight
    }
}

/// Adds each of a block's cells to the member's weight that counts there.
pub fn add_up(by_cell: &[f64], numbers: &[u16], by_weight: &mut [f64]) {
    for (sum, &number) in by_cell.iter().zip(numbers) {
        by_weight[usize::from(number)] += sum;
    }
}

/// Blocks that hold every scope once. Each is made only when it is asked for.
pub fn blocks<'a>(data: &'a Data, scopes: &'a [Scope]) -> impl Iterator<Item = Block> + 'a {
    let groups = if data.reference().is_some() {
        let own_block = |(term, scope): (usize, &Scope)| (scope.loci.clone(), vec![term]);
        scopes.iter().enumerate().map(own_block).collect()
    } else {
        pack(
            scopes,
            &data.sizes,
            (data.fitness.len() / ROWS_PER_CELL).min(MOST_BLOCK_CELLS),
        )
    };
    groups.into_iter().map(|(loci, terms)| {
        let member = |term: usize| (term, scopes[term].weights_within(&loci, &data.sizes));
        Block {
            placed: data.place(&loci),
            members: terms.into_iter().map(member).collect(),
        }
    })
}

/// Each block's loci and terms. A block starts from a longest scope that is left, and greedily takes the
/// locus that brings most others nearer to being inside.
fn pack(scopes: &[Scope], sizes: &[usize], most_cells: usize) -> Vec<(Vec<usize>, Vec<usize>)> {
    let mut terms_at = vec![Vec::new(); sizes.len()];
    for (term, scope) in scopes.iter().enumerate() {
        for &locus in &scope.loci {
            terms_at[locus].push(term);
        }
    }
    let mut is_packed = vec![false; scopes.len()];
    let mut longest_first: Vec<usize> = (0..scopes.len()).collect();
    longest_first.shared_sort_by_key(|&term| std::cmp::Reverse(scopes[term].loci.len()));
    let mut groups = Vec::new();
    for first in longest_first {
        if is_packed[first] {
            continue;
        }
        let mut loci = Vec::new();
        let mut members = Vec::new();
        let mut merits = vec![0; sizes.len()];
        let mut required = scopes[first].loci.clone();
        loop {
            let room = most_cells / cell_count(&loci, sizes);
            let fitting =
                (0..sizes.len()).filter(|locus| sizes[*locus] <= room && !loci.contains(locus));
            let Some(next) = required
                .pop()
                .or_else(|| fitting.max_by_key(|&locus| merits[locus]))
            else {
                break;
            };
            loci.push(next);
            terms_at[next].retain(|&term| !is_packed[term]);
            for &term in &terms_at[next] {
                let outside = || {
                    scopes[term]
                        .loci
                        .iter()
                        .filter(|locus| !loci.contains(locus))
                };
                let missing = outside().count();
                if missing == 0 {
                    is_packed[term] = true;
                    members.push(term);
                }
                for &locus in outside() {
                    merits[locus] += if missing == 1 { 16 } else { 1 };
                }
            }
        }
        loci.retain(|locus| {
            members
                .iter()
                .any(|&term| scopes[term].loci.contains(locus))
        });
        loci.sort_unstable();
        groups.push((loci, members));
    }
    groups
}
