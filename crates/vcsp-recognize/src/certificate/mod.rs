//! Certificates. The types here are version 1 of the format, and must not change.

mod checker;
mod evaluator;
mod issue;

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use vcsp_core::{Assignment, Face, Value};

pub use checker::{Claim, Rejection, check};

const FORMAT: &str = "vcsp-certificate";
const VERSION: u32 = 1;

/// An analysis with its evidence, which [`check`] can verify against an instance.
///
/// Store it with serde; `vcsp` uses JSON. It holds no fingerprint of the instance, only claims, so
/// it holds for any instance of which they are true.
///
/// ```
/// use vcsp_recognize::vcsp_core::Builder;
/// use vcsp_recognize::{Certificate, Limits, analyze, check};
///
/// let mut builder = Builder::new(2);
/// builder.add(3, &[0])?.add(1, &[1])?.add(-2, &[0, 1])?;
/// let instance = builder.build()?;
/// let limits = Limits::default();
/// let certificate = Certificate::new(&instance, &analyze(&instance, &limits), None, &limits);
/// assert!(check(&instance, &certificate)?.iter().all(|claim| claim.is_proved));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Certificate {
    format: String,
    version: u32,
    /// By [`Class::key`](crate::Class::key). An undecided class is `null`.
    classes: BTreeMap<String, Option<bool>>,
    layers: Vec<Names>,
    fixed: Face,
    peak: Option<Peak>,
    /// Refutes smoothness.
    wavering: Option<Wavering>,
    /// Refutes conditional smoothness.
    core: Option<Core>,
    tie: Option<Flip>,
    arcs: Vec<Arc>,
}

/// As a background, the variables that are 1.
type Names = Vec<String>;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Peak {
    assignment: Assignment,
    value: Value,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Wavering {
    variable: String,
    against_zero: Names,
    against_one: Names,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Core {
    face: Face,
    /// One for each free variable of the face.
    wavering: Vec<Wavering>,
    /// For each variable that the face fixes and the layers do not, a flip off it that does not improve.
    held: Vec<Flip>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Flip {
    variable: String,
    at: Names,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Arc {
    from: String,
    to: String,
    at: Names,
    /// Whether the same assignment witnesses the opposite arc too.
    reciprocal: bool,
}
