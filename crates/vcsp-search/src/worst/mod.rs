//! Searching for the binary Boolean instance, and the start, on which a rule takes longest.
//!
//! The search climbs from one variable to the size that was asked for. At each size it keeps a few
//! candidates, and tries to better them or to grow new ones from the size below. Then it climbs again
//! with more patience. Floats steer all of this, and the result has integer weights.
//!
//! ```
//! use vcsp_search::worst::{Length, WorstSearch};
//! use vcsp_search::{Rule, Search};
//!
//! let instance = WorstSearch::new(Length::Rule(Rule::Steepest), 4).run(&|_, _| {})?;
//! assert_eq!(Search::default().run(&instance, &Rule::Steepest)?.steps, 7);
//! # Ok::<(), vcsp_search::SearchError>(())
//! ```

mod attempt;
mod changes;
mod class;
mod demands;
mod history;
mod length;
mod measure;
mod regrow;
#[cfg(test)]
mod tests;
mod weights;

use vcsp_core::internal::{SharedSort, parallel};
use vcsp_core::{Halt, Instance, Rng};

use crate::error::{SearchError, require};
use attempt::{Attempt, Temper};
use changes::add_lone_variable;
pub use class::InstanceClass;
pub use length::Length;
use measure::{Candidate, Measure};

/// The most variables that a search can have.
pub const MAX_SIZE: usize = 16;

/// The candidates that are kept at each size.
const KEPT: usize = 4;
/// The attempts of a generation, which run side by side.
const ATTEMPTS: usize = 8;
/// The climbs of a search that is not open-ended.
const CLIMBS: usize = 3;
/// Up to this size, many short climbs do better after those than ever more patient ones.
const MOST_SIZE_RESTARTED: usize = 6;

/// What to search for, and for how long.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct WorstSearch {
    /// What to make long.
    pub length: Length,
    /// The number of variables, from 1 to [`MAX_SIZE`].
    pub size: usize,
    /// The class to stay within.
    pub class: InstanceClass,
    /// The seed. Unless the halt stops the search, it gives one result on any number of threads.
    pub seed: u64,
    /// Stop once there are this many steps.
    pub target: Option<f64>,
    /// Whether to go on until the target or the halt, and not only for a fixed effort.
    pub is_open_ended: bool,
    /// A deadline or a switch. The search then returns the best that it has.
    pub halt: Halt,
}

impl WorstSearch {
    /// A search of a fixed effort among all instances of a size.
    pub fn new(length: Length, size: usize) -> Self {
        Self {
            length,
            size,
            class: InstanceClass::Any,
            seed: 0,
            target: None,
            is_open_ended: false,
            halt: Halt::default(),
        }
    }

    /// The worst instance that was found, with its start. [`Length::on`] gives its steps.
    ///
    /// `watch` is told, now and then, the size that is being worked on and the most steps so far.
    ///
    /// # Errors
    /// If the size is out of range, or the rule makes random choices and is not random ascent.
    pub fn run(&self, watch: &dyn Fn(usize, f64)) -> Result<Instance, SearchError> {
        let _span = tracing::debug_span!("worst", length = %self.length, self.size).entered();
        require(
            (1..=MAX_SIZE).contains(&self.size),
            format!("the option `size` must be from 1 to {MAX_SIZE}"),
        )?;
        let mut ladder = Ladder {
            search: self,
            measure: self.length.measure(&self.halt)?,
            watch,
            temper: Temper::CAREFUL,
            streams_used: 0,
            best: Candidate::default(),
        };
        let mut climb = 0;
        while !ladder.is_done() && (self.is_open_ended || climb < CLIMBS) {
            ladder.climb(climb);
            climb += 1;
        }
        let mut weights = ladder.best.weights;
        while weights.size < self.size {
            add_lone_variable(&mut weights);
        }
        // A rule of one's own may tell 0 from 1.
        if !matches!(self.length, Length::Rule(crate::Rule::Own(_))) {
            weights = weights.starting_at_zeros();
        }
        Ok(weights.to_instance())
    }
}

struct Ladder<'a> {
    search: &'a WorstSearch,
    measure: Measure,
    watch: &'a dyn Fn(usize, f64),
    temper: Temper,
    streams_used: u64,
    /// The best so far of the greatest size so far. Its weights are integers.
    best: Candidate,
}

