//! A corner of the cube: a bit for each variable.

use std::fmt;
use std::ops::Index;
use std::str::FromStr;

use crate::engine::rng::Rng;
use crate::error::{Error, excerpt};

/// A bit for each variable. It prints and parses as a bit string, first variable leftmost.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Assignment(Vec<bool>);

impl Assignment {
    /// All zeros.
    pub fn zeros(len: usize) -> Self {
        Self(vec![false; len])
    }

    /// All ones.
    pub fn ones(len: usize) -> Self {
        Self(vec![true; len])
    }

    /// A uniform assignment.
    pub fn random(len: usize, rng: &mut Rng) -> Self {
        let mut bits = vec![false; len];
        for chunk in bits.chunks_mut(64) {
            let word = rng.next_u64();
            for (shift, bit) in chunk.iter_mut().enumerate() {
                *bit = word >> shift & 1 == 1;
            }
        }
        Self(bits)
    }

    /// The number of variables.
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether there are no variables.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The bits, in the variables' order.
    #[inline]
    pub fn bits(&self) -> &[bool] {
        &self.0
    }

    /// Sets one variable. Panics if it is out of range.
    #[inline]
    pub fn set(&mut self, variable: usize, bit: bool) {
        self.0[variable] = bit;
    }

    /// Flips one variable. Panics if it is out of range.
    #[inline]
    pub fn flip(&mut self, variable: usize) {
        self.0[variable] ^= true;
    }

    /// The assignment whose variable `i` is bit `i` of `cell`.
    #[doc(hidden)]
    pub fn from_cell(cell: usize, len: usize) -> Self {
        (0..len).map(|i| cell >> i & 1 == 1).collect()
    }

    /// The inverse of `from_cell`.
    #[doc(hidden)]
    pub fn cell(&self) -> usize {
        self.0
            .iter()
            .rfold(0, |cell, &bit| cell << 1 | usize::from(bit))
    }
}

impl Index<usize> for Assignment {
    type Output = bool;

    #[inline]
    fn index(&self, variable: usize) -> &bool {
        &self.0[variable]
    }
}

impl FromIterator<bool> for Assignment {
    fn from_iter<I: IntoIterator<Item = bool>>(bits: I) -> Self {
        Self(bits.into_iter().collect())
    }
}

impl FromStr for Assignment {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        text.bytes()
            .map(|byte| match byte {
                b'0' | b'1' => Ok(byte == b'1'),
                _ => Err(Error::NotBits(excerpt(text))),
            })
            .collect()
    }
}

impl fmt::Display for Assignment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let symbols = self.0.iter().map(|&bit| if bit { '1' } else { '0' });
        f.pad(&symbols.collect::<String>())
    }
}

crate::text_form::text_form!(Assignment);
