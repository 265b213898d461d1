//! A file's clauses as it gave them. Multiplied out into terms, they could not be told apart again.

use crate::instance::term::Literal;
use crate::number::value::Value;

/// The instance's loss is the sum of the broken soft clauses' costs, and a penalty above all of those for
/// each broken hard one. A clause is given by the literals that break it when they all hold.
#[derive(Clone, Debug, Default)]
#[doc(hidden)]
pub struct Clauses {
    pub hard: ClauseList,
    pub soft: ClauseList,
    pub costs: Vec<Value>,
}

#[derive(Clone, Debug, Default)]
#[doc(hidden)]
pub struct ClauseList {
    literals: Vec<Literal>,
    ends: Vec<usize>,
}

impl ClauseList {
    pub fn push(&mut self, literals: &[Literal]) {
        self.literals.extend_from_slice(literals);
        self.ends.push(self.literals.len());
    }

    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    pub fn iter(&self) -> impl Iterator<Item = &[Literal]> {
        let starts = std::iter::once(&0).chain(&self.ends);
        starts
            .zip(&self.ends)
            .map(|(&start, &end)| &self.literals[start..end])
    }
}
