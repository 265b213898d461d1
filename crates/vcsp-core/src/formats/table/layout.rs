//! Finding a table's delimiter, header and columns from its first rows.

use super::cells::Cells;
use super::columns::{
    Column, find_errors, find_fitness, find_wild_type_mark, is_known_name, named,
};
use super::genotype_columns::{GenotypeColumns, find_genotype};
use super::marks::{is_bits, is_blank, is_digits, is_lethal, is_summary, is_unit};
use super::mutations::Style;
use super::roles;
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
    /// One column, or several replicates.
    pub fitness: Vec<usize>,
    pub errors: Option<usize>,
    pub replicate_count: Option<usize>,
    pub wild_type_mark: Option<usize>,
    /// Columns, each with the value that a row must have there.
    pub conditions: Vec<(usize, String)>,
    pub sequence: Option<usize>,
    /// Whether the sequences are digits, which may have lost their leading zeros.
    pub is_digits: bool,
    pub loci: Vec<usize>,
    pub list: Option<(usize, Style)>,
    /// Whether a column that is passed over looks like one more locus.
    pub may_omit_locus: bool,
}

struct Row {
    line: u64,
    cells: Vec<String>,
}

impl Layout {
    pub fn detect(head: &str, options: &ReadOptions) -> Result<Self, ReadError> {
        let delimiter = delimiter(head).or_else(|| has_empty_cells(head).then_some(b' '));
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
        // Units, noise and totals would blur what the columns look like.
        let is_extra = |place: usize, row: &Row| {
            let leading = row.cells.iter().take_while(|cell| is_unit(cell)).count();
            let is_unlike_rest = || data.iter().skip(2).all(|later| !is_unit(&later.cells[0]));
            let is_counts = || {
                row.cells.last().is_some_and(String::is_empty)
                    && row.cells.iter().all(|cell| {
                        cell.is_empty() || cell.parse::<u8>().is_ok_and(|count| count > 1)
                    })
            };
            data.len() > 2
                && ((place < 2 && ((leading > 0 && is_unlike_rest()) || is_counts()))
                    || (place + 3 > data.len() && is_summary(&row.cells[0])))
        };
        let usual: Vec<&Row> = data
            .iter()
            .enumerate()
            .filter(|(place, row)| !is_extra(*place, row))
            .map(|(_, row)| row)
            .collect();
        let columns: Vec<Column> = (header.iter().enumerate())
            .map(|(k, name)| Column {
                name,
                cells: usual
                    .iter()
                    .filter_map(|row| Some(&**row.cells.get(k)?))
                    .collect(),
            })
            .collect();
        let condition = |(name, value): &(String, String)| {
            Ok((named(&columns, name, "the option `where`")?, value.clone()))
        };
        let conditions: Vec<_> = options
            .conditions
            .iter()
            .map(condition)
            .collect::<Result<_, _>>()
            .map_err(at_top)?;
        let fitness = find_fitness(&columns, has_header, options).map_err(at_top)?;
        let errors = find_errors(&columns, fitness[0], options)
            .map_err(at_top)?
            .filter(|_| fitness.len() == 1 || options.errors.is_some());
        let is_deviation = errors.is_some_and(|k| roles::is_deviation(&header[k]));
        let replicate_count = header
            .iter()
            .position(|name| is_deviation && roles::counts_replicates(name));
        let wild_type_mark = find_wild_type_mark(&columns);
        let taken: Vec<usize> = fitness
            .iter()
            .copied()
            .chain(errors)
            .chain(wild_type_mark)
            .chain(conditions.iter().map(|condition| condition.0))
            .collect();
        let GenotypeColumns {
            sequence,
            loci,
            list,
        } = find_genotype(&columns, &taken, options).map_err(at_top)?;
        let has_zeros = |column: &Column| {
            column.mostly(is_bits)
                || (column.mostly(is_digits) && column.cells.iter().any(|cell| cell.contains('0')))
        };
        let is_digits = sequence.is_some_and(|k| has_zeros(&columns[k]));
        let is_spare = |k: &usize| {
            !taken.contains(k)
                && !loci.contains(k)
                && !roles::is_label(&header[*k])
                && !roles::is_count(&header[*k])
        };
        let may_omit_locus = sequence.is_none()
            && list.is_none()
            && (0..columns.len()).filter(is_spare).any(|k| {
                (columns[k].could_be_locus() || columns[k].could_number_alleles(&columns))
                    && columns[k].distinct() > 1
            });
        Ok(Self {
            may_omit_locus,
            delimiter,
            header,
            has_header,
            first_line,
            fitness,
            errors,
            replicate_count,
            wild_type_mark,
            conditions,
            sequence,
            is_digits,
            loci,
            list,
        })
    }

    /// The columns that the genotype is taken from.
    pub fn genotype(&self) -> impl Iterator<Item = usize> + Clone {
        self.loci
            .iter()
            .copied()
            .chain(self.sequence)
            .chain(self.list.map(|list| list.0))
    }

    /// The columns that a row must have.
    fn needed(&self) -> impl Iterator<Item = usize> {
        self.genotype()
            .chain(self.fitness.iter().copied())
            .chain(self.conditions.iter().map(|condition| condition.0))
    }

