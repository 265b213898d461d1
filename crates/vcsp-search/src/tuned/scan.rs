//! Steepest ascent that looks at every gain on every step, a vector at a time.

use vcsp_core::internal::{Terms, Units};
use vcsp_core::{Assignment, Weight};

use super::{Steepest, ones};
use crate::driver::{Engine, Limits, QUICK_STEPS, drive};
use crate::run::{Run, Stop};
use crate::vector::{Aligned, Arch, Kernel, Lane, dispatch};

/// Rows are padded to this many bytes, which is what one turn of an unrolled vector loop takes.
const STRIDE: usize = 256;
/// A scan of this many bytes costs about as much as one neighbour does in the tree.
const BYTES_PER_TREE_UPDATE: usize = 512;
/// Adding this many bytes of a dense row costs about as much as adding one edge.
const BYTES_PER_EDGE: usize = 40;
/// Indexes are compared in lanes, the narrowest of which holds this.
const MOST_VARIABLES: usize = 1 << 14;

pub(super) struct Scan<'a, W, L> {
    terms: &'a Terms<W>,
    arch: Arch,
    padded: usize,
    indexes: Aligned<L>,
    /// The dense matrix of couplings, if that pays.
    rows: Option<Aligned<L>>,
}

impl<'a, W: Weight + Lane, L: Lane> Scan<'a, W, L> {
    /// `None` where a tree would be quicker. Every gain must fit `L`.
    pub fn new(terms: &'a Terms<W>, arch: Arch) -> Option<Self> {
        let count = terms.variable_count();
        let padded = count.next_multiple_of(STRIDE / size_of::<L>());
        let (bytes, degree) = (padded * size_of::<L>(), terms.size() / count.max(1));
        if count > MOST_VARIABLES || bytes > BYTES_PER_TREE_UPDATE * (degree + 4) {
            return None;
        }
        let mut indexes = Aligned::new(padded);
        indexes
            .get_mut()
            .iter_mut()
            .zip(0..)
            .for_each(|(slot, index)| *slot = L::of(index));
        // A coupling is the difference of two gains, so it can be twice as large as any.
        let fits = |weight: i64| L::of(weight).into() == weight && L::of(-weight).into() == -weight;
        let mut rows = (bytes <= BYTES_PER_EDGE * degree).then(|| Aligned::new(count * padded));
        let mut all_fit = true;
        for variable in 0..count {
            let edges = terms.edges(variable);
            all_fit &= edges
                .iter()
                .fold(true, |all, edge| all & fits(edge.weight.into()));
            if let Some(rows) = &mut rows {
                let row = &mut rows.get_mut()[variable * padded..][..padded];
                edges
                    .iter()
                    .for_each(|edge| row[edge.to as usize] = L::of(edge.weight.into()));
            }
        }
        all_fit.then_some(Self {
            terms,
            arch,
            padded,
            indexes,
            rows,
        })
    }
}

impl<W: Weight + Lane, L: Lane> Steepest for Scan<'_, W, L> {
    fn run(&self, start: Assignment, units: &Units, limits: Limits) -> Run {
        let (mut fields, mut masks) = (Aligned::new(self.padded), Aligned::new(self.padded));
        let mut climber = Climber {
            scan: self,
            fields: fields.get_mut(),
            masks: masks.get_mut(),
            fitness: 0,
            best_gain: L::default(),
        };
        let (steps, stop) = dispatch(
            self.arch,
            Climb {
                climber: &mut climber,
                start: &start,
                limits,
            },
        );
        let assignment = climber.masks[..start.len()]
            .iter()
            .map(|&mask| mask != L::default())
            .collect();
        Run {
            start,
            assignment,
            value: units.value(&climber.fitness),
            steps,
            stop,
        }
    }
}

/// A gain is the field, negated where the variable's mask says that it is 1. Padding has gain 0.
struct Climber<'a, W, L> {
    scan: &'a Scan<'a, W, L>,
    fields: &'a mut [L],
    masks: &'a mut [L],
    fitness: i64,
    best_gain: L,
}

struct Climb<'a, 'b, W, L> {
    climber: &'a mut Climber<'b, W, L>,
    start: &'a Assignment,
    limits: Limits<'a>,
}

impl<W: Weight + Lane, L: Lane> Kernel for Climb<'_, '_, W, L> {
    type Output = (u64, Stop);

    #[inline(always)]
    fn run(self) -> (u64, Stop) {
        for (field, &unary) in self
            .climber
            .fields
            .iter_mut()
            .zip(self.climber.scan.terms.unaries())
        {
            *field = L::of(unary.into());
        }
        for variable in ones(self.start) {
            self.climber.flip(variable as usize);
        }
        drive(self.climber, self.limits, QUICK_STEPS)
    }
}

impl<W: Weight + Lane, L: Lane> Climber<'_, W, L> {
    #[inline(always)]
    fn flip(&mut self, variable: usize) {
        let mask = self.masks[variable];
        self.fitness += self.fields[variable].negated_where(mask).into();
        self.masks[variable] = mask ^ L::mask(true);
        if let Some(rows) = &self.scan.rows {
            add_row(
                self.fields,
                &rows.get()[variable * self.scan.padded..],
                mask,
            );
        } else {
            for edge in self.scan.terms.edges(variable) {
                let field = &mut self.fields[edge.to as usize];
                *field = *field + L::of(edge.weight.into()).negated_where(mask);
            }
        }
    }
}

#[inline(always)]
fn add_row<L: Lane>(fields: &mut [L], row: &[L], negate: L) {
    for (field, &coupling) in fields.iter_mut().zip(row) {
        *field = *field + coupling.negated_where(negate);
    }
}

impl<W: Weight + Lane, L: Lane> Engine for Climber<'_, W, L> {
    #[inline(always)]
    fn is_peak(&mut self) -> bool {
        let mut best = L::default();
        for (&field, &mask) in self.fields.iter().zip(&*self.masks) {
            best = best.max(field.negated_where(mask));
        }
        self.best_gain = best;
        best == L::default()
    }

    #[inline(always)]
    fn step(&mut self) -> Result<(), Stop> {
        let beyond = L::of(MOST_VARIABLES as i64);
        let mut first = beyond;
        for ((&field, &mask), &index) in self
            .fields
            .iter()
            .zip(&*self.masks)
            .zip(self.scan.indexes.get())
        {
            first =
                first.min(index | (beyond & L::mask(field.negated_where(mask) != self.best_gain)));
        }
        self.flip(first.into() as usize);
        Ok(())
    }
}
