//! Serde support. An instance goes through the builders on its way in, so it is always valid.

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::cube::assignment::Assignment;
use crate::error::{Error, check_length};
use crate::instance::Instance;
use crate::instance::builder::Builder;
use crate::instance::table_builder::TableBuilder;
use crate::instance::term::Term;
use crate::number::units::Sense;
use crate::number::value::Value;

#[derive(Serialize, Deserialize)]
struct Document {
    variables: Vec<String>,
    sense: Sense,
    start: Option<Assignment>,
    terms: Vec<Term>,
    table: Option<TableDocument>,
}

#[derive(Serialize, Deserialize)]
struct TableDocument {
    alleles: Option<Vec<[String; 2]>>,
    tolerance: Value,
    measurements: Vec<(Assignment, Value)>,
}

impl Serialize for Instance {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let table = self.is_table().then(|| TableDocument {
            alleles: self.alleles.clone(),
            tolerance: self.tolerance().clone(),
            measurements: self.measurements().collect(),
        });
        let document = Document {
            variables: self.names().map(Into::into).collect(),
            sense: self.sense(),
            start: self.start.clone(),
            terms: self.terms().collect(),
            table,
        };
        document.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Instance {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let document = Document::deserialize(deserializer)?;
        if document.table.is_some() && !document.terms.is_empty() {
            return Err(serde::de::Error::custom(
                "an instance has terms or a table, not both",
            ));
        }
        document.build().map_err(serde::de::Error::custom)
    }
}

impl Document {
    fn build(self) -> Result<Instance, Error> {
        let mut instance = if let Some(table) = self.table {
            let mut builder = TableBuilder::new(&self.variables)?;
            if let Some(alleles) = table.alleles {
                builder.alleles(alleles)?;
            }
            for (genotype, value) in table.measurements {
                builder.insert(&genotype, value)?;
            }
            builder.build().with_tolerance(table.tolerance)?
        } else {
            let mut builder = Builder::named(&self.variables)?;
            for term in &self.terms {
                builder.add_term(term)?;
            }
            builder.build()?
        };
        if let Some(start) = &self.start {
            check_length(self.variables.len(), start.len())?;
        }
        instance.start = self.start;
        Ok(instance.with_sense(self.sense))
    }
}
