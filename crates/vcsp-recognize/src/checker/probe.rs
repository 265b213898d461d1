//! Cheap attempts to refute the claims that the checker cannot prove.
//!
//! The assignments tried are the certificate's own fixed bits, all zeros, all ones, and then random
//! ones from a fixed seed, so that a verdict repeats.

use std::collections::HashSet;

use vcsp_core::{Assignment, Face, Instance, Rng};

use super::evaluator::Evaluator;
use crate::classes::class::Class;

/// The literals that one kind of attempt may read, beyond a few passes over the instance.
const WORK: usize = 1 << 22;
const PASSES: usize = 16;
const MOST_ROUNDS: usize = 256;

pub(super) struct Probe {
    rng: Rng,
    work: usize,
}

impl Probe {
    pub fn new(instance: &Instance) -> Self {
        let literals: usize = instance.terms().map(|term| term.literals.len()).sum();
        Self {
            rng: Rng::new(0, 0),
            work: WORK + PASSES * (literals + instance.variable_count()),
        }
    }

    fn bit(&mut self, round: usize, fixed: Option<bool>) -> bool {
        match round {
            0 => fixed.unwrap_or(false),
            1 | 2 => round == 2,
            _ => self.rng.coin(),
        }
    }

    /// Whether somewhere on `face`, `variable` fails to gain by moving to its bit in `fixed`.
    pub fn refutes_preference(
        &mut self,
        evaluator: &Evaluator,
        variable: usize,
        face: &[Option<bool>],
        fixed: &Face,
    ) -> bool {
        let neighbours = evaluator.neighbours(variable);
        let rounds = (WORK / evaluator.cost(variable)).clamp(1, MOST_ROUNDS);
        let mut at = Assignment::zeros(face.len());
        at.set(variable, fixed.get(variable) == Some(false));
        (0..rounds).any(|round| {
            for &other in &neighbours {
                at.set(
                    other,
                    face[other].unwrap_or_else(|| self.bit(round, fixed.get(other))),
                );
            }
            evaluator
                .slope(&mut at, variable)
                .is_some_and(|slope| slope.is_le())
        })
    }

    /// The classes that the ties and arcs at a sample of assignments rule out.
    pub fn refuted_classes(&mut self, evaluator: &Evaluator, fixed: &Face) -> Vec<Class> {
        let mut found = Found::default();
        let mut work_left = self.work;
        for round in 0..MOST_ROUNDS {
            let mut at: Assignment = (0..fixed.len())
                .map(|i| self.bit(round, fixed.get(i)))
                .collect();
            // Ties are looked for everywhere first, as each arc costs several slopes.
            for variable in 0..fixed.len() {
                let Some(left) = work_left.checked_sub(evaluator.cost(variable)) else {
                    return found.classes();
                };
                work_left = left;
                found.has_tie |= evaluator
                    .slope(&mut at, variable)
                    .is_some_and(|slope| slope.is_eq());
            }
            let mut share = work_left / 4;
            work_left -= share;
            self.look_for_arcs(evaluator, &mut at, &mut share, &mut found);
            work_left += share;
        }
        found.classes()
    }

    fn look_for_arcs(
        &mut self,
        evaluator: &Evaluator,
        at: &mut Assignment,
        work_left: &mut usize,
        found: &mut Found,
    ) {
        // The work may run out, so each round begins somewhere else.
        let first = self.rng.below(at.len());
        for i in (first..at.len()).chain(0..first) {
            let mut neighbours = evaluator.neighbours(i);
            self.rng.shuffle(&mut neighbours);
            for j in neighbours.into_iter().filter(|&j| j > i) {
                let cost = 2 * (evaluator.cost(i) + evaluator.cost(j));
                let Some(left) = work_left.checked_sub(cost) else {
                    return;
                };
                *work_left = left;
                found.try_square(evaluator, at, [i, j]);
            }
        }
    }
}

#[derive(Default)]
struct Found {
    has_tie: bool,
    has_reciprocal: bool,
    arcs: HashSet<[usize; 2]>,
}

impl Found {
    /// Tries the four assignments that differ from `at` only in `pair`.
    fn try_square(
        &mut self,
        evaluator: &Evaluator,
        at: &mut Assignment,
        pair @ [i, j]: [usize; 2],
    ) {
        // A variable's slope from its bit in `at`, before and after the other variable flips.
        let mut slopes = |[own, other]: [usize; 2]| {
            let before = evaluator.slope(at, own);
            at.flip(other);
            let after = evaluator.slope(at, own);
            at.flip(other);
            Some([before?, after?])
        };
        let (Some(of_i), Some(of_j)) = (slopes(pair), slopes([j, i])) else {
            return;
        };
        self.has_tie |= of_i.iter().chain(&of_j).any(|slope| slope.is_eq());
        let is_arc_at =
            |slopes: [std::cmp::Ordering; 2], has_flipped: bool, has_other_flipped: bool| {
                let [here, there] = [has_other_flipped, !has_other_flipped]
                    .map(|side| slopes[usize::from(side)])
                    .map(|slope| if has_flipped { slope.reverse() } else { slope });
                here.is_gt() && there.is_le()
            };
        for (i_flipped, j_flipped) in [(false, false), (false, true), (true, false), (true, true)] {
            let into_i = is_arc_at(of_i, i_flipped, j_flipped);
            let into_j = is_arc_at(of_j, j_flipped, i_flipped);
            self.has_reciprocal |= into_i && into_j;
            self.arcs.extend(into_i.then_some([j, i]));
            self.arcs.extend(into_j.then_some([i, j]));
        }
    }

    fn classes(&self) -> Vec<Class> {
        let has_both_arcs = self.arcs.iter().any(|&[i, j]| self.arcs.contains(&[j, i]));
        let refutations = [
            (Class::Smooth, self.has_tie || !self.arcs.is_empty()),
            (Class::TieFree, self.has_tie),
            (Class::Oriented, has_both_arcs),
            (Class::Directed, self.has_reciprocal),
            (Class::Semismooth, self.has_tie || self.has_reciprocal),
        ];
        refutations
            .into_iter()
            .filter_map(|(class, is_refuted)| is_refuted.then_some(class))
            .collect()
    }
}
