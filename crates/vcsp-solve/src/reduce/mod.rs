//! Exact reductions, one after another, and the way back through them.
//!
//! Each keeps an optimum. Projecting any assignment and lifting it again never makes it worse.

mod flow;
mod roof;
mod spins;

use std::borrow::Cow;

use vcsp_core::{Assignment, Face, Halt, Instance, Value};
use vcsp_recognize::{Limits, blocks, layers};
use vcsp_search::solve_exactly;

use crate::{Shares, SolveError};
pub use spins::Spins;

/// Runs `$body` on an instance's terms, at their width. The instance is not a table.
macro_rules! with_terms {
    ($instance:expr, $terms:ident => $body:expr) => {
        vcsp_core::at_width!(AnyModel, $instance.model(), model => match model {
            vcsp_core::internal::Model::Terms($terms) => $body,
            vcsp_core::internal::Model::Table(_) => unreachable!("a table is solved by looking"),
        })
    };
}
pub(crate) use with_terms;

/// Which variables a search's states are on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Space {
    Original,
    /// Those that are not fixed.
    Rest,
    /// The vertices of the reduced spin graph.
    Spins,
}

pub struct Reduced<'a> {
    pub original: &'a Instance,
    /// The instance on the free variables of `face`, with the same values.
    pub rest: Cow<'a, Instance>,
    face: Face,
    pub spins: Option<Spins>,
    pub shares: Shares,
    pub roof_bound: Option<Value>,
}

impl<'a> Reduced<'a> {
    pub fn new(original: &'a Instance) -> Self {
        let count = original.variable_count();
        Self {
            original,
            rest: Cow::Borrowed(original),
            face: Face::whole(count),
            spins: None,
            shares: Shares {
                annealed: count,
                ..Shares::default()
            },
            roof_bound: None,
        }
    }

    pub fn is_binary(&self) -> bool {
        !self.rest.is_table() && self.rest.arity() <= 2
    }

    pub fn fix_layers(&mut self, halt: &Halt) -> Result<(), SolveError> {
        let mut limits = Limits::default();
        // Only long terms spend this. A variable whose test is harder is cheaper to search.
        limits.budget = (!self.rest.is_table())
            .then(|| (1 << 23) + 256 * with_terms!(self.rest, terms => terms.size()) as u64);
        limits.halt = halt.clone();
        self.shares.layers += self.fix(layers(&self.rest, &limits).fixed())?;
        Ok(())
    }

    pub fn fix_blocks(&mut self, halt: &Halt) -> Result<(), SolveError> {
        const BLOCK_LIMIT: usize = 8;
        let mut limits = Limits::default();
        limits.halt = halt.clone();
        let fixed = self.fix(blocks(&self.rest, BLOCK_LIMIT, &limits).fixed())?;
        self.shares.blocks += fixed;
        self.shares.exact += fixed;
        Ok(())
    }

    pub fn fix_by_roof_duality(&mut self, halt: &Halt) -> Result<(), SolveError> {
        let _span = tracing::debug_span!("roof_duality").entered();
        if self.is_binary() {
            let roof = with_terms!(self.rest, terms => roof::roof_duality(terms, halt));
            self.roof_bound = Some(self.rest.units().value(&roof.bound));
            let fixed = self.fix(&roof.face)?;
            self.shares.roof_duality += fixed;
            self.shares.exact += fixed;
        }
        Ok(())
    }

    pub fn solve_thin_components(&mut self, halt: &Halt) -> Result<(), SolveError> {
        self.shares.exact += self.fix(&solve_exactly(&self.rest, halt))?;
        Ok(())
    }

    pub fn reduce_spins(&mut self, halt: &Halt) {
        let _span = tracing::debug_span!("reduce_spins").entered();
        if self.is_binary() {
            self.spins =
                Some(with_terms!(self.rest, terms => Spins::new(terms, self.rest.units(), halt)));
        }
    }

