//! Ranges of integers, such as the sums that a subset of some weights can reach.

use crate::number::weight::Weight;

/// The integers from `low` to `high`, inclusive.
#[derive(Clone, Debug)]
#[doc(hidden)]
pub struct Window<W> {
    pub low: W,
    pub high: W,
}

impl<W: Weight> Window<W> {
    pub fn zero() -> Self {
        Self::only(W::zero())
    }

    pub fn only(integer: W) -> Self {
        Self {
            low: integer.clone(),
            high: integer,
        }
    }

    pub fn between(one: W, other: W) -> Self {
        if one <= other {
            Self {
                low: one,
                high: other,
            }
        } else {
            Self {
                low: other,
                high: one,
            }
        }
    }

    pub fn is_empty(&self) -> bool {
        self.low > self.high
    }

    #[inline]
    pub fn less(&self, shift: &W) -> Self {
        Self {
            low: self.low.minus(shift),
            high: self.high.minus(shift),
        }
    }

    /// The sums of a number from each window.
    #[inline]
    pub fn sum(&self, other: &Self) -> Self {
        Self {
            low: self.low.plus(&other.low),
            high: self.high.plus(&other.high),
        }
    }

    /// Grows a range of sums by an item that may or may not be added.
    #[inline]
    pub fn widen(&mut self, item: &W) {
        *(if item.is_negative() {
            &mut self.low
        } else {
            &mut self.high
        }) += item;
    }

    /// Narrows a range of sums, now that it is known whether `item` is added.
    #[inline]
    pub fn settle(&mut self, item: &W, is_added: bool) {
        let end = if item.is_negative() == is_added {
            &mut self.high
        } else {
            &mut self.low
        };
        *end += &item.negated_if(!is_added);
    }

    /// Whether every integer here is positive, or every one negative, if either.
    #[inline]
    pub fn sign(&self) -> Option<bool> {
        if self.low.is_positive() {
            Some(true)
        } else {
            self.high.is_negative().then_some(false)
        }
    }

    /// The multiples of `step` in the window, divided by it.
    pub fn divided(&self, step: &W) -> Self {
        Self {
            low: self.low.div_ceil(step),
            high: self.high.div_floor(step),
        }
    }
}
