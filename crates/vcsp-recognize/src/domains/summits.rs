//! A table's plateaus, those of them that are summits, and how far each summit stands out.

use petgraph::unionfind::UnionFind;
use vcsp_core::domains::{DomainInstance, Moves, Point};
use vcsp_core::internal::{DomainModel, Rows, SharedSort};
use vcsp_core::{Value, Weight, at_domain_width};

/// A set of genotypes that ties connect, of which none has a fitter neighbour.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Summit {
    /// One of its fittest genotypes.
    pub point: Point,
    /// The value of that.
    pub value: Value,
    /// The least drop below that value on any path of measured genotypes to a better summit.
    /// `None` if there is no such path. Of two equal summits, one counts as the better.
    pub prominence: Option<Value>,
}

/// A table's summits, most prominent first. Empty for a sum.
///
/// If each measurement is off by at most e, the true landscape has at least as many summits as have
/// no prominence here, or one above 2e.
pub fn summits(instance: &DomainInstance) -> Vec<Summit> {
    let _span = tracing::debug_span!("summits").entered();
    let units = instance.units();
    let mut summits: Vec<Summit> = at_domain_width!(instance.model(), model => match model {
        DomainModel::Costs(_) | DomainModel::Ranked(_) => Vec::new(),
        DomainModel::Rows(rows) => {
            let tops = Plateaus::of(rows, instance.moves()).summit_tops(rows);
            let drops = least_drops(rows, instance.moves(), &tops);
            let summit = |(&top, drop): (&usize, Option<_>)| Summit {
                point: rows.genotypes.point(top),
                value: units.value(&rows.fitness[top]),
                prominence: drop.map(|drop| units.size(&drop)),
            };
            tops.iter().zip(drops).map(summit).collect()
        }
    });
    summits.shared_sort_by(|a, b| {
        (a.prominence.is_some().cmp(&b.prominence.is_some())).then(b.prominence.cmp(&a.prominence))
    });
    summits
}

/// Adds the genotypes from best to worst. When two regions meet, the summit of the worse has found its drop.
fn least_drops<W: Weight>(rows: &Rows<W>, moves: Moves, tops: &[usize]) -> Vec<Option<W>> {
    const NO_SUMMIT: u32 = u32::MAX;
    let count = rows.fitness.len();
    let mut drops = vec![None; tops.len()];
    let mut unsettled = tops.len().saturating_sub(1);
    if unsettled == 0 {
        return drops;
    }
    let mut regions = UnionFind::<u32>::new(count);
    let mut is_added = vec![false; count];
    // At a region's representative, the place in `tops` of its best summit.
    let mut best_summit = vec![NO_SUMMIT; count];
    for (place, &top) in (0..).zip(tops) {
        best_summit[top] = place;
    }
    for row in rows.ascending().into_iter().rev() {
        is_added[row as usize] = true;
        let mut own_region = row;
        rows.genotypes
            .for_each_neighbour(row as usize, moves, |_, _, other| {
                if !is_added[other] {
                    return;
                }
                let met_region = regions.find_mut(other as u32);
                if met_region == own_region {
                    return;
                }
                let [own, met] =
                    [own_region, met_region].map(|region| best_summit[region as usize]);
                regions.union(own_region, met_region);
                own_region = regions.find_mut(own_region);
                best_summit[own_region as usize] = own.min(met);
                if let Some(&top) = tops.get(own.max(met) as usize) {
                    drops[own.max(met) as usize] =
                        Some(rows.fitness[top].minus(&rows.fitness[row as usize]));
                    unsettled -= 1;
                }
            });
        if unsettled == 0 {
            break;
        }
    }
    drops
}

/// The sets of genotypes that ties connect.
pub(super) struct Plateaus {
    /// For each row, a row that stands for its plateau.
    labels: Vec<u32>,
    pub has_way_up: Vec<bool>,
    pub has_tie: Vec<bool>,
    pub tied_edges: u64,
}

impl Plateaus {
    pub fn of<W: Weight>(rows: &Rows<W>, moves: Moves) -> Self {
        let count = rows.fitness.len();
        let mut plateaus = UnionFind::<u32>::new(count);
        let mut has_way_up = vec![false; count];
        let mut has_tie = vec![false; count];
        let mut tied_edges = 0;
        let mut sorted = Vec::new();
        // Each of these genotypes is one move from every other, so sorting them shows their ties.
        let mut compare = |neighbours: &[(u16, u32)]| {
            sorted.clear();
            sorted.extend(
                neighbours
                    .iter()
                    .map(|&(_, row)| (rows.fitness[row as usize].clone(), row)),
            );
            sorted.sort_unstable_by(|a, b| a.0.cmp(&b.0));
            let mut first_fitter = 0;
            for (place, (own, row)) in sorted.iter().enumerate() {
                let bar = own.plus(&rows.tolerance);
                first_fitter = first_fitter.max(place + 1);
                while sorted.get(first_fitter).is_some_and(|other| other.0 <= bar) {
                    first_fitter += 1;
                }
                has_way_up[*row as usize] |= first_fitter < sorted.len();
                if first_fitter > place + 1 {
                    let next = sorted[place + 1].1;
                    tied_edges += (first_fitter - place - 1) as u64;
                    has_tie[*row as usize] = true;
                    has_tie[next as usize] = true;
                    plateaus.union(*row, next);
                }
            }
        };
        for locus in 0..rows.genotypes.variables().len() {
            rows.genotypes.for_each_clique(locus, moves, &mut compare);
        }
        Self {
            labels: plateaus.into_labeling(),
            has_way_up,
            has_tie,
            tied_edges,
        }
    }

    /// The fittest row of each summit, best first.
    pub fn summit_tops<W: Weight>(&self, rows: &Rows<W>) -> Vec<usize> {
        let mut tops: Vec<Option<u32>> = (0..)
            .zip(&self.labels)
            .map(|(row, &label)| (label == row).then_some(row))
            .collect();
        for (row, &label) in self.labels.iter().enumerate() {
            let top = &mut tops[label as usize];
            if self.has_way_up[row] {
                *top = None;
            } else if top.is_some_and(|top| rows.fitness[row] > rows.fitness[top as usize]) {
                *top = Some(row as u32);
            }
        }
        let mut tops: Vec<usize> = tops.into_iter().flatten().map(|top| top as usize).collect();
        tops.shared_sort_by(|&a, &b| rows.fitness[b].cmp(&rows.fitness[a]));
        tops
    }
}
