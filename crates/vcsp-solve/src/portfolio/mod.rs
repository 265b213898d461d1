//! Sharing effort among the searches and the proof, by what is paying.
//!
//! Work goes in rounds. In each, the workers search on their own, and what they learn is merged in a
//! fixed order. The SAT solver and the proof follow. So without a clock, threads cannot change the result.

mod budget;
mod methods;
mod worker;

use std::sync::atomic::{AtomicBool, Ordering};

use vcsp_core::{Halt, Rng, Value};
use vcsp_search::Solution;
use vcsp_search::internal::{Effort, parallel};

use crate::proof::Prover;
use crate::reduce::Space;
use crate::sat::SatSearch;
use crate::standing::Standing;
pub use budget::Budget;
pub use methods::{Shared, size};
use worker::Worker;

/// A worker's work in the first round, and the most in any.
const FIRST_QUOTA: u64 = 2_000_000;
const MOST_QUOTA: u64 = 250_000_000;
/// The leading search's prior is multiplied by one more for this much of a worker's work, up to a limit.
const WORK_PER_LEAD: f64 = 1e7;
const MOST_LEAD: f64 = 48.0;
/// The shares of all effort that the cheap bound may take, and a proof that looks hopeless.
const CHEAP_BOUND_SHARE: f64 = 0.01;
const TRIAL_SHARE: f64 = 0.07;
/// A proof's work for each unit of the search's, during its trial and when it looks within reach.
const TRIAL_PACE: f64 = 3.0;
const PROOF_PACE: f64 = 15.0;
/// The same in a trial on a model with penalties, which seldom succeeds.
const PENALTY_TRIAL_PACE: f64 = 0.25;
/// On such a model, the searches that are slow to start and the bounds wait for this much work for each
/// variable and literal, or this share of all effort. Calibrated on `qap_nug30` and `scp500x5000`.
const OPENING_WORK: u64 = 3000;
const OPENING_SHARE: f64 = 0.08;
/// The SAT solver's work for each unit of the search's: usually, and while it is what makes progress.
const SAT_PACE: f64 = 0.06;
const PAYING_SAT_PACE: f64 = 1.0;

/// What the workers of a round are told.
pub struct Round<'a> {
    quota: u64,
    /// What a worker can expect in later rounds.
    later: u64,
    shares: Vec<f64>,
    halt: &'a Halt,
    standing: &'a Standing<'a>,
    /// On a clock, one worker's success ends the round for all.
    is_on_clock: bool,
    is_won: AtomicBool,
}

impl Round<'_> {
    fn is_over(&self) -> bool {
        self.is_won.load(Ordering::Relaxed) || self.halt.check().is_err()
    }

    /// Shows a value, and returns whether it ends the search.
    fn see(&self, value: &Value) -> bool {
        self.standing.show(value);
        let is_final = self.standing.would_finish(value);
        self.is_won
            .fetch_or(is_final && self.is_on_clock, Ordering::Relaxed);
        is_final
    }
}

pub struct Portfolio<'a> {
    shared: &'a Shared<'a>,
    budget: Budget,
    halt: &'a Halt,
    seed: u64,
    workers: Vec<Worker<'a>>,
    prover: Option<Prover<'a>>,
    proof_work: u64,
    sat: Option<SatSearch<'a>>,
    sat_debt: u64,
    /// The work that had been spent when the SAT solver last improved the best value, or cut the gap by a fifth.
    sat_paid_at: u64,
}

impl<'a> Portfolio<'a> {
    pub fn new(shared: &'a Shared<'a>, budget: Budget, seed: u64, halt: &'a Halt) -> Self {
        let original = shared.reduced.original;
        let sat = original
            .clauses()
            .filter(|_| halt.check().is_ok())
            .map(|clauses| {
                SatSearch::new(
                    clauses,
                    original.variable_count(),
                    original.units(),
                    Rng::new(seed, u64::MAX),
                )
            });
        let workers = (0..budget.workers)
            .map(|number| Worker::new(shared, seed, number))
            .collect();
        Self {
            shared,
            budget,
            halt,
            seed,
            workers,
            prover: None,
            proof_work: 0,
            sat,
            sat_debt: 0,
            sat_paid_at: 0,
        }
    }

