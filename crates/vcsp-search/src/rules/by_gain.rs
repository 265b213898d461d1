//! The rules that choose a flip by its gain: steepest and shallowest.

use vcsp_core::{Position, Rng, Weight};

use super::Pivot;
use super::prefetch::Lookahead;
use crate::rules::queues::MaxTree;

/// Takes the first of the improving flips with the greatest gain, or the least.
pub(super) struct ByGain<W> {
    /// Flips that do not improve have key 0, so changes among them stop at the leaves.
    queue: MaxTree<W>,
    /// To take the least, a key is this less the gain.
    ceiling: Option<W>,
    lookahead: Lookahead,
}

impl<W: Weight> ByGain<W> {
    pub fn steepest(position: &Position<W>) -> Self {
        Self::new(position, None)
    }

    pub fn shallowest(position: &Position<W>) -> Self {
        Self::new(position, Some(position.source().gain_bound()))
    }

    fn new(position: &Position<W>, ceiling: Option<W>) -> Self {
        Self {
            queue: MaxTree::new(
                position
                    .gains()
                    .iter()
                    .map(|gain| key(gain, ceiling.as_ref())),
            ),
            ceiling,
            lookahead: Lookahead::default(),
        }
    }
}

#[inline]
fn key<W: Weight>(gain: &W, ceiling: Option<&W>) -> W {
    let key = ceiling.map_or_else(|| gain.clone(), |ceiling| ceiling.minus(gain));
    std::hint::select_unpredictable(gain.is_positive(), key, W::zero())
}

impl<W: Weight> Pivot<W> for ByGain<W> {
    fn choose(&mut self, position: &Position<W>, _: &mut Rng) -> usize {
        let chosen = self.queue.first_greatest().0;
        self.lookahead.follow(position, &self.queue, chosen);
        chosen
    }

    fn after_flip(&mut self, position: &Position<W>, _: usize, _: &mut Rng) {
        // The flipped variable is listed first. Last is better: it is the one that forces a rescan.
        for &variable in position.changed().iter().rev() {
            self.queue.set(
                variable,
                key(&position.gains()[variable], self.ceiling.as_ref()),
            );
        }
    }
}
