//! An improving flip with a chance in proportion to its gain, as when selection is strong and mutation weak.

use vcsp_core::{Position, Rng, Weight};

use super::Pivot;
use super::queues::{GainScale, SumTree};

pub(super) struct Proportional {
    weights: SumTree,
    scale: GainScale,
}

impl Proportional {
    pub fn new<W: Weight>(position: &Position<W>) -> Self {
        let mut rule = Self {
            weights: SumTree::new(position.variable_count()),
            scale: GainScale::up_to(position.source().gain_bound()),
        };
        position
            .gains()
            .iter()
            .enumerate()
            .for_each(|(variable, gain)| rule.weights.set(variable, rule.scale.weight(gain)));
        rule
    }
}

impl<W: Weight> Pivot<W> for Proportional {
    fn choose(&mut self, _: &Position<W>, rng: &mut Rng) -> usize {
        self.weights.draw(rng)
    }

    fn after_flip(&mut self, position: &Position<W>, _: usize, _: &mut Rng) {
        for &variable in position.changed() {
            self.weights
                .set(variable, self.scale.weight(&position.gains()[variable]));
        }
    }
}
