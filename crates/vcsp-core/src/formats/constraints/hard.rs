//! Costs beside hard constraints, which become a penalty above all the costs together.

use std::sync::Arc;

use crate::Error;
use crate::formats::ReadError;
use crate::formats::context::Context;
use crate::instance::Instance;
use crate::instance::builder::Builder;
use crate::instance::clauses::Clauses;
use crate::instance::term::Literal;
use crate::number::units::Sense;
use crate::number::value::Value;

pub struct Costs {
    pub soft: Builder,
    /// The sum of the sizes of the soft costs that the file lists.
    pub soft_total: Value,
    pub sense: Sense,
    /// A function that counts the broken constraints.
    pub broken: Builder,
    pub hard_count: usize,
    /// `None` once a constraint has come that is too wide to be put as clauses.
    pub clauses: Option<Clauses>,
}

impl Costs {
    pub fn new(builder: Builder) -> Self {
        Self {
            soft: builder.clone(),
            soft_total: Value::ZERO,
            sense: Sense::Minimize,
            broken: builder,
            hard_count: 0,
            clauses: Some(Clauses::default()),
        }
    }

    pub fn count_soft(&mut self, cost: &Value) {
        self.soft_total = if cost.is_negative() {
            &self.soft_total - cost
        } else {
            &self.soft_total + cost
        };
    }

    /// Adds a cost that counts when all the literals hold.
    pub fn add_soft(&mut self, cost: Value, literals: &[Literal]) -> Result<(), Error> {
        if let Some(clauses) = &mut self.clauses {
            clauses.soft.push(literals);
            clauses.costs.push(if self.sense == Sense::Minimize {
                cost.clone()
            } else {
                -&cost
            });
        }
        self.soft.add_product(cost, literals).map(drop)
    }

    /// Adds a constraint that the literals must not all hold.
    pub fn forbid(&mut self, literals: &[Literal]) -> Result<(), Error> {
        self.hard_count += 1;
        self.clauses
            .iter_mut()
            .for_each(|clauses| clauses.hard.push(literals));
        self.broken.add_product(1, literals).map(drop)
    }

    pub fn build(mut self, context: &mut Context) -> Result<Instance, ReadError> {
        if self.hard_count > 0 {
            let penalty = &self.soft_total + &Value::from(1);
            let signed = if self.sense == Sense::Minimize {
                penalty.clone()
            } else {
                -&penalty
            };
            self.broken.names = self.soft.names.clone();
            self.broken.sense(Sense::Minimize);
            let broken = self.broken.build()?;
            for term in broken.terms() {
                self.soft
                    .add_product(&term.weight * &signed, &term.literals)?;
            }
            note_penalty(self.hard_count, &penalty, context);
            context.violations = Some(broken.into());
        }
        self.soft.sense(self.sense);
        let mut instance = self.soft.build()?;
        instance.clauses = self.clauses.map(Arc::new);
        Ok(instance)
    }
}

pub fn note_penalty(count: usize, penalty: &Value, context: &mut Context) {
    context.notes.push(format!(
        "each hard constraint ({count} in all) became a penalty of {penalty}, above the sum of all soft weights"
    ));
}
