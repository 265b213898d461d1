//! A sum of cost tables on the values that are left, in a form from which variables can be eliminated.
//!
//! A variable's values are renumbered from 0. One with a single value is in no factor.

use std::collections::BTreeSet;

use vcsp_core::domains::{DomainBuilder, DomainInstance, Point, Variables};
use vcsp_core::internal::{Costs, Listed};
use vcsp_core::num_bigint::BigInt;
use vcsp_core::{Error, Weight};
use vcsp_recognize::domains::Rounds;

/// A listed table with more tuples than this, and many more than it lists, stays a list. Its variables are not eliminated.
const MOST_EXPANDED: usize = 1 << 12;

/// A whole table, in which the last variable changes fastest.
struct Factor<T> {
    scope: Vec<usize>,
    table: Vec<T>,
}

pub struct Factors<'a, W> {
    left: &'a Rounds,
    factors: Vec<Option<Factor<W>>>,
    /// The factors that each variable has been in.
    incident: Vec<Vec<usize>>,
    wide: Vec<&'a Listed<W>>,
    /// The neighbours of each variable that can be eliminated. `None` for the others.
    pub neighbours: Vec<Option<BTreeSet<usize>>>,
    is_open: Vec<bool>,
    /// Each eliminated variable, with its best value for each tuple of its neighbours.
    choices: Vec<(usize, Factor<u16>)>,
}

impl<'a, W: Weight> Factors<'a, W> {
    pub fn new(variables: &Variables, costs: &'a Costs<W>, left: &'a Rounds) -> Self {
        let is_open: Vec<bool> = (0..variables.len())
            .map(|variable| left.left(variable).len() > 1)
            .collect();
        let mut factors = Self {
            left,
            factors: Vec::new(),
            incident: vec![Vec::new(); variables.len()],
            wide: Vec::new(),
            neighbours: is_open
                .iter()
                .map(|is_open| is_open.then(BTreeSet::new))
                .collect(),
            is_open,
            choices: Vec::new(),
        };
        let mut point: Point = (0..variables.len())
            .map(|variable| left.left(variable)[0])
            .collect();
        for variable in 0..variables.len() {
            factors.expand([variable].into_iter(), &mut point, |point| {
                costs.unaries[variables.slot(variable, point[variable])].clone()
            });
        }
        for (variable, link) in costs.pairs() {
            let other = link.to as usize;
            factors.expand([variable, other].into_iter(), &mut point, |point| {
                costs.pair_cost(link, point[variable], point[other]).clone()
            });
        }
        for table in &costs.listed {
            if factors.tuple_count(table.variables())
                <= MOST_EXPANDED.max(4 * table.entries().len())
            {
                factors.expand(table.variables(), &mut point, |point| {
                    table.cost(|variable| point[variable])
                });
            } else {
                factors.wide.push(table);
            }
        }
        factors
            .wide
            .iter()
            .flat_map(|table| table.variables())
            .for_each(|variable| factors.neighbours[variable] = None);
        factors
    }

    pub fn size(&self, variable: usize) -> usize {
        self.left.left(variable).len()
    }

    pub fn tuple_count(&self, scope: impl Iterator<Item = usize>) -> usize {
        scope.fold(1, |count, variable| {
            count.saturating_mul(self.size(variable))
        })
    }