    pub fn run(&mut self, standing: &mut Standing, is_warm: bool) {
        let _span = tracing::debug_span!("portfolio").entered();
        if is_warm {
            for arm in &mut self.workers[0].arms {
                arm.guest = Some(
                    self.shared
                        .reduced
                        .project(self.shared.space(arm.kind), &standing.best.assignment),
                );
            }
        }
        let mut quota = FIRST_QUOTA.max(8 * self.shared.size as u64);
        for number in 0.. {
            if standing.is_finished()
                || self.budget.left() < self.workers.len() as u64
                || self.halt.check().is_err()
            {
                break;
            }
            let workers = self.workers.len() as u64;
            let proof_pace = if number == 0 { 0.0 } else { self.proof_pace() };
            // While a proof has most of the effort, the round is no longer than it would have been.
            let searching = ((quota as f64 / (1.0 + proof_pace / 4.0)) as u64)
                .min((self.budget.left() as f64 / (1.0 + proof_pace)) as u64 / workers + 1);
            self.search(searching, number, standing);
            self.consult_sat(searching * workers, standing);
            self.prove((proof_pace * (searching * workers) as f64) as u64, standing);
            standing.done = self.budget.done();
            standing.show(&standing.best.value);
            quota = (quota + quota / 2).min(MOST_QUOTA.max(quota));
        }
    }

    fn is_opening(&self) -> bool {
        self.shared.has_penalties()
            && self.budget.spent < OPENING_WORK * self.shared.size as u64
            && self.budget.done() < OPENING_SHARE
    }

    /// The length of the longest schedule.
    pub fn sweeps(&self) -> u64 {
        self.workers
            .iter()
            .flat_map(|worker| &worker.arms)
            .map(|arm| arm.sweeps())
            .max()
            .unwrap_or(0)
    }

    fn search(&mut self, quota: u64, number: u32, standing: &mut Standing) {
        let workers = self.workers.len();
        let round = Round {
            quota,
            later: (self.budget.left() / workers as u64).saturating_sub(quota),
            shares: self.shares(),
            halt: self.halt,
            standing,
            is_on_clock: self.budget.is_on_clock(),
            is_won: AtomicBool::new(false),
        };
        parallel::map_owned(self.workers.iter_mut().collect(), |worker| {
            worker.work(&round)
        });
        self.budget.spent += quota * workers as u64;
        for index in 0..workers {
            for kind in 0..self.workers[index].arms.len() {
                let arm = &self.workers[index].arms[kind];
                let Some(best) = &arm.best else {
                    continue;
                };
                standing.offer(best);
                // The distance varies, so that in time each worker meets all the others.
                if arm.kind.recombines() && workers > 1 && number % 2 == 1 {
                    let guest = self
                        .shared
                        .reduced
                        .project(self.shared.space(arm.kind), &best.assignment);
                    self.workers[(index + 1 + number as usize / 2 % (workers - 1)) % workers]
                        .arms[kind]
                        .guest = Some(guest);
                }
            }
        }
    }

    /// Each kind's share. The leader is the one with the best value, or else the one that got it sooner.
    fn shares(&self) -> Vec<f64> {
        let sense = self.shared.reduced.original.sense();
        let mut leader: Option<(usize, &Value, u64)> = None;
        for (index, arm) in self
            .workers
            .iter()
            .flat_map(|worker| worker.arms.iter().enumerate())
        {
            if let Some(Solution { value, .. }) = &arm.best
                && leader.is_none_or(|(_, best, work)| {
                    sense.prefers(value, best) || (value == best && arm.found_after < work)
                })
            {
                leader = Some((index, value, arm.found_after));
            }
        }
        tracing::debug!(leader = ?leader.map(|(index, value, _)| (self.workers[0].arms[index].kind, value)), spent = self.budget.spent, "round");
        let lead = (2.0 + self.budget.spent as f64 / self.workers.len() as f64 / WORK_PER_LEAD)
            .min(MOST_LEAD);
        let weight = |(index, arm): (usize, &worker::Arm)| {
            if arm.kind.recombines() && self.is_opening() {
                0.0
            } else if leader.is_some_and(|leader| leader.0 == index) {
                lead * arm.kind.prior()
            } else {
                arm.kind.prior()
            }
        };
        let weights: Vec<f64> = self.workers[0]
            .arms
            .iter()
            .enumerate()
            .map(weight)
            .collect();
        weights
            .iter()
            .map(|weight| weight / weights.iter().sum::<f64>())
            .collect()
    }

