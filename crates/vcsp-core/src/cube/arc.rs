//! The ways in which two variables can change what each other prefers.

use std::fmt;

use serde::{Deserialize, Serialize};

/// The arcs between an earlier variable `i` and a later variable `j`.
///
/// There is an arc `j -> i` when, at some assignment, flipping `i` improves, and after flipping
/// `j` it does not.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum ArcKind {
    /// Neither arc.
    None,
    /// Only `i -> j`.
    Forward,
    /// Only `j -> i`.
    Backward,
    /// Both arcs, but never at one assignment.
    Both,
    /// Both arcs at one assignment: reciprocal sign epistasis.
    Reciprocal,
}

impl ArcKind {
    /// The kind of a pair with these arcs.
    #[doc(hidden)]
    pub fn of(forward: bool, backward: bool, reciprocal: bool) -> Self {
        match (forward, backward) {
            _ if reciprocal => Self::Reciprocal,
            (true, true) => Self::Both,
            (true, false) => Self::Forward,
            (false, true) => Self::Backward,
            (false, false) => Self::None,
        }
    }

    /// Whether the pair has the arc `i -> j`.
    pub fn has_forward(self) -> bool {
        !matches!(self, Self::None | Self::Backward)
    }

    /// Whether the pair has the arc `j -> i`.
    pub fn has_backward(self) -> bool {
        !matches!(self, Self::None | Self::Forward)
    }
}

impl fmt::Display for ArcKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::None => "none",
            Self::Forward => "forward",
            Self::Backward => "backward",
            Self::Both => "both",
            Self::Reciprocal => "reciprocal",
        })
    }
}
