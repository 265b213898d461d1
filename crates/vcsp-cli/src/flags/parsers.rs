//! Parsers for flags' values. Names are offered to clap as lists, so that it can complete them and
//! suggest one for a typo.

use std::num::NonZero;
use std::time::Duration;

use anyhow::{Context, Result};
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use vcsp::{Family, Format, Rule};

pub fn choice<T: Copy + Send + Sync>(
    choices: &'static [(&'static str, T)],
) -> impl TypedValueParser<Value = T> {
    let find = |name: String| {
        choices
            .iter()
            .find(|choice| choice.0 == name)
            .map(|choice| choice.1)
            .ok_or("not a choice")
    };
    PossibleValuesParser::new(choices.iter().map(|choice| choice.0)).try_map(find)
}

pub fn format_parser(formats: &[Format]) -> impl TypedValueParser<Value = Format> + use<> {
    let value = |format: &Format| {
        PossibleValue::new(format.name()).aliases((*format == Format::Native).then_some("native"))
    };
    PossibleValuesParser::new(formats.iter().map(value)).try_map(|name| name.parse::<Format>())
}

pub fn rule_parser() -> impl TypedValueParser<Value = Rule> {
    PossibleValuesParser::new(Rule::catalogue().iter().map(Rule::name))
        .try_map(|name| name.parse::<Rule>())
}

pub fn family_parser() -> impl TypedValueParser<Value = Family> {
    PossibleValuesParser::new(Family::catalogue().map(Family::name))
        .try_map(|name| name.parse::<Family>())
}

pub fn condition(text: &str) -> Result<(String, String)> {
    let (column, value) = text.split_once('=').context("expected COLUMN=VALUE")?;
    Ok((column.trim().to_owned(), value.trim().to_owned()))
}

pub fn seconds(text: &str) -> Result<Duration> {
    Ok(Duration::try_from_secs_f64(text.parse()?)?)
}

pub fn run_count(text: &str) -> Result<usize> {
    Ok(text.parse::<NonZero<usize>>()?.get())
}