    /// The variables that are neither fixed nor eliminated.
    pub fn open(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.is_open.len()).filter(|&variable| self.is_open[variable])
    }

    fn expand(
        &mut self,
        scope: impl Iterator<Item = usize>,
        point: &mut Point,
        cost: impl Fn(&Point) -> W,
    ) {
        let scope: Vec<usize> = scope.filter(|&variable| self.is_open[variable]).collect();
        let entry = |mut place: usize| {
            for &variable in scope.iter().rev() {
                point.set(
                    variable,
                    self.left.left(variable)[place % self.size(variable)],
                );
                place /= self.size(variable);
            }
            cost(point)
        };
        let table = (0..self.tuple_count(scope.iter().copied()))
            .map(entry)
            .collect();
        self.add(Factor { scope, table });
    }

    /// A factor on no variable is a constant, which is left out.
    fn add(&mut self, factor: Factor<W>) {
        for &variable in &factor.scope {
            self.incident[variable].push(self.factors.len());
            self.neighbours[variable].iter_mut().for_each(|own| {
                own.extend(factor.scope.iter().filter(|&&other| other != variable))
            });
        }
        self.factors
            .extend((!factor.scope.is_empty()).then_some(Some(factor)));
    }

    /// Replaces a variable's factors by one on its neighbours, in which it takes its best value.
    pub fn eliminate(&mut self, variable: usize) {
        let scope: Vec<usize> = self.neighbours[variable]
            .take()
            .into_iter()
            .flatten()
            .collect();
        scope.iter().for_each(|&other| {
            self.neighbours[other]
                .iter_mut()
                .for_each(|own| _ = own.remove(&variable))
        });
        self.is_open[variable] = false;
        let parts: Vec<Factor<W>> = std::mem::take(&mut self.incident[variable])
            .into_iter()
            .filter_map(|index| self.factors[index].take())
            .collect();
        let stride = |part: &Factor<W>, wanted: usize| {
            part.scope
                .iter()
                .position(|&own| own == wanted)
                .map_or(0, |place| {
                    self.tuple_count(part.scope[place + 1..].iter().copied())
                })
        };
        let own_strides: Vec<usize> = parts.iter().map(|part| stride(part, variable)).collect();
        let strides: Vec<Vec<usize>> = scope
            .iter()
            .map(|&other| parts.iter().map(|part| stride(part, other)).collect())
            .collect();
        let count = self.tuple_count(scope.iter().copied());
        let (mut best, mut choices) = (Vec::with_capacity(count), Vec::with_capacity(count));
        let (mut tuple, mut places) = (vec![0; scope.len()], vec![0; parts.len()]);
        for _ in 0..count {
            let total = |value: usize| {
                parts
                    .iter()
                    .zip(&places)
                    .zip(&own_strides)
                    .fold(W::zero(), |sum, ((part, place), stride)| {
                        sum.plus(&part.table[place + value * stride])
                    })
            };
            let (total, choice) = (0..self.size(variable))
                .map(|value| (total(value), value as u16))
                .max()
                .unwrap_or_default();
            best.push(total);
            choices.push(choice);
            for (digit, &other) in scope.iter().enumerate().rev() {
                let next = (tuple[digit] + 1) % self.size(other);
                places
                    .iter_mut()
                    .zip(&strides[digit])
                    .for_each(|(place, stride)| {
                        *place = *place + next * stride - tuple[digit] * stride
                    });
                tuple[digit] = next;
                if next > 0 {
                    break;
                }
            }
        }
        self.choices.push((
            variable,
            Factor {
                scope: scope.clone(),
                table: choices,
            },
        ));
        self.add(Factor { scope, table: best });
    }

    /// The instance on the open variables, to maximise. Its values are the fitness, less a constant.
    pub fn rest(&self) -> Result<DomainInstance, Error> {
        let open: Vec<usize> = self.open().collect();
        let place = |variable: usize| open.partition_point(|&other| other < variable);
        let mut builder = DomainBuilder::derived(Variables::numbered(
            &open
                .iter()
                .map(|&variable| self.size(variable))
                .collect::<Vec<_>>(),
        )?);
        let exact = |weight: &W| {
            weight.to_i64().map_or_else(
                || Into::<BigInt>::into(weight.clone()).into(),
                vcsp_core::Value::from,
            )
        };
        for factor in self.factors.iter().flatten() {
            let mut weights = factor.table.iter();
            builder.add_table(
                &factor
                    .scope
                    .iter()
                    .map(|&variable| place(variable))
                    .collect::<Vec<_>>(),
                |_| weights.next().map(exact).unwrap_or_default(),
            )?;
        }
        for (table, (tuple, weight)) in self
            .wide
            .iter()
            .flat_map(|table| table.entries().map(move |entry| (table, entry)))
        {
            let numbers: Option<Vec<_>> = table
                .variables()
                .zip(tuple)
                .map(|(variable, value)| {
                    Some((
                        variable,
                        self.left.left(variable).binary_search(value).ok()?,
                    ))
                })
                .collect();
            if let Some(numbers) = numbers {
                let settings = numbers
                    .into_iter()
                    .filter(|setting| self.is_open[setting.0])
                    .map(|(variable, number)| (place(variable), number as u16));
                builder.add(exact(weight), &settings.collect::<Vec<_>>())?;
            }
        }
        builder.build()
    }

    /// The whole point that is best, given the open variables' values.
    pub fn lift(&self, rest: &Point) -> Point {
        let mut numbers = vec![0; self.is_open.len()];
        self.open()
            .zip(rest.values())
            .for_each(|(variable, &number)| numbers[variable] = usize::from(number));
        for (variable, choice) in self.choices.iter().rev() {
            numbers[*variable] = choice.table[choice
                .scope
                .iter()
                .fold(0, |place, &other| place * self.size(other) + numbers[other])]
            .into();
        }
        numbers
            .iter()
            .enumerate()
            .map(|(variable, &number)| self.left.left(variable)[number])
            .collect()
    }

    /// The open variables' values in a whole point. One that was removed becomes the first that is left.
    pub fn project(&self, point: &Point) -> Point {
        self.open()
            .map(|variable| {
                self.left
                    .left(variable)
                    .binary_search(&point[variable])
                    .unwrap_or(0) as u16
            })
            .collect()
    }
}
