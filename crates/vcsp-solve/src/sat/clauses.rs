//! An instance's constraints and soft costs as clauses, whatever its domains.
//!
//! A variable of two values is one bit, and a larger one has a bit for each value. Every assignment has an
//! encoding that breaks a hard clause only if it breaks a constraint, and whose soft costs are its own. So
//! infeasibility and lower bounds carry over to the instance.

use vcsp_core::domains::Point;
use vcsp_core::internal::{Constraint, Constraints, Setting, SharedSort, Units};
use vcsp_core::num_bigint::BigInt;
use vcsp_core::num_traits::Signed;
use vcsp_core::{Literal, Value};
use vcsp_search::internal::Rounding;

use crate::view::View;

/// A constraint that lists what it allows is turned into what it forbids, if it has at most this many tuples.
const MOST_EXPANDED: usize = 1 << 12;
/// A variable with more values than this may have several bits set. That only relaxes the problem.
const MOST_EXCLUSIVE: usize = 64;

/// Each clause is given by the literals that break it when they all hold.
pub struct Clauses {
    pub variables: usize,
    pub hard: Vec<Vec<Literal>>,
    pub soft: Vec<Vec<Literal>>,
    /// The soft clauses' costs, whose sizes add up to less than 2^40.
    pub costs: Vec<i64>,
    /// What the costs count, if they are exact and complete.
    units: Option<Units>,
    /// Each of the instance's variables' first bit, and the end of the last one's.
    starts: Vec<usize>,
    /// For each bit after those, the tuple that it stands for.
    selectors: Vec<Vec<Literal>>,
}

impl Clauses {
    pub fn new(instance: View, constraints: &Constraints) -> Self {
        let mut clauses = Self {
            variables: 0,
            hard: Vec::new(),
            soft: Vec::new(),
            costs: Vec::new(),
            units: None,
            starts: vec![0],
            selectors: Vec::new(),
        };
        for variable in 0..instance.variable_count() {
            clauses.add_variable(instance.size(variable));
        }
        for constraint in constraints.iter() {
            clauses.add_constraint(constraint, instance);
        }
        if let Some(soft) = constraints.soft() {
            let units = Units {
                sense: instance.sense(),
                places: soft
                    .iter()
                    .map(|(loss, _)| loss.places())
                    .max()
                    .unwrap_or(0),
                constant: Value::ZERO,
            };
            let losses: Vec<BigInt> = soft.iter().map(|(loss, _)| units.count(loss)).collect();
            let rounding = Rounding::new(losses.iter(), &losses.iter().map(Signed::abs).sum(), 40);
            clauses.costs = losses.iter().map(|loss| rounding.apply(loss)).collect();
            clauses.soft = soft
                .iter()
                .map(|(_, settings)| clauses.literals(settings))
                .collect();
            clauses.units = rounding.is_exact().then_some(units);
        }
        clauses
    }

    fn add_variable(&mut self, size: usize) {
        let first = self.variables;
        self.variables += if size <= 2 { 1 } else { size };
        self.starts.push(self.variables);
        let bits = first..self.variables;
        match size {
            1 => self.hard.push(vec![Literal::new(first, true)]),
            2 => {}
            _ => self
                .hard
                .push(bits.clone().map(|bit| Literal::new(bit, false)).collect()),
        }
        if size <= MOST_EXCLUSIVE {
            for bit in bits {
                let with = |earlier| vec![Literal::new(earlier, true), Literal::new(bit, true)];
                self.hard.extend((first..bit).map(with));
            }
        }
    }

    fn add_constraint(&mut self, constraint: Constraint, instance: View) {
        let sizes: Vec<usize> = constraint
            .scope()
            .map(|variable| instance.size(variable))
            .collect();
        let tuple_count = sizes
            .iter()
            .fold(1usize, |count, &size| count.saturating_mul(size));
        if !constraint.lists_allowed {
            for tuple in constraint.tuples() {
                self.hard.push(self.literals(constraint.settings(tuple)));
            }
        } else if tuple_count <= MOST_EXPANDED {
            let mut allowed: Vec<&[u16]> = constraint.tuples().collect();
            allowed.shared_sort();
            for mut number in 0..tuple_count {
                let mut tuple = Vec::new();
                for size in &sizes {
                    tuple.push((number % size) as u16);
                    number /= size;
                }
                if allowed.binary_search(&&tuple[..]).is_err() {
                    self.hard.push(self.literals(constraint.settings(&tuple)));
                }
            }
        } else {
            self.add_selectors(constraint);
        }
    }

    /// Gives each allowed tuple a bit that implies it, of which one must be set.
    fn add_selectors(&mut self, constraint: Constraint) {
        let first = self.variables;
        for tuple in constraint.tuples() {
            let literals = self.literals(constraint.settings(tuple));
            for literal in &literals {
                let denied = Literal::new(literal.variable(), !literal.bit());
                self.hard
                    .push(vec![Literal::new(self.variables, true), denied]);
            }
            self.selectors.push(literals);
            self.variables += 1;
        }
        self.hard.push(
            (first..self.variables)
                .map(|bit| Literal::new(bit, false))
                .collect(),
        );
    }

    fn literal(&self, (variable, value): Setting) -> Literal {
        let first = self.starts[variable];
        match self.starts[variable + 1] - first {
            1 => Literal::new(first, value == 1),
            _ => Literal::new(first + usize::from(value), true),
        }
    }

    fn literals(&self, settings: impl Iterator<Item = Setting>) -> Vec<Literal> {
        settings.map(|setting| self.literal(setting)).collect()
    }

    pub fn encode(&self, point: &Point) -> Vec<bool> {
        let mut bits = vec![false; self.variables - self.selectors.len()];
        for setting in point.values().iter().copied().enumerate() {
            let literal = self.literal(setting);
            bits[literal.variable()] = literal.bit();
        }
        for tuple in &self.selectors {
            bits.push(
                tuple
                    .iter()
                    .all(|literal| literal.holds(bits[literal.variable()])),
            );
        }
        bits
    }

    pub fn decode(&self, bits: &[bool]) -> Point {
        let value = |ends: &[usize]| match &bits[ends[0]..ends[1]] {
            &[bit] => u16::from(bit),
            several => several.iter().position(|&bit| bit).unwrap_or(0) as u16,
        };
        self.starts.windows(2).map(value).collect()
    }

    /// The instance's value where the soft clauses cost this much, if that can be told.
    pub fn value_of(&self, cost: i64) -> Option<Value> {
        Some(self.units.as_ref()?.value(&-cost))
    }
}
