//! Costs beside hard constraints, which become a penalty above all the costs together.

use crate::formats::ReadError;
use crate::formats::context::Context;
use crate::instance::Instance;
use crate::instance::builder::Builder;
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
}

impl Costs {
    pub fn new(builder: Builder) -> Self {
        Self {
            soft: builder.clone(),
            soft_total: Value::ZERO,
            sense: Sense::Minimize,
            broken: builder,
            hard_count: 0,
        }
    }

    pub fn count_soft(&mut self, cost: &Value) {
        self.soft_total = if cost.is_negative() {
            &self.soft_total - cost
        } else {
            &self.soft_total + cost
        };
    }

    pub fn build(mut self, context: &mut Context) -> Result<Instance, ReadError> {
        if self.hard_count > 0 {
            let penalty = &self.soft_total + &Value::from(1);
            self.broken.names = self.soft.names.clone();
            self.broken.sense(Sense::Minimize);
            let broken = self.broken.build()?;
            let signed = if self.sense == Sense::Minimize {
                penalty.clone()
            } else {
                -&penalty
            };
            for term in broken.terms() {
                self.soft
                    .add_product(&term.weight * &signed, &term.literals)?;
            }
            context.notes.push(format!(
                "each hard constraint ({} in all) became a penalty of {penalty}, above the sum of all soft weights",
                self.hard_count
            ));
            context.violations = Some(broken);
        }
        self.soft.sense(self.sense);
        Ok(self.soft.build()?)
    }
}
