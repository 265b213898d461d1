//! A table of measurements, possibly with gaps.
//!
//! A *cell* is an assignment as a number, with variable `i` in bit `i`. Cells hold row numbers
//! rather than values, so a gap costs four bytes whatever the width.

use crate::number::weight::Weight;

#[derive(Clone, Debug)]
#[doc(hidden)]
pub struct Table<W> {
    /// For each cell, 1 plus its index in `values`, or 0 for a gap.
    pub(crate) rows: Vec<u32>,
    pub(crate) values: Vec<W>,
    /// The measured cells in order, so that a sparse table costs only its rows to walk.
    pub(crate) cells: Vec<u32>,
    pub(crate) tolerance: W,
}

impl<W: Weight> Table<W> {
    #[inline]
    pub fn variable_count(&self) -> usize {
        self.rows.len().trailing_zeros() as usize
    }

    #[inline]
    pub fn cell_count(&self) -> usize {
        self.rows.len()
    }

    pub fn measured_count(&self) -> usize {
        self.values.len()
    }

    pub fn missing_count(&self) -> u64 {
        (self.rows.len() - self.values.len()) as u64
    }

    /// A measured cell's own number, below `measured_count`.
    #[inline]
    pub fn row(&self, cell: usize) -> Option<usize> {
        (self.rows[cell] as usize).checked_sub(1)
    }

    #[inline]
    pub fn fitness(&self, cell: usize) -> Option<&W> {
        self.row(cell).map(|row| &self.values[row])
    }

    /// The measured cells, in order.
    pub fn measured(&self) -> impl Iterator<Item = (usize, &W)> {
        self.cells
            .iter()
            .filter_map(|&cell| Some((cell as usize, self.fitness(cell as usize)?)))
    }

    /// A difference, or zero if it is within the tolerance.
    #[inline]
    pub fn significant(&self, difference: W) -> W {
        if difference.abs() <= self.tolerance {
            W::zero()
        } else {
            difference
        }
    }

    /// The gain of a flip, if both of its ends are measured.
    #[inline]
    pub fn gain(&self, cell: usize, variable: usize) -> Option<W> {
        let difference = self
            .fitness(cell ^ 1 << variable)?
            .minus(self.fitness(cell)?);
        Some(self.significant(difference))
    }

    pub(crate) fn map<V: Weight>(&self, convert: impl Fn(&W) -> V) -> Table<V> {
        Table {
            rows: self.rows.clone(),
            cells: self.cells.clone(),
            values: self.values.iter().map(&convert).collect(),
            tolerance: convert(&self.tolerance).abs(),
        }
    }
}
