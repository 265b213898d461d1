//! What `solve` found, and why it stopped.

use std::fmt;

use serde::Serialize;
use vcsp_core::Halted;
use vcsp_search::{SearchError, Solution};

/// The result of [`solve`](crate::solve).
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Outcome {
    /// The best assignment found.
    pub best: Solution,
    /// Whether no assignment is better, by a proof.
    #[serde(rename = "optimal")]
    pub is_optimal: bool,
    /// How many variables each method settled.
    pub variables: Shares,
    /// The sweeps of a run, or `None` if nothing was left to anneal.
    pub sweeps: Option<u64>,
    /// Why the work ended.
    pub stop: SolveStop,
    /// Where each run ended. `best` is among them.
    pub runs: Vec<Solution>,
}

/// How many variables each method settled.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Shares {
    /// Fixed by the layers, to the values that every peak has.
    pub layers: usize,
    /// Solved exactly.
    pub exact: usize,
    /// Left to the search.
    pub annealed: usize,
}

/// Why `solve` ended. It prints as in JSON.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum SolveStop {
    /// The optimum was proved, or the effort was spent.
    Done,
    /// The target was met.
    Target,
    /// The halt's deadline passed.
    TimeLimit,
    /// The halt was interrupted.
    Interrupted,
}

impl From<Halted> for SolveStop {
    fn from(halted: Halted) -> Self {
        match halted {
            Halted::TimeLimit => Self::TimeLimit,
            Halted::Interrupted => Self::Interrupted,
        }
    }
}

impl fmt::Display for SolveStop {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Done => "done",
            Self::Target => "target",
            Self::TimeLimit => "time_limit",
            Self::Interrupted => "interrupted",
        })
    }
}

/// Why `solve` has no result.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SolveError {
    /// A setting is out of range, or does not suit the instance.
    #[error(transparent)]
    Search(#[from] SearchError),
    /// The instance could not be evaluated or restricted.
    #[error(transparent)]
    Instance(#[from] vcsp_core::Error),
}
