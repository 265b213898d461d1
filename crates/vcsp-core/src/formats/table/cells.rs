//! Splitting lines into cells, as spreadsheets quote them.

use std::ops::Range;

use csv_core::{ReadRecordResult, Reader, ReaderBuilder};

use crate::formats::ReadError;
use crate::formats::text::{Span, is_space};

/// A quote that is never closed would otherwise swallow the file.
const MAX_QUOTED_ROW: usize = 1 << 20;

/// What a spreadsheet would run as a formula, when it starts a cell.
pub(super) const FORMULA_STARTS: [char; 6] = ['=', '+', '-', '@', '\t', '\r'];

/// Splits lines into rows of trimmed cells. A quoted cell may span lines.
pub(super) struct Cells {
    /// `None` for runs of spaces.
    delimiter: Option<u8>,
    text: String,
    ranges: Vec<Range<usize>>,
    line: u64,
    quoted: Reader,
    /// The lines of a row with quotes, until it is whole.
    pending: String,
}

impl Cells {
    pub fn new(delimiter: Option<u8>) -> Self {
        let quoted = ReaderBuilder::new()
            .delimiter(delimiter.unwrap_or(b' '))
            .build();
        Self {
            delimiter,
            text: String::new(),
            ranges: Vec::new(),
            line: 0,
            quoted,
            pending: String::new(),
        }
    }

    /// Takes a line, and returns whether it completes a row that is not blank or a comment.
    pub fn take(&mut self, line: Span) -> Result<bool, ReadError> {
        self.text.clear();
        self.ranges.clear();
        if self.pending.is_empty() {
            self.line = line.line;
            // A header may start with a column named `#`.
            if line
                .content()
                .strip_prefix('#')
                .is_some_and(|rest| rest.bytes().next() != self.delimiter || rest.is_empty())
            {
                return Ok(false);
            }
        }
        if !self.pending.is_empty() || line.text.contains('"') {
            self.split_quoted(line.text)?;
        } else if let Some(delimiter) = self.delimiter {
            self.text.push_str(line.text);
            let mut start = 0;
            for (at, _) in line
                .text
                .bytes()
                .enumerate()
                .filter(|&(_, byte)| byte == delimiter)
            {
                self.ranges.push(start..at);
                start = at + 1;
            }
            self.ranges.push(start..line.text.len());
        } else {
            line.words().for_each(|word| self.push(word.text));
        }
        Ok((0..self.len()).any(|column| !self.get(column).is_empty()))
    }

    fn push(&mut self, cell: &str) {
        self.ranges
            .push(self.text.len()..self.text.len() + cell.len());
        self.text.push_str(cell);
    }

    fn split_quoted(&mut self, line: &str) -> Result<(), ReadError> {
        let was_open = !self.pending.is_empty();
        self.pending.extend([line, "\n"]);
        if self.pending.len() > MAX_QUOTED_ROW {
            return self.finish();
        }
        if was_open && !line.contains('"') {
            return Ok(());
        }
        // Text straight after a later line's quote means that it opens a cell, and closes nothing.
        let ends_cell = |rest: &str| {
            rest.trim_start()
                .bytes()
                .next()
                .is_none_or(|byte| self.delimiter.is_none_or(|own| own == byte))
        };
        if was_open
            && line
                .replace("\"\"", "")
                .split_once('"')
                .is_some_and(|(_, rest)| !ends_cell(rest) && !rest.starts_with('\t'))
        {
            return self.finish();
        }
        let (mut bytes, mut ends) = (vec![0; self.pending.len()], vec![0; self.pending.len() + 1]);
        self.quoted.reset();
        let (result, _, _, count) =
            self.quoted
                .read_record(self.pending.as_bytes(), &mut bytes, &mut ends);
        if result == ReadRecordResult::Record {
            self.pending.clear();
            let mut start = 0;
            for &end in &ends[..count] {
                if self.delimiter.is_some() || start < end {
                    self.push(&String::from_utf8_lossy(&bytes[start..end]));
                }
                start = end;
            }
        }
        Ok(())
    }

    pub fn finish(&self) -> Result<(), ReadError> {
        if self.pending.is_empty() {
            Ok(())
        } else {
            Err(ReadError::at(
                self.line,
                "a quote opens here and is not closed",
            ))
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = &str> {
        (0..self.len()).map(|column| self.get(column))
    }

    /// The line on which the row starts.
    pub fn line(&self) -> u64 {
        self.line
    }

    pub fn len(&self) -> usize {
        self.ranges.len()
    }

    #[inline(always)]
    pub fn get(&self, column: usize) -> &str {
        let cell = &self.text[self.ranges[column].clone()];
        match cell.as_bytes() {
            [only] if only.is_ascii_alphanumeric() => cell,
            [first, .., last] if first.is_ascii_alphanumeric() && last.is_ascii_alphanumeric() => {
                cell
            }
            _ => unwrap_text(cell),
        }
    }
}

/// Removes spaces, and what keeps a cell as text in a spreadsheet: `="0101"`, `'0101`, or quotes after a space.
fn unwrap_text(cell: &str) -> &str {
    let cell = cell.trim_matches(is_space);
    let quoted = cell
        .strip_prefix("=\"")
        .or(cell.strip_prefix('"'))
        .and_then(|rest| rest.strip_suffix('"'));
    let guarded = cell
        .strip_prefix('\'')
        .filter(|rest| rest.starts_with(FORMULA_STARTS) || super::marks::is_digits(rest));
    quoted.or(guarded).unwrap_or(cell)
}
