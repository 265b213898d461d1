//! The rules that choose a flip by its variable's place in a fixed order.

use vcsp_core::{Position, Rng, Weight};

use super::Pivot;
use super::prefetch::{AHEAD, CACHED, prefetch_consequences};
use crate::rules::queues::BitTree;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Scan {
    Forward,
    Backward,
    /// On from the last flip. This is the cycle of moves, since a flip's reverse never improves.
    Cyclic,
}

/// The improving variables, in the order of a scan.
pub(super) struct ByIndex {
    scan: Scan,
    count: usize,
    improving: BitTree,
    next: usize,
    /// The scan has fetched the memory for the places before this.
    warmed: usize,
}

impl ByIndex {
    pub fn new<W: Weight>(scan: Scan, position: &Position<W>) -> Self {
        let count = position.variable_count();
        let mut rule = Self {
            scan,
            count,
            improving: BitTree::new(count),
            next: 0,
            warmed: 0,
        };
        (0..count).for_each(|variable| {
            rule.improving
                .set(rule.place(variable), position.improves(variable))
        });
        rule
    }

    /// A variable's place in the scan, and the other way round.
    #[inline]
    fn place(&self, variable: usize) -> usize {
        if self.scan == Scan::Backward {
            self.count - 1 - variable
        } else {
            variable
        }
    }

    pub fn update<W: Weight>(&mut self, position: &Position<W>) {
        for &variable in position.changed() {
            self.improving
                .set(self.place(variable), position.improves(variable));
        }
    }

    /// Every improving variable of a forward scan.
    pub fn list(&mut self) -> Vec<usize> {
        std::iter::successors(self.improving.first(), |last| {
            self.improving.first_from(last + 1)
        })
        .collect()
    }
}

impl<W: Weight> Pivot<W> for ByIndex {
    fn choose(&mut self, position: &Position<W>, _: &mut Rng) -> usize {
        let later = (self.scan == Scan::Cyclic)
            .then(|| self.improving.first_from(self.next))
            .flatten();
        let place = later.or_else(|| self.improving.first()).unwrap_or(0);
        if place >= self.warmed && self.count > CACHED && self.scan != Scan::Cyclic {
            self.warmed = place;
            let ahead: [usize; AHEAD] = std::array::from_fn(|_| {
                let next = self
                    .improving
                    .first_from(self.warmed)
                    .unwrap_or(self.count - 1);
                self.warmed = next + 1;
                self.place(next)
            });
            prefetch_consequences(position, &ahead);
        }
        self.place(place)
    }

    fn after_flip(&mut self, position: &Position<W>, variable: usize, _: &mut Rng) {
        self.next = variable + 1;
        self.update(position);
    }
}
