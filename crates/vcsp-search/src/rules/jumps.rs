//! The rules that flip all the improving variables, or a random half of them.

use vcsp_core::{Assignment, Position, Weight};

use super::Stepper;
use super::by_index::{ByIndex, Scan};
use crate::driver::run::Stop;
use crate::driver::walk::Walk;

/// Finds cycles without a record of the run. A binary instance's have two steps, and are caught as
/// they close. Brent's method catches longer ones.
pub(super) struct AntipodalJump {
    improving: ByIndex,
    last_jump: Vec<usize>,
    has_cycled: bool,
    steps: u64,
    /// The assignment after the latest power-of-two step, and the current distance from it.
    landmark: Assignment,
    distance: usize,
}

impl AntipodalJump {
    pub fn new<W: Weight>(position: &Position<W>) -> Self {
        let (improving, landmark) = (
            ByIndex::new(Scan::Forward, position),
            position.assignment().clone(),
        );
        Self {
            improving,
            last_jump: Vec::new(),
            has_cycled: false,
            steps: 0,
            landmark,
            distance: 0,
        }
    }
}

impl<W: Weight> Stepper<W> for AntipodalJump {
    fn step(&mut self, walk: &mut Walk<W>) -> Result<(), Stop> {
        let jump = self.improving.list();
        // A jump into a table's gap is not taken, and would be tried again for ever.
        if self.has_cycled || !walk.jump_watching(&jump, |position| self.improving.update(position))
        {
            return Err(Stop::Cycle);
        }
        let here = walk.position.assignment();
        let returned = jump
            .iter()
            .filter(|&&variable| here[variable] == self.landmark[variable])
            .count();
        self.distance = self.distance + jump.len() - 2 * returned;
        self.has_cycled = self.distance == 0 || jump == self.last_jump;
        self.last_jump = jump;
        self.steps += 1;
        if self.steps.is_power_of_two() {
            (self.landmark, self.distance) = (here.clone(), 0);
        }
        Ok(())
    }
}

pub(super) struct RandomJump(ByIndex);

impl RandomJump {
    pub fn new<W: Weight>(position: &Position<W>) -> Self {
        Self(ByIndex::new(Scan::Forward, position))
    }
}

impl<W: Weight> Stepper<W> for RandomJump {
    fn step(&mut self, walk: &mut Walk<W>) -> Result<(), Stop> {
        let mut jump = self.0.list();
        jump.retain(|_| walk.rng.coin());
        walk.jump_watching(&jump, |position| self.0.update(position));
        Ok(())
    }
}
