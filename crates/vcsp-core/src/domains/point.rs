//! An assignment of values.

use std::fmt;
use std::ops::Index;
use std::str::FromStr;

use crate::cube::assignment::Assignment;
use crate::error::{Error, excerpt};

/// A value's number for each variable. It prints and parses like `2,0,1`.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Point(Vec<u16>);

impl Point {
    /// Every variable at value 0.
    pub fn zeros(len: usize) -> Self {
        Self(vec![0; len])
    }

    /// The number of variables.
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether there are no variables.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The values, in the variables' order.
    pub fn values(&self) -> &[u16] {
        &self.0
    }

    /// Sets one variable. Panics if it is out of range.
    pub fn set(&mut self, variable: usize, value: u16) {
        self.0[variable] = value;
    }

    /// The same values as bits, if each is 0 or 1.
    pub fn to_bits(&self) -> Option<Assignment> {
        self.0
            .iter()
            .map(|&value| (value < 2).then_some(value == 1))
            .collect()
    }
}

impl Index<usize> for Point {
    type Output = u16;

    fn index(&self, variable: usize) -> &u16 {
        &self.0[variable]
    }
}

impl FromIterator<u16> for Point {
    fn from_iter<I: IntoIterator<Item = u16>>(values: I) -> Self {
        Self(values.into_iter().collect())
    }
}

impl From<&Assignment> for Point {
    fn from(assignment: &Assignment) -> Self {
        assignment
            .bits()
            .iter()
            .map(|&bit| u16::from(bit))
            .collect()
    }
}

impl FromStr for Point {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        text.split_terminator(',')
            .map(|value| {
                value
                    .trim()
                    .parse()
                    .map_err(|_| Error::NotValues(excerpt(text)))
            })
            .collect()
    }
}

impl fmt::Display for Point {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let values: Vec<String> = self.0.iter().map(u16::to_string).collect();
        f.pad(&values.join(","))
    }
}

crate::text_form::text_form!(Point);
