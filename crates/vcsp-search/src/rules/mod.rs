//! The built-in rules, each written once against a position.
//!
//! A new rule is a file here, a variant of `Rule` in `rule`, and an arm of `stepper`.

mod annealing;
mod by_gain;
mod by_index;
pub mod history;
mod jump_to_best;
mod jumps;
mod kernighan_lin;
mod prefetch;
mod proportional;
pub mod queues;
mod random_ascent;
mod random_facet;
pub mod rule;
pub mod schedule;

use vcsp_core::internal::Units;
use vcsp_core::{Position, Rng, Weight};

use crate::driver::run::Stop;
use crate::driver::walk::{StepRule, Walk};
use crate::rules::rule::Rule;
use by_gain::ByGain;
use by_index::{ByIndex, Scan};
use history::{History, Key};
pub(crate) use kernighan_lin::best_prefix;
use random_ascent::{RandomAscent, Shaken};

/// A rule at one weight type, which unlike a `StepRule` can keep weights in its state.
pub(crate) trait Stepper<W> {
    fn step(&mut self, walk: &mut Walk<W>) -> Result<(), Stop>;

    /// Whether a step is about as cheap as one flip.
    fn is_quick(&self) -> bool {
        false
    }
}

/// A rule that makes one improving flip a step. It copes with flips that it did not choose.
trait Pivot<W> {
    /// Called only where some flip improves.
    fn choose(&mut self, position: &Position<W>, rng: &mut Rng) -> usize;

    fn after_flip(&mut self, position: &Position<W>, variable: usize, rng: &mut Rng);
}

impl<W: Weight> Stepper<W> for Box<dyn Pivot<W>> {
    fn step(&mut self, walk: &mut Walk<W>) -> Result<(), Stop> {
        let variable = self.choose(&walk.position, &mut walk.rng);
        walk.flip(variable);
        self.after_flip(&walk.position, variable, &mut walk.rng);
        Ok(())
    }

    fn is_quick(&self) -> bool {
        true
    }
}

pub(crate) struct Custom<'a, R>(pub &'a mut R);

impl<W: Weight, R: StepRule> Stepper<W> for Custom<'_, R> {
    fn step(&mut self, walk: &mut Walk<W>) -> Result<(), Stop> {
        self.0.step(walk)
    }
}

/// The state of a rule that has passed `Rule::check`.
pub(crate) fn stepper<W: Weight>(
    rule: &Rule,
    walk: &mut Walk<W>,
    units: &Units,
) -> Box<dyn Stepper<W>> {
    let position = &walk.position;
    match rule {
        Rule::Annealing(schedule) => Box::new(annealing::Annealing::new(schedule, position, units)),
        Rule::AntipodalJump => Box::new(jumps::AntipodalJump::new(position)),
        Rule::RandomJump => Box::new(jumps::RandomJump::new(position)),
        Rule::JumpToBest => Box::new(jump_to_best::JumpToBest::new(position)),
        Rule::KernighanLin => Box::new(kernighan_lin::KernighanLin::new(position)),
        ascent => Box::new(pivot(ascent, position, &mut walk.rng)),
    }
}

fn pivot<W: Weight>(rule: &Rule, position: &Position<W>, rng: &mut Rng) -> Box<dyn Pivot<W>> {
    match rule {
        Rule::Steepest => Box::new(ByGain::steepest(position)),
        Rule::Shallowest => Box::new(ByGain::shallowest(position)),
        Rule::LowestIndex => Box::new(ByIndex::new(Scan::Forward, position)),
        Rule::HighestIndex => Box::new(ByIndex::new(Scan::Backward, position)),
        Rule::LeastRecentlyConsidered => Box::new(ByIndex::new(Scan::Cyclic, position)),
        Rule::RandomAscent | Rule::RandomBestResponse => Box::new(RandomAscent::new(position)),
        Rule::Proportional => Box::new(proportional::Proportional::new(position)),
        Rule::Shaken { inner, epsilon } => {
            Box::new(Shaken::new(pivot(inner, position, rng), *epsilon, position))
        }
        Rule::Zadeh => Box::new(History::new(Key::TimesTaken, position)),
        Rule::LeastUsedDirection => Box::new(History::new(Key::TimesFlipped, position)),
        Rule::LeastRecentlyBasic => Box::new(History::new(Key::LastHeld, position)),
        Rule::LeastRecentlyEntered => Box::new(History::new(Key::LastEntered, position)),
        Rule::LeastIterationsInBasis => Box::new(History::new(Key::TimeHeld, position)),
        Rule::RandomFacet => Box::new(random_facet::RandomFacet::new(position, rng)),
        Rule::Annealing(_)
        | Rule::AntipodalJump
        | Rule::JumpToBest
        | Rule::RandomJump
        | Rule::KernighanLin => {
            unreachable!("`Rule::check` refuses {rule} as an inner rule")
        }
    }
}
