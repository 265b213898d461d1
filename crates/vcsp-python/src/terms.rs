//! An instance from the arrays of terms that Python gathers from a model, a matrix or a graph.

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use vcsp::{Builder, Error, ProblemKind, Sense, Value};

use crate::errors::invalid;
use crate::problem::Problem;
use crate::settings::chosen;
use crate::{reading, worker};

/// Terms of one arity: that arity, their variables as `u32`s, and their weights.
type Group = (usize, PyBackedBytes, Weights);

#[derive(FromPyObject)]
pub enum Weights {
    Floats(PyBackedBytes),
    Decimals(Vec<String>),
}

impl Weights {
    fn values(&self) -> Box<dyn Iterator<Item = Result<Value, Error>> + '_> {
        match self {
            Self::Floats(bytes) => Box::new(
                bytes
                    .as_chunks()
                    .0
                    .iter()
                    .map(|&bytes| exact(f64::from_le_bytes(bytes))),
            ),
            Self::Decimals(texts) => Box::new(texts.iter().map(|text| Ok(text.parse()?))),
        }
    }
}

fn exact(float: f64) -> Result<Value, Error> {
    // Below this a whole float is its own shortest decimal, so the slow search for one is skipped.
    const PLAINLY_WHOLE: f64 = 1e15;
    if float.abs() < PLAINLY_WHOLE && float as i64 as f64 == float {
        return Ok(Value::from(float as i64));
    }
    Value::try_from(float)
        .map_err(|_| invalid(format!("a weight is {float}, and must be a finite number")))
}

fn add_group(
    builder: &mut Builder,
    kind: ProblemKind,
    (arity, variables, weights): &Group,
) -> Result<(), Error> {
    let mut variables = variables
        .as_chunks()
        .0
        .iter()
        .map(|&bytes| u32::from_le_bytes(bytes) as usize);
    // A product of k spins is (-1)^k, less twice that when an odd number of their bits are set.
    let sign = Value::from(if arity % 2 == 0 { 1 } else { -1 });
    let (when_odd, mut total) = (&sign * &Value::from(-2), Value::ZERO);
    let mut scope = Vec::new();
    for weight in weights.values() {
        let weight = weight?;
        scope.clear();
        scope.extend(variables.by_ref().take(*arity));
        match kind {
            ProblemKind::Cut => builder.add_parity(weight, &scope)?,
            ProblemKind::Ising => {
                total = &total + &weight;
                builder.add_parity(&weight * &when_odd, &scope)?
            }
            _ => builder.add(weight, &scope)?,
        };
    }
    builder.add(&total * &sign, &[])?;
    Ok(())
}

#[pyfunction]
pub fn sum_of_terms(
    py: Python,
    name: String,
    names: Vec<String>,
    problem: String,
    sense: Option<String>,
    groups: Vec<Group>,
) -> PyResult<Problem> {
    worker::run(py, Some(1), None, move |_, _| {
        let kinds = [
            (
                "cut",
                (
                    ProblemKind::Cut,
                    Sense::Maximize,
                    "the cut, the weight of the edges between the two sides",
                ),
            ),
            (
                "qubo",
                (
                    ProblemKind::Qubo,
                    Sense::Minimize,
                    "the sum of each weight times its bits",
                ),
            ),
            (
                "ising",
                (
                    ProblemKind::Ising,
                    Sense::Minimize,
                    "the sum of each weight times its spins",
                ),
            ),
        ];
        let (kind, usual_sense, formula) =
            chosen("problem", &Some(problem), &kinds)?.unwrap_or(kinds[1].1);
        let sense = reading::sense(&sense)?.unwrap_or(usual_sense);
        let mut builder = Builder::named(names)?;
        builder.sense(sense);
        for group in &groups {
            add_group(&mut builder, kind, group)?;
        }
        Ok(Problem(vcsp::Problem::of_model(
            &name,
            builder.build()?,
            format!("{sense} {formula}"),
            kind,
        )))
    })
}