    fn consult_sat(&mut self, searched: u64, standing: &mut Standing) {
        let Some(sat) = self.sat.as_mut().filter(|sat| !sat.is_infeasible) else {
            return;
        };
        sat.hear(standing.best.assignment.bits());
        let is_paying = !sat.has_feasible_point() || self.budget.spent < 3 * self.sat_paid_at;
        let granted = (searched as f64 * if is_paying { PAYING_SAT_PACE } else { SAT_PACE }) as u64;
        let gap = standing.gap();
        let mut effort = Effort {
            halt: self.halt,
            spent: self.sat_debt,
            left: 0,
        };
        while effort.spent < granted
            && !sat.is_infeasible
            && !standing.is_finished()
            && self.halt.check().is_ok()
        {
            let found = sat.step(&mut effort).and_then(|bits| {
                Solution::of(self.shared.reduced.original, bits.into_iter().collect()).ok()
            });
            if found.is_some_and(|found| standing.offer(&found)) {
                self.sat_paid_at = self.budget.spent;
            }
            sat.bound()
                .into_iter()
                .for_each(|bound| standing.tighten(bound));
        }
        if standing.gap() < 0.8 * gap {
            self.sat_paid_at = self.budget.spent;
        }
        standing.is_infeasible = sat.is_infeasible;
        self.sat_debt = effort.spent.saturating_sub(granted);
        self.budget.spent += granted;
    }

    /// A proof first gets a trial. After that it goes on only while it looks within reach.
    fn proof_pace(&self) -> f64 {
        let Some(prover) = &self.prover else {
            return 0.0;
        };
        let trial = (TRIAL_SHARE * self.budget.total() as f64) as u64;
        match prover.work_to_start() {
            Some(_) if self.is_proof_within_reach() => PROOF_PACE,
            Some(needed) if self.proof_work + needed >= trial => 0.0,
            Some(_) if !self.shared.has_penalties() => TRIAL_PACE,
            // A node can take far more than a round's quota, so the pace is kept over the whole run.
            Some(_) if (self.proof_work as f64) < PENALTY_TRIAL_PACE * self.budget.spent as f64 => {
                PENALTY_TRIAL_PACE
            }
            _ => 0.0,
        }
    }

    /// A penalty model's feasible states differ by too little for its relaxation to tell, however near it looks.
    fn is_proof_within_reach(&self) -> bool {
        let is_near = |prover: &Prover| prover.work_to_go() < 2.0 * self.budget.left() as f64;
        self.proof_work > 0
            && !self.shared.has_penalties()
            && self.prover.as_ref().is_some_and(is_near)
    }

    fn prove(&mut self, quota: u64, standing: &mut Standing) {
        let reduced = self.shared.reduced;
        let Some(spins) = reduced
            .spins
            .as_ref()
            .filter(|_| !standing.is_finished() && !self.is_opening() && self.halt.check().is_ok())
        else {
            return;
        };
        let is_within_reach = self.is_proof_within_reach();
        let total = self.budget.total() as f64;
        let cheap_work =
            ((CHEAP_BOUND_SHARE * total) as u64).min(5000 * spins.steering.edges.len() as u64);
        let prover = self
            .prover
            .get_or_insert_with(|| Prover::new(spins, self.seed, cheap_work, self.halt));
        if quota > 0 {
            let quota = if is_within_reach {
                quota
            } else {
                quota
                    .min(((TRIAL_SHARE * total) as u64).saturating_sub(self.proof_work))
                    .max(1)
            };
            let state = reduced.project(Space::Spins, &standing.best.assignment);
            let (work, state) = prover.advance(state, quota, self.budget.width, self.halt);
            tracing::debug!(work, to_go = prover.work_to_go(), bound = %prover.bound(), "proof");
            self.proof_work += work;
            self.budget.spent += work;
            Solution::of(reduced.original, reduced.lift(Space::Spins, &state))
                .into_iter()
                .for_each(|found| _ = standing.offer(&found));
        }
        standing.tighten(prover.bound());
    }
}
