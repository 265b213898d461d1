use std::cmp::Reverse;

use vcsp_core::{Position, Rng, Weight};

use super::Pivot;
use crate::queues::MaxTree;

/// Takes the first of the improving flips with the greatest key. The others have no key.
pub(super) struct ByGain<K>(MaxTree<K>);

pub(super) type Steepest<W> = ByGain<Clamped<W>>;
pub(super) type Shallowest<W> = ByGain<Option<Reverse<W>>>;

pub(super) trait GainKey<W>: Ord + Clone + Default {
    fn of(gain: &W) -> Self;
}

/// A gain, or 0 if it is a loss, so that changes among losses stop at the leaves.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Clamped<W>(W);

impl<W: Weight> Default for Clamped<W> {
    fn default() -> Self {
        Self(W::zero())
    }
}

impl<W: Weight> GainKey<W> for Clamped<W> {
    #[inline]
    fn of(gain: &W) -> Self {
        if gain.is_positive() {
            Self(gain.clone())
        } else {
            Self::default()
        }
    }
}

impl<W: Weight> GainKey<W> for Option<Reverse<W>> {
    #[inline]
    fn of(gain: &W) -> Self {
        gain.is_positive().then(|| Reverse(gain.clone()))
    }
}

impl<K> ByGain<K> {
    pub fn new<W: Weight>(position: &Position<W>) -> Self
    where
        K: GainKey<W>,
    {
        Self(MaxTree::new(position.gains().iter().map(K::of)))
    }
}

impl<W: Weight, K: GainKey<W>> Pivot<W> for ByGain<K> {
    fn choose(&mut self, _: &Position<W>, _: &mut Rng) -> usize {
        self.0.first_greatest().0
    }

    fn after_flip(&mut self, position: &Position<W>, _: usize, _: &mut Rng) {
        // The flipped variable is listed first. Last is better: it is the one that forces a rescan.
        for &variable in position.changed().iter().rev() {
            self.0.set(variable, K::of(&position.gains()[variable]));
        }
    }
}
