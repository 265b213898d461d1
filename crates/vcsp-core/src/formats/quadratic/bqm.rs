//! dimod's JSON for a binary quadratic model.

use std::fmt::Display;
use std::io::{self, Write};

use crate::formats::context::Context;
use serde::Deserialize;

use super::coo;
use crate::error::excerpt;
use crate::formats::text::json::{Count, Json, Number, Text, required};
use crate::formats::{Format, Output, ReadError, WriteError, adapt};
use crate::instance::Instance;
use crate::instance::builder::Builder;

#[derive(Default, Deserialize)]
#[serde(default)]
struct Document {
    version: Option<serde_json::Value>,
    num_variables: Option<Count>,
    num_interactions: Option<Count>,
    variable_labels: Option<Vec<Text>>,
    variable_type: Option<String>,
    offset: Number,
    linear_biases: Option<Vec<Number>>,
    quadratic_biases: Option<Vec<Number>>,
    quadratic_head: Option<Vec<Count>>,
    quadratic_tail: Option<Vec<Count>>,
}

pub fn read(json: Json, context: &mut Context) -> Result<Instance, ReadError> {
    let document: Document = json.parse()?;
    drop(json);
    if let Some(schema) = document
        .version
        .as_ref()
        .and_then(|version| version["bqm_schema"].as_str())
        && !(schema.starts_with("3.") || schema.starts_with("2."))
    {
        return Err(ReadError::new(format!(
            "bqm_schema {:?} is not supported; 3.0.0 is",
            excerpt(schema)
        )));
    }
    let labels = required(document.variable_labels, "variable_labels")?;
    let linear = required(document.linear_biases, "linear_biases")?;
    let quadratic = required(document.quadratic_biases, "quadratic_biases")?;
    let heads = required(document.quadratic_head, "quadratic_head")?;
    let tails = required(document.quadratic_tail, "quadratic_tail")?;
    let is_spin = match required(document.variable_type, "variable_type")?
        .trim()
        .to_uppercase()
        .as_str()
    {
        "BINARY" => false,
        "SPIN" => true,
        other => {
            return Err(ReadError::new(format!(
                "variable_type {:?} is neither BINARY nor SPIN",
                excerpt(other)
            )));
        }
    };
    let variables = ("variable_labels", context.check_variables(labels.len())?);
    let pairs = ("quadratic_biases", context.check_terms(quadratic.len())?);
    for (field, count, (list, length)) in [
        ("linear_biases", Some(linear.len()), variables),
        (
            "num_variables",
            document.num_variables.map(|count| count.0),
            variables,
        ),
        ("quadratic_head", Some(heads.len()), pairs),
        ("quadratic_tail", Some(tails.len()), pairs),
        (
            "num_interactions",
            document.num_interactions.map(|count| count.0),
            pairs,
        ),
    ] {
        if let Some(count) = count.filter(|&count| count != length) {
            return Err(ReadError::new(format!(
                "`{field}` counts {count}, but `{list}` has {length} entries"
            )));
        }
    }
    let mut builder = Builder::named(labels.iter().map(|label| &label.0))?;
    builder.add(document.offset.0, &[])?;
    for (i, bias) in linear.into_iter().enumerate() {
        builder.add_pair(bias.0, i, i)?;
    }
    for ((Count(i), Count(j)), bias) in heads.into_iter().zip(tails).zip(quadratic) {
        if i == j {
            return Err(ReadError::new(format!(
                "an interaction joins variable {i} to itself"
            )));
        }
        builder.add_pair(bias.0, i, j)?;
    }
    coo::finish(builder, is_spin, context)
}

pub fn write(
    instance: &Instance,
    output: &mut Output,
    notes: &mut Vec<String>,
) -> Result<(), WriteError> {
    let qubo = adapt::Qubo::of(instance, Format::Bqm, notes)?;
    write!(
        output,
        concat!(
            r#"{{"type": "BinaryQuadraticModel", "version": {{"bqm_schema": "3.0.0"}}, "use_bytes": false, "#,
            r#""index_type": "int32", "bias_type": "float64", "num_variables": {}, "num_interactions": {}, "#,
            r#""variable_type": "BINARY", "offset": {}, "info": {{}}"#
        ),
        qubo.unaries.len(),
        qubo.pairs.len(),
        qubo.constant
    )?;
    let labels = instance.names().map(|name| match name.parse::<u32>() {
        Ok(number) if number.to_string() == name => serde_json::Value::from(number),
        _ => serde_json::Value::from(name),
    });
    write_list(output, "variable_labels", labels)?;
    write_list(output, "linear_biases", qubo.unaries.iter())?;
    write_list(
        output,
        "quadratic_head",
        qubo.pairs.iter().map(|pair| pair.0),
    )?;
    write_list(
        output,
        "quadratic_tail",
        qubo.pairs.iter().map(|pair| pair.1),
    )?;
    write_list(
        output,
        "quadratic_biases",
        qubo.pairs.iter().map(|pair| &pair.2),
    )?;
    Ok(writeln!(output, "}}")?)
}

fn write_list(
    output: &mut Output,
    name: &str,
    items: impl Iterator<Item = impl Display>,
) -> io::Result<()> {
    write!(output, ",\n\"{name}\": [")?;
    for (position, item) in items.enumerate() {
        write!(output, "{}{item}", if position == 0 { "" } else { ", " })?;
    }
    write!(output, "]")
}
