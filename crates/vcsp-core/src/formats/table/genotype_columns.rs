//! Telling which of a table's columns hold the genotype.

use std::collections::BTreeSet;

use super::columns::{Column, is_allele_number, list, named};
use super::marks::{contradicts, is_bits, is_digits};
use super::mutations::{Style, style_of, substitutions};
use super::roles::{self, LIST_NAMES, SEQUENCE_NAMES};
use crate::formats::ReadOptions;
use crate::formats::text::looks_numeric;

/// Where a row's genotype is. At least one of the three is found.
#[derive(Default)]
pub(super) struct GenotypeColumns {
    pub sequence: Option<usize>,
    pub loci: Vec<usize>,
    pub list: Option<(usize, Style)>,
}

/// `taken` are the columns with another job, the fitness first.
pub(super) fn find_genotype(
    columns: &[Column],
    taken: &[usize],
    options: &ReadOptions,
) -> Result<GenotypeColumns, String> {
    if !options.loci.is_empty() {
        let loci = options
            .loci
            .iter()
            .map(|name| named(columns, name, "the option `loci`"))
            .collect::<Result<Vec<_>, _>>()?;
        let none = GenotypeColumns::default();
        return Ok(match loci[..] {
            [only] if let Some(style) = style_of(&columns[only].cells) => GenotypeColumns {
                list: Some((only, style)),
                ..none
            },
            [only] if columns[only].longest() > 1 => GenotypeColumns {
                sequence: Some(only),
                ..none
            },
            _ => GenotypeColumns { loci, ..none },
        });
    }
    let others = || (0..columns.len()).filter(|k| !taken.contains(k));
    let may_be_names = |column: &Column| {
        column.is_named(&LIST_NAMES) || column.is_named(&SEQUENCE_NAMES) || columns.len() == 2
    };
    let lists = others().filter_map(|k| {
        Some((
            k,
            style_of(&columns[k].cells)
                .filter(|&style| style == Style::Sites || may_be_names(&columns[k]))?,
        ))
    });
    let lists: Vec<(usize, Style)> = lists
        .filter(|&(k, _)| columns[k].distinct() > 1 || columns.len() == 2)
        .collect();
    // Columns such as `gyrA` and `parC` may each hold one site's substitutions, and are then loci.
    let is_one_site = |k: usize| {
        columns[k]
            .cells
            .iter()
            .filter_map(|cell| substitutions(cell))
            .flatten()
            .map(|one| one.site)
            .collect::<BTreeSet<_>>()
            .len()
            == 1
    };
    let are_loci = lists.len() > 1
        && lists
            .iter()
            .all(|&(k, _)| is_one_site(k) && !columns[k].is_named(&LIST_NAMES));
    // The finest list merges no two genotypes.
    let list = lists
        .into_iter()
        .rev()
        .max_by_key(|&(k, _)| columns[k].distinct())
        .filter(|_| !are_loci);
    let others = || others().filter(|&k| list.is_none_or(|(list, _)| list != k));
    let tests: [&dyn Fn(&Column) -> bool; 3] = [
        &|column| column.is_named(&SEQUENCE_NAMES),
        &|column| column.is_numbered_sequence(),
        &|column| {
            column.is_lettered_sequence()
                && !roles::tells_repeats_apart(column.name)
                && !roles::is_label(column.name)
                && !column.has_siblings(columns)
        },
    ];
    let sequence = tests
        .iter()
        .find_map(|test| others().find(|&k| columns[k].longest() > 1 && test(&columns[k])));
    let mut loci: Vec<usize> = others()
        .filter(|&k| {
            Some(k) != sequence
                && !roles::is_label(columns[k].name)
                && (columns[k].is_locus() || columns[k].is_sibling_locus(columns))
        })
        .collect();
    if let Some(at) = loci
        .iter()
        .position(|&k| counts_mutations(columns, k, &loci))
    {
        loci.remove(at);
    }
    if sequence.is_none() {
        // Such a column may show only small numbers in the first rows, and its siblings larger ones.
        let is_in_series = |k: usize| {
            let stem = roles::stem(columns[k].name);
            columns[k].could_number_alleles(columns)
                && loci
                    .iter()
                    .any(|&locus| roles::stem(columns[locus].name) == stem)
        };
        loci = others()
            .filter(|&k| loci.contains(&k) || is_in_series(k))
            .collect();
    }
    if sequence.is_none() && !tell_rows_apart(columns, &loci) {
        let is_possible = |k: &usize| {
            loci.contains(k)
                || ((columns[*k].could_be_locus() || columns[*k].could_number_alleles(columns))
                    && !roles::is_label(columns[*k].name)
                    && !roles::tells_repeats_apart(columns[*k].name))
        };
        let more: Vec<usize> = others().filter(is_possible).collect();
        if list.is_none()
            && more.len() > 1
            && tell_rows_apart(columns, &more)
            && check_alike(columns, &more, taken[0]).is_ok()
        {
            loci = more;
        }
    }
    if list.is_some() {
        let is_only_a_label = (loci.len() > 1 && tell_rows_apart(columns, &loci))
            || sequence.is_some_and(|k| columns[k].mostly(is_digits));
        if !is_only_a_label {
            let sequence = sequence.filter(|&k| columns[k].is_named(&SEQUENCE_NAMES));
            return Ok(GenotypeColumns {
                sequence,
                loci: Vec::new(),
                list,
            });
        }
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
        check_alike(columns, &loci, taken[0])?;
    }
    Ok(GenotypeColumns {
        sequence,
        loci,
        list: None,
    })
}

fn tell_rows_apart(columns: &[Column], loci: &[usize]) -> bool {
    let rows = columns
        .iter()
        .map(|column| column.cells.len())
        .max()
        .unwrap_or(0);
    let genotypes: BTreeSet<Vec<_>> = (0..rows)
        .map(|row| loci.iter().map(|&k| columns[k].cells.get(row)).collect())
        .collect();
    genotypes.len() == rows
}

/// With no sequence to confirm them, loci must stand together and be coded alike.
fn check_alike(columns: &[Column], loci: &[usize], fitness: usize) -> Result<(), String> {
    if loci.is_empty() {
        let layouts = "a column of equally long sequences or of lists of mutations, or a column for each locus with no blanks";
        return Err(format!(
            "no column looks like a genotype: there should be {layouts}; the option `loci` names them"
        ));
    }
    let is_numbers = |k: &usize| columns[*k].mostly(is_allele_number);
    // Two other numbers, such as 1 and 2, are only names, and may stand beside words.
    let is_coded =
        |k: &usize| columns[*k].mostly(is_bits) || (is_numbers(k) && columns[*k].distinct() > 2);
    let is_letters =
        |k: &usize| columns[*k].mostly(|cell| cell.chars().count() == 1 && !looks_numeric(cell));
    let is_mixed =
        loci.iter().any(is_coded) && !loci.iter().all(|k| is_numbers(k) || is_letters(k));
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
