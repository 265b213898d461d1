//! Boolean valued constraint instances with exact weights.
//!
//! An [`Instance`] is a function from [`Assignment`]s to exact [`Value`]s: a sum of weighted
//! [`Term`]s, or a table of measurements. Make one with a [`Builder`] or a [`TableBuilder`], or
//! read one with the `formats` module. Variables are numbered from 0.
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

mod arc;
mod assignment;
mod builder;
mod document;
mod error;
mod face;
#[cfg(feature = "formats")]
pub mod formats;
mod graph;
mod halt;
mod instance;
mod landscape;
mod model;
mod names;
mod polynomial;
mod position;
mod restrict;
mod rng;
mod table_builder;
mod term;
#[cfg(feature = "testing")]
#[doc(hidden)]
pub mod testing;
mod text_form;
mod units;
mod value;
mod weight;

pub use arc::ArcKind;
pub use assignment::Assignment;
pub use builder::Builder;
pub use error::Error;
pub use face::Face;
pub use halt::{Halt, Halted};
pub use instance::Instance;
pub use landscape::{FnLandscape, Landscape};
pub use position::Position;
pub use rng::Rng;
pub use table_builder::TableBuilder;
pub use term::{Literal, Term, TermKind};
pub use units::Sense;
pub use value::Value;
pub use weight::{Weight, WeightType};
pub use {num_bigint, num_traits, petgraph};

/// The representation that the other `vcsp` crates compute on.
///
/// Not part of the public interface: it may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::landscape::{AnySource, Source};
    pub use crate::model::{AnyModel, Edge, HigherTerm, Model, Table, Terms};
    pub use crate::units::Units;
}
