use super::Format;

/// What to assume where a file does not say. Each field is the `vcsp` flag of the same name.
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
