//! An instance on variables with named values.

use std::sync::Arc;

use num_bigint::BigInt;

use super::costs::Costs;
use super::genotypes::Genotypes;
use super::program::{Program, ranked::Ranked};
use super::{Moves, Point, Variables};

use crate::constraints::Constraints;
use crate::error::{Error, excerpt};
use crate::number::units::{Sense, Units};
use crate::number::value::Value;
use crate::number::weight::{Weight, capped_tolerance};

/// An exact function of variables with named values: a sum of cost tables, a table of measurements, or
/// an integer [`Program`].
#[derive(Clone, Debug)]
pub struct DomainInstance {
    pub(super) variables: Arc<Variables>,
    pub(super) units: Units,
    pub(super) model: AnyDomainModel,
    pub(crate) constraints: Option<Arc<Constraints>>,
    pub(super) program: Option<Arc<Program>>,
    start: Option<Point>,
    moves: Moves,
    tolerance: Value,
}

/// Measurements, as integers to maximise.
#[derive(Clone, Debug)]
#[doc(hidden)]
pub struct Rows<W> {
    pub genotypes: Arc<Genotypes>,
    pub fitness: Vec<W>,
    pub tolerance: W,
}

impl<W: Weight> Rows<W> {
    pub fn new(genotypes: Arc<Genotypes>, fitness: Vec<W>) -> Self {
        Self {
            genotypes,
            fitness,
            tolerance: W::zero(),
        }
    }

    /// A neighbour must be fitter than this for the move to improve.
    #[inline]
    pub fn bar(&self, row: usize) -> W {
        self.fitness[row].plus(&self.tolerance)
    }

    pub fn is_peak(&self, row: usize, moves: Moves) -> bool {
        let bar = self.bar(row);
        let mut is_peak = true;
        self.genotypes
            .for_each_neighbour(row, moves, |_, _, other| {
                is_peak &= self.fitness[other] <= bar
            });
        is_peak
    }

    /// The rows from least fit to fittest, so that every improving move goes to a later one.
    pub fn ascending(&self) -> Vec<u32> {
        let mut keyed: Vec<(W, u32)> = self.fitness.iter().cloned().zip(0..).collect();
        keyed.sort_unstable();
        keyed.into_iter().map(|(_, row)| row).collect()
    }

    /// For each place in `ascending`, the first place that is fitter by more than the tolerance.
    pub fn first_fitter(&self, ascending: &[u32]) -> Vec<u32> {
        let sorted: Vec<&W> = ascending
            .iter()
            .map(|&row| &self.fitness[row as usize])
            .collect();
        let mut place = 0;
        let advance = |own: &&W| {
            let bar = own.plus(&self.tolerance);
            while sorted.get(place).is_some_and(|&other| *other <= bar) {
                place += 1;
            }
            place as u32
        };
        sorted.iter().map(advance).collect()
    }

    /// The fittest row; among equals, that of the first point.
    pub fn fittest(&self) -> Option<usize> {
        let best = self.fitness.iter().max()?;
        let mut equals = (0..self.fitness.len())
            .filter(|&row| self.fitness[row] == *best)
            .peekable();
        let first = equals.next()?;
        if equals.peek().is_none() {
            return Some(first);
        }
        equals
            .chain([first])
            .min_by_key(|&row| self.genotypes.point(row))
    }
}

#[derive(Clone, Debug)]
#[doc(hidden)]
pub enum DomainModel<W> {
    Costs(Costs<W>),
    Rows(Rows<W>),
    Ranked(Box<Ranked<W>>),
}

impl<W: Weight> DomainModel<W> {
    fn negate(&mut self) {
        let weights: Box<dyn Iterator<Item = &mut W>> = match self {
            Self::Costs(costs) => Box::new(costs.weights_mut()),
            Self::Rows(rows) => Box::new(rows.fitness.iter_mut()),
            Self::Ranked(ranked) => Box::new(ranked.weights.iter_mut()),
        };
        for weight in weights {
            *weight = -std::mem::take(weight);
        }
    }
}

#[derive(Clone, Debug)]
#[doc(hidden)]
pub enum AnyDomainModel {
    I64(DomainModel<i64>),
    I128(DomainModel<i128>),
    Big(DomainModel<BigInt>),
}