    /// Fixes some of the free variables, and returns how many.
    fn fix(&mut self, face: &Face) -> Result<usize, SolveError> {
        let fixed = face.len() - face.free().count();
        if fixed > 0 {
            self.rest = Cow::Owned(self.rest.restrict(face)?);
            let free: Vec<usize> = self.face.free().collect();
            for (place, variable) in free.into_iter().enumerate() {
                face.get(place)
                    .into_iter()
                    .for_each(|bit| self.face.fix(variable, bit));
            }
            self.shares.annealed -= fixed;
        }
        Ok(fixed)
    }

    pub fn lift(&self, space: Space, state: &[bool]) -> Assignment {
        let mut bits = match (space, &self.spins) {
            (Space::Original, _) => return state.iter().copied().collect(),
            (Space::Spins, Some(spins)) => spins.lift(state),
            _ => state.to_vec(),
        }
        .into_iter();
        (0..self.face.len())
            .map(|variable| self.face.get(variable).or_else(|| bits.next()) == Some(true))
            .collect()
    }

    pub fn project(&self, space: Space, assignment: &Assignment) -> Vec<bool> {
        let rest = || {
            self.face
                .free()
                .map(|variable| assignment[variable])
                .collect::<Vec<_>>()
        };
        match (space, &self.spins) {
            (Space::Original, _) => assignment.bits().to_vec(),
            (Space::Spins, Some(spins)) => spins.project(&rest()),
            _ => rest(),
        }
    }

    /// The assignment with every fixed or removed variable at its best.
    pub fn tidy(&self, assignment: &Assignment) -> Assignment {
        self.lift(Space::Spins, &self.project(Space::Spins, assignment))
    }
}

#[cfg(test)]
mod tests {
    use vcsp_core::testing::sample;
    use vcsp_core::{Builder, Sense};

    use super::*;

    #[test]
    fn the_reductions_compose_and_worsen_no_assignment() {
        let halt = Halt::default();
        for seed in 0..300 {
            let (small, cube) = sample(seed, 8, 2);
            let scale: Value = ["1", "1e30", "1e50", "0.001"][seed as usize / 4 % 4]
                .parse()
                .unwrap();
            let mut builder = Builder::new(small.variable_count());
            for (number, mut term) in small.terms().enumerate() {
                term.weight = &(&term.weight * &scale) + &Value::from(number as i64 % 3);
                builder.add_term(&term).unwrap();
            }
            builder.sense(if seed % 5 == 0 {
                Sense::Minimize
            } else {
                Sense::Maximize
            });
            let instance = builder.build().unwrap();
            let mut reduced = Reduced::new(&instance);
            if seed % 3 == 0 {
                reduced.fix_layers(&halt).unwrap();
                reduced.fix_blocks(&halt).unwrap();
                reduced.fix_by_roof_duality(&halt).unwrap();
            }
            reduced.reduce_spins(&halt);
            let spins = reduced.spins.as_ref().unwrap();
            let exact = spins
                .steering
                .edges
                .iter()
                .enumerate()
                .map(|(edge, (ends, _))| (*ends, spins.weight(edge)));
            let graph = vcsp_search::internal::SpinGraph {
                count: spins.steering.count,
                edges: exact.collect(),
            };
            for assignment in cube.cells().map(|cell| cube.assignment(cell)) {
                let [before, after] = [&assignment, &reduced.tidy(&assignment)]
                    .map(|bits| instance.value(bits).unwrap());
                assert!(!instance.sense().prefers(&before, &after), "seed {seed}");
                // Where the state is no worse than all zeros, its energy gives its value exactly.
                let told =
                    spins.value_bound(&graph.energy(&reduced.project(Space::Spins, &assignment)));
                let floor = reduced.rest.units().constant.clone();
                assert_eq!(
                    told,
                    if instance.sense().prefers(&floor, &after) {
                        floor
                    } else {
                        after
                    },
                    "seed {seed}"
                );
            }
        }
    }
}
