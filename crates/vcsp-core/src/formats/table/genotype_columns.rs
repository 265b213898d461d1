//! Telling which of a table's columns hold the genotype.

use std::cmp::Reverse;
use std::collections::HashSet;

use super::column::Column;
use super::fitness_columns::named;
use super::marks::{contradicts, is_bits, is_digits, is_unknown};
use super::mutations::{self, Style, style_of};
use super::roles::{self, LIST_NAMES, SEQUENCE_NAMES};
use super::{hgvs, locus_columns};
use crate::formats::ReadOptions;
use crate::formats::text::looks_numeric;
use crate::sort::SharedSort;

/// Where a row's genotype is. At least one of the first three is found.
#[derive(Default)]
pub(super) struct GenotypeColumns {
    pub sequence: Option<usize>,
    pub loci: Vec<usize>,
    pub list: Option<(usize, Style)>,
    /// The columns that were left out, but could be a part of the genotype.
    pub possible_loci: Vec<usize>,
    /// A column that was taken for a locus, but could be a label.
    pub possible_label: Option<usize>,
}

/// `taken` are the columns with another job, the fitness first.
pub(super) fn find_genotype(
    columns: &[Column],
    taken: &[usize],
    options: &ReadOptions,
) -> Result<GenotypeColumns, String> {
    if !options.loci.is_empty() {
        return as_named(columns, &options.loci);
    }
    let mut free: Vec<usize> = (0..columns.len()).filter(|k| !taken.contains(k)).collect();
    let list = find_list(columns, &free);
    free.retain(|&k| list.is_none_or(|(list, _)| list != k));
    let sequences = find_sequences(columns, &free);
    let sequence = sequences.first().copied();
    free.retain(|&k| Some(k) != sequence);
    let mut loci = locus_columns::plain_loci(columns, &free);
    if sequence.is_none() {
        loci = locus_columns::with_series(columns, &free, &loci);
    }
    let mut found = GenotypeColumns::default();
    if list.is_some() {
        let is_only_a_label = (loci.len() > 1 && are_whole_genotypes(columns, &loci))
            || sequence.is_some_and(|k| columns[k].mostly(is_digits));
        if !is_only_a_label {
            found.sequence = sequence.filter(|&k| columns[k].is_named(&SEQUENCE_NAMES));
            found.list = list;
            return Ok(found);
        }
    }
    if let Some(k) = sequence {
        found.sequence = sequence;
        found.loci = loci_that_spell(&columns[k], columns, loci);
        if !columns[k].is_named(&SEQUENCE_NAMES) {
            found.possible_loci = sequences[1..].to_vec();
        }
        return Ok(found);
    }
    found.loci = locus_columns::widened(columns, &free, &loci).unwrap_or(loci);
    found.possible_label = locus_columns::check(columns, &found.loci, taken[0])?;
    let could_be_locus = |&k: &usize| {
        found.loci.binary_search(&k).is_err()
            && (!roles::tells_repeats_apart(&columns[k].name) || columns[k].all(is_bits))
            && (columns[k].is_locus() || locus_columns::could_hold_alleles(&columns[k]))
            && columns[k].distinct() > 1
            && !locus_columns::counts_mutations(columns, k, &found.loci)
    };
    found.possible_loci = free.into_iter().filter(could_be_locus).collect();
    Ok(found)
}

fn as_named(columns: &[Column], names: &[String]) -> Result<GenotypeColumns, String> {
    let loci = names
        .iter()
        .map(|name| named(columns, name, "the option `loci`"));
    let loci = loci.collect::<Result<Vec<_>, _>>()?;
    let mut found = GenotypeColumns::default();
    match loci[..] {
        [only] if let Some(style) = style_of(columns[only].levels()) => {
            found.list = Some((only, style))
        }
        [only] if columns[only].has_long_cell() => found.sequence = Some(only),
        _ => found.loci = loci,
    }
    Ok(found)
}

/// Whether columns beside a list of mutations are the genotype itself.
///
/// A scan's columns for a site's old and new letters can tell its rows apart too, but omit the site.
fn are_whole_genotypes(columns: &[Column], loci: &[usize]) -> bool {
    let describes_mutation = |&k: &usize| roles::describes_mutation(&columns[k].name);
    !loci.iter().any(describes_mutation) && locus_columns::tell_rows_apart(columns, loci)
}

