//! Telling which of a table's columns hold the fitness and the genotype.

use std::collections::BTreeSet;

use super::{contradicts, is_blank, is_digits};
use crate::error::excerpt;
use crate::formats::ReadOptions;
use crate::formats::text::looks_numeric;

const FITNESS_NAMES: [&str; 3] = ["fitness", "phenotype", "phenotypes"];
const SEQUENCE_NAMES: [&str; 6] = [
    "sequence",
    "sequences",
    "seq",
    "genotype",
    "genotypes",
    "haplotype",
];
const INDEX_NAMES: [&str; 6] = ["", "#", "id", "index", "row", "unnamed: 0"];

/// Columns that often have two values, and are not loci.
const LABEL_NAMES: [&str; 14] = [
    "rep",
    "replicate",
    "plate",
    "batch",
    "trial",
    "day",
    "drug",
    "environment",
    "env",
    "condition",
    "treatment",
    "label",
    "is_wt",
    "significant",
];

/// A column's name, and a sample of its cells.
pub(super) struct Column<'a> {
    pub name: &'a str,
    pub cells: Vec<&'a str>,
}

pub(super) fn is_known_name(cell: &str, options: &ReadOptions) -> bool {
    let given = options
        .fitness
        .iter()
        .chain(&options.loci)
        .map(String::as_str)
        .filter(|name| !looks_numeric(name));
    FITNESS_NAMES
        .into_iter()
        .chain(SEQUENCE_NAMES)
        .chain(given)
        .any(|name| cell.eq_ignore_ascii_case(name))
}

/// The column with this name, or else this number.
fn named(columns: &[Column], name: &str, option: &str) -> Result<usize, String> {
    let those = |test: &dyn Fn(&str) -> bool| -> Vec<usize> {
        (0..columns.len())
            .filter(|&k| test(columns[k].name))
            .collect()
    };
    let exact = those(&|own| own == name);
    let found = if exact.is_empty() {
        those(&|own| own.to_lowercase() == name.to_lowercase())
    } else {
        exact
    };
    match (&found[..], name.parse::<usize>()) {
        (&[only], _) => Ok(only),
        ([], Ok(number)) if (1..=columns.len()).contains(&number) => Ok(number - 1),
        ([], _) => Err(format!(
            "{option} names {name:?}, but the columns are {}",
            list(columns, 0..columns.len())
        )),
        _ => Err(same_names(name, &found, option)),
    }
}

fn same_names(name: &str, found: &[usize], option: &str) -> String {
    let numbers: Vec<String> = found.iter().take(40).map(|k| (k + 1).to_string()).collect();
    format!(
        "columns {} are all named {name:?}; give {option} the number of one",
        numbers.join(", ")
    )
}

fn list(columns: &[Column], chosen: impl IntoIterator<Item = usize>) -> String {
    let names: Vec<String> = chosen
        .into_iter()
        .take(40)
        .map(|k| format!("{:?}", excerpt(columns[k].name)))
        .collect();
    names.join(", ")
}

pub(super) fn find_fitness(
    columns: &[Column],
    has_header: bool,
    options: &ReadOptions,
) -> Result<usize, String> {
    if let Some(name) = &options.fitness {
        return named(columns, name, "the option `fitness`");
    }
    for name in FITNESS_NAMES {
        let mut found: Vec<usize> = (0..columns.len())
            .filter(|&k| columns[k].is_named(&[name]))
            .collect();
        // A locus can have this name too.
        if found.len() > 1 && found.iter().any(|&k| !columns[k].is_locus()) {
            found.retain(|&k| !columns[k].is_locus());
        }
        match found[..] {
            [] => {}
            [only] => return Ok(only),
            _ => return Err(same_names(name, &found, "the option `fitness`")),
        }
    }
    let is_given = |column: &Column| {
        options
            .loci
            .iter()
            .any(|name| name.eq_ignore_ascii_case(column.name))
    };
    let could_be = |column: &Column| {
        column.mostly(|cell| is_blank(cell) || is_measurement(cell))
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
        [] => Err("no column looks like a fitness; name one with the option `fitness`".to_owned()),
        _ => Err(format!(
            "the fitness could be any of {}; name one with the option `fitness`",
            list(columns, candidates)
        )),
    }
}

/// A number, perhaps annotated as in `<0.5`, `120%` or `1.0 ± 0.1`. Such a cell cannot be read, but
/// its column must not be passed over for another.
fn is_measurement(cell: &str) -> bool {
    let bare = cell.trim_start_matches(['<', '>', '=', '~', '\u{2264}', '\u{2265}', ' ']);
    looks_numeric(cell)
        || bare
            .split(['%', '\u{b1}', ' ', '*', '('])
            .next()
            .is_some_and(looks_numeric)
}

