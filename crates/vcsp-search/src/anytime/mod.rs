//! Searches that can be stopped at any time, and go on where they left off.
//!
//! Each is a [`Method`] on rounded weights, which only steer: whoever takes its states evaluates them
//! exactly. Effort is counted in *work*, a unit of which takes about two nanoseconds. No search reads a clock.

mod clauses;
pub(crate) mod cooling;
mod exchanges;
mod flips;
mod moves;
mod permutations;
mod population;
mod quadratic;
mod record;
mod replicated;

use vcsp_core::Halt;

pub use clauses::{ClauseSearch, WeightedClauses};
pub use exchanges::{Exchanges, Knapsack, Penalised};
pub use flips::{Flips, Range};
pub use moves::Annealing;
pub use permutations::{Swaps, Tour, TourMoves};
pub use population::{Population, Thermostat};
pub use quadratic::Quadratic;
pub use replicated::Replicated;

/// A search that is advanced in steps.
pub trait Method: Send {
    /// Does a little work. Returns the best state that it has seen, if that is new.
    fn step(&mut self, effort: &mut Effort) -> Option<Vec<bool>>;

    /// Offers a good state from elsewhere, which the method may build on.
    fn hear(&mut self, _state: &[bool]) {}

    /// The length of its latest schedule.
    fn sweeps(&self) -> u64;
}

/// The account of one step.
pub struct Effort<'a> {
    /// Ends the step early.
    pub halt: &'a Halt,
    /// The work that the step has done.
    pub spent: u64,
    /// The work that the method can expect from now to the end, to fit its last schedule to.
    pub left: u64,
}

impl Effort<'_> {
    pub(crate) fn is_halted(&self) -> bool {
        self.halt.check().is_err()
    }

    /// Whether a step on an instance of this size should go on. Its result takes a pass to evaluate,
    /// so a step is much longer than a pass.
    pub(crate) fn goes_on(&self, size: usize) -> bool {
        const SHORTEST_STEP: u64 = 500_000;
        self.spent < SHORTEST_STEP.max(16 * size as u64).min(self.left.max(1))
    }
}
