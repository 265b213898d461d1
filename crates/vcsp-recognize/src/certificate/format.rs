//! Version 1 of the certificate format, whose stored form must not change.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use vcsp_core::{Assignment, Face, Value};

pub(crate) const FORMAT: &str = "vcsp-certificate";
pub(crate) const VERSION: u32 = 1;

/// An analysis with its evidence, which [`check`](crate::check) can verify against an instance.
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
    pub(crate) format: String,
    pub(crate) version: u32,
    /// By [`Class::key`](crate::Class::key). An undecided class is `null`.
    pub(crate) classes: BTreeMap<String, Option<bool>>,
    pub(crate) layers: Vec<Names>,
    pub(crate) fixed: Face,
    pub(crate) peak: Option<Peak>,
    /// Refutes smoothness.
    pub(crate) wavering: Option<Wavering>,
    /// Refutes conditional smoothness.
    pub(crate) core: Option<Core>,
    pub(crate) tie: Option<Flip>,
    pub(crate) arcs: Vec<Arc>,
}

/// As a background, the variables that are 1.
pub(crate) type Names = Vec<String>;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Peak {
    pub(crate) assignment: Assignment,
    pub(crate) value: Value,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Wavering {
    pub(crate) variable: String,
    pub(crate) against_zero: Names,
    pub(crate) against_one: Names,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Core {
    pub(crate) face: Face,
    /// One for each free variable of the face.
    pub(crate) wavering: Vec<Wavering>,
    /// For each variable that the face fixes and the layers do not, a flip off it that does not improve.
    pub(crate) held: Vec<Flip>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Flip {
    pub(crate) variable: String,
    pub(crate) at: Names,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Arc {
    pub(crate) from: String,
    pub(crate) to: String,
    pub(crate) at: Names,
    /// Whether the same assignment witnesses the opposite arc too.
    pub(crate) reciprocal: bool,
}