/// The sequence column and the locus columns. At least one of the two is found.
pub(super) fn find_genotype(
    columns: &[Column],
    fitness: usize,
    options: &ReadOptions,
) -> Result<(Option<usize>, Vec<usize>), String> {
    if !options.loci.is_empty() {
        let loci = options
            .loci
            .iter()
            .map(|name| named(columns, name, "the option `loci`"))
            .collect::<Result<Vec<_>, _>>()?;
        return Ok(match loci[..] {
            [only] if columns[only].longest() > 1 => (Some(only), Vec::new()),
            _ => (None, loci),
        });
    }
    let others = || (0..columns.len()).filter(|&k| k != fitness);
    let tests: [&dyn Fn(&Column) -> bool; 3] = [
        &|column| column.is_named(&SEQUENCE_NAMES),
        &|column| {
            column.mostly(is_digits)
                && column
                    .cells
                    .iter()
                    .any(|cell| cell.len() > 1 && is_digits(cell))
        },
        &|column| column.is_lettered_sequence(),
    ];
    let sequence = tests
        .iter()
        .find_map(|test| others().find(|&k| columns[k].longest() > 1 && test(&columns[k])));
    let mut loci: Vec<usize> = others()
        .filter(|&k| {
            Some(k) != sequence && columns[k].is_locus() && !columns[k].is_named(&LABEL_NAMES)
        })
        .collect();
    if let Some(at) = loci
        .iter()
        .position(|&k| counts_mutations(columns, k, &loci))
    {
        loci.remove(at);
    }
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
        loci = in_order_of(sequence, columns, loci);
    } else {
        check_alike(columns, &loci, fitness)?;
    }
    Ok((sequence, loci))
}

/// With no sequence to confirm them, loci must stand together and be coded alike.
fn check_alike(columns: &[Column], loci: &[usize], fitness: usize) -> Result<(), String> {
    if loci.is_empty() {
        let layouts = "one column of equally long sequences, or a column for each locus with two alleles and no blanks";
        return Err(format!(
            "no column looks like a genotype: there should be {layouts}; the option `loci` names them"
        ));
    }
    let is_bits = |k: &usize| columns[*k].mostly(|cell| ["0", "1", "0.0", "1.0"].contains(&cell));
    let is_letters =
        |k: &usize| columns[*k].mostly(|cell| cell.chars().count() == 1 && !looks_numeric(cell));
    let is_mixed = loci.iter().any(is_bits) && !loci.iter().all(|k| is_bits(k) || is_letters(k));
    if is_mixed || (loci[0] < fitness && fitness < loci[loci.len() - 1]) {
        return Err(format!(
            "some of {} may be labels and not loci; name the loci with the option `loci`",
            list(columns, loci.iter().copied())
        ));
    }
    Ok(())
}

/// The loci as they stand, by the numbers in their names, or reversed: whichever best spells the sequence.
fn in_order_of(sequence: &Column, columns: &[Column], loci: Vec<usize>) -> Vec<usize> {
    let mut by_number = loci.clone();
    by_number.sort_by_key(|&k| {
        columns[k]
            .name
            .replace(|c: char| !c.is_ascii_digit(), "")
            .parse::<u64>()
            .ok()
    });
    let reversed = loci.iter().rev().copied().collect();
    let misspellings = |order: &Vec<usize>| {
        let alleles = |row: usize| {
            order
                .iter()
                .filter_map(move |&k| columns[k].cells.get(row).copied())
        };
        (0..)
            .zip(&sequence.cells)
            .filter(|&(row, spelled)| contradicts(spelled, alleles(row)))
            .count()
    };
    [loci, by_number, reversed]
        .into_iter()
        .min_by_key(misspellings)
        .unwrap_or_default()
}

/// Whether a column is the sum of the other loci, as a count of mutations is.
fn counts_mutations(columns: &[Column], candidate: usize, loci: &[usize]) -> bool {
    let is_one = |k: usize, row: usize| {
        columns[k]
            .cells
            .get(row)
            .is_some_and(|cell| ["1", "1.0"].contains(cell))
    };
    let sum = |row| {
        loci.iter()
            .filter(|&&k| k != candidate && is_one(k, row))
            .count()
    };
    columns[candidate].distinct() > 2
        && (0..)
            .zip(&columns[candidate].cells)
            .all(|(row, cell)| cell.parse() == Ok(sum(row)))
}

impl Column<'_> {
    fn is_named(&self, names: &[&str]) -> bool {
        names
            .iter()
            .any(|name| self.name.eq_ignore_ascii_case(name))
    }

    /// Tolerant of a few bad cells, so that they get an error on their own line.
    pub fn mostly(&self, test: impl Fn(&str) -> bool) -> bool {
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
            && self.distinct() != 2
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
        (is_two_words || self.mostly(is_symbol)) && !self.cells.is_empty() && !self.name.is_empty()
    }
}
