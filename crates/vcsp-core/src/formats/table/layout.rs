//! Finding a table's delimiter, header and columns from its first rows.

use super::cells::Cells;
use super::columns::{Column, find_fitness, find_genotype, is_known_name};
use super::{is_blank, is_digits};
use crate::error::excerpt;
use crate::formats::text::{Span, looks_numeric};
use crate::formats::{ReadError, ReadOptions};

/// Enough rows to tell the columns apart.
const SAMPLE_ROWS: usize = 200;
/// The header is among this many of the first rows.
const MOST_TITLE_ROWS: usize = 20;

pub(super) struct Layout {
    pub delimiter: Option<u8>,
    /// The columns' names, or their numbers if the table has no header.
    pub header: Vec<String>,
    has_header: bool,
    pub first_line: u64,
    pub fitness: usize,
    pub sequence: Option<usize>,
    /// Whether the sequences are 0s and 1s, which may have lost their leading zeros.
    pub is_digits: bool,
    pub loci: Vec<usize>,
}

struct Row {
    line: u64,
    cells: Vec<String>,
}

impl Layout {
    pub fn detect(head: &str, options: &ReadOptions) -> Result<Self, ReadError> {
        let delimiter = delimiter(head);
        let mut rows = sample(head, delimiter)?;
        let (top, has_header) = find_top(&rows, options)?;
        // R numbers its rows in a first column that has no name.
        let is_numbered = |(number, row): (usize, &Row)| {
            row.cells.len() == rows[top].cells.len() + 1 && row.cells[0] == number.to_string()
        };
        if has_header && rows.len() > top + 2 && (1..).zip(&rows[top + 1..]).all(is_numbered) {
            rows[top].cells.insert(0, String::new());
        }
        let data = &rows[top + usize::from(has_header)..];
        let at_top = |cause: String| ReadError::at(rows[top].line, cause);
        let first_line = data
            .first()
            .ok_or_else(|| at_top("the table has a header, but no rows".into()))?
            .line;
        let mut header = rows[top].cells.clone();
        if !has_header {
            header = (1..=header.len())
                .map(|number| number.to_string())
                .collect();
        }
        let columns: Vec<Column> = (header.iter().enumerate())
            .map(|(k, name)| Column {
                name,
                cells: data
                    .iter()
                    .filter_map(|row| Some(&**row.cells.get(k)?))
                    .collect(),
            })
            .collect();
        let fitness = find_fitness(&columns, has_header, options).map_err(at_top)?;
        let (sequence, loci) = find_genotype(&columns, fitness, options).map_err(at_top)?;
        let is_digits = sequence.is_some_and(|k| columns[k].mostly(is_digits));
        Ok(Self {
            delimiter,
            header,
            has_header,
            first_line,
            fitness,
            sequence,
            is_digits,
            loci,
        })
    }

    /// How many cells a row must have to hold everything that is read.
    pub fn needed_width(&self) -> usize {
        self.loci
            .iter()
            .chain(&self.sequence)
            .fold(self.fitness, |last, &column| last.max(column))
            + 1
    }

    /// Whether a line has a row's number of cells, with a number for the fitness.
    pub fn could_be_row(&self, line: &str) -> bool {
        let cells: Vec<&str> = line
            .split(char::from(self.delimiter.unwrap_or(b' ')))
            .collect();
        cells.len() == self.header.len() && looks_numeric(cells[self.fitness].trim())
    }

    pub fn locus_names(&self) -> Option<Vec<String>> {
        let names = self.loci.iter().map(|&column| self.header[column].clone());
        (self.has_header && !self.loci.is_empty()).then(|| names.collect())
    }