    /// How many cells a row must have. Where spaces separate cells, a short row may lack any that is not needed.
    pub fn needed_width(&self) -> usize {
        let width = self.needed().max().unwrap_or(0) + 1;
        let could_shift = self.delimiter.is_none()
            && (0..width).any(|column| !self.needed().any(|needed| needed == column));
        if could_shift {
            self.header.len()
        } else {
            width
        }
    }

    pub fn unread(&self) -> impl Iterator<Item = usize> {
        let read: Vec<usize> = self
            .needed()
            .chain(self.errors)
            .chain(self.replicate_count)
            .chain(self.wild_type_mark)
            .collect();
        (0..self.header.len()).filter(move |column| !read.contains(column))
    }

    /// Whether a line has a row's number of cells, with a number for the fitness.
    pub fn could_be_row(&self, line: &str) -> bool {
        let cells: Vec<&str> = line
            .split(char::from(self.delimiter.unwrap_or(b' ')))
            .collect();
        cells.len() == self.header.len() && looks_numeric(cells[self.fitness[0]].trim())
    }

    pub fn locus_names(&self) -> Option<Vec<String>> {
        let names = self.loci.iter().map(|&column| self.header[column].clone());
        (self.has_header && !self.loci.is_empty()).then(|| names.collect())
    }

    pub fn describe(&self) -> String {
        let name = |column: usize| format!("{:?}", excerpt(&self.header[column]));
        let genotypes = match (
            self.list.map(|list| list.0).or(self.sequence),
            &self.loci[..],
        ) {
            (Some(column), []) | (_, &[column]) => format!("column {}", name(column)),
            (_, loci) => format!(
                "{} columns, {} to {}",
                loci.len(),
                name(loci[0]),
                name(loci[loci.len() - 1])
            ),
        };
        let unread: Vec<String> = self
            .unread()
            .filter(|&k| !self.header[k].is_empty())
            .take(20)
            .map(name)
            .collect();
        let unread = if unread.is_empty() {
            String::new()
        } else {
            format!("; not read: {}", unread.join(", "))
        };
        let fitness = match &self.fitness[..] {
            &[only] => format!("from column {}", name(only)),
            replicates => format!(
                "the mean of columns {}",
                replicates
                    .iter()
                    .map(|&k| name(k))
                    .collect::<Vec<_>>()
                    .join(", ")
            ),
        };
        let errors = self.errors.map(|k| {
            let kind = if roles::is_variance(&self.header[k]) {
                "variance"
            } else {
                "error"
            };
            format!(", its {kind} is from column {}", name(k))
        });
        format!(
            "fitness is {fitness}{}, and genotypes are from {genotypes}{unread}",
            errors.unwrap_or_default()
        )
    }
}

/// Whether single spaces separate cells and two enclose an empty one, as R writes them.
fn has_empty_cells(head: &str) -> bool {
    let lines: Vec<&str> = head
        .lines()
        .take(SAMPLE_ROWS)
        .filter(|line| !line.trim().is_empty() && !line.starts_with('#'))
        .collect();
    let width = |line: &str| line.split(' ').count();
    let Some(header) = lines
        .iter()
        .position(|line| lines.last().is_some_and(|last| width(line) == width(last)))
    else {
        return false;
    };
    let rows = &lines[header + 1..];
    lines[header].split(' ').all(|name| !name.is_empty())
        && rows.iter().all(|row| width(row) == width(lines[header]))
        && rows.iter().any(|row| row.contains("  "))
}

/// Judged from the last lines, which are rows rather than titles. A comma comes last, as it may be
/// a decimal mark.
fn delimiter(head: &str) -> Option<u8> {
    let lines = head
        .lines()
        .take(SAMPLE_ROWS)
        .map(|line| line.trim_matches(' '))
        .filter(|line| !line.trim().is_empty() && !line.starts_with('#'));
    let lines: Vec<&str> = lines.collect();
    let last = &lines[lines.len().saturating_sub(20)..];
    let outside_quotes = |line: &str, byte: u8| {
        line.split('"')
            .step_by(2)
            .any(|part| part.as_bytes().contains(&byte))
    };
    let is_usual = |byte: u8, trim: fn(&str) -> &str| {
        2 * last
            .iter()
            .filter(|line| outside_quotes(trim(line), byte))
            .count()
            > last.len()
    };
    // A tab at a line's end may be stray, so it counts only where nothing else separates cells.
    [b'\t', b';', b'|', b',']
        .into_iter()
        .find(|&byte| is_usual(byte, str::trim))
        .or_else(|| is_usual(b'\t', |line| line).then_some(b'\t'))
}

fn sample(head: &str, delimiter: Option<u8>) -> Result<Vec<Row>, ReadError> {
    let (mut rows, mut cells) = (Vec::new(), Cells::new(delimiter));
    for (number, text) in (1..).zip(head.lines()) {
        if rows.len() < SAMPLE_ROWS && cells.take(Span::new(text, number))? {
            rows.push(Row {
                line: cells.line(),
                cells: cells.iter().map(String::from).collect(),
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
    let is_value = |cell: &String| {
        looks_numeric(cell) || is_lethal(cell) || (!cell.is_empty() && is_blank(cell))
    };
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
