//! Genotypes that are given as lists of mutations: `A1G:C2T`, HGVS, or bare names such as `A, B`.

use std::collections::HashSet;

use super::hgvs::{self, Variant};
use super::marks::{is_one_of, is_unknown};
use crate::domains::Point;
use crate::error::excerpt;

const WILD_TYPE_NAMES: [&str; 12] = [
    "",
    "wt",
    "_wt",
    "wildtype",
    "wild type",
    "wild-type",
    "wild_type",
    "=",
    "none",
    "-",
    "reference",
    "ancestor",
];
const NAME_SEPARATORS: [char; 6] = [',', ';', ':', '+', '/', ' '];

/// How a column lists mutations.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Style {
    Sites,
    /// Each name is a locus of its own, which is either mutated or not.
    Names,
}

fn is_wild_type(cell: &str) -> bool {
    is_one_of(&WILD_TYPE_NAMES, cell)
}

/// The substitutions that a cell lists. `None` if it is not such a list.
pub fn variant(cell: &str) -> Option<Variant<'_>> {
    // MaveDB's older files call the pool of synonymous variants `_sy`.
    let is_pool = cell.eq_ignore_ascii_case("_sy");
    if is_pool || is_wild_type(cell) {
        return Some(Variant {
            has_silent_change: is_pool,
            ..Variant::default()
        });
    }
    hgvs::parse(cell)
}

/// Whether a cell names at least one site's change.
pub fn is_substitution(cell: &str) -> bool {
    hgvs::parse(cell).is_some_and(|variant| !variant.substitutions.is_empty())
}

pub fn names(cell: &str) -> impl Iterator<Item = &str> {
    cell.split(NAME_SEPARATORS)
        .filter(move |name| !name.is_empty() && !is_wild_type(cell))
}

/// The mutations in a cell of either style, named as [`MutationNames`] names them.
pub fn listed(cell: &str) -> Vec<String> {
    match variant(cell) {
        Some(found) => found
            .substitutions
            .iter()
            .map(|one| format!("{}{}{}", one.from, one.site, one.to))
            .collect(),
        None => names(cell).map(String::from).collect(),
    }
}

pub fn not_a_list(cell: &str) -> String {
    format!(
        "{:?} is not a list of substitutions such as A1G:C2T",
        excerpt(cell)
    )
}

pub fn mutates_twice(cell: &str) -> String {
    format!("{:?} mutates one site twice", excerpt(cell))
}

/// The style of a column, if it holds lists. Each cell comes with its number of rows.
///
/// Bare names count only if some cell joins two.
pub fn style_of<'a>(cells: impl Iterator<Item = (&'a str, usize)> + Clone) -> Option<Style> {
    let listed = cells.filter(|(cell, _)| !is_wild_type(cell) && !is_unknown(cell));
    let rows: usize = listed.clone().map(|(_, rows)| rows).sum();
    let mut by_site = 0;
    let mut unreadable = 0;
    for (cell, count) in listed.clone() {
        if variant(cell).is_some() {
            by_site += count;
        } else if !hgvs::is_other_variant(cell) {
            unreadable += count;
        }
        if 4 * unreadable > rows {
            break;
        }
    }
    if by_site > 0 && by_site >= 3 * unreadable && 4 * unreadable <= rows {
        return Some(Style::Sites);
    }
    let cells = listed.map(|(cell, _)| cell);
    let is_name = |name: &str| name.starts_with(char::is_alphabetic);
    let mut joined = cells
        .clone()
        .filter(|cell| names(cell).nth(1).is_some())
        .peekable();
    if joined.peek().is_none() || !cells.clone().flat_map(names).all(is_name) {
        return None;
    }
    let known: HashSet<&str> = cells.clone().collect();
    (joined.flat_map(names).any(|name| known.contains(name))).then_some(Style::Names)
}

/// What a table calls each of its mutations, for spelling a genotype as the table does.
#[derive(Clone, Debug)]
pub struct MutationNames {
    /// By locus and value. The first of each locus, the wild type's, is not used.
    pub(super) names: Vec<Vec<String>>,
    pub(super) style: Style,
}

impl MutationNames {
    pub fn spell(&self, point: &Point) -> String {
        let mutated = self
            .names
            .iter()
            .zip(point.values())
            .filter(|(_, value)| **value > 0);
        let names: Vec<&str> = mutated
            .map(|(names, &value)| &*names[usize::from(value)])
            .collect();
        if names.is_empty() {
            "WT".to_owned()
        } else {
            names.join(if self.is_by_site() { ":" } else { ", " })
        }
    }

    pub fn find(&self, cell: &str) -> Option<Point> {
        let mut point = Point::zeros(self.names.len());
        for name in listed(cell) {
            let (_, (locus, value)) = self.settings().find(|(own, _)| *own == name)?;
            point.set(locus, value);
        }
        Some(point)
    }

    /// Each mutation's name, with its locus and value.
    pub(super) fn settings(&self) -> impl Iterator<Item = (&str, (usize, u16))> {
        self.names.iter().enumerate().flat_map(|(locus, names)| {
            (1..)
                .zip(&names[1..])
                .map(move |(value, name)| (&**name, (locus, value)))
        })
    }

    pub(super) fn is_by_site(&self) -> bool {
        self.style == Style::Sites
    }
}
