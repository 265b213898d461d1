//! Which of a block's flips improve, in each of its states.

use std::cmp::Ordering;

use vcsp_core::internal::Model;
use vcsp_core::{Assignment, Instance, Weight, at_width};

/// The signs of an instance's gains. It is not a table with gaps.
pub(super) trait Signs {
    /// Whether `variable` is better at 1 than at 0, where the others are as in `at`.
    fn sign(&self, variable: usize, at: &Assignment) -> Ordering;

    /// About the operations of one `sign`.
    fn cost(&self, variable: usize) -> usize;

    /// For each state of `members`, the first in bit 0, a mask of the improving flips among the first `size`.
    /// The other variables are as in `at`, which is left as it was.
    fn improving(&self, members: &[u32], size: usize, at: &mut Assignment) -> Vec<u32> {
        let mut masks = vec![0; 1 << members.len()];
        let mut state = members.iter().rfold(0, |state, &member| {
            state << 1 | usize::from(at[member as usize])
        });
        for step in 1..=masks.len() {
            for (place, &variable) in members[..size]
                .iter()
                .enumerate()
                .filter(|(place, _)| state >> place & 1 == 0)
            {
                let sign = self.sign(variable as usize, at);
                masks[state] |= u32::from(sign.is_gt()) << place;
                masks[state | 1 << place] |= u32::from(sign.is_lt()) << place;
            }
            // A Gray code, whose last step leads back to the first state.
            let place = (step.trailing_zeros() as usize).min(members.len() - 1);
            at.flip(members[place] as usize);
            state ^= 1 << place;
        }
        masks
    }

    /// About the operations of `improving`.
    fn cost_of_states(&self, members: &[u32], size: usize) -> usize {
        let each: usize = members[..size]
            .iter()
            .map(|&variable| self.cost(variable as usize))
            .sum();
        each.saturating_mul(1 << members.len().min(40))
    }
}

pub(super) fn signs(instance: &Instance) -> &dyn Signs {
    at_width!(AnyModel, instance.model(), model => model)
}

impl<W: Weight> Signs for Model<W> {
    fn sign(&self, variable: usize, at: &Assignment) -> Ordering {
        let terms = match self {
            Self::Table(table) => {
                return table
                    .gain(at.cell() & !(1 << variable), variable)
                    .unwrap_or_default()
                    .cmp(&W::zero());
            }
            Self::Terms(terms) => terms,
        };
        let mut field = terms.unaries()[variable].clone();
        for edge in terms
            .edges(variable)
            .iter()
            .filter(|edge| at[edge.to as usize])
        {
            field += &edge.weight;
        }
        for &(index, own) in terms.memberships(variable) {
            let term = &terms.higher()[index as usize];
            let mut others = term
                .literals
                .iter()
                .filter(|literal| **literal != own)
                .map(|literal| literal.holds(at[literal.variable()]));
            match term.kind {
                vcsp_core::TermKind::Parity => {
                    field += &term
                        .weight
                        .negated_if(others.fold(!own.bit(), |odd, holds| odd != holds))
                }
                _ if others.all(|holds| holds) => field += &term.weight.negated_if(!own.bit()),
                _ => {}
            }
        }
        field.cmp(&W::zero())
    }

    fn cost(&self, variable: usize) -> usize {
        match self {
            Self::Table(_) => 1,
            Self::Terms(terms) => {
                1 + terms.edges(variable).len() + 4 * terms.memberships(variable).len()
            }
        }
    }
}