/// The column of lists of mutations that gives the most rows a genotype, and then merges the fewest.
fn find_list(columns: &[Column], free: &[usize]) -> Option<(usize, Style)> {
    let list = |&k: &usize| {
        let column = &columns[k];
        let is_alone = columns.len() == 2;
        let may_be_names =
            is_alone || column.is_named(&LIST_NAMES) || column.is_named(&SEQUENCE_NAMES);
        let style = style_of(column.levels())?;
        let is_list =
            (style == Style::Sites || may_be_names) && (is_alone || column.distinct() > 1);
        is_list.then_some((k, style))
    };
    let lists: Vec<(usize, Style)> = free.iter().filter_map(list).collect();
    if lists.len() < 2 {
        return lists.first().copied();
    }
    // Columns such as `gyrA` and `parC` may each hold one site's substitutions, and are then loci.
    let is_locus = |column: &Column| {
        let variants = column
            .levels()
            .filter_map(|(cell, _)| mutations::variant(cell));
        let sites = variants
            .flat_map(|variant| variant.substitutions)
            .map(|one| one.site);
        !column.is_named(&LIST_NAMES) && sites.collect::<HashSet<_>>().len() == 1
    };
    if lists.iter().all(|&(k, _)| is_locus(&columns[k])) {
        return None;
    }
    lists.into_iter().min_by_key(|&(k, _)| {
        let column = &columns[k];
        let has_blank_gaps = has_blank_gaps(column);
        let lost = column.count(|cell| {
            is_unknown(cell) || hgvs::is_other_variant(cell) || (has_blank_gaps && cell.is_empty())
        });
        (lost, Reverse(column.distinct()), rank(column, &LIST_NAMES))
    })
}

/// Whether a list's empty cells are variants that it does not give. Elsewhere they are the wild type.
pub(super) fn has_blank_gaps(list: &Column) -> bool {
    list.count(str::is_empty) > 1 && list.any(hgvs::has_prefix)
}

/// The columns of the surest kind of sequence that there is, the fullest and then the finest first.
fn find_sequences(columns: &[Column], free: &[usize]) -> Vec<usize> {
    let has_no_role =
        |column: &Column| !roles::is_label(&column.name) && !roles::is_error(&column.name);
    let kinds: [&dyn Fn(&Column) -> bool; 3] = [
        &|column| column.is_named(&SEQUENCE_NAMES),
        &|column| {
            has_no_role(column) && !column.could_number_alleles() && column.is_numbered_sequence()
        },
        &|column| {
            has_no_role(column)
                && !roles::tells_repeats_apart(&column.name)
                && !column.has_siblings
                && column.is_lettered_sequence()
        },
    ];
    for is_kind in kinds {
        let is_sequence = |&k: &usize| columns[k].has_long_cell() && is_kind(&columns[k]);
        let mut found: Vec<usize> = free.iter().copied().filter(is_sequence).collect();
        if found.len() > 1 {
            found.shared_sort_by_key(|&k| {
                let column = &columns[k];
                let length = column.usual_length();
                let lost = column
                    .count(|cell| cell.is_empty() || (cell.len() != length && is_unknown(cell)));
                (
                    lost,
                    Reverse(column.distinct()),
                    rank(column, &SEQUENCE_NAMES),
                )
            });
        }
        if !found.is_empty() {
            return found;
        }
    }
    Vec::new()
}

/// Breaks a tie between columns by their names, so that their order does not matter.
fn rank(column: &Column, names: &[&str]) -> (usize, String) {
    let place = names.iter().position(|name| column.is_named(&[name]));
    (place.unwrap_or(names.len()), column.name.to_lowercase())
}

/// The loci that give a sequence's positions their names, in its order. There may be none.
fn loci_that_spell(sequence: &Column, columns: &[Column], mut loci: Vec<usize>) -> Vec<usize> {
    // Beside a sequence, a column of words is a label and not a locus.
    loci.retain(|&k| !columns[k].has_long_cell() || columns[k].mostly(looks_numeric));
    let length = loci.len();
    let may_be_stripped =
        |cell: &str| looks_numeric(cell) && (cell.len() < length || !is_digits(cell));
    if length < 2
        || !sequence.mostly(|cell| cell.chars().count() == length || may_be_stripped(cell))
    {
        return Vec::new();
    }
    let mut by_number = loci.clone();
    by_number.shared_sort_by_key(|&k| {
        let digits = columns[k].name.replace(|c: char| !c.is_ascii_digit(), "");
        digits.parse::<u64>().ok()
    });
    let is_right = |order: &[usize]| {
        (0..sequence.rows()).all(|row| {
            let alleles = order.iter().map(|&k| columns[k].cell(row));
            !contradicts(sequence.cell(row), alleles)
        })
    };
    if is_right(&loci) {
        return loci;
    }
    if is_right(&by_number) {
        return by_number;
    }
    // If no order fits, reading the rows finds the one that is wrong.
    matched_to_positions(sequence, columns, &loci).unwrap_or(loci)
}

/// For each position of the sequence, a locus that has its letter in every row.
fn matched_to_positions(
    sequence: &Column,
    columns: &[Column],
    loci: &[usize],
) -> Option<Vec<usize>> {
    let mut unused = loci.to_vec();
    let mut order = Vec::new();
    for from_end in 0..loci.len() {
        let agrees = |&k: &usize| {
            (0..sequence.rows()).all(|row| {
                let letter = sequence
                    .cell(row)
                    .bytes()
                    .nth_back(from_end)
                    .unwrap_or(b'0');
                columns[k]
                    .cell(row)
                    .as_bytes()
                    .eq_ignore_ascii_case(&[letter])
            })
        };
        order.push(unused.remove(unused.iter().rposition(agrees)?));
    }
    order.reverse();
    Some(order)
}
