//! One worker: a search of each kind, taking turns by their shares.

use vcsp_core::{Rng, Value};
use vcsp_search::Solution;
use vcsp_search::internal::{Effort, Method};

use super::Round;
use super::methods::{Kind, Shared};

pub struct Arm<'a> {
    pub kind: Kind,
    /// Started at its first turn.
    method: Option<Box<dyn Method + 'a>>,
    rng: Rng,
    /// What it has done of the work that it was granted. A long step leaves it in debt.
    spent: u64,
    granted: u64,
    pub best: Option<Solution>,
    /// The work that it had done when it found `best`.
    pub found_after: u64,
    pub guest: Option<Vec<bool>>,
}

impl Arm<'_> {
    pub fn sweeps(&self) -> u64 {
        self.method.as_ref().map_or(0, |method| method.sweeps())
    }
}

pub struct Worker<'a> {
    pub arms: Vec<Arm<'a>>,
    shared: &'a Shared<'a>,
}

impl<'a> Worker<'a> {
    pub fn new(shared: &'a Shared<'a>, seed: u64, number: usize) -> Self {
        let arm = |(index, kind)| Arm {
            kind,
            method: None,
            rng: Rng::new(seed, (number as u64) << 8 | index),
            spent: 0,
            granted: 0,
            best: None,
            found_after: 0,
            guest: None,
        };
        Self {
            arms: (0..).zip(shared.kinds()).map(arm).collect(),
            shared,
        }
    }

    /// Does a round's work, or stops early at a value that ends the search.
    pub fn work(&mut self, round: &Round) {
        for (arm, share) in self.arms.iter_mut().zip(&round.shares) {
            arm.granted += (share * round.quota as f64) as u64;
        }
        for (arm, share) in self.arms.iter_mut().zip(&round.shares) {
            while arm.spent < arm.granted && !round.is_over() {
                if arm.method.is_none() {
                    arm.method = self.shared.start(arm.kind, arm.rng.clone());
                }
                let Some(method) = &mut arm.method else {
                    break;
                };
                if let Some(guest) = arm.guest.take() {
                    method.hear(&guest);
                }
                let left =
                    (arm.granted - arm.spent).saturating_add((share * round.later as f64) as u64);
                let mut effort = Effort {
                    halt: round.halt,
                    spent: 0,
                    left,
                };
                let state = method.step(&mut effort);
                arm.spent += effort.spent.max(1000);
                let Some(state) = state else {
                    continue;
                };
                arm.spent += self.shared.size as u64;
                let reduced = self.shared.reduced;
                let Ok(found) = Solution::of(
                    reduced.original,
                    reduced.lift(self.shared.space(arm.kind), &state),
                ) else {
                    continue;
                };
                let is_better =
                    |value: &Value| reduced.original.sense().prefers(&found.value, value);
                if arm.best.as_ref().is_none_or(|best| is_better(&best.value)) {
                    let is_final = round.see(&found.value);
                    (arm.best, arm.found_after) = (Some(found), arm.spent);
                    if is_final {
                        return;
                    }
                }
            }
        }
    }
}
