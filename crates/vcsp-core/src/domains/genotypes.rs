//! Which genotypes a table has, and which of them are neighbours. Memory grows with the rows.
//!
//! A *line* is the measured genotypes that differ only at one locus. A table that fills much of its
//! space finds them by arithmetic. A sparse one keeps each row's *changes*, the loci that are not at
//! value 0, and lists its lines of two or more.

use std::sync::{Arc, OnceLock};

use super::{Moves, Point, Variables};
use crate::engine::rng::Rng;
use crate::lists::Lists;

/// A table is dense if it has a row for at least one in this many genotypes.
pub(super) const DENSE_SHARE: usize = 8;

/// A locus and its value.
pub type Change = (u32, u16);

#[derive(Debug)]
#[doc(hidden)]
pub struct Genotypes {
    variables: Arc<Variables>,
    index: Index,
    holders: OnceLock<Vec<Vec<u32>>>,
}

#[derive(Debug)]
enum Index {
    /// A cell is a genotype as a number, with the first locus least significant.
    Dense {
        strides: Vec<u32>,
        cells: Vec<u32>,
        rows: Vec<u32>,
    },
    Sparse(Sparse),
}

#[derive(Debug)]
struct Sparse {
    changes: Lists<Change>,
    /// A random word for each slot. A genotype's hash is the xor of its changes' words.
    words: Vec<u64>,
    /// The rows, by hash and then by changes.
    sorted: Vec<(u64, u32)>,
    /// Each line's values with their rows, in ascending order. Lines come by locus.
    lines: Lists<(u16, u32)>,
    line_loci: Vec<u32>,
    lines_of_rows: Lists<u32>,
}

const GAP: u32 = u32::MAX;

/// Removes a number's last digit in the base `size`, and returns it. Two alleles need no division.
#[inline(always)]
fn take_digit(number: &mut u32, size: u32) -> u32 {
    let rest = if size == 2 {
        *number >> 1
    } else {
        *number / size
    };
    std::mem::replace(number, rest) - rest * size
}

impl Genotypes {
    /// Each row's changes are in ascending order. If a genotype repeats, the error is one of its rows.
    pub(crate) fn new(variables: Arc<Variables>, changes: Lists<Change>) -> Result<Self, Point> {
        let repeated = |changes: &[Change]| point_of(variables.len(), changes.iter().copied());
        if variables
            .assignments_up_to((DENSE_SHARE * changes.len()).min(GAP as usize))
            .is_none()
        {
            let sparse = Sparse::new(&variables, changes);
            let rows = |pair: &[(u64, u32)]| [0, 1].map(|k| sparse.changes.get(pair[k].1 as usize));
            if let Some([row, _]) = sparse
                .sorted
                .windows(2)
                .map(rows)
                .find(|[one, other]| one == other)
            {
                return Err(repeated(row));
            }
            return Ok(Self {
                variables,
                index: Index::Sparse(sparse),
                holders: OnceLock::new(),
            });
        }
        let strides = strides(&variables);
        let cell = |row| {
            changes
                .get(row)
                .iter()
                .map(|&(locus, value)| strides[locus as usize] * u32::from(value))
                .sum()
        };
        let genotypes = Self::of_cells(variables.clone(), (0..changes.len()).map(cell).collect());
        match (0..genotypes.len())
            .find(|&row| genotypes.find_changes(changes.get(row)) != Some(row))
        {
            Some(row) => Err(repeated(changes.get(row))),
            None => Ok(genotypes),
        }
    }

    pub(crate) fn of_cells(variables: Arc<Variables>, cells: Vec<u32>) -> Self {
        let mut rows = vec![GAP; variables.sizes().product()];
        for (row, &cell) in (0..).zip(&cells) {
            rows[cell as usize] = row;
        }
        Self {
            index: Index::Dense {
                strides: strides(&variables),
                cells,
                rows,
            },
            variables,
            holders: OnceLock::new(),
        }
    }

    pub fn variables(&self) -> &Variables {
        &self.variables
    }