/// Evaluates an expression on what an `AnyDomainModel` holds, whatever its width.
#[doc(hidden)]
#[macro_export]
macro_rules! at_domain_width {
    ($held:expr, $name:ident => $body:expr) => {
        match $held {
            $crate::internal::AnyDomainModel::I64($name) => $body,
            $crate::internal::AnyDomainModel::I128($name) => $body,
            $crate::internal::AnyDomainModel::Big($name) => $body,
        }
    };
}

/// Makes an `AnyDomainModel` of at least a given width from an expression that is generic in its weight.
macro_rules! domain_model_of_width {
    ($width:expr, $model:expr) => {
        match $width {
            $crate::WeightType::I32 | $crate::WeightType::I64 => {
                $crate::internal::AnyDomainModel::I64($model)
            }
            $crate::WeightType::I128 => $crate::internal::AnyDomainModel::I128($model),
            $crate::WeightType::Big => $crate::internal::AnyDomainModel::Big($model),
        }
    };
}
pub(super) use domain_model_of_width;

/// A weight, and the variables' values at which it counts.
type Entry = (Value, Vec<(usize, u16)>);

impl DomainInstance {
    pub(super) fn new(variables: Arc<Variables>, units: Units, model: AnyDomainModel) -> Self {
        Self {
            variables,
            units,
            model,
            constraints: None,
            program: None,
            start: None,
            moves: Moves::Any,
            tolerance: Value::ZERO,
        }
    }

    /// The variables and their values.
    pub fn variables(&self) -> &Variables {
        &self.variables
    }

    /// Whether greater or lesser values are better.
    pub fn sense(&self) -> Sense {
        self.units.sense
    }

    /// The same values, with this sense.
    pub fn with_sense(mut self, sense: Sense) -> Self {
        if sense != self.units.sense {
            self.units.sense = sense;
            // The penalties now reward what the constraints forbid.
            self.constraints = None;
            at_domain_width!(&mut self.model, model => model.negate());
        }
        self
    }

    /// The point that searches start from by default, if the instance has one.
    pub fn start(&self) -> Option<&Point> {
        self.start.as_ref()
    }

    /// The same instance, with this start.
    ///
    /// # Errors
    /// If the point does not fit the variables.
    pub fn with_start(mut self, start: Option<Point>) -> Result<Self, Error> {
        if let Some(start) = &start {
            self.variables.check(start)?;
        }
        self.start = start;
        Ok(self)
    }

    /// Which moves there are.
    pub fn moves(&self) -> Moves {
        self.moves
    }

    /// The same values, with these moves.
    pub fn with_moves(self, moves: Moves) -> Self {
        Self { moves, ..self }
    }

    /// The greatest difference between neighbouring genotypes that counts as a tie.
    pub fn tolerance(&self) -> &Value {
        &self.tolerance
    }

    /// The same table, where neighbours that differ by at most `tolerance` are tied.
    ///
    /// # Errors
    /// If the tolerance is negative, or is positive and this is not a table.
    pub fn with_tolerance(mut self, tolerance: Value) -> Result<Self, Error> {
        if tolerance.is_negative() || !(self.is_table() || tolerance.is_zero()) {
            return Err(Error::BadTolerance);
        }
        let units = tolerance.big_units(self.units.places);
        // No difference passes twice the largest value, and a value plus three times that still fits.
        at_domain_width!(&mut self.model, model => if let DomainModel::Rows(rows) = model {
            rows.tolerance = capped_tolerance(units, &rows.fitness, 3);
        });
        self.tolerance = tolerance;
        Ok(self)
    }

    /// The value of a point, in the instance's own sense and units.
    ///
    /// # Errors
    /// If the point does not fit the variables, or is a table's gap.
    pub fn value(&self, point: &Point) -> Result<Value, Error> {
        self.variables.check(point)?;
        at_domain_width!(&self.model, model => match model {
            DomainModel::Costs(costs) => Ok(self.units.value(&costs.fitness(&self.variables, point))),
            DomainModel::Ranked(ranked) => Ok(self.units.value(&ranked.fitness(point))),
            DomainModel::Rows(rows) => match rows.genotypes.find(point) {
                Some(row) => Ok(self.units.value(&rows.fitness[row])),
                None => Err(Error::Unmeasured(excerpt(&self.variables.spell(point)))),
            },
        })
    }

