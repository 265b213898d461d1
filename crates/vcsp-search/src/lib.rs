//! Local search on Boolean landscapes: the paper's 18 rules, their guarantees, and a solver.
//!
//! A [`Search`] runs a [`Rule`], or your own [`StepRule`], on an instance or a closure.
//!
//! ```
//! use vcsp_search::vcsp_core::FnLandscape;
//! use vcsp_search::{Rule, Search, Stop};
//!
//! let ones = FnLandscape::new(5, |x| x.bits().iter().filter(|&&bit| bit).count() as i64);
//! let run = Search::default().run(&ones, &Rule::Zadeh)?;
//! assert_eq!((run.assignment.to_string(), run.steps, run.stop), ("11111".into(), 5, Stop::Peak));
//! # Ok::<(), vcsp_search::SearchError>(())
//! ```
//!
//! To find the best assignment rather than study a rule, use [`solve_exactly`] and [`anneal`].

pub mod bounds;
mod driver;
mod error;
mod fields;
mod guarantee;
mod observe;
mod parallel;
mod queues;
mod rule;
mod rules;
mod run;
mod schedule;
mod search;
mod solve;
mod survey;
mod tuned;
mod vector;
mod walk;

pub use error::SearchError;
pub use guarantee::Guarantee;
pub use observe::{LongestBypass, Observer, Step};
pub use rule::Rule;
pub use run::{Run, Stop};
pub use schedule::Schedule;
pub use search::{Search, Start};
pub use solve::{AnnealOptions, AnnealProgress, Annealed, Solution, anneal, solve_exactly};
pub use survey::{Survey, survey};
pub use vcsp_core;
pub use walk::{StepRule, Walk};
