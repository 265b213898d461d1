//! dimod's JSON for a binary quadratic model.

use std::fmt::Display;
use std::io::{self, Write};

use serde::Deserialize;

use super::Label;
use crate::error::excerpt;
use crate::formats::context::Context;
use crate::formats::quadratic::entries::Entries;
use crate::formats::text::Scalar;
use crate::formats::text::json::{Count, Json, Number, required};
use crate::formats::{Format, Output, ReadError, WriteError, adapt};
use crate::instance::Instance;
use crate::number::value::Value;

#[derive(Default, Deserialize)]
#[serde(default)]
struct Document {
    version: Option<serde_json::Value>,
    num_variables: Option<Count>,
    num_interactions: Option<Count>,
    variable_labels: Option<Vec<Label>>,
    variable_type: Option<String>,
    use_bytes: bool,
    index_type: String,
    bias_type: String,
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
    let mut linear = required(document.linear_biases, "linear_biases")?;
    let mut quadratic = required(document.quadratic_biases, "quadratic_biases")?;
    let mut heads = required(document.quadratic_head, "quadratic_head")?;
    let mut tails = required(document.quadratic_tail, "quadratic_tail")?;
    let vartype = required(document.variable_type, "variable_type")?;
    if document.use_bytes {
        let bias = Scalar::named(&document.bias_type)?;
        let index = Scalar::named(&document.index_type)?;
        for biases in [&mut linear, &mut quadratic] {
            let bytes = biases
                .iter()
                .map(|byte| byte.0.small_units(0)?.try_into().ok());
            *biases = unpack(bytes, bias.size, |bytes| bias.value(bytes).map(Number))?;
        }
        for ends in [&mut heads, &mut tails] {
            let bytes = ends.iter().map(|byte| byte.0.try_into().ok());
            *ends = unpack(bytes, index.size, |bytes| index.count(bytes).map(Count))?;
        }
    }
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
    let mut entries = Entries::numbered(0, labels.len());
    for (i, bias) in linear.into_iter().enumerate() {
        entries.push(i, i, bias.0)?;
    }
    for ((Count(i), Count(j)), bias) in heads.into_iter().zip(tails).zip(quadratic) {
        if i == j {
            return Err(ReadError::new(format!(
                "an interaction joins variable {i} to itself"
            )));
        }
        if i.max(j) >= labels.len() {
            return Err(crate::Error::NoSuchVariable(i.max(j)).into());
        }
        entries.push(i, j, bias.0)?;
    }
    super::build(entries, labels, &vartype, document.offset.0, context)
}

/// With `use_bytes`, each list holds the bytes of its numbers.
fn unpack<T>(
    bytes: impl Iterator<Item = Option<u8>>,
    size: usize,
    decode: impl Fn(&[u8]) -> Result<T, ReadError>,
) -> Result<Vec<T>, ReadError> {
    let bytes = bytes
        .collect::<Option<Vec<u8>>>()
        .filter(|bytes| bytes.len() % size == 0);
    let bytes = bytes.ok_or_else(|| {
        ReadError::new("`use_bytes` is true, but a list is not the bytes of whole numbers")
    })?;
    bytes.chunks_exact(size).map(decode).collect()
}

/// A weight as dimod can load it. NumPy makes no array of integers that pass 64 bits.
struct Bias<'a>(&'a Value);

impl Display for Bias<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let is_long_integer = self.0.places() == 0 && self.0.order() > 18;
        write!(f, "{}{}", self.0, if is_long_integer { ".0" } else { "" })
    }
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
        Bias(&qubo.constant)
    )?;
    let labels = (0..instance.variable_count()).map(|variable| super::label(instance, variable));
    write_list(output, "variable_labels", labels)?;
    write_list(output, "linear_biases", qubo.unaries.iter().map(Bias))?;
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
        qubo.pairs.iter().map(|pair| Bias(&pair.2)),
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
