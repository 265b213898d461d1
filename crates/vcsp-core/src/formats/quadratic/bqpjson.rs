//! bqpjson: `scale · (offset + linear + quadratic)`, on bits or spins that have numbers for ids.

use std::collections::HashMap;

use serde::Deserialize;

use super::entries::Entries;
use super::formula::Formula;
use crate::error::excerpt;
use crate::formats::context::Context;
use crate::formats::text::json::{Count, Json, Number};
use crate::formats::{ProblemKind, ReadError};
use crate::instance::Instance;
use crate::instance::names::Names;

#[derive(Deserialize)]
struct Document {
    variable_ids: Vec<Count>,
    variable_domain: String,
    scale: Number,
    offset: Number,
    linear_terms: Vec<Linear>,
    quadratic_terms: Vec<Quadratic>,
}

#[derive(Deserialize)]
struct Linear {
    id: Count,
    coeff: Number,
}

#[derive(Deserialize)]
struct Quadratic {
    id_tail: Count,
    id_head: Count,
    coeff: Number,
}

pub fn read(json: &Json, context: &mut Context) -> Result<Instance, ReadError> {
    let document: Document = json.parse()?;
    let kind = match document.variable_domain.to_lowercase().as_str() {
        "boolean" => ProblemKind::Qubo,
        "spin" => ProblemKind::Ising,
        other => {
            return Err(ReadError::new(format!(
                "variable_domain {:?} is neither boolean nor spin",
                excerpt(other)
            )));
        }
    };
    context.check_variables(document.variable_ids.len())?;
    context.check_terms(document.quadratic_terms.len())?;
    let ids = || document.variable_ids.iter().map(|id| id.0);
    let mut entries = Entries::new(Names::checked(ids().map(|id| format!("x{id}")))?);
    let places: HashMap<usize, usize> = ids().zip(0..).collect();
    let place = |Count(id)| {
        places
            .get(&id)
            .copied()
            .ok_or_else(|| ReadError::new(format!("the id {id} is not among `variable_ids`")))
    };
    for term in document.linear_terms {
        let variable = place(term.id)?;
        entries.push(variable, variable, term.coeff.0)?;
    }
    for term in document.quadratic_terms {
        if term.id_tail.0 == term.id_head.0 {
            return Err(ReadError::new(format!(
                "a quadratic term joins the id {} to itself",
                term.id_tail.0
            )));
        }
        entries.push(place(term.id_tail)?, place(term.id_head)?, term.coeff.0)?;
    }
    let mut formula = Formula::of(kind).adding_up();
    formula.scale = document.scale.0;
    formula.offset = document.offset.0;
    formula.build(entries, context)
}
