//! A variable's field at any arity, in the form that the inequality solver takes.

use vcsp_core::internal::{Terms, Window};
use vcsp_core::{Literal, TermKind, Weight};

use crate::budget::{Exhausted, Meter};
use crate::oracle::solvers::Inequalities;

/// A function with the same sign everywhere as a variable's field: a constant plus weighted atoms.
#[derive(Clone)]
pub(super) struct Field<'a, W> {
    variable: usize,
    constant: W,
    summands: Vec<(W, Atom<'a>)>,
}

/// What a term comes to when the field's own variable is left out.
#[derive(Clone, Copy)]
enum Atom<'a> {
    Variable(usize),
    Term(TermKind, &'a [Literal]),
}

impl<'a, W: Weight> Field<'a, W> {
    pub fn new(terms: &'a Terms<W>, variable: usize) -> Self {
        let mut constant = terms.unaries()[variable].clone();
        let edges = terms.edges(variable).iter();
        let mut summands: Vec<_> = edges
            .map(|edge| (edge.weight.clone(), Atom::Variable(edge.to as usize)))
            .collect();
        for &(index, literal) in terms.memberships(variable) {
            let term = &terms.higher()[index as usize];
            let weight = if term.kind == TermKind::Parity {
                constant += &term.weight;
                -term.weight.plus(&term.weight)
            } else {
                term.weight.negated_if(!literal.bit())
            };
            summands.push((weight, Atom::Term(term.kind, &term.literals)));
        }
        Self {
            variable,
            constant,
            summands,
        }
        .simplified(terms.field_range(variable))
    }

    /// Where the heaviest atom settles the sign alone, only that atom is kept. `range` is the field's.
    fn simplified(self, mut range: Window<W>) -> Self {
        let Some(top) = (0..self.summands.len()).max_by_key(|&k| self.summands[k].0.abs()) else {
            return self;
        };
        let (weight, atom) = &self.summands[top];
        range.settle(weight, false);
        let sign = |shift: &W| {
            let least = range.low.plus(shift).signum();
            (least == range.high.plus(shift).signum()).then_some(least)
        };
        let (Some(without), Some(with)) = (sign(&W::zero()), sign(weight)) else {
            return self;
        };
        let summands = if with == without {
            Vec::new()
        } else {
            vec![(with.minus(&without), *atom)]
        };
        Self {
            variable: self.variable,
            constant: without,
            summands,
        }
    }

    /// The number of atoms, or 0 if the field is quickly seen not to depend on `other`.
    pub fn cost_for(&self, other: usize) -> usize {
        match self.summands[..] {
            [(_, Atom::Variable(only))] => usize::from(only == other),
            [(_, Atom::Term(_, literals))] => usize::from(
                literals
                    .binary_search_by_key(&other, |l| l.variable())
                    .is_ok(),
            ),
            _ => self.summands.len(),
        }
    }

    /// Adds the field, or its negation, to the latest inequality, with some variables pinned.
    pub fn add_to(
        &self,
        system: &mut Inequalities<W>,
        negate: bool,
        pinned: impl Fn(usize) -> Option<bool>,
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        system.add_constant(&self.constant.negated_if(negate));
        for (weight, atom) in &self.summands {
            let (kind, literals) = match *atom {
                Atom::Variable(other) => (TermKind::Product, &[Literal::new(other, true)][..]),
                Atom::Term(kind, literals) => (kind, literals),
            };
            meter.spend(16 + 4 * literals.len())?;
            let others = literals
                .iter()
                .copied()
                .filter(|literal| literal.variable() != self.variable);
            system.add_atom(weight.negated_if(negate), kind, others, &pinned);
        }
        Ok(())
    }
}
