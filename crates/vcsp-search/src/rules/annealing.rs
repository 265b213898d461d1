//! The paper's annealing rule, in which every proposal is a step.

use std::sync::Arc;

use vcsp_core::internal::Units;
use vcsp_core::{Position, Weight};

use super::Stepper;
use super::prefetch::prefetch_variables;
use crate::driver::run::Stop;
use crate::driver::walk::Walk;
use crate::rules::schedule::Schedule;

/// Proposals are drawn this many at a time, so that their memory can be fetched together.
const AHEAD: usize = 32;

pub(super) struct Annealing {
    proposals: [usize; AHEAD],
    temperature: Arc<dyn Fn(u64) -> f64 + Send + Sync>,
    unit: f64,
    time: u64,
}

impl Annealing {
    pub fn new<W: Weight>(schedule: &Schedule, start: &Position<W>, units: &Units) -> Self {
        let unit = units.unit();
        Self {
            proposals: [0; AHEAD],
            temperature: schedule.resolve(start, unit),
            unit,
            time: 0,
        }
    }
}

impl<W: Weight> Stepper<W> for Annealing {
    fn step(&mut self, walk: &mut Walk<W>) -> Result<(), Stop> {
        let turn = self.time as usize % AHEAD;
        if turn == 0 {
            self.proposals
                .fill_with(|| walk.rng.below(walk.position.variable_count()));
            prefetch_variables(&walk.position, &self.proposals);
        }
        let variable = self.proposals[turn];
        let gain = &walk.position.gains()[variable];
        let acceptance =
            || libm::exp(gain.approximate() * self.unit / (self.temperature)(self.time).max(0.0));
        if !gain.is_negative() || walk.rng.unit() < acceptance() {
            walk.flip(variable);
        }
        self.time += 1;
        Ok(())
    }

    fn is_quick(&self) -> bool {
        true
    }
}
