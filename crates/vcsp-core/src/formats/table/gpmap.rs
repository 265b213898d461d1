//! gpmap's JSON: parallel lists of genotypes and phenotypes, at the top or under `data`.

use std::collections::HashMap;

use serde::Deserialize;

use super::assemble::assemble;
use super::gathered::{Gathered, Measurement};
use super::marks::{is_digits, is_lethal};
use crate::domains::AnyInstance;
use crate::formats::ReadError;
use crate::formats::context::Context;
use crate::formats::text::json::{Json, Text, required};

#[derive(Deserialize)]
struct Document {
    wildtype: Option<Text>,
    /// Each site's alleles, by its number.
    mutations: Option<serde_json::Value>,
    data: Option<Measurements>,
}

#[derive(Deserialize)]
struct Measurements {
    genotypes: Option<Vec<Text>>,
    phenotypes: Option<Vec<Option<Text>>>,
    stdeviations: Option<serde_json::Value>,
    n_replicates: Option<serde_json::Value>,
}

pub fn read(json: &Json, context: &mut Context) -> Result<AnyInstance, ReadError> {
    let document: Document = json.parse()?;
    let data = document.data.map_or_else(|| json.parse(), Ok)?;
    let sequences = required(data.genotypes, "data.genotypes")?;
    let values = required(data.phenotypes, "data.phenotypes")?;
    if sequences.len() != values.len() {
        return Err(ReadError::at(
            1,
            format!(
                "there are {} genotypes, but {} phenotypes",
                sequences.len(),
                values.len()
            ),
        ));
    }
    if let Some(option) = [
        ("where", !context.options.conditions.is_empty()),
        ("errors", context.options.errors.is_some()),
    ]
    .iter()
    .find(|option| option.1)
    {
        return Err(ReadError::new(format!(
            "the option `{}` names a column, and gpmap's JSON has none",
            option.0
        )));
    }
    let in_digits = sequences
        .iter()
        .all(|sequence| is_digits(sequence.0.trim()));
    let mut gathered = Gathered::new("entry");
    gathered.is_case_significant = document.mutations.is_some_and(has_case_twins);
    let wild_type = context
        .options
        .wild_type
        .clone()
        .or(document.wildtype.map(|text| text.0));
    // Beside strings of digits, a wild type in letters describes the gene and is not a row.
    let is_a_row = |wild_type: &String| {
        !wild_type.is_empty()
            && (!in_digits || is_digits(wild_type.trim()) || context.options.wild_type.is_some())
    };
    if let Some(wild_type) = wild_type.filter(is_a_row) {
        let taken = gathered
            .take_sequence(wild_type.trim(), in_digits)
            .and_then(|()| gathered.mark_wild_type());
        taken.map_err(|cause| ReadError::new(format!("wildtype: {cause}")))?;
    }
    // Either may be one number for all, or a list.
    let number = |list: &Option<serde_json::Value>, entry: usize| {
        list.as_ref()
            .and_then(|list| list.as_f64().or_else(|| list.get(entry)?.as_f64()))
    };
    for (entry, (sequence, value)) in sequences.iter().zip(values).enumerate() {
        let row = entry as u64 + 1;
        gathered
            .take_sequence(sequence.0.trim(), in_digits)
            .map_err(|cause| ReadError::new(format!("entry {row} of `data.genotypes`: {cause}")))?;
        let parse = |text: Text| (!is_lethal(&text.0)).then(|| text.0.parse()).transpose();
        let value = value.map(parse).transpose().map_err(|error| {
            ReadError::at(1, format!("entry {row} of `data.phenotypes`: {error}"))
        })?;
        let replicates = number(&data.n_replicates, entry).unwrap_or(1.0).max(1.0);
        let error =
            number(&data.stdeviations, entry).map(|deviation| deviation.abs() / replicates.sqrt());
        gathered.measure(value.map(|value| Measurement { row, value, error }));
    }
    assemble(gathered, None, context)
}

/// Whether some site lists two alleles that differ only by case.
fn has_case_twins(mutations: serde_json::Value) -> bool {
    let sites: HashMap<String, Option<Vec<String>>> =
        serde_json::from_value(mutations).unwrap_or_default();
    sites.values().flatten().any(|alleles| {
        alleles.iter().any(|one| {
            alleles
                .iter()
                .any(|other| one != other && one.eq_ignore_ascii_case(other))
        })
    })
}
