//! Genotypes that are given as lists of mutations: `A1G:C2T`, HGVS, or bare names such as `A, B`.

use super::marks::is_one_of;
use crate::domains::Point;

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
const AMINO_ACIDS: [(&str, &str); 23] = [
    ("Ala", "A"),
    ("Arg", "R"),
    ("Asn", "N"),
    ("Asp", "D"),
    ("Cys", "C"),
    ("Gln", "Q"),
    ("Glu", "E"),
    ("Gly", "G"),
    ("His", "H"),
    ("Ile", "I"),
    ("Leu", "L"),
    ("Lys", "K"),
    ("Met", "M"),
    ("Phe", "F"),
    ("Pro", "P"),
    ("Ser", "S"),
    ("Thr", "T"),
    ("Trp", "W"),
    ("Tyr", "Y"),
    ("Val", "V"),
    ("Sec", "U"),
    ("Ter", "*"),
    ("del", "-"),
];
const SEPARATORS: [char; 13] = [
    ':', ';', ',', '-', '/', '+', '_', '|', ' ', '[', ']', '(', ')',
];
const NAME_SEPARATORS: [char; 6] = [',', ';', ':', '+', '/', ' '];

/// How a column lists mutations.
#[derive(Clone, Copy, PartialEq)]
pub enum Style {
    Sites,
    /// Each name is a locus of its own, which is either mutated or not.
    Names,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Substitution<'a> {
    pub site: i64,
    pub from: &'a str,
    pub to: &'a str,
}

pub fn is_wild_type(cell: &str) -> bool {
    is_one_of(&WILD_TYPE_NAMES, cell)
}

/// The substitutions that a cell lists, silent ones too. `None` if it is not such a list.
pub fn substitutions(cell: &str) -> Option<Vec<Substitution<'_>>> {
    let mut found = Vec::new();
    if is_wild_type(cell) {
        return Some(found);
    }
    let mut rest = cell;
    loop {
        rest = rest.trim_start_matches(SEPARATORS);
        if let [
            b'p' | b'c' | b'n' | b'g' | b'm' | b'r' | b'P' | b'C',
            b'.',
            ..,
        ] = rest.as_bytes()
        {
            // Not all separators may follow, as the site can be negative.
            rest = rest[2..].trim_start_matches(['[', '(']);
        }
        if rest.trim_matches(SEPARATORS) == "=" || (rest.is_empty() && !found.is_empty()) {
            return Some(found);
        }
        let substitution;
        (substitution, rest) = take_substitution(rest)?;
        found.push(substitution);
        if !(rest.is_empty() || rest.starts_with(SEPARATORS)) {
            return None;
        }
    }
}

/// `Ala` or `ALA`.
pub fn is_amino_acid(cell: &str) -> bool {
    AMINO_ACIDS
        .iter()
        .any(|(name, _)| cell.eq_ignore_ascii_case(name))
}

/// `A1G`, `Ala1Gly` or `4A>G`, and the text after it.
fn take_substitution(text: &str) -> Option<(Substitution<'_>, &str)> {
    let (first, rest) = take_residue(text)
        .filter(|_| !text.starts_with('-'))
        .map_or((None, text), |(from, rest)| (Some(from), rest));
    let digits = rest
        .strip_prefix('-')
        .unwrap_or(rest)
        .trim_start_matches(|c: char| c.is_ascii_digit());
    let (site, rest) = (rest[..rest.len() - digits.len()].parse().ok()?, digits);
    let (from, rest) = match first {
        Some(from) => (from, rest),
        None => {
            take_residue(rest).and_then(|(from, rest)| Some((from, rest.strip_prefix('>')?)))?
        }
    };
    let (to, rest) = rest
        .strip_prefix('=')
        .map(|rest| (from, rest))
        .or_else(|| take_residue(rest))?;
    Some((Substitution { site, from, to }, rest))
}

/// An amino acid or a base, as its one capital letter, and the text after it.
fn take_residue(text: &str) -> Option<(&'static str, &str)> {
    const LETTERS: &str = "ABCDEFGHIJKLMNOPQRSTUVWXYZ*-";
    let coded = AMINO_ACIDS.iter().find(|(code, _)| {
        text.get(..3)
            .is_some_and(|start| start.eq_ignore_ascii_case(code))
    });
    if let Some((_, letter)) = coded {
        return Some((letter, &text[3..]));
    }
    let place = LETTERS.find(text.chars().next()?.to_ascii_uppercase())?;
    Some((&LETTERS[place..=place], &text[1..]))
}

/// Whether a cell is a variant that no landscape of substitutions has a place for.
pub fn is_other_variant(cell: &str) -> bool {
    let is_hgvs = cell.as_bytes().get(1) == Some(&b'.');
    cell == "_sy"
        || (is_hgvs
            && ["del", "ins", "dup", "fs", "ext", "inv", "?"]
                .iter()
                .any(|kind| cell.contains(kind)))
}

pub fn names(cell: &str) -> impl Iterator<Item = &str> {
    cell.split(NAME_SEPARATORS)
        .filter(move |name| !name.is_empty() && !is_wild_type(cell))
}

/// The style of a column's cells, if they are lists. Bare names count only if some cell joins two.
pub fn style_of(cells: &[&str]) -> Option<Style> {
    let listed: Vec<&str> = cells
        .iter()
        .copied()
        .filter(|cell| !is_wild_type(cell) && !is_other_variant(cell))
        .collect();
    let by_site = listed
        .iter()
        .filter(|cell| substitutions(cell).is_some())
        .count();
    let is_name = |name: &str| name.starts_with(char::is_alphabetic);
    let joins_known_names =
        |cell: &&str| names(cell).count() > 1 && names(cell).any(|name| listed.contains(&name));
    if by_site > 0 && 4 * by_site >= 3 * listed.len() {
        Some(Style::Sites)
    } else {
        (listed.iter().flat_map(|cell| names(cell)).all(is_name)
            && listed.iter().any(joins_known_names))
        .then_some(Style::Names)
    }
}

/// What a table calls each of its mutations, for spelling a genotype as the table does.
#[derive(Clone, Debug)]
pub struct MutationNames {
    /// By locus and value. The first of each locus, the wild type's, is not used.
    pub(super) names: Vec<Vec<String>>,
    pub(super) separator: &'static str,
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
            names.join(self.separator)
        }
    }

    pub fn find(&self, cell: &str) -> Option<Point> {
        let wanted: Vec<String> = match substitutions(cell) {
            Some(found) => found
                .iter()
                .map(|one| format!("{}{}{}", one.from, one.site, one.to))
                .collect(),
            None => names(cell).map(String::from).collect(),
        };
        let mut point = Point::zeros(self.names.len());
        for name in wanted {
            let value_in = |names: &Vec<String>| names.iter().skip(1).position(|own| *own == name);
            let (locus, value) = self
                .names
                .iter()
                .enumerate()
                .find_map(|(locus, names)| Some((locus, value_in(names)?)))?;
            point.set(locus, value as u16 + 1);
        }
        Some(point)
    }
}
