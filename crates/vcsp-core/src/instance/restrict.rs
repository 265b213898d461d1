//! The instance that is left when some variables are fixed.

use crate::cube::assignment::Assignment;
use crate::cube::face::Face;
use crate::error::{Error, check_length};
use crate::instance::Instance;
use crate::instance::builder::Builder;
use crate::instance::names::Names;
use crate::instance::table_builder::TableBuilder;
use crate::instance::term::{Literal, TermKind};
use crate::number::value::Value;

impl Instance {
    /// The instance on the free variables of `face`, which keep their names and order.
    ///
    /// Values are unchanged: what the fixed variables contribute moves into lower terms and the
    /// constant. [`Face::complete`] lifts an assignment back.
    ///
    /// # Errors
    ///
    /// If the face has another length, or merged weights pass the limit on digits.
    pub fn restrict(&self, face: &Face) -> Result<Instance, Error> {
        check_length(self.variable_count(), face.len())?;
        let free: Vec<usize> = face.free().collect();
        let mut restricted = if free.len() == face.len() {
            return Ok(self.clone());
        } else if self.is_table() {
            self.restrict_table(face, &free)?
        } else {
            self.restrict_terms(face, &free)?
        };
        restricted.start = self.start().map(|start| project(start, &free));
        Ok(restricted)
    }

    /// The change in value when `variable` goes from 0 to 1 on `face`, with the other free
    /// variables at 0. For a binary instance this is the paper's effective unary.
    ///
    /// It evaluates the whole instance; to get every effective unary, [`restrict`](Self::restrict).
    ///
    /// # Errors
    ///
    /// If the face has another length, the variable does not exist, or a table lacks either
    /// genotype.
    pub fn effective_unary(&self, variable: usize, face: &Face) -> Result<Value, Error> {
        check_length(self.variable_count(), face.len())?;
        if variable >= face.len() {
            return Err(Error::NoSuchVariable(variable));
        }
        let value_with = |bit| {
            let mut corner = face.corner();
            corner.set(variable, bit);
            self.value(&corner)
        };
        Ok(&value_with(true)? - &value_with(false)?)
    }

    fn restrict_terms(&self, face: &Face, free: &[usize]) -> Result<Instance, Error> {
        let mut renumbered = vec![0; face.len()];
        for (new, &old) in free.iter().enumerate() {
            renumbered[old] = new;
        }
        let mut builder = Builder::with_names(Names::distinct(free.iter().map(|&i| self.name(i))));
        builder.sense(self.sense());
        for mut term in self.terms() {
            let (mut any_false, mut odd) = (false, false);
            term.literals
                .retain_mut(|literal| match face.get(literal.variable()) {
                    Some(bit) => {
                        any_false |= !literal.holds(bit);
                        odd ^= literal.holds(bit);
                        false
                    }
                    None => {
                        *literal = Literal::new(renumbered[literal.variable()], literal.bit());
                        true
                    }
                });
            match term.kind {
                TermKind::Product if any_false => continue,
                TermKind::Parity if odd => {
                    builder.add(term.weight.clone(), &[])?;
                    term.weight = -&term.weight;
                }
                _ => {}
            }
            builder.add_term(&term)?;
        }
        builder.build()
    }

    fn restrict_table(&self, face: &Face, free: &[usize]) -> Result<Instance, Error> {
        let mut table = TableBuilder::new(free.iter().map(|&i| self.name(i)))?;
        if let Some(alleles) = self.alleles() {
            table.alleles(free.iter().map(|&i| alleles[i].clone()).collect())?;
        }
        for (genotype, value) in self.measurements() {
            if (0..face.len()).all(|i| face.get(i).is_none_or(|bit| bit == genotype[i])) {
                table.insert(&project(&genotype, free), value)?;
            }
        }
        table
            .build()
            .with_sense(self.sense())
            .with_tolerance(self.tolerance().clone())
    }
}

fn project(assignment: &Assignment, variables: &[usize]) -> Assignment {
    variables.iter().map(|&i| assignment[i]).collect()
}
