//! A table's questions, answered by looking. Only measured genotypes can be witnesses.

use vcsp_core::internal::Table;
use vcsp_core::{Face, Weight};

use super::{Answer, Oracle};
use crate::budget::Meter;
use crate::classes::verdict::Background;

pub(super) struct TableOracle<'a, W>(pub &'a Table<W>);

impl<W: Weight> TableOracle<'_, W> {
    /// The first measured cell that is `base` outside the bits of `free` and passes `test`, less `base`.
    fn find(&self, base: usize, free: usize, test: impl Fn(usize) -> bool) -> Answer {
        let free = free & (self.0.cell_count() - 1);
        let found = if 1 << free.count_ones() > self.0.measured_count() {
            self.0
                .measured()
                .map(|(cell, _)| cell)
                .find(|&cell| cell & !free == base && test(cell))
                .map(|cell| cell & free)
        } else {
            let next = |&subset: &usize| (subset != free).then(|| subset.wrapping_sub(free) & free);
            std::iter::successors(Some(0), next).find(|&subset| test(base | subset))
        };
        Ok(found.map(|cell| {
            Background::new((0..self.0.variable_count()).filter(|i| cell >> i & 1 == 1))
        }))
    }

    fn is_arc_at(&self, cell: usize, from: usize, to: usize) -> bool {
        self.0.gain(cell, to).is_some_and(|gain| gain.is_positive())
            && self
                .0
                .gain(cell ^ 1 << from, to)
                .is_some_and(|gain| !gain.is_positive())
    }
}

impl<W: Weight> Oracle for TableOracle<'_, W> {
    fn against(&self, variable: usize, bit: bool, face: &Face, _: &mut Meter) -> Answer {
        let free = face.free().fold(0, |free, i| free | 1 << i) & !(1 << variable);
        let base = face.corner().cell() & !(1 << variable) | usize::from(!bit) << variable;
        self.find(base, free, |cell| {
            self.0
                .gain(cell, variable)
                .is_some_and(|gain| !gain.is_positive())
        })
    }

    fn tie(&self, variable: usize, _: &mut Meter) -> Answer {
        self.find(0, !(1 << variable), |cell| {
            self.0
                .gain(cell, variable)
                .is_some_and(|gain| gain.is_zero())
        })
    }

    fn unsteady_pairs(&self) -> Box<dyn Iterator<Item = [usize; 2]> + '_> {
        let count = self.0.variable_count();
        Box::new((0..count).flat_map(move |i| (i + 1..count).map(move |j| [i, j])))
    }

    fn arc_cost(&self, _: usize, _: usize) -> usize {
        self.0.cell_count()
    }

    fn arc(&self, from: usize, to: usize, _: &mut Meter) -> Answer {
        self.find(0, !0, |cell| self.is_arc_at(cell, from, to))
    }

    fn reciprocal(&self, [i, j]: [usize; 2], _: &mut Meter) -> Answer {
        self.find(0, !0, |cell| {
            self.is_arc_at(cell, i, j) && self.is_arc_at(cell, j, i)
        })
    }
}
