//! A face of the cube: some variables fixed, and the rest free.

use std::fmt;
use std::str::FromStr;

use crate::cube::assignment::Assignment;
use crate::error::{Error, check_length, excerpt};

/// A subcube: each variable is fixed to a bit, or free. It prints and parses like `1-0`.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Face(Vec<Option<bool>>);

impl Face {
    /// The whole cube, with every variable free.
    pub fn whole(len: usize) -> Self {
        Self(vec![None; len])
    }

    /// The number of variables, fixed or free.
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether there are no variables.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The variable's bit, or `None` if it is free. Panics if it is out of range.
    #[inline]
    pub fn get(&self, variable: usize) -> Option<bool> {
        self.0[variable]
    }

    /// Fixes one variable. Panics if it is out of range.
    #[inline]
    pub fn fix(&mut self, variable: usize, bit: bool) {
        self.0[variable] = Some(bit);
    }

    /// The free variables, in order.
    pub fn free(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.len()).filter(|&i| self.0[i].is_none())
    }

    /// The assignment on this face whose free variables are all 0.
    pub fn corner(&self) -> Assignment {
        self.0.iter().map(|bit| bit.unwrap_or(false)).collect()
    }

    /// The assignment on this face whose free variables take the bits of `free`, in order.
    ///
    /// This lifts an assignment of a [restricted](crate::Instance::restrict) instance.
    ///
    /// # Errors
    ///
    /// If `free` does not have one bit for each free variable.
    pub fn complete(&self, free: &Assignment) -> Result<Assignment, Error> {
        check_length(self.free().count(), free.len())?;
        let mut whole = self.corner();
        for (variable, &bit) in self.free().zip(free.bits()) {
            whole.set(variable, bit);
        }
        Ok(whole)
    }
}

impl FromIterator<Option<bool>> for Face {
    fn from_iter<I: IntoIterator<Item = Option<bool>>>(bits: I) -> Self {
        Self(bits.into_iter().collect())
    }
}

impl FromStr for Face {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        text.bytes()
            .map(|byte| match byte {
                b'0' | b'1' => Ok(Some(byte == b'1')),
                b'-' => Ok(None),
                _ => Err(Error::NotBits(excerpt(text))),
            })
            .collect()
    }
}

impl fmt::Display for Face {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let symbols = self.0.iter().map(|bit| match bit {
            Some(true) => '1',
            Some(false) => '0',
            None => '-',
        });
        f.pad(&symbols.collect::<String>())
    }
}

crate::text_form::text_form!(Face);
