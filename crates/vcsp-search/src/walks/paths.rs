//! The likeliest single walks on a table.

use std::collections::BinaryHeap;

use vcsp_core::domains::{DomainInstance, Point};
use vcsp_core::internal::SharedSort;
use vcsp_core::{Halt, Weight, at_domain_width};

use super::chain::{Chain, row_of};
use crate::{Rule, SearchError};

/// A walk's genotypes from its start to its end, and its chance.
type Path = (Vec<Point>, f64);

/// The likeliest single walk from `start` to each of `ends` that it can reach, with that walk's chance.
///
/// # Errors
/// As [`chances`](crate::chances).
pub fn likeliest_paths(
    table: &DomainInstance,
    rule: &Rule,
    start: &Point,
    ends: &[Point],
) -> Result<Vec<Path>, SearchError> {
    let first = row_of(table, start)?;
    let ends = ends
        .iter()
        .map(|end| row_of(table, end))
        .collect::<Result<Vec<_>, _>>()?;
    at_domain_width!(table.model(), model => Ok(Chain::new(table, model, rule)?.likeliest(first, &ends)))
}

/// The `count` likeliest walks that stop at any of the peaks `ends`, likeliest first.
/// They start at `start`, or else at a uniform measured genotype.
///
/// # Errors
/// As [`chances`](crate::chances).
pub fn likeliest_walks(
    table: &DomainInstance,
    rule: &Rule,
    start: Option<&Point>,
    ends: &[Point],
    count: usize,
    halt: &Halt,
) -> Result<Vec<Path>, SearchError> {
    let first = start.map(|start| row_of(table, start)).transpose()?;
    let ends = ends
        .iter()
        .map(|end| row_of(table, end))
        .collect::<Result<Vec<_>, _>>()?;
    at_domain_width!(table.model(), model => Chain::new(table, model, rule)?.ranked(first, &ends, count, halt))
}

/// The beginning of a walk.
#[derive(Clone, Copy)]
struct Prefix {
    row: usize,
    chance: f64,
    /// Its place in the list of prefixes, without its last step.
    before: Option<usize>,
}

impl<W: Weight> Chain<'_, W> {
    fn likeliest(mut self, first: usize, ends: &[usize]) -> Vec<Path> {
        let rows = self.rows;
        // The chance of the likeliest walk to each row, and the row before it on that walk.
        let mut best = vec![(0.0, first); rows.fitness.len()];
        best[first].0 = 1.0;
        for row in rows.ascending().into_iter().map(|row| row as usize) {
            let chance = best[row].0;
            if chance > 0.0 {
                self.step(row, |other, share| {
                    if chance * share > best[other].0 {
                        best[other] = (chance * share, row);
                    }
                });
            }
        }
        let path = |&end: &usize| {
            let backward =
                std::iter::successors(Some(end), |&row| (row != first).then(|| best[row].1));
            let mut points: Vec<Point> = backward.map(|row| rows.genotypes.point(row)).collect();
            points.reverse();
            (points, best[end].0)
        };
        ends.iter()
            .filter(|&&end| best[end].0 > 0.0)
            .map(path)
            .collect()
    }

    /// Each walk follows the likeliest way on from a prefix, and queues the turns that it did not take.
    fn ranked(
        mut self,
        first: Option<usize>,
        ends: &[usize],
        count: usize,
        halt: &Halt,
    ) -> Result<Vec<Path>, SearchError> {
        let rows = self.rows;
        let onward = self.likeliest_onward(ends);
        let starts = first.map_or(0..onward.len(), |first| first..first + 1);
        let chance = 1.0 / starts.len() as f64;
        let mut prefixes: Vec<Prefix> = starts
            .map(|row| Prefix {
                row,
                chance,
                before: None,
            })
            .collect();
        // The bits of floats that are not negative are in the floats' own order.
        let promise = |prefix: &Prefix| (prefix.chance * onward[prefix.row]).to_bits();
        let mut queue: BinaryHeap<(u64, usize)> = prefixes.iter().map(promise).zip(0..).collect();
        let mut paths: Vec<Path> = Vec::new();
        while paths.len() < count
            && let Some((1.., mut place)) = queue.pop()
        {
            halt.check().map_err(SearchError::Halted)?;
            loop {
                let Prefix { row, chance, .. } = prefixes[place];
                let first_turn = prefixes.len();
                self.step(row, |row, share| {
                    prefixes.push(Prefix {
                        row,
                        chance: chance * share,
                        before: Some(place),
                    })
                });
                let turns =
                    (first_turn..prefixes.len()).map(|turn| (promise(&prefixes[turn]), turn));
                let Some(best) = turns.clone().max() else {
                    break;
                };
                queue.extend(turns.filter(|&turn| turn != best));
                place = best.1;
            }
            let backward = std::iter::successors(Some(prefixes[place]), |prefix| {
                Some(prefixes[prefix.before?])
            });
            let mut points: Vec<Point> = backward
                .map(|prefix| rows.genotypes.point(prefix.row))
                .collect();
            points.reverse();
            paths.push((points, prefixes[place].chance));
        }
        paths.shared_sort_by(|a, b| b.1.total_cmp(&a.1).then_with(|| a.0.cmp(&b.0)));
        Ok(paths)
    }

    /// For each row, the chance of the likeliest walk from there to one of `ends`.
    fn likeliest_onward(&mut self, ends: &[usize]) -> Vec<f64> {
        let mut onward = vec![0.0; self.rows.fitness.len()];
        for &end in ends {
            onward[end] = 1.0;
        }
        for row in self
            .rows
            .ascending()
            .into_iter()
            .rev()
            .map(|row| row as usize)
        {
            let mut best: f64 = 0.0;
            if self.step(row, |other, share| best = best.max(share * onward[other])) {
                onward[row] = best;
            }
        }
        onward
    }
}
