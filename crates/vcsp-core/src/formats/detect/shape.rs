//! Telling apart the formats that have no keyword, by the shape of their first rows.

use crate::formats::Format;
use crate::formats::text::{Span, looks_numeric};

/// `rows` are the first lines that are neither blank nor `#` comments.
pub(super) fn format(rows: &[Span]) -> Option<Format> {
    let is_data = |row: &Span| starts_with_number(*row) || is_clause(*row) || is_wcsp_header(*row);
    let (preamble, data) = rows.split_at(rows.iter().position(is_data).unwrap_or(rows.len()));
    let has_digits = |row: &Span| row.text.contains(|c: char| c.is_ascii_digit());
    let table =
        (rows.len() > 1 && rows.iter().rev().take(3).any(has_digits)).then_some(Format::Table);
    let Some((&first, rest)) = data.split_first() else {
        return table;
    };
    let (width, next_width) = (
        first.fields().count(),
        rest.first().map(|row| row.fields().count()),
    );
    let has_c_comments = rows.iter().any(|row| is_c_comment(*row));
    let has_column_names = !has_c_comments
        && preamble
            .last()
            .is_some_and(|row| row.fields().count() >= width);
    if !has_column_names {
        // Rows of `i j 0` are clauses too, but an edge list of zeros is the likelier.
        let could_be_edges = data
            .iter()
            .all(|row| row.fields().count() <= 3 && starts_with_counts(*row));
        if data.iter().all(|row| is_clause(*row) || is_c_comment(*row))
            && (has_c_comments || !could_be_edges)
        {
            return Some(Format::Wcnf);
        }
        if is_wcsp_header(first) && (!is_numbers(first) || next_width != Some(width)) {
            return Some(Format::Wcsp);
        }
    }
    let is_bare_list = !has_column_names && !is_genotype(first);
    match (width, next_width) {
        (1, Some(2)) => Some(Format::OrLib),
        _ if !starts_with_counts(first) => table,
        (2, None | Some(3)) => Some(Format::MaxCut),
        (3, _) if !is_numbers(first) => Some(Format::MaxCut),
        (3, _) if !has_column_names && could_head_a_graph(first, rest) => Some(Format::MaxCut),
        (3, _) if !has_column_names && first.words().count() == 3 => Some(Format::Coo),
        // A graph whose edges lack weights, which its reader will say.
        (2, Some(2)) if is_bare_list => Some(Format::MaxCut),
        _ => table,
    }
}

/// Whether a row of three numbers can be `n m` and a stray token, given the rows after it.
fn could_head_a_graph(first: Span, rest: &[Span]) -> bool {
    let vertices = first
        .fields()
        .next()
        .and_then(|field| field.count().ok())
        .unwrap_or(0);
    let mut ends = rest.iter().flat_map(|row| row.fields().take(2));
    vertices > 1 && !rest.is_empty() && ends.all(|end| end.index(1, vertices).is_ok())
}

fn is_count(word: Span) -> bool {
    !word.text.is_empty() && word.text.bytes().all(|byte| byte.is_ascii_digit())
}

fn starts_with_counts(row: Span) -> bool {
    row.fields()
        .take(2)
        .filter(|field| field.count().is_ok())
        .count()
        == 2
}

fn is_genotype(row: Span) -> bool {
    row.fields()
        .next()
        .is_some_and(|field| field.text.bytes().all(|byte| byte == b'0' || byte == b'1'))
}

fn is_c_comment(row: Span) -> bool {
    row.words().next().is_some_and(|word| {
        word.is("c") || word.text.starts_with("c{") || word.text.starts_with("c}")
    })
}

pub(super) fn starts_with_number(row: Span) -> bool {
    row.fields()
        .next()
        .is_some_and(|field| looks_numeric(field.text))
}

pub(super) fn is_numbers(row: Span) -> bool {
    starts_with_number(row) && row.fields().all(|field| looks_numeric(field.text))
}

pub(super) fn is_mostly_numbers(row: Span) -> bool {
    2 * row
        .fields()
        .filter(|field| looks_numeric(field.text))
        .count()
        > row.fields().count()
}

pub(super) fn is_clause(row: Span) -> bool {
    let mut words = row.words();
    words
        .next()
        .is_some_and(|word| word.is("h") || is_count(word))
        && words.last().is_some_and(|word| word.is("0"))
}

pub(super) fn is_wcsp_header(row: Span) -> bool {
    row.words().count() == 5 && row.words().skip(1).all(is_count)
}