impl Ladder<'_> {
    fn is_done(&self) -> bool {
        let is_met =
            |target| self.best.weights.size == self.search.size && self.best.steps >= target - 1e-9;
        self.search.halt.check().is_err() || self.search.target.is_some_and(is_met)
    }

    fn attempt(&self, class: InstanceClass, offset: usize) -> Attempt<'_> {
        let rng = Rng::new(self.search.seed, self.streams_used + offset as u64);
        Attempt::new(&self.measure, class, self.temper, &self.search.halt, rng)
    }

    fn climb(&mut self, number: usize) {
        let wanted = self.search.class;
        let is_restart = number >= CLIMBS
            && self.search.size <= MOST_SIZE_RESTARTED
            && self.measure.can_regrow();
        let is_bold = is_restart && !number.is_multiple_of(16);
        self.temper = if is_bold {
            Temper::BOLD
        } else {
            Temper::CAREFUL
        };
        let patience = if is_restart { CLIMBS } else { 1 + number };
        // Oriented instances are in the wider classes too, and their long traces are easier to find.
        let is_wider = matches!(
            wanted,
            InstanceClass::Any | InstanceClass::ConditionallySmooth
        );
        let class = if is_wider && !is_bold && number % 3 == 2 {
            InstanceClass::Oriented
        } else {
            wanted
        };
        let mut single = weights::Weights::default();
        add_lone_variable(&mut single);
        let mut pool = vec![self.attempt(class, 0).measured(single)];
        self.record(&pool[0]);
        for _ in 1..self.search.size {
            pool = self.evolve(&pool, Vec::new(), class, patience);
        }
        if class != wanted {
            self.evolve(&[], pool, wanted, patience);
        }
    }

    /// Works on one size until `patience` generations in a row bring no gain, and returns its best candidates.
    fn evolve(
        &mut self,
        smaller: &[Candidate],
        mut pool: Vec<Candidate>,
        class: InstanceClass,
        patience: usize,
    ) -> Vec<Candidate> {
        // Only a timed search may depend on the number of threads.
        let count = if self.search.is_open_ended {
            ATTEMPTS.max(parallel::threads())
        } else {
            ATTEMPTS
        };
        let mut stalled = 0;
        // A size on the way up must leave time for those above it.
        let size = pool.first().map_or_else(
            || smaller.first().map_or(0, |parent| parent.weights.size + 1),
            |own| own.weights.size,
        );
        let allowance = self
            .search
            .halt
            .share(1.0 / (1 + 2 * self.search.size.saturating_sub(size)) as f64);
        while stalled < patience
            && !self.is_done()
            && (pool.is_empty() || allowance.check().is_ok())
        {
            let attempts: Vec<Attempt> = (0..count)
                .map(|offset| self.attempt(class, offset))
                .collect();
            let numbered = attempts.into_iter().enumerate().collect();
            let mut children = parallel::map_owned(numbered, |(number, mut attempt)| {
                if pool.is_empty() || (number % 4 == 3 && !smaller.is_empty()) {
                    attempt.grow(&smaller[number / 4 % smaller.len()])
                } else {
                    attempt.improve(&pool[(number - number / 4) % pool.len()])
                }
            });
            self.streams_used += count as u64;
            let before = pool.first().map_or(-1.0, |best| best.steps);
            // Among equals the newer stays, so that the search drifts.
            children.append(&mut pool);
            children.shared_sort_by(|a, b| b.steps.total_cmp(&a.steps));
            children.truncate(KEPT);
            pool = children;
            stalled = if pool[0].steps > before * 1.002 {
                0
            } else {
                stalled + 1
            };
            self.record(&pool[0]);
        }
        pool
    }

    fn record(&mut self, candidate: &Candidate) {
        let merit = |candidate: &Candidate| (candidate.weights.size, candidate.steps);
        if merit(candidate) > merit(&self.best)
            && let Some(rounded) = self.attempt(self.search.class, 0).round(candidate)
        {
            self.best = rounded;
        }
        (self.watch)(candidate.weights.size, self.best.steps);
    }
}
