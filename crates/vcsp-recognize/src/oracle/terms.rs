//! The oracle for a sum of terms, which tries the cheapest method that applies.

use std::borrow::Cow;
use std::sync::OnceLock;

use vcsp_core::internal::Terms;
use vcsp_core::{Face, Weight};

use super::field::Field;
use super::{Answer, Oracle, linear};
use crate::budget::{Exhausted, Meter};
use crate::oracle::solvers::Inequalities;

const CORNERS: [[bool; 2]; 4] = [[false, false], [false, true], [true, false], [true, true]];

/// Tries intervals, then subset sums if the variables are in no higher term, then inequalities.
pub(super) struct TermsOracle<'a, W> {
    terms: &'a Terms<W>,
    /// Whether intervals show that a variable's field never reaches 0.
    is_steady: Vec<bool>,
    /// Filled in on demand. Empty for a binary instance.
    fields: Vec<OnceLock<Field<'a, W>>>,
}

impl<'a, W: Weight> TermsOracle<'a, W> {
    pub fn new(terms: &'a Terms<W>) -> Self {
        let is_steady = (0..terms.variable_count())
            .map(|i| terms.field_range(i).sign().is_some())
            .collect();
        let count = if terms.higher().is_empty() {
            0
        } else {
            terms.variable_count()
        };
        Self {
            terms,
            is_steady,
            fields: vec![OnceLock::new(); count],
        }
    }

    fn is_linear(&self, variable: usize) -> bool {
        self.terms.memberships(variable).is_empty()
    }

    fn field(&self, variable: usize) -> Cow<'_, Field<'a, W>> {
        let make = || Field::new(self.terms, variable);
        self.fields.get(variable).map_or_else(
            || Cow::Owned(make()),
            |field| Cow::Borrowed(field.get_or_init(make)),
        )
    }

    /// Requires that flipping `to` from `to_bit` improves with `from` at `from_bit`, and only there.
    fn require_arc(
        &self,
        system: &mut Inequalities<W>,
        [(from, from_bit), (to, to_bit)]: [(usize, bool); 2],
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        let field = self.field(to);
        let mut add_gain = |system: &mut Inequalities<W>, before: bool| {
            field.add_to(
                system,
                to_bit == before,
                |i| (i == from).then_some(from_bit == before),
                meter,
            )
        };
        add_gain(system.at_least(1), true)?;
        add_gain(system.at_least(0), false)?;
        // Their sum is implied, but most atoms cancel in it, so it prunes far sooner.
        add_gain(system.at_least(1), true)?;
        add_gain(system, false)
    }

    fn find_arcs(&self, [i, j]: [usize; 2], reciprocal: bool, meter: &mut Meter) -> Answer {
        for [i_bit, j_bit] in CORNERS {
            let mut system = Inequalities::new();
            self.require_arc(&mut system, [(i, i_bit), (j, j_bit)], meter)?;
            if reciprocal {
                self.require_arc(&mut system, [(j, j_bit), (i, i_bit)], meter)?;
            }
            if let Some(background) = system.solve(meter)? {
                return Ok(Some(background.with([(i, i_bit), (j, j_bit)])));
            }
        }
        Ok(None)
    }
}

impl<W: Weight> Oracle for TermsOracle<'_, W> {
    fn against(&self, variable: usize, bit: bool, face: &Face, meter: &mut Meter) -> Answer {
        if self.is_linear(variable) {
            return Ok(linear::against(self.terms, variable, bit, face));
        }
        let mut system = Inequalities::new();
        self.field(variable)
            .add_to(system.at_least(0), bit, |i| face.get(i), meter)?;
        system.solve(meter)
    }

    fn tie(&self, variable: usize, meter: &mut Meter) -> Answer {
        if self.is_steady[variable] {
            return Ok(None);
        }
        if self.is_linear(variable) {
            return linear::tie(self.terms, variable, meter);
        }
        let mut system = Inequalities::new();
        for negate in [false, true] {
            self.field(variable)
                .add_to(system.at_least(0), negate, |_| None, meter)?;
        }
        system.solve(meter)
    }

    fn unsteady_pairs(&self) -> Box<dyn Iterator<Item = [usize; 2]> + '_> {
        let later = move |i: usize| {
            self.terms
                .neighbours(i)
                .into_iter()
                .filter(move |&j| j > i && !self.is_steady[j])
                .map(move |j| [i, j])
        };
        Box::new(
            (0..self.is_steady.len())
                .filter(|&i| !self.is_steady[i])
                .flat_map(later),
        )
    }

    fn arc_cost(&self, from: usize, to: usize) -> usize {
        if self.is_steady[to] {
            0
        } else if self.is_linear(to) {
            self.terms.edges(to).len()
        } else {
            self.field(to).cost_for(from)
        }
    }

    fn arc(&self, from: usize, to: usize, meter: &mut Meter) -> Answer {
        if self.arc_cost(from, to) == 0 {
            Ok(None)
        } else if self.is_linear(to) {
            linear::arc(self.terms, from, to, meter)
        } else {
            self.find_arcs([from, to], false, meter)
        }
    }

    fn reciprocal(&self, [i, j]: [usize; 2], meter: &mut Meter) -> Answer {
        if self.is_linear(i) && self.is_linear(j) {
            linear::reciprocal(self.terms, [i, j], meter)
        } else {
            self.find_arcs([i, j], true, meter)
        }
    }
}
