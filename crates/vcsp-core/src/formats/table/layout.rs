//! Finding a table's delimiter, header and columns from its first rows.

use std::collections::BTreeSet;

use super::cells::Cells;
use super::{is_blank, is_digits};
use crate::error::excerpt;
use crate::formats::text::{Span, looks_numeric};
use crate::formats::{ReadError, ReadOptions};

/// Enough rows to tell the columns apart.
const SAMPLE_ROWS: usize = 200;
const FITNESS_NAMES: [&str; 3] = ["fitness", "phenotype", "phenotypes"];
const SEQUENCE_NAMES: [&str; 6] = [
    "sequence",
    "sequences",
    "seq",
    "genotype",
    "genotypes",
    "haplotype",
];
const INDEX_NAMES: [&str; 5] = ["", "id", "index", "row", "unnamed: 0"];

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

struct Column<'a> {
    name: &'a str,
    cells: Vec<&'a str>,
}

impl Layout {
    pub fn detect(head: &str, is_whole: bool, options: &ReadOptions) -> Result<Self, ReadError> {
        let head = if is_whole {
            head
        } else {
            head.rsplit_once('\n').map_or(head, |(lines, _)| lines)
        };
        let delimiter = delimiter(head);
        let rows = sample(head, delimiter)?;
        let (top, has_header) = find_top(&rows)?;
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
        format!(
            "fitness is from column {}, and genotypes are from {genotypes}",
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
fn find_top(rows: &[Row]) -> Result<(usize, bool), ReadError> {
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
    let mut top = rows
        .iter()
        .position(|row| filled(row) >= enough)
        .ok_or_else(none)?;
    // A wordy title or a line of metadata can be as wide as the header, but then words follow it.
    let is_words = |row: &Row| filled(row) >= enough && !row.cells.iter().any(is_value);
    if let Some(words) = rows[top..].iter().take(10).rposition(is_words)
        && !rows[top..top + words].iter().any(|row| {
            is_words(row)
                && row.cells.len() == rows[top + words].cells.len()
                && resembles_data(&rows[top + words], rows)
        })
    {
        top += words;
    }
    let below = &rows[top + 1..];
    let has_header = (0..).zip(&rows[top].cells).any(|(k, cell)| {
        let numbers_below = below
            .iter()
            .filter(|row| row.cells.get(k).is_some_and(|cell| looks_numeric(cell)));
        !is_blank(cell) && !looks_numeric(cell) && numbers_below.count() > 0
    });
    Ok((top, has_header || is_words(&rows[top])))
}

/// Whether a row without numbers is a damaged row of data: its first cell is as long as the last row's.
fn resembles_data(row: &Row, rows: &[Row]) -> bool {
    rows.last()
        .is_some_and(|last| last.cells[0].chars().count() == row.cells[0].chars().count())
}

fn named(columns: &[Column], name: &str, flag: &str) -> Result<usize, String> {
    let exact = columns.iter().position(|column| column.name == name);
    exact
        .or_else(|| {
            columns
                .iter()
                .position(|column| column.name.to_lowercase() == name.to_lowercase())
        })
        .ok_or_else(|| {
            format!(
                "{flag} names {name:?}, but the columns are {}",
                list(columns, 0..columns.len())
            )
        })
}

fn list(columns: &[Column], chosen: impl IntoIterator<Item = usize>) -> String {
    let names: Vec<String> = chosen
        .into_iter()
        .take(40)
        .map(|k| format!("{:?}", excerpt(columns[k].name)))
        .collect();
    names.join(", ")
}

fn find_fitness(
    columns: &[Column],
    has_header: bool,
    options: &ReadOptions,
) -> Result<usize, String> {
    if let Some(name) = &options.fitness {
        return named(columns, name, "--fitness");
    }
    if let Some(column) = FITNESS_NAMES
        .iter()
        .find_map(|name| columns.iter().rposition(|column| column.is_named(&[name])))
    {
        return Ok(column);
    }
    let is_given = |column: &Column| {
        options
            .loci
            .iter()
            .any(|name| name.eq_ignore_ascii_case(column.name))
    };
    let could_be = |column: &Column| {
        column.mostly(|cell| is_blank(cell) || looks_numeric(cell))
            && !column
                .cells
                .iter()
                .all(|cell| is_blank(cell) || is_digits(cell))
            && !(column.is_named(&INDEX_NAMES)
                || column.is_named(&SEQUENCE_NAMES)
                || is_given(column))
    };
    let candidates: Vec<usize> = (0..columns.len())
        .filter(|&k| could_be(&columns[k]))
        .collect();
    match candidates[..] {
        [only] => Ok(only),
        [] if !has_header || columns.len() == 2 => Ok(columns.len() - 1),
        [] => Err("no column looks like a fitness; name one with --fitness".to_owned()),
        _ => Err(format!(
            "the fitness could be any of {}; name one with --fitness",
            list(columns, candidates)
        )),
    }
}

/// The sequence column and the locus columns. At least one of the two is found.
fn find_genotype(
    columns: &[Column],
    fitness: usize,
    options: &ReadOptions,
) -> Result<(Option<usize>, Vec<usize>), String> {
    if !options.loci.is_empty() {
        let loci = options
            .loci
            .iter()
            .map(|name| named(columns, name, "--loci"))
            .collect::<Result<Vec<_>, _>>()?;
        return Ok(match loci[..] {
            [only] if columns[only].longest() > 1 => (Some(only), Vec::new()),
            _ => (None, loci),
        });
    }
    let others = || (0..columns.len()).filter(|&k| k != fitness);
    let tests: [&dyn Fn(&Column) -> bool; 3] = [
        &|column| column.is_named(&SEQUENCE_NAMES),
        &|column| column.mostly(is_digits),
        &|column| column.is_lettered_sequence(),
    ];
    let sequence = tests
        .iter()
        .find_map(|test| others().find(|&k| columns[k].longest() > 1 && test(&columns[k])));
    let mut loci: Vec<usize> = others()
        .filter(|&k| Some(k) != sequence && columns[k].is_locus())
        .collect();
    if let Some(sequence) = sequence.map(|k| &columns[k]) {
        let is_length = |length: usize| {
            let may_be_stripped =
                |cell: &str| looks_numeric(cell) && (cell.len() < length || !is_digits(cell));
            sequence.mostly(|cell| cell.chars().count() == length || may_be_stripped(cell))
        };
        // Beside a sequence, a column of words is a label and not a locus.
        loci.retain(|&k| columns[k].longest() == 1 || columns[k].mostly(looks_numeric));
        if !is_length(loci.len()) || loci.len() < 2 {
            loci.clear();
        }
    } else if loci.is_empty() {
        return Err(
            "no column looks like a genotype or a locus; name the columns with --loci".to_owned(),
        );
    }
    Ok((sequence, loci))
}

impl Column<'_> {
    fn is_named(&self, names: &[&str]) -> bool {
        names
            .iter()
            .any(|name| self.name.eq_ignore_ascii_case(name))
    }

    /// Tolerant of a few bad cells, so that they get an error on their own line.
    fn mostly(&self, test: impl Fn(&str) -> bool) -> bool {
        !self.cells.is_empty()
            && 4 * self.cells.iter().filter(|cell| test(cell)).count() >= 3 * self.cells.len()
    }

    fn longest(&self) -> usize {
        self.cells
            .iter()
            .map(|cell| cell.chars().count())
            .max()
            .unwrap_or(0)
    }

    fn distinct(&self) -> usize {
        self.cells
            .iter()
            .map(|cell| cell.to_lowercase())
            .collect::<BTreeSet<_>>()
            .len()
    }

    fn is_lettered_sequence(&self) -> bool {
        let length = self.cells.first().map_or(0, |cell| cell.len());
        let is_sequence = |cell: &str| {
            cell.len() == length
                && cell
                    .bytes()
                    .all(|b| b.is_ascii_alphabetic() || b"-*_+".contains(&b))
        };
        self.cells.iter().collect::<BTreeSet<_>>().len() > 2
            && self.mostly(is_sequence)
            && !self.is_locus_of_words()
    }

    /// Two words, in whatever letter case, unless case alone makes them a sequence such as `aB`.
    fn is_locus_of_words(&self) -> bool {
        self.distinct() == 2
    }

    fn is_locus(&self) -> bool {
        let is_symbol = |cell: &str| {
            cell.chars().count() == 1 && !cell.starts_with(|c: char| ('2'..='9').contains(&c))
        };
        let is_code = |cell: &str| {
            !looks_numeric(cell) || ["0", "1", "2", "-1", "+1", "0.0", "1.0"].contains(&cell)
        };
        let is_two_words = self.distinct() <= 2
            && self
                .cells
                .iter()
                .all(|cell| !cell.is_empty() && is_code(cell));
        let is_count = self.distinct() > 2 && self.cells.len() < 8 && self.mostly(looks_numeric);
        (is_two_words || (self.mostly(is_symbol) && !is_count))
            && !self.cells.is_empty()
            && !self.name.is_empty()
    }
}
