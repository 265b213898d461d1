//! The best assignment that can be found, with a proof where one can be had.
//!
//! ```
//! use vcsp_solve::vcsp_core::Builder;
//! use vcsp_solve::{SolveOptions, solve};
//!
//! // The best cut of a ring of five has four edges.
//! let mut ring = Builder::new(5);
//! for i in 0..5 {
//!     ring.add_parity(1, &[i, (i + 1) % 5])?;
//! }
//! let outcome = solve(&ring.build()?, &SolveOptions::default())?;
//! assert_eq!((outcome.best.value, outcome.is_optimal), (4.into(), true));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod domains;
mod first_look;
mod options;
mod outcome;
mod pipeline;
mod portfolio;
mod proof;
mod reduce;
mod sat;
mod standing;
mod structure;

pub use domains::solve_domains;
pub use options::{SolveOptions, SolveProgress};
pub use outcome::{Outcome, Shares, SolveError, SolveStop, Structure};
pub use pipeline::solve;
pub use vcsp_core;
pub use vcsp_search::Solution;
