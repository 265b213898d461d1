//! An instance, and how it was read.

use super::Format;
use crate::instance::Instance;

/// An instance, and how it was read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Loaded {
    /// The instance.
    pub instance: Instance,
    /// The format that it was read as.
    pub format: Format,
    /// Each guess or change that a user should hear about.
    pub notes: Vec<String>,
    /// If the file has hard constraints, an instance whose value counts the broken ones.
    pub violations: Option<Instance>,
    /// What is to be maximised or minimised, in a few words.
    pub objective: String,
    /// The notes that are guesses. Each names the option that overrides it.
    pub assumed: Vec<String>,
    pub(super) values: Values,
}

/// What a file calls the values that became the bits 0 and 1.
#[derive(Clone, Debug)]
pub(super) enum Values {
    Alike([&'static str; 2]),
    Each(Vec<[String; 2]>),
}

impl Values {
    pub const BITS: Self = Self::Alike(["0", "1"]);
    pub const SPINS: Self = Self::Alike(["-1", "1"]);
}

impl Loaded {
    /// A variable's bit in the file's own terms: a spin, an allele, a value's name, or the digit.
    /// Panics if the index is out of range.
    pub fn value_name(&self, variable: usize, bit: bool) -> &str {
        let bit = usize::from(bit);
        match (self.instance.alleles(), &self.values) {
            (Some(names), _) => &names[variable][bit],
            (None, Values::Each(names)) => &names[variable][bit],
            (None, Values::Alike(names)) => names[bit],
        }
    }
}

/// An instance that no file was read for counts as being in the native format.
impl From<Instance> for Loaded {
    fn from(instance: Instance) -> Self {
        Self {
            objective: objective(&instance, None),
            instance,
            format: Format::Native,
            notes: Vec::new(),
            violations: None,
            assumed: Vec::new(),
            values: Values::BITS,
        }
    }
}

pub(super) fn objective(instance: &Instance, formula: Option<&str>) -> String {
    let usual = if instance.is_table() {
        "the measured fitness"
    } else {
        "the sum of the terms"
    };
    format!("{} {}", instance.sense(), formula.unwrap_or(usual))
}
