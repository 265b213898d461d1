//! The names of the classes.

use std::fmt;

/// A class of landscapes. It prints as its name in prose.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Class {
    /// Each variable strictly prefers one bit, whatever the others are.
    Smooth,
    /// The layers cover every variable.
    ConditionallySmooth,
    /// No pair has reciprocal sign epistasis.
    Directed,
    /// No pair has arcs both ways.
    Oriented,
    /// No flip ever has gain 0.
    TieFree,
    /// Directed and tie-free, so that every face has one peak.
    Semismooth,
}

impl Class {
    /// Every class.
    pub const ALL: &[Self] = &[
        Self::Smooth,
        Self::ConditionallySmooth,
        Self::Directed,
        Self::Oriented,
        Self::TieFree,
        Self::Semismooth,
    ];

    /// The class's key in JSON, such as `tie_free`.
    pub fn key(self) -> &'static str {
        match self {
            Self::Smooth => "smooth",
            Self::ConditionallySmooth => "conditionally_smooth",
            Self::Directed => "directed",
            Self::Oriented => "oriented",
            Self::TieFree => "tie_free",
            Self::Semismooth => "semismooth",
        }
    }
}

impl fmt::Display for Class {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::ConditionallySmooth => "conditionally smooth",
            Self::TieFree => "tie-free",
            one_word => one_word.key(),
        })
    }
}
