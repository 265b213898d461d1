//! Which searches suit an instance, by its structure alone, and what they share.

use vcsp_core::{Halt, Instance, Rng};
use vcsp_search::internal::{
    ClauseSearch, Flips, Method, Population, Quadratic, Range, Replicated, Thermostat,
    WeightedClauses,
};

use crate::reduce::{Reduced, Space, with_terms};
use crate::sat::soft_costs;
use crate::structure::Constraints;

/// A search, and how much it is trusted before any has shown what it can do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Tour,
    Swaps,
    Exchanges,
    Clauses,
    Population,
    Flips(Range),
    Replicated,
}

impl Kind {
    pub fn prior(self) -> f64 {
        match self {
            Self::Clauses => 6.0,
            Self::Tour | Self::Swaps | Self::Exchanges => 4.0,
            Self::Population => 2.0,
            Self::Flips(_) | Self::Replicated => 1.0,
        }
    }

    /// Whether it gains by crossing its best state with another worker's.
    pub fn recombines(self) -> bool {
        matches!(self, Self::Population | Self::Replicated)
    }
}

/// What all workers' searches read.
pub struct Shared<'a> {
    pub reduced: &'a Reduced<'a>,
    pub constraints: Option<(Constraints, Space)>,
    quadratic: Option<Quadratic>,
    thermostat: Option<Thermostat>,
    clauses: Option<WeightedClauses>,
    pub size: usize,
}

pub fn size(instance: &Instance) -> usize {
    with_terms!(instance, terms => terms.size())
}

impl<'a> Shared<'a> {
    /// Once halted, it prepares nothing more.
    pub fn new(
        reduced: &'a Reduced<'a>,
        constraints: Option<(Constraints, Space)>,
        halt: &Halt,
    ) -> Self {
        let original = reduced.original;
        let goes_on = || halt.check().is_ok();
        let has_hard = original
            .clauses()
            .filter(|clauses| !clauses.hard.is_empty());
        Self {
            constraints,
            quadratic: (reduced.is_binary() && goes_on())
                .then(|| with_terms!(reduced.rest, terms => Quadratic::new(terms, false))),
            thermostat: reduced
                .spins
                .as_ref()
                .filter(|_| goes_on())
                .map(|spins| Thermostat::new(&spins.steering)),
            clauses: has_hard.filter(|_| goes_on()).map(|clauses| {
                let costs = soft_costs(clauses, original.units()).0;
                WeightedClauses::new(
                    original.variable_count(),
                    clauses.hard.iter(),
                    costs.into_iter().zip(clauses.soft.iter()),
                )
            }),
            size: size(original),
            reduced,
        }
    }

    pub fn has_penalties(&self) -> bool {
        self.constraints.is_some() || self.clauses.is_some()
    }

    /// The searches to run, the likeliest first.
    pub fn kinds(&self) -> Vec<Kind> {
        let constraints = self.constraints.as_ref().map(|found| &found.0);
        let suits = [
            (
                Kind::Tour,
                matches!(
                    constraints,
                    Some(Constraints::Permutation { tour: Some(_), .. })
                ),
            ),
            (
                Kind::Swaps,
                matches!(constraints, Some(Constraints::Permutation { .. })),
            ),
            (
                Kind::Exchanges,
                matches!(constraints, Some(Constraints::Counts(_))),
            ),
            (Kind::Clauses, self.clauses.is_some()),
            (Kind::Population, self.thermostat.is_some()),
            (Kind::Flips(Range::Narrow), self.quadratic.is_some()),
            (Kind::Flips(Range::Wide), self.quadratic.is_some()),
            (Kind::Replicated, !self.reduced.is_binary()),
        ];
        suits
            .into_iter()
            .filter(|entry| entry.1)
            .map(|entry| entry.0)
            .collect()
    }

    pub fn space(&self, kind: Kind) -> Space {
        match kind {
            Kind::Tour | Kind::Swaps | Kind::Exchanges => self
                .constraints
                .as_ref()
                .map_or(Space::Rest, |found| found.1),
            Kind::Clauses => Space::Original,
            Kind::Population => Space::Spins,
            Kind::Flips(_) | Kind::Replicated => Space::Rest,
        }
    }

    /// `None` if the kind is not among those that suit.
    pub fn start(&self, kind: Kind, rng: Rng) -> Option<Box<dyn Method + '_>> {
        Some(match kind {
            Kind::Tour | Kind::Swaps | Kind::Exchanges => {
                self.constraints.as_ref()?.0.search(kind == Kind::Tour, rng)
            }
            Kind::Clauses => Box::new(ClauseSearch::new(self.clauses.as_ref()?, rng)),
            Kind::Population => Box::new(Population::new(
                &self.reduced.spins.as_ref()?.steering,
                self.thermostat.as_ref()?,
                rng,
            )),
            Kind::Flips(range) => Box::new(Flips::new(self.quadratic.as_ref()?, range, rng)),
            Kind::Replicated => Box::new(Replicated::new(
                &self.reduced.rest,
                size(&self.reduced.rest),
                rng,
            )),
        })
    }
}
