//! The one question that rounds and margins ask: how little can a move gain, anywhere on the box?

use vcsp_core::Weight;

use super::rounds::ValueBox;
use crate::budget::{Exhausted, Meter};

/// A move: a variable, the value that it has, and the value that it gets.
pub(super) type Move = (usize, u16, u16);

/// The least gain of a move. Greater is surer to improve.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Least<W> {
    /// Somewhere the move leads to a table's gap.
    Gap,
    Gain(W),
    /// No measured genotype on the box can make the move.
    Never,
}

impl<W: Weight> Least<W> {
    pub fn exceeds(&self, tolerance: &W) -> bool {
        match self {
            Self::Gap => false,
            Self::Gain(gain) => gain > tolerance,
            Self::Never => true,
        }
    }
}

pub(super) trait LeastGains<W> {
    /// A gain improves if it is above this.
    fn tolerance(&self) -> W;

    /// The answer is exact if it improves and `is_exact`. Otherwise only whether it improves is sure.
    fn least_gain(
        &self,
        tried: Move,
        left: &ValueBox,
        is_exact: bool,
        meter: &mut Meter,
    ) -> Result<Least<W>, Exhausted>;

    /// Takes note that `variable` had the values `before`, and lists the variables whose answers may have changed.
    fn shrink(
        &mut self,
        variable: usize,
        before: &[u16],
        left: &ValueBox,
        affected: &mut Vec<usize>,
        meter: &mut Meter,
    ) -> Result<(), Exhausted>;

    /// Whether a measured move to `value` fails to improve, on the whole box.
    fn is_contradicted(&self, _variable: usize, _value: u16) -> bool {
        false
    }
}