    pub fn describe(&self) -> String {
        let name = |column: usize| format!("{:?}", excerpt(&self.header[column]));
        let genotypes = match (self.sequence, &self.loci[..]) {
            (Some(column), []) | (_, &[column]) => format!("column {}", name(column)),
            (_, loci) => format!(
                "{} columns, {} to {}",
                loci.len(),
                name(loci[0]),
                name(loci[loci.len() - 1])
            ),
        };
        let is_read = |column: &usize| {
            *column == self.fitness || self.sequence == Some(*column) || self.loci.contains(column)
        };
        let unread: Vec<String> = (0..self.header.len())
            .filter(|k| !is_read(k) && !self.header[*k].is_empty())
            .take(20)
            .map(name)
            .collect();
        let unread = if unread.is_empty() {
            String::new()
        } else {
            format!("; not read: {}", unread.join(", "))
        };
        format!(
            "fitness is from column {}, and genotypes are from {genotypes}{unread}",
            name(self.fitness)
        )
    }
}

/// Judged from the last lines, which are rows rather than titles. A comma comes last, as it may be
/// a decimal mark.
fn delimiter(head: &str) -> Option<u8> {
    let lines = head
        .lines()
        .take(SAMPLE_ROWS)
        .map(str::trim)
        .filter(|line| !line.is_empty() && !line.starts_with('#'));
    let lines: Vec<&str> = lines.collect();
    let last = &lines[lines.len().saturating_sub(20)..];
    let outside_quotes = |line: &str, byte: u8| {
        line.split('"')
            .step_by(2)
            .any(|part| part.as_bytes().contains(&byte))
    };
    [b'\t', b';', b'|', b','].into_iter().find(|&byte| {
        2 * last
            .iter()
            .filter(|line| outside_quotes(line, byte))
            .count()
            > last.len()
    })
}

fn sample(head: &str, delimiter: Option<u8>) -> Result<Vec<Row>, ReadError> {
    let (mut rows, mut cells) = (Vec::new(), Cells::new(delimiter));
    for (number, text) in (1..).zip(head.lines()) {
        if rows.len() < SAMPLE_ROWS && cells.take(Span::new(text, number))? {
            rows.push(Row {
                line: cells.line(),
                cells: (0..cells.len()).map(|k| cells.get(k).to_owned()).collect(),
            });
        }
    }
    if rows.is_empty() {
        cells.finish()?;
    }
    Ok(rows)
}

/// The index of the header, or of the first row of data, and whether it is a header.
fn find_top(rows: &[Row], options: &ReadOptions) -> Result<(usize, bool), ReadError> {
    let filled = |row: &Row| row.cells.iter().filter(|cell| !cell.is_empty()).count();
    let is_value = |cell: &String| looks_numeric(cell) || (!cell.is_empty() && is_blank(cell));
    let mut widths: Vec<usize> = rows.iter().map(filled).collect();
    widths.sort_unstable();
    // One cell may be empty: pandas leaves its index column without a name.
    let enough = widths
        .get(widths.len() / 2)
        .map_or(2, |usual| usual.saturating_sub(1).max(2));
    let none = || {
        ReadError::at(
            1,
            "expected a table with a genotype and a fitness in each row",
        )
    };
    let is_words = |row: &Row| !row.cells.iter().any(is_value);
    // A wordy title or a line of metadata can be as wide as the header, so look for the surest sign.
    let signs: [&dyn Fn(&Row) -> bool; 3] = [
        &|row| row.cells.iter().any(|cell| is_known_name(cell, options)),
        &is_words,
        &|_| true,
    ];
    let first_with = |sign: &&dyn Fn(&Row) -> bool| {
        rows.iter()
            .take(MOST_TITLE_ROWS)
            .position(|row| filled(row) >= enough && sign(row))
    };
    let top = signs.iter().find_map(first_with).ok_or_else(none)?;
    let below = &rows[top + 1..];
    let has_header = (0..).zip(&rows[top].cells).any(|(k, cell)| {
        let numbers_below = below
            .iter()
            .filter(|row| row.cells.get(k).is_some_and(|cell| looks_numeric(cell)));
        !is_blank(cell) && !looks_numeric(cell) && numbers_below.count() > 0
    });
    Ok((top, has_header || is_words(&rows[top])))
}
