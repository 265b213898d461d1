//! Telling which of a table's columns hold the fitness, its errors and the wild type's mark.

use super::column::Column;
use super::marks::{is_bits, is_blank, is_digits, is_lethal, is_one_of, is_true};
use super::roles::{self, FITNESS_NAMES, INDEX_NAMES, SCORE_NAMES, SEQUENCE_NAMES};
use crate::error::excerpt;
use crate::formats::ReadOptions;
use crate::formats::text::looks_numeric;
use crate::sort::SharedSort;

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
            .filter(|&k| test(&columns[k].name))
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
        .map(|k| format!("{:?}", excerpt(&columns[k].name)))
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
    let has_other_job = |column: &Column| {
        let conditions = options.conditions.iter().map(|(name, _)| name);
        let mut names = options.loci.iter().chain(&options.errors).chain(conditions);
        names.any(|name| column.is_named(&[name]))
    };
    let is_numbers = |column: &Column| column.mostly(|cell| is_blank(cell) || is_measurement(cell));
    for name in FITNESS_NAMES.into_iter().chain(SCORE_NAMES) {
        let is_it = |column: &Column| {
            column.is_named(&[name])
                && (name != "score" || (is_numbers(column) && !has_other_job(column)))
        };
        let mut found: Vec<usize> = (0..columns.len()).filter(|&k| is_it(&columns[k])).collect();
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
    let could_be = |column: &Column| {
        is_numbers(column)
            && !column.all(|cell| is_blank(cell) || is_bits(cell))
            && !roles::is_error(&column.name)
            && !roles::is_count(&column.name)
            && !has_other_job(column)
            && !column.is_named(&INDEX_NAMES)
            && !column.is_named(&SEQUENCE_NAMES)
    };
    let mut candidates: Vec<usize> = (0..columns.len())
        .filter(|&k| could_be(&columns[k]))
        .collect();
    // Alleles may be numbered beyond 1. If every column looks so, the last is the fitness by custom.
    let last = columns.len() - 1;
    let has_genotypes = columns
        .iter()
        .any(|column| column.is_named(&SEQUENCE_NAMES) || column.is_named(&roles::LIST_NAMES));
    let is_genotype = |&k: &usize| {
        let column = &columns[k];
        (!has_genotypes || column.has_siblings || column.is_numbered_sequence())
            && column.is_numbered_genotype()
            && !roles::is_replicate(&column.name)
    };
    if !candidates.iter().all(is_genotype) {
        candidates.retain(|k| !is_genotype(k) || (*k == last && !has_header));
    } else if candidates.contains(&last) {
        candidates = vec![last];
    }
    let stem = |k: usize| roles::stem(&columns[k].name);
    let are_replicates = candidates
        .iter()
        .all(|&k| roles::is_replicate(&columns[k].name) && stem(k) == stem(candidates[0]));
    match candidates[..] {
        [_, ..] if candidates.len() == 1 || are_replicates => Ok(candidates),
        [] if !has_header || columns.len() == 2 => Ok(vec![last]),
        [] => Err("no column looks like a fitness; name one with the option `fitness`".to_owned()),
        _ => Err(format!(
            "the fitness could be any of {}; name one with the option `fitness`",
            list(columns, candidates)
        )),
    }
}

/// A number, perhaps annotated as in `<0.5`, `120%` or `1.0 ± 0.1`. Even where such a cell cannot be read,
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

/// The column of errors that goes with the fitness: one that names it, or else one that names nothing.
pub(super) fn find_errors(
    columns: &[Column],
    fitness: usize,
    options: &ReadOptions,
) -> Result<Option<usize>, String> {
    if let Some(name) = &options.errors {
        return named(columns, name, "the option `errors`").map(Some);
    }
    let name = |k: usize| &*columns[k].name;
    let is_numbers = |column: &Column| {
        column.mostly(|cell| is_blank(cell) || looks_numeric(cell))
            && (!column.all(is_bits) || column.distinct() == 1)
    };
    let others = || (0..columns.len()).filter(|&k| k != fitness);
    let mut errors: Vec<usize> = others()
        .filter(|&k| roles::is_error(name(k)) && is_numbers(&columns[k]))
        .collect();
    if errors.is_empty() {
        return Ok(None);
    }
    let traits: Vec<usize> = others()
        .filter(|&k| {
            !errors.contains(&k) && is_numbers(&columns[k]) && !columns[k].mostly(is_digits)
        })
        .collect();
    let mentions = |k: usize, measured: usize| {
        let measured = name(measured).to_lowercase();
        measured.len() > 1 && name(k).to_lowercase().contains(&measured)
    };
    // The error of a mean comes before a deviation.
    errors.shared_sort_by_key(|&k| (roles::is_deviation(name(k)), name(k).len(), name(k)));
    let naming = errors.iter().filter(|&&k| mentions(k, fitness));
    if let Some(&shortest) = naming.min_by_key(|&&k| name(k).len()) {
        return Ok(Some(shortest));
    }
    errors.retain(|&k| !traits.iter().any(|&other| mentions(k, other)));
    let is_unique = |k: usize| {
        errors
            .iter()
            .all(|&other| other == k || name(other) != name(k))
    };
    let is_main_trait = traits.is_empty() || is_fitness_name(name(fitness));
    let bare = errors
        .iter()
        .find(|&&k| is_main_trait && roles::is_bare_error(name(k)) && is_unique(k));
    // Where the names do not settle it, an error belongs to the trait that it follows.
    let next = errors.iter().find(|&&k| k == fitness + 1);
    let only = match &errors[..] {
        [only] if !traits.iter().any(|other| other + 1 == *only) => Some(only),
        _ => None,
    };
    Ok(bare.or(next).or(only).copied())
}

pub(super) fn is_fitness_name(name: &str) -> bool {
    is_one_of(&FITNESS_NAMES, name) || is_one_of(&SCORE_NAMES, name)
}

/// The column that marks the wild type's row.
pub(super) fn find_wild_type_mark(columns: &[Column]) -> Option<usize> {
    let is_mark = |cell: &str| {
        is_true(cell) || is_blank(cell) || is_one_of(&["false", "f", "no", "n", "0", "0.0"], cell)
    };
    // A locus could have this name, and would be 1 in many rows.
    let is_locus =
        |column: &Column| column.mostly(is_bits) && 3 * column.count(is_true) > column.rows();
    columns.iter().position(|column| {
        column.is_named(&roles::WILD_TYPE_NAMES) && column.all(is_mark) && !is_locus(column)
    })
}
