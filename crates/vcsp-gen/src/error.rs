//! Why an instance could not be generated.

const MAX_VARIABLES: usize = 20_000_000;
const MAX_TERMS: usize = 200_000_000;

/// Why an instance could not be generated.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum GenError {
    /// No family has this name.
    #[error("there is no family named {0:?}")]
    UnknownFamily(String),
    /// The parameters contradict each other, or ask for too much.
    #[error("{0}")]
    Parameters(String),
    /// The instance could not be built.
    #[error(transparent)]
    Instance(#[from] vcsp_core::Error),
}

pub(crate) fn require(holds: bool, message: impl Into<String>) -> Result<(), GenError> {
    if holds {
        Ok(())
    } else {
        Err(GenError::Parameters(message.into()))
    }
}

/// Refuses, before any work, an instance that could not be read back. `bits` is a lower bound on
/// the length of its largest weight.
pub(crate) fn check_size(variables: usize, terms: usize, bits: usize) -> Result<(), GenError> {
    require(
        variables <= MAX_VARIABLES,
        format!("{variables} variables is over the limit of 20 million"),
    )?;
    require(
        terms <= MAX_TERMS,
        format!("about {terms} terms or literals is over the limit of 200 million"),
    )?;
    // 2^33,250 has more than 10,000 digits. The builder draws the exact line.
    if bits > 33_250 {
        Err(vcsp_core::Error::TooManyDigits.into())
    } else {
        Ok(())
    }
}