    pub fn len(&self) -> usize {
        match &self.index {
            Index::Dense { cells, .. } => cells.len(),
            Index::Sparse(sparse) => sparse.changes.len(),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    #[inline]
    pub fn value(&self, row: usize, locus: usize) -> u16 {
        match &self.index {
            Index::Dense { strides, cells, .. } => {
                (cells[row] / strides[locus] % self.variables.size(locus) as u32) as u16
            }
            Index::Sparse(sparse) => sparse.value(row, locus as u32),
        }
    }

    /// Visits the loci that are not at value 0, in order.
    #[inline]
    pub fn for_each_change(&self, row: usize, mut visit: impl FnMut(usize, u16)) {
        match &self.index {
            Index::Dense { cells, .. } => {
                let mut rest = cells[row];
                for (locus, size) in self.variables.sizes().enumerate() {
                    let value = take_digit(&mut rest, size as u32);
                    if value > 0 {
                        visit(locus, value as u16);
                    }
                }
            }
            Index::Sparse(sparse) => {
                for &(locus, value) in sparse.changes.get(row) {
                    visit(locus as usize, value);
                }
            }
        }
    }

    /// For each slot, the rows that have it. Those of value 0 are left empty.
    pub fn holders(&self) -> &[Vec<u32>] {
        self.holders.get_or_init(|| {
            let mut holders = vec![Vec::new(); self.variables.slot_count()];
            for row in 0..self.len() {
                self.for_each_change(row, |locus, value| {
                    holders[self.variables.slot(locus, value)].push(row as u32)
                });
            }
            holders
        })
    }

    /// How many rows have each allele, by its slot.
    pub fn allele_counts(&self) -> Vec<usize> {
        let mut counts = vec![0; self.variables.slot_count()];
        for row in 0..self.len() {
            self.for_each_change(row, |locus, value| {
                counts[self.variables.slot(locus, value)] += 1
            });
        }
        for locus in 0..self.variables.len() {
            let counts = &mut counts[self.variables.slots(locus)];
            counts[0] = self.len() - counts.iter().sum::<usize>();
        }
        counts
    }

    /// The commonest allele of each locus, and how many alleles of all rows differ from those.
    pub fn consensus(&self) -> (Point, usize) {
        let counts = self.allele_counts();
        let mut consensus = Point::zeros(self.variables.len());
        let mut differing = 0;
        for locus in 0..self.variables.len() {
            let counts = &counts[self.variables.slots(locus)];
            let commonest = (0..counts.len())
                .rev()
                .max_by_key(|&value| counts[value])
                .unwrap_or(0);
            consensus.set(locus, commonest as u16);
            differing += self.len() - counts[commonest];
        }
        (consensus, differing)
    }

    pub fn point(&self, row: usize) -> Point {
        let mut point = Point::zeros(self.variables.len());
        self.for_each_change(row, |locus, value| point.set(locus, value));
        point
    }

    /// The row of a point whose values all exist.
    pub fn find(&self, point: &Point) -> Option<usize> {
        self.find_changes(&changes_of(point).collect::<Vec<_>>())
    }

    fn find_changes(&self, changes: &[Change]) -> Option<usize> {
        match &self.index {
            Index::Dense { strides, rows, .. } => {
                let cell: u32 = changes
                    .iter()
                    .map(|&(locus, value)| strides[locus as usize] * u32::from(value))
                    .sum();
                Some(rows[cell as usize])
                    .filter(|&row| row != GAP)
                    .map(|row| row as usize)
            }
            Index::Sparse(sparse) => sparse.find(
                sparse.hash(&self.variables, changes),
                changes.iter().copied(),
            ),
        }
    }

    /// The row that differs from `row` only by having `value` at `locus`. `value` is not the row's own.
    #[inline]
    pub fn neighbour(&self, row: usize, locus: usize, value: u16) -> Option<usize> {
        let found = match &self.index {
            Index::Dense {
                strides,
                cells,
                rows,
            } => {
                let base = cells[row] - u32::from(self.value(row, locus)) * strides[locus];
                rows[(base + u32::from(value) * strides[locus]) as usize]
            }
            Index::Sparse(sparse) => {
                let lines = sparse.lines_of_rows.get(row);
                let place = lines
                    .binary_search_by_key(&(locus as u32), |&line| sparse.line_loci[line as usize])
                    .ok()?;
                let members = sparse.lines.get(lines[place] as usize);
                members[members
                    .binary_search_by_key(&value, |member| member.0)
                    .ok()?]
                .1
            }
        };
        (found != GAP).then_some(found as usize)
    }

    /// Visits the locus, value and row of each measured genotype that is one move away, in order.
    #[inline(always)]
    pub fn for_each_neighbour(
        &self,
        row: usize,
        moves: Moves,
        visit: impl FnMut(usize, u16, usize),
    ) {
        self.for_each_neighbour_from(row, moves, 0, visit);
    }

    /// As `for_each_neighbour`, at the loci from `first` on.
    #[inline(always)]
    pub fn for_each_neighbour_from(
        &self,
        row: usize,
        moves: Moves,
        first: usize,
        mut visit: impl FnMut(usize, u16, usize),
    ) {
        match &self.index {
            Index::Dense {
                strides,
                cells,
                rows,
            } => {
                let cell = cells[row];
                let mut rest = strides.get(first).map_or(0, |stride| cell / stride);
                for (locus, &stride) in strides.iter().enumerate().skip(first) {
                    let size = self.variables.size(locus) as u32;
                    let own = take_digit(&mut rest, size);
                    let base = cell - own * stride;
                    // With two values there is one to try, and no branch on which it is.
                    let values = if size == 2 {
                        1 - own as u16..2 - own as u16
                    } else {
                        moves.reach(own as u16, size as u16)
                    };
                    for value in values {
                        let other = rows[(base + u32::from(value) * stride) as usize];
                        if other != GAP && other as usize != row {
                            visit(locus, value, other as usize);
                        }
                    }
                }
            }
            Index::Sparse(sparse) => {
                for &line in sparse.lines_of_rows.get(row) {
                    let locus = sparse.line_loci[line as usize];
                    if (locus as usize) < first {
                        continue;
                    }
                    let own = sparse.value(row, locus);
                    for &(value, other) in sparse.lines.get(line as usize) {
                        if moves.allows(own, value) {
                            visit(locus as usize, value, other as usize);
                        }
                    }
                }
            }
        }
    }

    /// For a dense table, each locus's stride and each cell's row, which is `u32::MAX` at a gap.
    pub fn grid(&self) -> Option<(&[u32], &[u32])> {
        match &self.index {
            Index::Dense { strides, rows, .. } => Some((strides, rows)),
            Index::Sparse(_) => None,
        }
    }

    /// The lines are numbered below this.
    pub fn line_count(&self) -> usize {
        match &self.index {
            Index::Dense { rows, .. } => self.variables.sizes().map(|size| rows.len() / size).sum(),
            Index::Sparse(sparse) => sparse.lines.len(),
        }
    }

    /// Appends the numbers of the lines through a row. Those that hold no other row may be left out.
    #[inline]
    pub fn push_lines_of(&self, row: usize, lines: &mut Vec<u32>) {
        match &self.index {
            Index::Dense {
                strides,
                cells,
                rows,
            } => {
                let cell = cells[row];
                // The digits of the cell from the current locus on.
                let mut from_here = cell;
                let mut first = 0;
                for (&stride, size) in strides.iter().zip(self.variables.sizes()) {
                    // Within a locus, a line's number is its cell with that locus's digit taken out.
                    let later = from_here / size as u32;
                    lines.push(first + later * stride + (cell - from_here * stride));
                    from_here = later;
                    first += rows.len() as u32 / size as u32;
                }
            }
            Index::Sparse(sparse) => lines.extend(sparse.lines_of_rows.get(row)),
        }
    }

    /// Visits each largest set of rows that are all one move apart at `locus`.
    pub fn for_each_clique(
        &self,
        locus: usize,
        moves: Moves,
        mut visit: impl FnMut(&[(u16, u32)]),
    ) {
        self.for_each_line(locus, |line| {
            if moves == Moves::Any {
                return visit(line);
            }
            for pair in line
                .windows(2)
                .filter(|pair| moves.allows(pair[0].0, pair[1].0))
            {
                visit(pair);
            }
        });
    }

    /// Visits each line of two or more at `locus`: its values with their rows, in ascending order.
    pub fn for_each_line(&self, locus: usize, mut visit: impl FnMut(&[(u16, u32)])) {
        match &self.index {
            Index::Dense { strides, rows, .. } => {
                let stride = strides[locus] as usize;
                let mut members = Vec::new();
                for block in rows.chunks(stride * self.variables.size(locus)) {
                    for offset in 0..stride {
                        members.clear();
                        members.extend(
                            (0..)
                                .zip(block[offset..].iter().copied().step_by(stride))
                                .filter(|member| member.1 != GAP),
                        );
                        if members.len() > 1 {
                            visit(&members);
                        }
                    }
                }
            }
            Index::Sparse(sparse) => {
                let [first, end] = [locus, locus + 1].map(|locus| {
                    sparse
                        .line_loci
                        .partition_point(|&own| (own as usize) < locus)
                });
                for line in first..end {
                    visit(sparse.lines.get(line));
                }
            }
        }
    }
}

impl Sparse {
    fn new(variables: &Variables, changes: Lists<Change>) -> Self {
        let mut rng = Rng::new(0, 0);
        let mut sparse = Self {
            changes,
            words: (0..variables.slot_count())
                .map(|_| rng.next_u64())
                .collect(),
            sorted: Vec::new(),
            lines: Lists::new(),
            line_loci: Vec::new(),
            lines_of_rows: Lists::new(),
        };
        let row_count = sparse.changes.len();
        let hashes: Vec<u64> = (0..row_count)
            .map(|row| sparse.hash(variables, sparse.changes.get(row)))
            .collect();
        let mut sorted: Vec<(u64, u32)> = hashes.iter().copied().zip(0..).collect();
        sorted.sort_unstable_by(|a, b| {
            a.0.cmp(&b.0).then_with(|| {
                sparse
                    .changes
                    .get(a.1 as usize)
                    .cmp(sparse.changes.get(b.1 as usize))
            })
        });
        sparse.sorted = sorted;
        let holders = (0..row_count).flat_map(|row| {
            sparse
                .changes
                .get(row)
                .iter()
                .map(move |&(locus, value)| (locus as usize, (value, row as u32)))
        });
        let holders: Lists<(u16, u32)> = Lists::grouped(variables.len(), holders);
        let mut lines = Lists::new();
        let mut line_loci = Vec::new();
        for locus in 0..variables.len() {
            // Rows are on one line if their other changes are the same. Hashes only speed up the comparison.
            let others = |row: u32| {
                sparse
                    .changes
                    .get(row as usize)
                    .iter()
                    .copied()
                    .filter(move |change| change.0 as usize != locus)
            };
            let keyed = |&(value, row): &(u16, u32)| {
                (
                    hashes[row as usize] ^ sparse.words[variables.slot(locus, value)],
                    value,
                    row,
                )
            };
            let mut members: Vec<(u64, u16, u32)> = holders.get(locus).iter().map(keyed).collect();
            let compare = |a: &(u64, u16, u32), b: &(u64, u16, u32)| {
                a.0.cmp(&b.0).then_with(|| others(a.2).cmp(others(b.2)))
            };
            members.sort_unstable_by(|a, b| compare(a, b).then(a.1.cmp(&b.1)));
            for line in members.chunk_by(|a, b| compare(a, b).is_eq()) {
                let base = sparse
                    .find(line[0].0, others(line[0].2))
                    .map(|row| (0, row as u32));
                if base.is_some() || line.len() > 1 {
                    lines.push(
                        base.into_iter()
                            .chain(line.iter().map(|&(_, value, row)| (value, row))),
                    );
                    line_loci.push(locus as u32);
                }
            }
        }
        let memberships = (0..lines.len()).flat_map(|line| {
            lines
                .get(line)
                .iter()
                .map(move |&(_, row)| (row as usize, line as u32))
        });
        let lines_of_rows = Lists::grouped(row_count, memberships);
        Self {
            lines,
            line_loci,
            lines_of_rows,
            ..sparse
        }
    }

    fn hash(&self, variables: &Variables, changes: &[Change]) -> u64 {
        changes.iter().fold(0, |hash, &(locus, value)| {
            hash ^ self.words[variables.slot(locus as usize, value)]
        })
    }

    fn find(&self, hash: u64, changes: impl Iterator<Item = Change> + Clone) -> Option<usize> {
        let compare = |&(own, row): &(u64, u32)| {
            own.cmp(&hash).then_with(|| {
                self.changes
                    .get(row as usize)
                    .iter()
                    .copied()
                    .cmp(changes.clone())
            })
        };
        Some(self.sorted[self.sorted.binary_search_by(compare).ok()?].1 as usize)
    }

    #[inline]
    fn value(&self, row: usize, locus: u32) -> u16 {
        let changes = self.changes.get(row);
        changes
            .binary_search_by_key(&locus, |change| change.0)
            .map_or(0, |place| changes[place].1)
    }
}

fn strides(variables: &Variables) -> Vec<u32> {
    variables
        .sizes()
        .scan(1, |stride, size| {
            Some(std::mem::replace(stride, *stride * size as u32))
        })
        .collect()
}

pub(crate) fn changes_of(point: &Point) -> impl Iterator<Item = Change> + '_ {
    (0..)
        .zip(point.values().iter().copied())
        .filter(|change| change.1 > 0)
}

pub(crate) fn point_of(len: usize, changes: impl Iterator<Item = Change>) -> Point {
    let mut point = Point::zeros(len);
    for (locus, value) in changes {
        point.set(locus as usize, value);
    }
    point
}
