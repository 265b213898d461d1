//! Telling which of a table's columns hold the fitness and its errors, and what a column's cells look like.

use std::collections::BTreeSet;

use super::marks::{is_bits, is_blank, is_digits, is_lethal, is_one_of, is_true};
use super::mutations::is_amino_acid;
use super::roles::{self, FITNESS_NAMES, INDEX_NAMES, SCORE_NAMES, SEQUENCE_NAMES};
use crate::error::excerpt;
use crate::formats::ReadOptions;
use crate::formats::text::looks_numeric;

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
        .chain([SCORE_NAMES[0], "hgvs_pro", "hgvs_nt", "aa_substitutions"])
        .chain(given)
        .any(|name| cell.eq_ignore_ascii_case(name))
}

/// The column with this name, or else this number.
pub(super) fn named(columns: &[Column], name: &str, option: &str) -> Result<usize, String> {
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

pub(super) fn list(columns: &[Column], chosen: impl IntoIterator<Item = usize>) -> String {
    let names: Vec<String> = chosen
        .into_iter()
        .take(40)
        .map(|k| format!("{:?}", excerpt(columns[k].name)))
        .collect();
    names.join(", ")
}

/// The fitness column, or the columns of its replicates.
pub(super) fn find_fitness(
    columns: &[Column],
    has_header: bool,
    options: &ReadOptions,
) -> Result<Vec<usize>, String> {
    if let Some(name) = &options.fitness {
        return Ok(vec![named(columns, name, "the option `fitness`")?]);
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
            [_] => return Ok(found),
            _ => return Err(same_names(name, &found, "the option `fitness`")),
        }
    }
    let is_given = |column: &Column| {
        options
            .loci
            .iter()
            .any(|name| name.eq_ignore_ascii_case(column.name))
    };
    let is_set_aside = |column: &Column| {
        let mut names = options
            .errors
            .iter()
            .chain(options.conditions.iter().map(|(name, _)| name));
        names.any(|name| column.is_named(&[name]))
    };
    let could_be = |column: &Column| {
        column.mostly(|cell| is_blank(cell) || is_measurement(cell))
            && !column
                .cells
                .iter()
                .all(|cell| is_blank(cell) || is_bits(cell))
            && !roles::is_error(column.name)
            && !roles::is_count(column.name)
            && !is_set_aside(column)
            && !(column.is_named(&INDEX_NAMES)
                || column.is_named(&SEQUENCE_NAMES)
                || is_given(column))
    };
    let mut candidates: Vec<usize> = (0..columns.len())
        .filter(|&k| could_be(&columns[k]))
        .collect();
    // Alleles may be numbered beyond 1.
    if candidates
        .iter()
        .any(|&k| !columns[k].is_numbered_locus(columns))
    {
        candidates.retain(|&k| !columns[k].is_numbered_locus(columns));
    }
    let stem = |k: usize| roles::stem(columns[k].name);
    let are_replicates = candidates
        .iter()
        .all(|&k| roles::is_replicate(columns[k].name) && stem(k) == stem(candidates[0]));
    let score = SCORE_NAMES
        .iter()
        .find_map(|name| candidates.iter().find(|&&k| columns[k].is_named(&[name])));
    match candidates[..] {
        [_, ..] if candidates.len() == 1 || are_replicates => Ok(candidates),
        _ if let Some(&score) = score => Ok(vec![score]),
        [] if !has_header || columns.len() == 2 => Ok(vec![columns.len() - 1]),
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
        || is_lethal(cell)
        || bare
            .split(['%', '\u{b1}', ' ', '*', '('])
            .next()
            .is_some_and(looks_numeric)
}

/// The column of errors that goes with the fitness: one that names it, the next one, or the only one.
pub(super) fn find_errors(
    columns: &[Column],
    fitness: usize,
    options: &ReadOptions,
) -> Result<Option<usize>, String> {
    if let Some(name) = &options.errors {
        return named(columns, name, "the option `errors`").map(Some);
    }
    let is_numbers = |column: &Column| {
        column.mostly(|cell| is_blank(cell) || looks_numeric(cell))
            && (!column.mostly(is_bits) || column.distinct() == 1)
    };
    let is_error =
        |k: &usize| *k != fitness && roles::is_error(columns[*k].name) && is_numbers(&columns[*k]);
    let errors: Vec<usize> = (0..columns.len()).filter(is_error).collect();
    let traits: Vec<usize> = (0..columns.len())
        .filter(|k| {
            !errors.contains(k) && is_numbers(&columns[*k]) && !columns[*k].mostly(is_digits)
        })
        .collect();
    let mentions = |k: usize, measured: usize| {
        let name = columns[measured].name.to_lowercase();
        name.len() > 1 && columns[k].name.to_lowercase().contains(&name)
    };
    // An error that follows or names another trait is that trait's.
    let is_taken = |k: usize| {
        traits
            .iter()
            .any(|&other| other != fitness && (other + 1 == k || mentions(k, other)))
    };
    let naming = errors
        .iter()
        .filter(|&&k| mentions(k, fitness))
        .min_by_key(|&&k| columns[k].name.len());
    let next = errors
        .iter()
        .find(|&&k| k == fitness + 1 && !traits.iter().any(|&other| mentions(k, other)));
    Ok(naming
        .or(next)
        .or(errors
            .first()
            .filter(|&&only| errors.len() == 1 && !is_taken(only)))
        .copied())
}

/// The column that marks the wild type's row.
pub(super) fn find_wild_type_mark(columns: &[Column]) -> Option<usize> {
    let is_mark = |cell: &str| {
        is_true(cell) || is_blank(cell) || is_one_of(&["false", "f", "no", "n", "0", "0.0"], cell)
    };
    // A locus could have this name, and would be 1 in many rows.
    let is_locus = |column: &Column| {
        column.mostly(is_bits)
            && 3 * column.cells.iter().filter(|cell| is_true(cell)).count() > column.cells.len()
    };
    columns.iter().position(|column| {
        column.is_named(&roles::WILD_TYPE_NAMES)
            && column.cells.iter().all(|cell| is_mark(cell))
            && !is_locus(column)
    })
}

pub(super) fn is_small_number(cell: &str) -> bool {
    let digit = cell.strip_suffix(".0").unwrap_or(cell);
    digit.len() == 1 && is_digits(digit)
}

pub(super) fn is_allele_number(cell: &str) -> bool {
    let digits = cell.strip_suffix(".0").unwrap_or(cell);
    is_digits(digits) && digits.parse::<u16>().is_ok()
}

impl Column<'_> {
    /// Whether another column's name differs from this one's only by its number, as `pos1` and `pos2` do.
    pub fn has_siblings(&self, columns: &[Column]) -> bool {
        let stem = roles::stem(self.name);
        let is_sibling =
            |other: &Column| other.name != self.name && roles::stem(other.name) == stem;
        !stem.is_empty() && !roles::is_replicate(self.name) && columns.iter().any(is_sibling)
    }

    pub fn is_sibling_locus(&self, columns: &[Column]) -> bool {
        self.could_be_locus() && self.has_siblings(columns)
    }

    /// Whole numbers in one of a series of columns, as the alleles of `x1` and `x2` are past ten.
    pub fn could_number_alleles(&self, columns: &[Column]) -> bool {
        self.has_siblings(columns)
            && !roles::is_count(self.name)
            && self.cells.iter().all(|cell| is_allele_number(cell))
    }

    /// Alleles that are single digits, or sequences of them, in a column that is not the last.
    fn is_numbered_locus(&self, columns: &[Column]) -> bool {
        let is_last = columns.last().is_some_and(|last| std::ptr::eq(last, self));
        let is_sequence = self.is_numbered_sequence()
            && self
                .cells
                .iter()
                .any(|cell| cell.len() > 1 && cell.starts_with('0'));
        !is_last
            && (is_sequence
                || (self.cells.iter().all(|cell| is_small_number(cell))
                    && self.distinct() < self.cells.len()))
    }

    /// Digits or short words, each of which some rows share.
    pub fn could_be_locus(&self) -> bool {
        let is_word = |cell: &&str| (1..=12).contains(&cell.len()) && !looks_numeric(cell);
        let is_coded =
            self.cells.iter().all(|cell| is_small_number(cell)) || self.cells.iter().all(is_word);
        is_coded && !self.name.is_empty() && self.distinct() < self.cells.len()
    }

    /// Bits, or other digits if a leading zero shows that they are not numbers.
    pub fn is_numbered_sequence(&self) -> bool {
        let has_long = |test: &dyn Fn(&str) -> bool| {
            self.cells.iter().any(|cell| cell.len() > 1 && test(cell))
        };
        (self.mostly(is_bits) && has_long(&is_bits))
            || (self.mostly(is_digits) && has_long(&|cell| cell.starts_with('0')))
    }

    pub fn is_named(&self, names: &[&str]) -> bool {
        names
            .iter()
            .any(|name| self.name.eq_ignore_ascii_case(name))
    }

    /// Tolerant of a few bad cells, so that they get an error on their own line.
    pub fn mostly(&self, test: impl Fn(&str) -> bool) -> bool {
        !self.cells.is_empty()
            && 4 * self.cells.iter().filter(|cell| test(cell)).count() >= 3 * self.cells.len()
    }

    pub fn longest(&self) -> usize {
        self.cells
            .iter()
            .map(|cell| cell.chars().count())
            .max()
            .unwrap_or(0)
    }

    pub fn distinct(&self) -> usize {
        self.cells
            .iter()
            .map(|cell| cell.to_lowercase())
            .collect::<BTreeSet<_>>()
            .len()
    }

    pub fn is_lettered_sequence(&self) -> bool {
        let length = self.cells.first().map_or(0, |cell| cell.len());
        let is_sequence = |cell: &str| {
            cell.len() == length
                && cell
                    .bytes()
                    .all(|b| b.is_ascii_alphabetic() || b"-*_+".contains(&b))
        };
        // Words that several rows share are one locus's alleles.
        let is_word = |cell: &&str| {
            is_amino_acid(cell)
                || (cell.len() > 2
                    && cell.starts_with(char::is_uppercase)
                    && cell.chars().skip(1).all(char::is_lowercase))
        };
        !(self.cells.iter().all(is_word) && self.distinct() < self.cells.len())
            && self.cells.iter().collect::<BTreeSet<_>>().len() > 2
            && self.mostly(is_sequence)
            && self.distinct() != 2
    }

    pub fn is_locus(&self) -> bool {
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
