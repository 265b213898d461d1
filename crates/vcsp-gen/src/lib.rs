//! Instance families: those that defeat a search rule, the hardness reductions, and seeded random
//! models. The same parameters always give the same instance.
//!
//! ```
//! use vcsp_gen::{Family, Parameters};
//!
//! let instance = Family::HakenLuby.generate(&Parameters::of_size(3))?;
//! assert_eq!(instance.variable_count(), 21);
//! # Ok::<(), vcsp_gen::GenError>(())
//! ```

mod error;
mod family;
mod gadgets;
mod matousek;
mod parameters;
mod planted;
mod random;
mod subset_sum;

pub use error::GenError;
pub use family::Family;
pub use parameters::Parameters;
pub use planted::Planted;
pub use subset_sum::SubsetSum;
pub use vcsp_core;
