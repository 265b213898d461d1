//! The three tests by which a round removes values.

use serde::{Deserialize, Serialize};

/// What a round does. With two values for each variable, all three give the layers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Test {
    /// Fixes a variable to a value that beats all its others.
    Best,
    /// Removes each value that another beats.
    Dominance,
    /// Removes an end value that its inner neighbour beats. This is the test for adjacent moves.
    Ends,
}

impl Test {
    /// What an instance is called if the test leaves one assignment.
    pub fn class_name(self) -> &'static str {
        match self {
            Self::Best => "conditionally smooth",
            Self::Dominance => "dominance solvable",
            Self::Ends => "ordered smooth",
        }
    }
}
