//! The list of families, with their names.

use std::fmt;
use std::str::FromStr;

use vcsp_core::Instance;

use crate::error::require;
use crate::{GenError, Parameters, Planted, SubsetSum, gadgets, matousek, random};

/// A family of instances, indexed by a size `n`. It prints and parses as its `vcsp gen` name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Family {
    /// `7n` variables, oriented. Steepest ascent takes `2^(n+3) - 8` steps.
    HakenLuby,
    /// `n` variables with random parity terms, on which random facet is superpolynomial.
    Matousek,
    /// `n` variables. The highest-index and shallowest rules visit every assignment.
    KleeMinty,
    /// [`SubsetSum::directed`] on `n` random items.
    SubsetSumDirected,
    /// [`SubsetSum::oriented`] on `n` random items.
    SubsetSumOriented,
    /// [`Planted::conditionally_smooth`] on `n` variables.
    ConditionallySmooth,
    /// [`Planted::oriented`] on `n` variables.
    Oriented,
    /// `n` variables, with weights uniform among the nonzero integers from -100 to 100.
    RandomQubo,
    /// Kauffman's model on `n` loci: the sum of `n` random tables, each on a locus and K others.
    Nk,
    /// `6n` variables, oriented, of degree 3. Steepest ascent takes `7(2^n - 1)` steps.
    PathwidthTwo,
    /// A path of `n` variables. The lowest-index rule and Zadeh's take `n(n+1)/2` steps.
    QuadraticPath,
    /// A max-cut on `8n + 4` vertices whose only ascent takes `6 * 3^n - 4` steps.
    SingleAscent,
}

impl Family {
    /// Every family.
    pub const ALL: &[Self] = &[
        Self::HakenLuby,
        Self::Matousek,
        Self::KleeMinty,
        Self::SubsetSumDirected,
        Self::SubsetSumOriented,
        Self::ConditionallySmooth,
        Self::Oriented,
        Self::RandomQubo,
        Self::Nk,
        Self::PathwidthTwo,
        Self::QuadraticPath,
        Self::SingleAscent,
    ];

    /// The family's name.
    pub fn name(self) -> &'static str {
        match self {
            Self::HakenLuby => "haken-luby",
            Self::Matousek => "matousek",
            Self::KleeMinty => "klee-minty",
            Self::SubsetSumDirected => "subset-sum-directed",
            Self::SubsetSumOriented => "subset-sum-oriented",
            Self::ConditionallySmooth => "conditionally-smooth",
            Self::Oriented => "oriented",
            Self::RandomQubo => "random-qubo",
            Self::Nk => "nk",
            Self::PathwidthTwo => "pathwidth-two",
            Self::QuadraticPath => "quadratic-path",
            Self::SingleAscent => "single-ascent",
        }
    }

    /// The family's instance for these parameters, with the start that its results assume.
    ///
    /// # Errors
    ///
    /// If the parameters contradict each other, or the instance would pass the limits on size.
    pub fn generate(self, parameters: &Parameters) -> Result<Instance, GenError> {
        let size = parameters.size;
        let counts_gadgets = matches!(
            self,
            Self::HakenLuby | Self::PathwidthTwo | Self::SingleAscent
        );
        require(
            size > 0 || !counts_gadgets,
            format!("{self} needs a size of at least 1"),
        )?;
        crate::error::check_size(size, size, 0)?;
        match self {
            Self::HakenLuby => gadgets::haken_luby(size),
            Self::Matousek => matousek::matousek(parameters),
            Self::KleeMinty => matousek::klee_minty(size),
            Self::SubsetSumDirected => SubsetSum::random(parameters).directed(),
            Self::SubsetSumOriented => SubsetSum::random(parameters).oriented(),
            Self::ConditionallySmooth => {
                Planted::conditionally_smooth(parameters).map(|planted| planted.instance)
            }
            Self::Oriented => Planted::oriented(parameters).map(|planted| planted.instance),
            Self::RandomQubo => random::qubo(parameters),
            Self::Nk => random::nk(parameters),
            Self::PathwidthTwo => gadgets::pathwidth_two(size),
            Self::QuadraticPath => gadgets::quadratic_path(size),
            Self::SingleAscent => gadgets::single_ascent(size),
        }
    }
}

impl fmt::Display for Family {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Family {
    type Err = GenError;

    fn from_str(name: &str) -> Result<Self, GenError> {
        let found = Self::ALL
            .iter()
            .copied()
            .find(|family| family.name() == name);
        found.ok_or_else(|| GenError::UnknownFamily(name.to_owned()))
    }
}
