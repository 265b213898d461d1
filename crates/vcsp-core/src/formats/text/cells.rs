//! Splitting a row of a list or a matrix, where cells may be labels as well as numbers.
//!
//! Quotes and brackets hold a cell together, as in `"New York"`, `(0, 1)` and `{'weight': 2}`.

use super::{Span, is_space, looks_numeric};

/// The row's cells, unquoted, up to any `#` comment. Empty cells at its end are dropped.
pub fn cells(row: Span<'_>) -> Vec<&str> {
    let mut text = row.text;
    if let Some((at, _)) = outside(text).find(|&(at, c)| c == '#' && text[..at].ends_with(is_space))
    {
        text = &text[..at];
    }
    text = text.trim_end_matches(is_space);
    let has = |wanted: char| text.contains(wanted) && outside(text).any(|(_, c)| c == wanted);
    let mut cells = match [';', '\t', '|'].into_iter().find(|&mark| has(mark)) {
        Some('\t') if are_spaced_numbers(text) => split_at_spaces(text),
        // MATLAB ends each row with a semicolon.
        Some(';')
            if text
                .trim_end()
                .strip_suffix(';')
                .is_some_and(|rest| !rest.contains(';')) =>
        {
            return cells(row.with(text.trim_end().trim_end_matches(';')));
        }
        Some(mark) => split(text, |c| c == mark),
        None => {
            let spaced = split_at_spaces(text);
            let joins_cells = |cell: &&str| {
                outside(cell).any(|(_, c)| c == ',') && (spaced.len() == 1 || !looks_numeric(cell))
            };
            if spaced.iter().any(joins_cells) {
                split(text, |c| c == ',')
            } else {
                spaced
            }
        }
    };
    while cells.last() == Some(&"") {
        cells.pop();
    }
    cells.into_iter().map(unquoted).collect()
}

/// Tabs that only line up numbers are no different from spaces.
fn are_spaced_numbers(text: &str) -> bool {
    !text.starts_with('\t')
        && text
            .split(is_space)
            .all(|word| word.is_empty() || looks_numeric(word))
}

fn split_at_spaces(text: &str) -> Vec<&str> {
    let mut words = split(text, is_space);
    words.retain(|word| !word.is_empty());
    // A comma before a space only separates. One that starts the row follows an empty cell.
    let without_comma = |(place, word): (usize, &'_ str)| place == 0 || word != ",";
    let words = words
        .into_iter()
        .enumerate()
        .filter(|&word| without_comma(word));
    words
        .map(|(_, word)| word.strip_suffix(',').unwrap_or(word))
        .collect()
}

fn split(text: &str, separates: impl Fn(char) -> bool) -> Vec<&str> {
    let mut cells = Vec::new();
    let mut start = 0;
    for (at, mark) in outside(text).filter(|&(_, c)| separates(c)) {
        cells.push(text[start..at].trim_matches(is_space));
        start = at + mark.len_utf8();
    }
    cells.push(text[start..].trim_matches(is_space));
    cells
}

/// The characters that are in no quotes or brackets, with their places.
fn outside(text: &str) -> impl Iterator<Item = (usize, char)> {
    let mut depth = 0usize;
    let mut is_quoted = false;
    text.char_indices().filter(move |&(_, c)| {
        match c {
            '"' => is_quoted = !is_quoted,
            '(' | '[' | '{' if !is_quoted => depth += 1,
            ')' | ']' | '}' if !is_quoted => depth = depth.saturating_sub(1),
            _ => {}
        }
        depth == 0 && !is_quoted
    })
}

fn unquoted(cell: &str) -> &str {
    let inner = cell
        .strip_prefix('"')
        .and_then(|rest| rest.strip_suffix('"'));
    inner.unwrap_or(cell)
}
