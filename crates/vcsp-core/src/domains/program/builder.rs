//! Making an integer program, and choosing the penalty and the width that its instance computes in.

use std::sync::Arc;

use num_bigint::BigInt;
use num_traits::Signed;

use super::ranked::{Ranked, WholeRow};
use super::{Integers, Program, Row};
use crate::domains::instance::{DomainModel, domain_model_of_width};
use crate::domains::{DomainInstance, MAX_VALUES, Variables};
use crate::error::{Error, excerpt};
use crate::instance::names::Names;
use crate::instance::term::Literal;
use crate::lists::Lists;
use crate::number::digits::Digits;
use crate::number::units::Units;
use crate::{Sense, Value, WeightType};

/// With more factors, a product of integers could be too long to be of any use.
const MOST_INTEGER_FACTORS: usize = 16;

/// Makes an instance from an objective and linear constraints on bounded integers.
///
/// ```
/// use vcsp_core::domains::ProgramBuilder;
///
/// // Minimise -3x - 2n, where 2x + n is at most 4.
/// let mut builder = ProgramBuilder::new([("x", 0..=1), ("n", 0..=5)])?;
/// builder.add(-3, &[0])?.add(-2, &[1])?;
/// builder.constrain("capacity", [(0, 2), (1, 1)], None, Some(4.into()))?;
/// let instance = builder.build()?;
/// let point = "1,3".parse()?;
/// assert_eq!(instance.objective_of(&instance.value(&point)?), (-9).into());
/// assert_eq!(instance.program().unwrap().broken(&point).count(), 1);
/// # Ok::<(), vcsp_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct ProgramBuilder {
    names: Names,
    integers: Vec<Integers>,
    weights: Vec<Value>,
    factors: Lists<Literal>,
    rows: Vec<Row>,
    sense: Sense,
    objective_digits: Digits,
    row_digits: Digits,
}

impl Integers {
    pub fn between(name: &str, first: i64, last: i64) -> Result<Self, Error> {
        let size = usize::try_from((i128::from(last) - i128::from(first) + 1).max(0))
            .unwrap_or(usize::MAX);
        if !(1..=MAX_VALUES).contains(&size) {
            return Err(Error::DomainSize {
                variable: excerpt(name),
                size,
            });
        }
        Ok(Self {
            first,
            step: 1,
            count: size as u16,
        })
    }
}

impl ProgramBuilder {
    /// A program to minimise, on variables with these names and ranges.
    ///
    /// # Errors
    /// If a name repeats, or a range is empty or has over [`MAX_VALUES`] integers.
    pub fn new<N: AsRef<str>>(
        variables: impl IntoIterator<Item = (N, std::ops::RangeInclusive<i64>)>,
    ) -> Result<Self, Error> {
        let mut names = Vec::new();
        let mut integers = Vec::new();
        for (name, range) in variables {
            integers.push(Integers::between(
                name.as_ref(),
                *range.start(),
                *range.end(),
            )?);
            names.push(name);
        }
        Ok(Self::with_names(Names::checked(names)?, integers))
    }

    pub(crate) fn with_names(names: Names, integers: Vec<Integers>) -> Self {
        Self {
            names,
            integers,
            weights: Vec::new(),
            factors: Lists::new(),
            rows: Vec::new(),
            sense: Sense::Minimize,
            objective_digits: Digits::default(),
            row_digits: Digits::default(),
        }
    }

    /// Sets whether greater or lesser objectives are better.
    pub fn sense(&mut self, sense: Sense) -> &mut Self {
        self.sense = sense;
        self
    }

    /// Adds a weight times a product of variables to the objective. A square names its variable twice.
    ///
    /// # Errors
    /// If a variable does not exist, or the weight would pass the limit on digits.
    pub fn add(
        &mut self,
        weight: impl Into<Value>,
        variables: &[usize],
    ) -> Result<&mut Self, Error> {
        for &variable in variables {
            self.check(variable)?;
        }
        self.add_product(
            weight.into(),
            &Vec::from_iter(
                variables
                    .iter()
                    .map(|&variable| Literal::new(variable, true)),
            ),
        )
    }

    pub(crate) fn add_product(
        &mut self,
        weight: Value,
        factors: &[Literal],
    ) -> Result<&mut Self, Error> {
        let mut factors = factors.to_vec();
        factors.sort_unstable();
        factors
            .last()
            .map(|last| self.check(last.variable()))
            .transpose()?;
        let is_bit = |factor: &Literal| self.integers[factor.variable()] == Integers::BIT;
        factors.dedup_by(|a, b| a == b && is_bit(a));
        if factors.iter().filter(|factor| !is_bit(factor)).count() > MOST_INTEGER_FACTORS {
            return Err(Error::Unconvertible(
                "a term is over the limit of 16 integer factors",
            ));
        }
        self.objective_digits.admit(&weight)?;
        if !weight.is_zero() {
            self.weights.push(weight);
            self.factors.push(factors);
        }
        Ok(self)
    }

