//! gpmap's JSON: parallel lists of genotypes and phenotypes.

use serde::Deserialize;

use super::genotypes::Genotypes;
use super::is_digits;
use crate::formats::ReadError;
use crate::formats::context::Context;
use crate::formats::text::json::{Json, Number, Text, required};
use crate::instance::Instance;

#[derive(Deserialize)]
struct Document {
    wildtype: Option<Text>,
    data: Option<Measurements>,
}

#[derive(Deserialize)]
struct Measurements {
    genotypes: Vec<Text>,
    phenotypes: Vec<Option<Number>>,
}

/// The wild type's letters are 0, or else the first genotype's.
pub fn read(json: &Json, context: &mut Context) -> Result<Instance, ReadError> {
    let document: Document = json.parse()?;
    let data = required(document.data, "data.genotypes")?;
    let wildtype = document.wildtype.map(|text| text.0);
    let sequences: Vec<String> = data.genotypes.into_iter().map(|text| text.0).collect();
    let values = data
        .phenotypes
        .into_iter()
        .map(|number| number.map(|number| number.0));
    if sequences.len() != values.len() {
        let cause = format!(
            "there are {} genotypes, but {} phenotypes",
            sequences.len(),
            values.len()
        );
        return Err(ReadError::at(1, cause));
    }
    let in_digits = sequences.iter().all(|sequence| is_digits(sequence.trim()));
    let mut genotypes = Genotypes::new("entry");
    if let Some(wildtype) = wildtype.filter(|wildtype| !in_digits && !wildtype.is_empty()) {
        genotypes
            .add_sequence(wildtype.trim(), false, None, 0)
            .map_err(|cause| ReadError::new(format!("wildtype: {cause}")))?;
    }
    for (entry, (sequence, value)) in (1..).zip(sequences.iter().zip(values)) {
        let added = genotypes.add_sequence(sequence.trim(), in_digits, value, entry);
        added.map_err(|cause| {
            ReadError::new(format!("entry {entry} of `data.genotypes`: {cause}"))
        })?;
    }
    genotypes.build(None, context)
}