    /// Whether this is a table of measurements.
    pub fn is_table(&self) -> bool {
        self.genotypes().is_some()
    }

    /// The number of a table's measured genotypes. 0 for a sum.
    pub fn measured_count(&self) -> usize {
        self.genotypes().map_or(0, |genotypes| genotypes.len())
    }

    /// Whether this is a table that lacks some genotypes.
    pub fn has_gaps(&self) -> bool {
        self.is_table()
            && self
                .variables
                .assignments_up_to(self.measured_count())
                .is_none()
    }

    /// A table's measured genotypes with their values, in the order that they were given. Empty for a sum.
    pub fn measurements(&self) -> Box<dyn Iterator<Item = (Point, Value)> + '_> {
        at_domain_width!(&self.model, model => match model {
            DomainModel::Costs(_) | DomainModel::Ranked(_) => Box::new(std::iter::empty()),
            DomainModel::Rows(rows) => {
                let points = (0..rows.fitness.len()).map(|row| rows.genotypes.point(row));
                Box::new(points.zip(rows.fitness.iter().map(|fitness| self.units.value(fitness))))
            }
        })
    }

    /// A table's values in floating point, in the order that they were given. Empty for a sum.
    #[doc(hidden)]
    pub fn measured_floats(&self) -> Vec<f64> {
        at_domain_width!(&self.model, model => match model {
            DomainModel::Costs(_) | DomainModel::Ranked(_) => Vec::new(),
            DomainModel::Rows(rows) => rows.fitness.iter().map(|fitness| self.units.value(fitness).to_f64()).collect(),
        })
    }

    /// A sum's weights that are not 0, each with the variables' values at which it counts. Empty for a table
    /// or a [`program`](Self::program).
    ///
    /// The constant comes first, and entries on the same variables come together.
    pub fn entries(&self) -> Box<dyn Iterator<Item = Entry> + '_> {
        at_domain_width!(&self.model, model => match model {
            DomainModel::Costs(costs) => Box::new(self.list(costs).filter(|(weight, _)| !weight.is_zero())),
            DomainModel::Rows(_) | DomainModel::Ranked(_) => Box::new(std::iter::empty()),
        })
    }

    fn list<'a, W: Weight>(&'a self, costs: &'a Costs<W>) -> impl Iterator<Item = Entry> + 'a {
        let entries = costs
            .entries(&self.variables)
            .map(|(weight, settings)| (self.units.difference(weight), settings));
        std::iter::once((self.units.constant.clone(), Vec::new())).chain(entries)
    }

    /// The number of variables in each of a sum's cost tables on two or more. Empty for a table.
    pub fn arities(&self) -> Vec<usize> {
        at_domain_width!(&self.model, model => match model {
            DomainModel::Costs(costs) => {
                let listed = costs.listed.iter().map(|table| table.scope.len());
                costs.pairs().map(|_| 2).chain(listed).collect()
            }
            DomainModel::Rows(_) => Vec::new(),
            DomainModel::Ranked(ranked) => ranked.arities(),
        })
    }

    #[doc(hidden)]
    pub fn genotypes(&self) -> Option<&Arc<Genotypes>> {
        at_domain_width!(&self.model, model => match model {
            DomainModel::Costs(_) | DomainModel::Ranked(_) => None,
            DomainModel::Rows(rows) => Some(&rows.genotypes),
        })
    }

    #[doc(hidden)]
    pub fn constraints(&self) -> Option<&Constraints> {
        self.constraints.as_deref()
    }

    #[doc(hidden)]
    pub fn units(&self) -> &Units {
        &self.units
    }

    #[doc(hidden)]
    pub fn model(&self) -> &AnyDomainModel {
        &self.model
    }
}

impl<W: Weight> DomainModel<W> {
    /// More than the magnitude of any gain.
    pub fn gain_bound(&self) -> W {
        let most = match self {
            Self::Costs(costs) => costs.magnitude(),
            Self::Ranked(ranked) => ranked.magnitude.clone(),
            Self::Rows(rows) => rows.fitness.iter().map(W::abs).max().unwrap_or_default(),
        };
        most.plus(&most) + W::one()
    }
}
