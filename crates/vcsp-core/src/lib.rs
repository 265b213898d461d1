//! Boolean valued constraint instances with exact weights.
//!
//! An [`Instance`] is a function from [`Assignment`]s to exact [`Value`]s: a sum of weighted
//! [`Term`]s, or a table of measurements. Make one with a [`Builder`] or a [`TableBuilder`], or
//! read one with the `formats` module. Variables are numbered from 0. For variables with more than two
//! values, see [`domains`].
//!
//! ```
//! use vcsp_core::Builder;
//!
//! // 3a + b - 2ab
//! let mut builder = Builder::named(["a", "b"])?;
//! builder.add(3, &[0])?.add(1, &[1])?.add(-2, &[0, 1])?;
//! let instance = builder.build()?;
//! assert_eq!(instance.value(&"11".parse()?)?.to_string(), "2");
//! # Ok::<(), vcsp_core::Error>(())
//! ```

mod constraints;
mod cube;
pub mod domains;
mod engine;
mod error;
#[cfg(feature = "formats")]
pub mod formats;
mod instance;
mod lists;
mod number;
mod options;
#[doc(hidden)]
pub mod parallel;
mod sort;

#[cfg(feature = "testing")]
#[doc(hidden)]
pub mod testing;
mod text_form;

pub use cube::arc::ArcKind;
pub use cube::assignment::Assignment;
pub use cube::face::Face;
pub use engine::halt::{Halt, Halted};
pub use engine::landscape::{FnLandscape, Landscape};
pub use engine::position::Position;
pub use engine::rng::Rng;
pub use error::Error;
pub use instance::Instance;
pub use instance::builder::Builder;
pub use instance::table_builder::TableBuilder;
pub use instance::term::{Literal, Term, TermKind};
pub use number::units::Sense;
pub use number::value::Value;
pub use number::weight::{Weight, WeightType};
pub use {num_bigint, num_traits, petgraph};

/// The representation that the other `vcsp` crates compute on.
///
/// Not part of the public interface: it may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::constraints::{Constraint, Constraints, Setting, SoftCosts};
    pub use crate::domains::costs::{Costs, Link, Listed};
    pub use crate::domains::genotypes::Genotypes;
    pub use crate::domains::instance::{AnyDomainModel, DomainModel, Rows};
    pub use crate::domains::position::DomainPosition;
    pub use crate::domains::program::ranked::Ranked;
    pub use crate::domains::program::{BitProgram, BitRow, Encoding};
    pub use crate::engine::landscape::{AnySource, Source};
    pub use crate::engine::level::{BlockLevel, Level};
    pub use crate::instance::model::{AnyModel, Edge, HigherTerm, Model, Table, Terms};
    pub use crate::lists::Lists;
    pub use crate::number::floats::{add_multiple, dot};
    pub use crate::number::least_norm::LeastNorm;
    pub use crate::number::units::Units;
    pub use crate::number::window::Window;
    pub use crate::options::{Declaration, Fields};
    pub use crate::parallel;
    pub use crate::sort::SharedSort;
}
