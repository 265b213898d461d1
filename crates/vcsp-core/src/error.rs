//! Why an instance could not be built or evaluated.

pub(crate) const MAX_LOCI: usize = 26;
pub(crate) const MAX_DIGITS: u32 = 10_000;

/// Why an instance could not be built or evaluated.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The text is not a decimal number.
    #[error("{0:?} is not a number")]
    NotANumber(String),
    /// The text is not a string of bits.
    #[error("{0:?} is not a string of 0s and 1s")]
    NotBits(String),
    /// A weight, scaled to an integer, is too long.
    #[error("a weight, scaled to an integer, is over the limit of {MAX_DIGITS} digits")]
    TooManyDigits,
    /// Variables or terms no longer fit 31-bit indexes.
    #[error("an instance is limited to 2^31 - 1 variables, and as many literals")]
    TooLarge,
    /// A table has too many variables.
    #[error("{0} loci is over the limit of {MAX_LOCI} loci in a table")]
    TooManyLoci(usize),
    /// An index is not below the number of variables.
    #[error("there is no variable with index {0}")]
    NoSuchVariable(usize),
    /// Two variables have one name.
    #[error("two variables are named {0:?}")]
    RepeatedName(String),
    /// A table was given one genotype twice.
    #[error("genotype {0} is given twice")]
    RepeatedGenotype(String),
    /// An assignment or a face is not as long as the instance.
    #[error("{found} bits were given for {expected} variables")]
    WrongLength {
        /// The number of variables.
        expected: usize,
        /// The number of bits.
        found: usize,
    },
    /// A table has no value at this genotype.
    #[error("genotype {0} was not measured")]
    Unmeasured(String),
    /// A table with gaps has no polynomial.
    #[error("the table has no polynomial, because it misses {0} of its genotypes")]
    Incomplete(u64),
    /// A tolerance was negative, or given for an instance that is not a table.
    #[error("a tolerance must not be negative, and applies to tables only")]
    BadTolerance,
    /// The text is not a list of values' numbers.
    #[error("{0:?} is not a list of value numbers, such as 2,0,1")]
    NotValues(String),
    /// A variable has no values, or too many.
    #[error(
        "variable {variable:?} has {size} values, and must have from 1 to {}",
        crate::domains::MAX_VALUES
    )]
    DomainSize {
        /// Its name.
        variable: String,
        /// Its number of values.
        size: usize,
    },
    /// A value's number is not below its variable's number of values.
    #[error("variable {variable:?} has no value number {value}")]
    NoSuchValue {
        /// The variable's name.
        variable: String,
        /// The number.
        value: u16,
    },
    /// Two values of one variable have one name.
    #[error("variable {variable:?} has two values named {value:?}")]
    RepeatedValue {
        /// The variable's name.
        variable: String,
        /// The values' name.
        value: String,
    },
    /// A point is not as long as the instance.
    #[error("{found} values were given for {expected} variables")]
    WrongValueCount {
        /// The number of variables.
        expected: usize,
        /// The number of values.
        found: usize,
    },
    /// An instance cannot be put in another form.
    #[error("{0}")]
    Unconvertible(&'static str),
}

/// The start of `text`, so that a message about a huge token stays readable.
pub(crate) fn excerpt(text: &str) -> String {
    match text.char_indices().nth(40) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text.to_owned(),
    }
}

pub(crate) fn check_length(expected: usize, found: usize) -> Result<(), Error> {
    if expected == found {
        Ok(())
    } else {
        Err(Error::WrongLength { expected, found })
    }
}
