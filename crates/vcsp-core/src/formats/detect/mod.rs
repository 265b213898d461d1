//! Telling a format from the start of a text.
//!
//! A keyword settles it, then the extension, then the shape of the first rows of numbers.

mod shape;

use super::text::json::Json;
use super::text::{Span, looks_numeric};
use super::{Format, ReadError};
use shape::{is_clause, is_mostly_numbers, is_numbers, is_wcsp_header, starts_with_number};

/// The most lines of prose that pass as a title.
const MAX_TITLE: usize = 8;

pub(super) fn format(
    head: &str,
    is_whole: bool,
    extension: Option<Format>,
) -> Result<Format, ReadError> {
    let Some(first) = content(head).next() else {
        let cause = if is_whole {
            "the file is empty"
        } else {
            "the file starts with 64 KiB of blank space"
        };
        return extension
            .filter(|_| !is_whole)
            .ok_or_else(|| ReadError::at(1, cause));
    };
    if first.text.starts_with('{') {
        return Ok(Format::Bqm);
    }
    if let Some(format) = content(head)
        .take_while(|line| !is_numbers(*line))
        .find_map(keyword)
    {
        return Ok(format);
    }
    let is_foreign = |line: &Span| {
        ["%%MatrixMarket", "p edge ", "p col "]
            .iter()
            .any(|start| line.text.starts_with(start))
    };
    if let Some(line) = content(head).find(is_foreign) {
        return Err(line.error("Matrix Market and DIMACS graph files cannot be read; write `n m` and then rows of `i j weight`"));
    }
    let rows: Vec<Span> = content(head)
        .filter(|line| !line.text.starts_with('#'))
        .collect();
    let format = match (extension, shape::format(&rows)) {
        // An edge list that went through a spreadsheet.
        (Some(Format::Table), Some(Format::MaxCut)) if is_numbers(first) => Some(Format::MaxCut),
        (extension, shaped) => extension.or(shaped),
    };
    format.ok_or_else(|| {
        first.expected("an instance in a known format (the option `format` names one)")
    })
}

/// Each JSON format has a key that the others lack.
pub(super) fn json_format(json: &Json) -> Result<Format, ReadError> {
    let telling_keys = [("variable_labels", Format::Bqm), ("data", Format::GpMap)];
    match telling_keys.iter().find(|(key, _)| json.has_key(key)) {
        Some(&(_, format)) => Ok(format),
        None => {
            json.parse::<serde::de::IgnoredAny>()?;
            let cause =
                "the JSON has neither dimod's `variable_labels` nor gpmap's `data.genotypes`";
            Err(ReadError::at(1, cause))
        }
    }
}

/// How many lines come before the data, if prose is among them. Tables find their own header.
pub(super) fn title_lines(head: &str, format: Format) -> Option<usize> {
    let comments: &[char] = match format {
        Format::Table | Format::Bqm | Format::GpMap | Format::Binary => return None,
        Format::Qbsolv | Format::Wcnf => &['c', 'C', '#'],
        Format::Opb => &['*'],
        _ => &['#'],
    };
    let mut title = None;
    for line in content(head)
        .filter(|line| !line.text.starts_with(comments))
        .take(MAX_TITLE)
    {
        let starts_data = match format {
            Format::Native | Format::Qbsolv | Format::Opb => keyword(line) == Some(format),
            Format::Wcnf => keyword(line) == Some(format) || is_clause(line),
            Format::Wcsp => is_wcsp_header(line),
            _ => starts_with_number(line),
        };
        if starts_data {
            return title;
        }
        if starts_with_number(line) || is_mostly_numbers(line) {
            return None; // Damaged data must get an error, not pass as a title.
        }
        title = Some(line.line as usize);
    }
    None
}

fn content(head: &str) -> impl Iterator<Item = Span<'_>> {
    let lines = (1..)
        .zip(head.lines())
        .map(|(number, text)| Span::new(text, number));
    lines
        .map(|line| line.with(line.content()))
        .filter(|line| !line.text.is_empty())
}

fn keyword(line: Span) -> Option<Format> {
    let start: String = line
        .text
        .chars()
        .take(40)
        .flat_map(char::to_lowercase)
        .collect();
    let words: Vec<&str> = line.with(&start).fields().map(|word| word.text).collect();
    let squeezed: String = start.split_whitespace().collect();
    let begins = |prefixes: &[&str]| prefixes.iter().any(|prefix| squeezed.starts_with(prefix));
    match words[..] {
        ["vcsp", version] if looks_numeric(version) => Some(Format::Native),
        ["p", "qubo", ..] => Some(Format::Qbsolv),
        ["p", "wcnf" | "cnf", ..] => Some(Format::Wcnf),
        _ if begins(&["min:", "max:", "*#variable="]) => Some(Format::Opb),
        _ if begins(&["#vartype"]) => Some(Format::Coo),
        _ => None,
    }
}
