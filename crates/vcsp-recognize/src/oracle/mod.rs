//! The local questions that every class comes down to, for sums of terms and for tables.
//!
//! A variable's *field* is the change in fitness when it goes from 0 to 1. There is an arc `j -> i`
//! exactly when flipping `j` can change the three-valued sign of the field of `i`.

mod field;
mod linear;
mod solvers;
mod table;
mod terms;

use vcsp_core::internal::Model;
use vcsp_core::{Face, Instance, at_width};

use crate::budget::{Exhausted, Meter};
use crate::classes::verdict::{Background, Wavering};

/// A witness, or `None` if there is none.
pub(crate) type Answer<T = Background> = Result<Option<T>, Exhausted>;

pub(crate) trait Oracle: Sync {
    /// A background on `face` where `bit` is not strictly better for `variable` than the other bit.
    fn against(&self, variable: usize, bit: bool, face: &Face, meter: &mut Meter) -> Answer;

    fn tie(&self, variable: usize, meter: &mut Meter) -> Answer;

    /// The pairs that may have arcs both ways: all but some with a variable whose sign is constant.
    fn unsteady_pairs(&self) -> Box<dyn Iterator<Item = [usize; 2]> + '_>;

    /// About the work of looking for an arc. 0 means that the arc is ruled out already.
    fn arc_cost(&self, from: usize, to: usize) -> usize;

    /// An assignment where flipping `to` improves, but not after flipping `from`.
    fn arc(&self, from: usize, to: usize, meter: &mut Meter) -> Answer;

    /// An assignment that witnesses both arcs.
    fn reciprocal(&self, pair: [usize; 2], meter: &mut Meter) -> Answer;

    /// The bit that `variable` strictly prefers everywhere on `face`, or the proof that it has none.
    fn preference(
        &self,
        variable: usize,
        face: &Face,
        meter: &mut Meter,
    ) -> Result<Result<bool, Wavering>, Exhausted> {
        let Some(against_zero) = self.against(variable, false, face, meter)? else {
            return Ok(Ok(false));
        };
        let against_one = self.against(variable, true, face, meter)?;
        Ok(against_one.map_or(Ok(true), |against_one| {
            Err(Wavering {
                variable,
                against_zero,
                against_one,
            })
        }))
    }

    /// As `reciprocal`, for a pair whose arcs are not known. Either question can be the easy one.
    fn any_reciprocal(&self, pair @ [i, j]: [usize; 2], meter: &mut Meter) -> Answer {
        if self.arc_cost(i, j) == 0 || self.arc_cost(j, i) == 0 {
            return Ok(None);
        }
        if let Some(answer) = meter.attempt(|meter| self.reciprocal(pair, meter)) {
            return Ok(answer);
        }
        self.both_arcs(pair, meter)?
            .map_or(Ok(None), |_| self.reciprocal(pair, meter))
    }

    /// Witnesses of the forward and the backward arc. The cheaper goes first, as one absence is enough.
    fn both_arcs(&self, [i, j]: [usize; 2], meter: &mut Meter) -> Answer<[Background; 2]> {
        let backward_first = self.arc_cost(j, i) < self.arc_cost(i, j);
        let (from, to) = if backward_first { (j, i) } else { (i, j) };
        let Some(first) = self.arc(from, to, meter)? else {
            return Ok(None);
        };
        Ok(self.arc(to, from, meter)?.map(|second| {
            if backward_first {
                [second, first]
            } else {
                [first, second]
            }
        }))
    }
}

pub(crate) fn oracle(instance: &Instance) -> Box<dyn Oracle + '_> {
    at_width!(AnyModel, instance.model(), model => match model {
        Model::Terms(terms) => Box::new(terms::TermsOracle::new(terms)),
        Model::Table(table) => Box::new(table::TableOracle(table)),
    })
}
