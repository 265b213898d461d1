//! What a caller can say about a file that the file does not.

use super::Format;
use crate::{Sense, Value};

/// What to assume where a file does not say.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The format, instead of detecting it.
    pub format: Option<Format>,
    /// Which instance of an OR-Library file to read, from 1.
    pub instance: Option<usize>,
    /// The name of a table's fitness column.
    pub fitness: Option<String>,
    /// The names of a table's locus columns, or of its one sequence column.
    pub loci: Vec<String>,
    /// How to combine a table's rows for one genotype. Without this they are refused.
    pub repeats: Option<Repeats>,
    /// The decimal mark. The other mark may then group thousands.
    pub decimal: Option<DecimalMark>,
    /// The text's encoding, by its WHATWG label, such as `shift_jis`.
    pub encoding: Option<String>,
    /// Lifts the limits of 20 million variables and 200 million terms.
    pub allow_large: bool,
    /// Whether to maximise or minimise, whatever the format says.
    pub sense: Option<Sense>,
    /// The greatest difference between a table's neighbouring genotypes that counts as a tie.
    pub tolerance: Option<Value>,
}

impl ReadOptions {
    crate::setters! {
        /// Sets the format.
        format: impl Into<Option<Format>>,
        /// Sets which instance of an OR-Library file to read.
        instance: impl Into<Option<usize>>,
        /// Sets a table's fitness column.
        fitness: impl Into<Option<String>>,
        /// Sets a table's locus columns.
        loci: Vec<String>,
        /// Sets how to combine a table's rows for one genotype.
        repeats: impl Into<Option<Repeats>>,
        /// Sets the decimal mark.
        decimal: impl Into<Option<DecimalMark>>,
        /// Sets the text's encoding.
        encoding: impl Into<Option<String>>,
        /// Sets whether the limits on size are lifted.
        allow_large: bool,
        /// Sets whether to maximise or minimise.
        sense: impl Into<Option<Sense>>,
        /// Sets a table's tolerance.
        tolerance: impl Into<Option<Value>>,
    }
}

/// How to combine repeated measurements of one genotype.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Repeats {
    /// Their mean, to 12 more decimal places than the table has.
    Mean,
    /// Their median.
    Median,
    /// The least.
    Min,
    /// The greatest.
    Max,
    /// The first in the file.
    First,
}

/// What separates a number's whole part from its fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecimalMark {
    /// `1.5`.
    Point,
    /// `1,5`.
    Comma,
}
