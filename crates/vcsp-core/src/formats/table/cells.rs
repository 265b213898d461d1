//! A table's rows, as cells of plain text.

use std::borrow::Cow;

use super::marks::is_digits;
use crate::formats::ReadError;
use crate::formats::text::{Dialect, Span, inside_quotes, trimmed, unquoted};

/// What a spreadsheet would run as a formula, when it starts a cell.
pub(super) const FORMULA_STARTS: [char; 6] = ['=', '+', '-', '@', '\t', '\r'];

/// A cursor over the rows of a text that are not blank.
#[derive(Clone)]
pub(super) struct Cells<'a> {
    dialect: Dialect,
    rest: &'a str,
    next_line: u64,
    line: u64,
    is_marked: bool,
    quoted: Vec<&'a str>,
    cells: Vec<Cow<'a, str>>,
}

impl<'a> Cells<'a> {
    pub fn new(text: &'a str) -> Self {
        let mut dialect = Dialect::of(text);
        // Cells between spaces may have brackets only by chance.
        dialect.holds_brackets &= dialect.separator.is_some();
        if dialect.separator.is_none() && has_empty_cells(text) {
            dialect.separator = Some(b' ');
        }
        Self {
            dialect,
            rest: text,
            next_line: 1,
            line: 0,
            is_marked: false,
            quoted: Vec::new(),
            cells: Vec::new(),
        }
    }

    pub fn separator(&self) -> Option<u8> {
        self.dialect.separator
    }

    /// Moves to the next row, and returns whether there is one.
    pub fn advance(&mut self) -> Result<bool, ReadError> {
        while !self.rest.is_empty() {
            self.line = self.next_line;
            self.next_line += 1;
            // On short lines this is quicker than `split_once`.
            let (line, later) = match memchr::memchr(b'\n', self.rest.as_bytes()) {
                Some(end) => (&self.rest[..end], &self.rest[end + 1..]),
                None => (self.rest, ""),
            };
            let start = Span::new(line, self.line).content();
            // A header may start with a column named `#`.
            self.is_marked = (start.strip_prefix('#'))
                .is_some_and(|rest| rest.is_empty() || rest.bytes().next() != self.separator());
            if self.dialect.split(line, &mut self.quoted).is_some() || self.is_marked {
                self.rest = later;
            } else {
                let later = self.dialect.split(self.rest, &mut self.quoted);
                let later = later.ok_or_else(|| {
                    ReadError::at(self.line, "a quote opens here and is not closed")
                })?;
                let row = &self.rest[..self.rest.len() - later.len()];
                self.next_line = self.line + row.lines().count() as u64;
                self.rest = later;
            }
            self.cells.clear();
            self.cells
                .extend(self.quoted.iter().map(|cell| plain_text(cell)));
            if self.iter().any(|cell| !cell.is_empty()) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether the row starts with `#`, and so may be a comment.
    pub fn is_marked(&self) -> bool {
        self.is_marked
    }

    pub fn as_slice(&self) -> &[Cow<'a, str>] {
        &self.cells
    }

    pub fn iter(&self) -> impl Iterator<Item = &str> {
        self.cells.iter().map(|cell| &**cell)
    }

    /// The line on which the row starts.
    pub fn line(&self) -> u64 {
        self.line
    }

    pub fn len(&self) -> usize {
        self.cells.len()
    }

    /// A cell, which is empty if the row is too short to have it.
    #[inline]
    pub fn get(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |cell| cell)
    }
}

/// Removes quotes, and what keeps a cell as text in a spreadsheet: `="0101"` or `'0101`.
#[inline(always)]
fn plain_text(cell: &str) -> Cow<'_, str> {
    if !matches!(cell.as_bytes().first(), Some(b'"' | b'=' | b'\'')) {
        return cell.into();
    }
    match unquoted(cell) {
        Cow::Borrowed(text) => unguarded(text).into(),
        Cow::Owned(text) => unguarded(&text).to_owned().into(),
    }
}

fn unguarded(text: &str) -> &str {
    let text = trimmed(text);
    if let Some(formula) = text.strip_prefix('=').filter(|rest| rest.starts_with('"')) {
        return inside_quotes(formula);
    }
    let guarded = text.strip_prefix('\'');
    guarded
        .filter(|rest| rest.starts_with(FORMULA_STARTS) || is_digits(rest))
        .unwrap_or(text)
}

/// Whether single spaces separate cells and two enclose an empty one, as R writes them.
fn has_empty_cells(text: &str) -> bool {
    let lines = text
        .lines()
        .filter(|line| !line.trim().is_empty() && !line.starts_with('#'));
    let width = |line: &str| line.split(' ').count();
    let usual = lines.clone().next_back().map_or(0, width);
    let mut rows = lines.skip_while(|line| width(line) != usual);
    let Some(header) = rows.next() else {
        return false;
    };
    header.split(' ').all(|name| !name.is_empty())
        && rows.clone().any(|row| row.contains("  "))
        && rows.all(|row| width(row) == usual)
}
