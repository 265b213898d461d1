//! Which of the paper's classes is an instance in, and what proves it?
//!
//! [`layers`] recognises conditional smoothness, in linear time for a binary instance. [`analyze`]
//! adds the classes that are hard to recognise in general, within a budget. A [`Certificate`]
//! records the evidence, and [`check`] verifies it on its own.
//!
//! ```
//! use vcsp_recognize::vcsp_core::Builder;
//! use vcsp_recognize::{Class, Limits, analyze};
//!
//! // 3a + b - 2ab: a always prefers 1, and then b prefers 0.
//! let mut builder = Builder::named(["a", "b"])?;
//! builder.add(3, &[0])?.add(1, &[1])?.add(-2, &[0, 1])?;
//! let analysis = analyze(&builder.build()?, &Limits::default());
//!
//! assert_eq!(analysis.verdict(Class::ConditionallySmooth).holds(), Some(true));
//! assert_eq!(analysis.layers().peak(), Some("10".parse()?));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod analysis;
mod antichain;
mod arc_graph;
mod arcs;
mod budget;
mod census;
mod certificate;
mod enumerate;
mod layering;
mod layers;
mod oracle;
mod order;
mod solvers;
mod verdict;

pub use analysis::{Analysis, analyze, is_flip_symmetric, sign_independence};
pub use arcs::{Arcs, PairArcs, arcs};
pub use budget::Limits;
pub use census::{Census, Epistasis, census};
pub use certificate::{Certificate, Claim, Rejection, check};
pub use enumerate::enumerate_arc_kind;
pub use layering::layers;
pub use layers::Layers;
pub use order::{Order, VariableStatus};
pub use vcsp_core;
pub use verdict::{Background, Class, Doubt, DoubtReason, Verdict, Wavering, Witness};
