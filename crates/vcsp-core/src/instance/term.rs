//! Terms and their literals.

use serde::{Deserialize, Serialize};

use crate::cube::assignment::Assignment;
use crate::number::value::Value;

/// A weight that counts at the assignments where its literals hold.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Term {
    /// The weight, in the instance's own sense and units.
    pub weight: Value,
    /// How the literals combine.
    pub kind: TermKind,
    /// The literals, by ascending variable. A product of none is a constant.
    pub literals: Vec<Literal>,
}

impl Term {
    pub(crate) fn product(weight: Value, literals: Vec<Literal>) -> Self {
        Self {
            weight,
            kind: TermKind::Product,
            literals,
        }
    }

    /// Whether the weight counts at `assignment`. Panics if that is too short.
    pub fn holds(&self, assignment: &Assignment) -> bool {
        self.kind.holds(&self.literals, assignment)
    }
}

/// How a term's literals combine.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum TermKind {
    /// All are true.
    Product,
    /// An odd number are true.
    Parity,
}

impl TermKind {
    pub(crate) fn holds(self, literals: &[Literal], assignment: &Assignment) -> bool {
        let mut truths = literals.iter().map(|l| l.holds(assignment[l.variable()]));
        match self {
            Self::Product => truths.all(|truth| truth),
            Self::Parity => truths.fold(false, |odd, truth| odd != truth),
        }
    }
}

/// A variable `x`, or its negation `1 - x`. It serialises as twice the index, plus 1 if negated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Literal(u32);

/// No instance has more variables than this, so this index itself is never valid.
pub(crate) const MAX_INDEX: usize = (u32::MAX >> 1) as usize;

impl Literal {
    /// The literal that is true when `variable` is `bit`.
    #[inline]
    pub fn new(variable: usize, bit: bool) -> Self {
        Self((variable.min(MAX_INDEX) as u32) << 1 | u32::from(!bit))
    }

    /// The variable's index.
    #[inline]
    pub fn variable(self) -> usize {
        (self.0 >> 1) as usize
    }

    /// The bit that makes the literal true.
    #[inline]
    pub fn bit(self) -> bool {
        self.0 & 1 == 0
    }

    /// Whether the literal is true when its variable is `bit`.
    #[inline]
    pub fn holds(self, bit: bool) -> bool {
        self.bit() == bit
    }
}
