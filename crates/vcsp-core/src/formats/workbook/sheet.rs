//! A sheet's cells, and the tab-separated text that they make.

use std::rc::Rc;

use super::allowance::Allowance;
use super::archive::{Archive, Node, damaged};
use crate::formats::ReadError;
use crate::sort::SharedSort;

/// A row and a column, from 0.
type Place = (u32, u32);

/// The text between a cell's tags, without its formula or its guide to pronunciation.
#[derive(Default)]
struct Content {
    text: String,
    is_in_text: bool,
    is_in_guide: bool,
}

impl Content {
    fn follow(&mut self, node: &Node) {
        match node {
            Node::Open("t" | "v", _) => self.is_in_text = true,
            Node::Close("t" | "v") => self.is_in_text = false,
            // A string in the cell itself replaces any cached value.
            Node::Open("is", _) => self.text.clear(),
            Node::Open("rPh", _) => self.is_in_guide = true,
            Node::Close("rPh") => self.is_in_guide = false,
            Node::Text(text) if self.is_in_text && !self.is_in_guide => self.text.push_str(text),
            _ => {}
        }
    }
}

pub fn shared_strings(archive: &mut Archive, path: &str) -> Result<Vec<Rc<str>>, ReadError> {
    let mut strings = Vec::new();
    let mut content = Content::default();
    archive.walk(path, &mut |node| {
        content.follow(&node);
        if let Node::Close("si") = node {
            strings.push(as_cell(&std::mem::take(&mut content.text)));
        }
        Ok(())
    })?;
    Ok(strings)
}

/// `is_date` is by the number of a cell's style. The text is empty if the sheet has no cells.
pub fn as_text(
    archive: &mut Archive,
    path: &str,
    strings: &[Rc<str>],
    is_date: &[bool],
) -> Result<String, ReadError> {
    let mut cells = Vec::new();
    let mut merged = Vec::new();
    let mut content = Content::default();
    // A cell or a row that gives no place follows the one before.
    let mut place: Place = (0, 0);
    let mut kind = None;
    let mut has_date_style = false;
    archive.walk(path, &mut |node| {
        content.follow(&node);
        match node {
            Node::Open("row", tag) => {
                if let Some(number) = tag.get("r") {
                    place.0 = place_of(&format!("A{number}"))?.0;
                }
            }
            Node::Close("row") => place = (place.0.saturating_add(1), 0),
            Node::Open("c", tag) => {
                if let Some(reference) = tag.get("r") {
                    place = place_of(&reference)?;
                }
                kind = tag.get("t");
                let style = tag.get("s").and_then(|style| style.parse::<usize>().ok());
                has_date_style = style.is_some_and(|style| is_date.get(style) == Some(&true));
                content.text.clear();
            }
            Node::Close("c") => {
                let text = cell_text(&content.text, kind.as_deref(), has_date_style, strings)?;
                if !text.is_empty() {
                    cells.push((place, text));
                }
                place.1 = place.1.saturating_add(1);
            }
            Node::Open("mergeCell", tag) => {
                if let Some((first, last)) = tag.get("ref").unwrap_or_default().split_once(':') {
                    merged.push((place_of(first)?, place_of(last)?.0));
                }
            }
            _ => {}
        }
        Ok(())
    })?;
    cells.shared_sort_by_key(|(place, _)| *place);
    fill_down(&mut cells, &merged, &mut archive.allowance)?;
    lay_out(&cells, &mut archive.allowance)
}

fn cell_text(
    stored: &str,
    kind: Option<&str>,
    has_date_style: bool,
    strings: &[Rc<str>],
) -> Result<Rc<str>, ReadError> {
    Ok(match (kind, stored.trim()) {
        (_, "") => "".into(),
        (Some("s"), number) => {
            let string = number.parse().ok().and_then(|k: usize| strings.get(k));
            string
                .ok_or_else(|| damaged("a string is missing"))?
                .clone()
        }
        (Some("b"), "0" | "false") => "false".into(),
        (Some("b"), _) => "true".into(),
        (Some("e"), _) => "NA".into(),
        (None | Some("n"), _) if has_date_style => "a date".into(),
        // A number is a double, and so means its shortest decimal.
        (None | Some("n"), text) if let Ok(number) = text.parse::<f64>() => {
            number.to_string().into()
        }
        _ => as_cell(stored),
    })
}

