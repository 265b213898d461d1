use vcsp_core::internal::Source;
use vcsp_core::{Position, Weight};

use super::Stepper;
use crate::queues::MaxTree;
use crate::run::Stop;
use crate::walk::Walk;

pub(super) struct KernighanLin;

impl<W: Weight> Stepper<W> for KernighanLin {
    fn step(&mut self, walk: &mut Walk<W>) -> Result<(), Stop> {
        let mut jump = best_prefix(walk.position.clone());
        jump.sort_unstable();
        walk.jump(&jump, |_| {});
        Ok(())
    }
}

/// Flips each variable once, always the best that is left, and returns the flips up to the fittest point.
fn best_prefix<W: Weight>(mut position: Position<W>) -> Vec<usize> {
    let count = position.variable_count();
    let key = |position: &Position<W>, i: usize| {
        position
            .can_reach(&[i])
            .then(|| position.gains()[i].clone())
    };
    let mut queue = MaxTree::new((0..count).map(|variable| key(&position, variable)));
    // A neighbour in a table can turn into a gap while its gain stays 0.
    let everything: Option<Vec<usize>> =
        matches!(position.source(), Source::Table(_)).then(|| (0..count).collect());
    let (mut sequence, mut is_used) = (Vec::with_capacity(count), vec![false; count]);
    let (mut best, mut best_length) = (position.fitness().clone(), 0);
    while let (variable, Some(_)) = queue.first_greatest() {
        position.flip(variable);
        sequence.push(variable);
        is_used[variable] = true;
        if *position.fitness() > best {
            (best, best_length) = (position.fitness().clone(), sequence.len());
        }
        for &other in everything.as_deref().unwrap_or(position.changed()) {
            queue.set(
                other,
                if is_used[other] {
                    None
                } else {
                    key(&position, other)
                },
            );
        }
    }
    sequence.truncate(best_length);
    sequence
}
