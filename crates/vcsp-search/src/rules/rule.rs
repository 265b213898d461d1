//! The list of built-in rules, with their names and settings.

use std::fmt;
use std::str::FromStr;

use crate::error::{SearchError, require};
use crate::rules::schedule::Schedule;

/// A search rule. Each stops at the first peak, and gives equal candidates to the lowest index.
///
/// It prints as its `vcsp search` name, and parses from that with default settings. For the history
/// rules, a *move* sets one variable to one bit.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Rule {
    /// The improving flip with the greatest gain.
    Steepest,
    /// The improving flip with the least gain.
    Shallowest,
    /// The first improving flip.
    LowestIndex,
    /// The last improving flip.
    HighestIndex,
    /// A uniform improving flip.
    RandomAscent,
    /// A step of random ascent with probability `epsilon`, and otherwise one of `inner`.
    Shaken {
        /// A rule that makes one improving flip a step. By default, steepest.
        inner: Box<Rule>,
        /// Above 0 and at most 1. By default, 0.1.
        epsilon: f64,
    },
    /// Propose a uniform flip, and accept a loss with probability `exp(-loss / K(t))`. Every
    /// proposal is a step.
    Annealing(Schedule),
    /// The improving move that has been taken least often.
    Zadeh,
    /// The improving flip of the variable that has flipped least often.
    LeastUsedDirection,
    /// The next improving move after the last, in a fixed cycle.
    LeastRecentlyConsidered,
    /// The improving move to the bit that its variable last had longest ago.
    LeastRecentlyBasic,
    /// The improving move that was last made longest ago.
    LeastRecentlyEntered,
    /// The improving move to the bit that its variable has had at the fewest assignments.
    LeastIterationsInBasis,
    /// Flip every improving variable.
    AntipodalJump,
    /// Flip the best subset of the improving variables: among equals, the smallest.
    JumpToBest,
    /// Flip each improving variable with probability ½.
    RandomJump,
    /// Flip every variable once, greedily, and keep the best prefix: among equals, the shortest.
    KernighanLin,
    /// Solve a random facet, flip its variable if that improves, and solve the opposite facet.
    RandomFacet,
    /// A uniform variable that can improve takes its best value. On bits this is random ascent.
    RandomBestResponse,
    /// An improving move, with a chance in proportion to its gain.
    Proportional,
}

impl Rule {
    /// The paper's rules and then the others, with default settings.
    pub fn catalogue() -> Vec<Self> {
        let mut rules = Self::all();
        rules.extend([Self::RandomBestResponse, Self::Proportional]);
        rules
    }

    /// All 18 of the paper's rules, with default settings.
    pub fn all() -> Vec<Self> {
        vec![
            Self::Steepest,
            Self::Shallowest,
            Self::LowestIndex,
            Self::HighestIndex,
            Self::RandomAscent,
            Self::Shaken {
                inner: Box::new(Self::Steepest),
                epsilon: 0.1,
            },
            Self::Annealing(Schedule::default()),
            Self::Zadeh,
            Self::LeastUsedDirection,
            Self::LeastRecentlyConsidered,
            Self::LeastRecentlyBasic,
            Self::LeastRecentlyEntered,
            Self::LeastIterationsInBasis,
            Self::AntipodalJump,
            Self::JumpToBest,
            Self::RandomJump,
            Self::KernighanLin,
            Self::RandomFacet,
        ]
    }

    /// The rule's name.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Steepest => "steepest",
            Self::Shallowest => "shallowest",
            Self::LowestIndex => "lowest-index",
            Self::HighestIndex => "highest-index",
            Self::RandomAscent => "random-ascent",
            Self::Shaken { .. } => "shaken",
            Self::Annealing(_) => "annealing",
            Self::Zadeh => "zadeh",
            Self::LeastUsedDirection => "least-used-direction",
            Self::LeastRecentlyConsidered => "least-recently-considered",
            Self::LeastRecentlyBasic => "least-recently-basic",
            Self::LeastRecentlyEntered => "least-recently-entered",
            Self::LeastIterationsInBasis => "least-iterations-in-basis",
            Self::AntipodalJump => "antipodal-jump",
            Self::JumpToBest => "jump-to-best",
            Self::RandomJump => "random-jump",
            Self::KernighanLin => "kernighan-lin",
            Self::RandomFacet => "random-facet",
            Self::RandomBestResponse => "random-best-response",
            Self::Proportional => "proportional",
        }
    }

    /// Whether two runs from one start can differ.
    pub fn is_random(&self) -> bool {
        matches!(
            self,
            Self::RandomAscent
                | Self::Shaken { .. }
                | Self::Annealing(_)
                | Self::RandomJump
                | Self::RandomFacet
                | Self::RandomBestResponse
                | Self::Proportional
        )
    }

    /// Whether a step can flip more than one variable.
    pub fn jumps(&self) -> bool {
        matches!(
            self,
            Self::AntipodalJump | Self::JumpToBest | Self::RandomJump | Self::KernighanLin
        )
    }

    /// Whether the rule has a meaning where variables have more than two values.
    pub fn takes_many_values(&self) -> bool {
        match self {
            Self::Shaken { inner, .. } => inner.takes_many_values(),
            Self::JumpToBest | Self::RandomJump | Self::KernighanLin | Self::RandomFacet => false,
            _ => true,
        }
    }

    pub(crate) fn check(&self) -> Result<(), SearchError> {
        match self {
            Self::Shaken { inner, epsilon } => {
                require(
                    *epsilon > 0.0 && *epsilon <= 1.0,
                    "epsilon must be above 0, and at most 1",
                )?;
                let is_ascent = !inner.jumps() && !matches!(**inner, Self::Annealing(_));
                require(
                    is_ascent,
                    format!(
                        "shaken needs an inner rule that makes one improving flip a step, and {inner} does not"
                    ),
                )?;
                inner.check()
            }
            Self::Annealing(schedule) => schedule.check(),
            _ => Ok(()),
        }
    }
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Rule {
    type Err = SearchError;

    fn from_str(name: &str) -> Result<Self, SearchError> {
        Self::catalogue()
            .into_iter()
            .find(|rule| rule.name() == name)
            .ok_or_else(|| SearchError::UnknownRule(name.to_owned()))
    }
}