/// Text as one cell of one line.
fn as_cell(text: &str) -> Rc<str> {
    let text = unescaped(text).replace(char::is_control, " ");
    if text.trim().is_empty() {
        "".into()
    } else if text.contains('"') {
        format!("\"{}\"", text.replace('"', "\"\"")).into()
    } else {
        text.into()
    }
}

/// Excel writes a character that XML cannot hold as `_x000D_`.
fn unescaped(mut text: &str) -> String {
    let mut plain = String::new();
    while let Some((before, after)) = text.split_once("_x") {
        plain.push_str(before);
        let code = after.get(..5).and_then(|code| code.strip_suffix('_'));
        match code.and_then(|code| char::from_u32(u32::from_str_radix(code, 16).ok()?)) {
            Some(letter) => {
                plain.push(letter);
                text = &after[5..];
            }
            None => {
                plain.push_str("_x");
                text = after;
            }
        }
    }
    plain + text
}

/// The place that a reference such as `B7` names.
fn place_of(reference: &str) -> Result<Place, ReadError> {
    let plain = reference.replace('$', "").to_ascii_uppercase();
    let digits = plain.trim_start_matches(|letter: char| letter.is_ascii_uppercase());
    let letters = &plain[..plain.len() - digits.len()];
    match (digits.parse::<u32>(), letters.len()) {
        (Ok(row @ 1..), 1..=6) => {
            let append = |column: u32, letter: u8| 26 * column + u32::from(letter - b'A') + 1;
            Ok((row - 1, letters.bytes().fold(0, append) - 1))
        }
        _ => Err(damaged(format!("{reference:?} is not a cell"))),
    }
}

/// A merged cell holds for each row that it spans. `merged` has each one's first place and last row.
fn fill_down(
    cells: &mut Vec<(Place, Rc<str>)>,
    merged: &[(Place, u32)],
    allowance: &mut Allowance,
) -> Result<(), ReadError> {
    let mut rows: Vec<u32> = cells.iter().map(|(place, _)| place.0).collect();
    rows.dedup();
    let mut copies = Vec::new();
    for &(first, last_row) in merged {
        let Ok(source) = cells.binary_search_by_key(&first, |(place, _)| *place) else {
            continue;
        };
        let below = &rows[rows.partition_point(|&row| row <= first.0)..];
        for &row in below.iter().take_while(|&&row| row <= last_row) {
            allowance.spend(size_of::<(Place, Rc<str>)>())?;
            copies.push(((row, first.1), cells[source].1.clone()));
        }
    }
    cells.extend(copies);
    cells.shared_sort_by_key(|(place, _)| *place);
    cells.dedup_by_key(|(place, _)| *place);
    Ok(())
}

fn lay_out(cells: &[(Place, Rc<str>)], allowance: &mut Allowance) -> Result<String, ReadError> {
    let columns = || cells.iter().map(|((_, column), _)| *column as usize);
    let first = columns().min().unwrap_or(0);
    let last = columns().max().unwrap_or(0);
    let mut text = String::new();
    let mut lines = 0;
    for row in cells.chunk_by(|a, b| a.0.0 == b.0.0) {
        let skipped = row[0].0.0 as usize - lines;
        let filled: usize = row.iter().map(|(_, cell)| cell.len()).sum();
        allowance.spend(skipped + (last - first) + filled)?;
        text.extend(std::iter::repeat_n('\n', skipped));
        let mut reached = first;
        for ((_, column), cell) in row {
            text.extend(std::iter::repeat_n('\t', *column as usize - reached));
            text.push_str(cell);
            reached = *column as usize;
        }
        text.extend(std::iter::repeat_n('\t', last - reached));
        text.push('\n');
        lines += skipped + 1;
    }
    Ok(text)
}
