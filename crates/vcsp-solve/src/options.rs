//! How long to search, and how to watch.

use std::fmt;
use std::sync::Arc;

use vcsp_core::{Halt, Value};

/// Settings for [`solve`](crate::solve).
#[derive(Clone, Default)]
pub struct SolveOptions {
    pub(crate) seed: u64,
    pub(crate) runs: Option<usize>,
    pub(crate) sweeps: Option<u64>,
    pub(crate) target: Option<Value>,
    pub(crate) halt: Halt,
    pub(crate) progress: Option<Arc<Watcher>>,
}

type Watcher = dyn Fn(&SolveProgress) + Send + Sync;

impl SolveOptions {
    vcsp_core::setters! {
        /// Sets the seed of every random choice, which is 0 by default.
        seed: u64,
        /// Sets the number of annealing runs.
        runs: impl Into<Option<usize>>,
        /// Sets how often each run proposes every variable.
        sweeps: impl Into<Option<u64>>,
        /// Stops at the first value that is this good or better.
        target: impl Into<Option<Value>>,
        /// Sets a deadline or a switch that ends the search with the best result so far.
        halt: Halt,
    }

    #[doc(hidden)]
    pub fn seed_and_runs(&self) -> (u64, Option<usize>) {
        (self.seed, self.runs)
    }

    /// Sets a function to call as the search goes on. It may be called from any thread.
    #[must_use]
    pub fn progress(mut self, watch: impl Fn(&SolveProgress) + Send + Sync + 'static) -> Self {
        self.progress = Some(Arc::new(watch));
        self
    }
}

impl fmt::Debug for SolveOptions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SolveOptions")
            .field("seed", &self.seed)
            .field("runs", &self.runs)
            .field("sweeps", &self.sweeps)
            .field("target", &self.target)
            .finish_non_exhaustive()
    }
}

/// How far a search has come. It prints as a few words for a progress bar.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct SolveProgress {
    /// The share of the effort that is spent, from 0 to 1.
    pub done: f64,
    /// The best value so far.
    pub best: Value,
}

impl fmt::Display for SolveProgress {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "best so far {}", self.best)
    }
}