    /// Adds the constraint that a sum of weighted variables lies between two limits. `None` is no limit.
    ///
    /// # Errors
    /// If a variable does not exist, or a number would pass the limit on digits.
    pub fn constrain<V: Into<Value>>(
        &mut self,
        name: impl Into<String>,
        terms: impl IntoIterator<Item = (usize, V)>,
        lower: Option<Value>,
        upper: Option<Value>,
    ) -> Result<&mut Self, Error> {
        let mut terms: Vec<(usize, Value)> = terms
            .into_iter()
            .map(|(variable, weight)| (variable, weight.into()))
            .collect();
        terms.sort_by_key(|term| term.0);
        terms.last().map(|last| self.check(last.0)).transpose()?;
        for number in terms.iter().map(|term| &term.1).chain(&lower).chain(&upper) {
            self.row_digits.admit(number)?;
        }
        terms.dedup_by(|(variable, weight), (kept_variable, kept)| {
            if variable == kept_variable {
                *kept = &*kept + weight;
            }
            variable == kept_variable
        });
        terms.retain(|term| !term.1.is_zero());
        self.rows.push(Row {
            name: name.into(),
            terms,
            lower,
            upper,
        });
        Ok(self)
    }

    fn check(&self, variable: usize) -> Result<(), Error> {
        self.integers
            .get(variable)
            .map(drop)
            .ok_or(Error::NoSuchVariable(variable))
    }

    /// As `build`, but with no constraints and nothing but bits it gives a Boolean instance.
    #[cfg(feature = "formats")]
    pub(crate) fn build_simplest(self) -> Result<crate::domains::AnyInstance, Error> {
        if !self.rows.is_empty() || self.integers.iter().any(|&own| own != Integers::BIT) {
            return Ok(self.build()?.into());
        }
        let mut builder = crate::Builder::with_names(self.names);
        for (term, weight) in self.weights.into_iter().enumerate() {
            builder.add_product(weight, self.factors.get(term))?;
        }
        builder.sense(self.sense);
        Ok(builder.build()?.into())
    }

    /// Makes the instance.
    ///
    /// # Errors
    /// If the variables' values number 2^31 or more.
    pub fn build(self) -> Result<DomainInstance, Error> {
        let _span = tracing::debug_span!("build").entered();
        let variables = self.variables()?;
        let places = self.objective_digits.places;
        let mut range = [BigInt::ZERO, BigInt::ZERO];
        let mut magnitude = BigInt::ZERO;
        for (term, weight) in self.weights.iter().enumerate() {
            let ([least, greatest], largest) =
                self.range_of(weight.big_units(places), self.factors.get(term));
            range[0] += least;
            range[1] += greatest;
            magnitude += largest;
        }
        let penalty: BigInt = &range[1] - &range[0] + 1;
        let whole_rows: Vec<WholeRow> = self
            .rows
            .iter()
            .map(|row| WholeRow::new(row, &self.integers, self.row_digits.places))
            .collect();
        magnitude += whole_rows.iter().map(WholeRow::magnitude).sum::<BigInt>() * &penalty;
        // The model multiplies by integers at its own width, which is at least 64 bits.
        let largest_integer = self
            .integers
            .iter()
            .map(|own| own.first.unsigned_abs())
            .max();
        magnitude += largest_integer.unwrap_or(0);
        let program = Program {
            integers: self.integers,
            weights: self.weights,
            factors: self.factors,
            rows: self.rows,
            range: range.map(|end| Value::from_units(&end, places)),
            penalty: Value::from_units(&penalty, places),
            places,
        };
        let model = domain_model_of_width!(
            WeightType::holding(&magnitude),
            DomainModel::Ranked(Box::new(Ranked::new(
                &program,
                self.sense,
                &whole_rows,
                &penalty,
                &magnitude
            )))
        );
        let units = Units {
            sense: self.sense,
            places,
            constant: Value::ZERO,
        };
        let mut instance = DomainInstance::new(Arc::new(variables), units, model);
        instance.program = Some(Arc::new(program));
        Ok(instance)
    }

    fn variables(&self) -> Result<Variables, Error> {
        let sizes: Vec<usize> = self.integers.iter().map(|own| own.count.into()).collect();
        let value_names = self.integers.iter().map(|own| {
            let named = if own.first == 0 { 0 } else { own.count };
            (0..named)
                .map(|number| own.at(number).to_string())
                .collect()
        });
        Variables::with_names(self.names.clone(), &sizes, value_names.collect())
    }

    /// The least and the greatest that a term can be, and the greatest size of any part of its product.
    fn range_of(&self, weight: BigInt, factors: &[Literal]) -> ([BigInt; 2], BigInt) {
        let mut largest = weight.abs();
        let mut range = [weight.clone(), weight];
        for factor in factors {
            let own = self.integers[factor.variable()];
            let ends = [own.first, own.last()].map(|end| {
                if factor.bit() {
                    i128::from(end)
                } else {
                    1 - i128::from(end)
                }
            });
            let mut corners = [
                &range[0] * ends[0],
                &range[0] * ends[1],
                &range[1] * ends[0],
                &range[1] * ends[1],
            ];
            corners.sort_unstable();
            let [least, _, _, greatest] = corners;
            largest = largest.max(least.abs()).max(greatest.abs());
            range = [least, greatest];
        }
        (range, largest)
    }
}
