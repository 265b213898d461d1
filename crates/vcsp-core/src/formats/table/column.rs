//! One whole column of a table, and what its cells look like.
//!
//! Every test here counts all of the cells, so no answer depends on the order of the rows.

use std::borrow::Cow;
use std::cell::OnceCell;
use std::collections::{BTreeMap, HashMap, HashSet};

use super::hgvs::is_amino_acid;
use super::marks::{is_bits, is_blank, is_digits, is_one_of};
use super::roles;
use crate::domains::MAX_VALUES;
use crate::formats::text::{is_padded, looks_numeric};

/// Past this many different cells, a column holds measurements or whole genotypes, and it no longer pays
/// to look for repeats.
const MOST_SHARED: usize = 4 * MAX_VALUES;
/// Up to this many are found sooner by looking at each than by hashing.
const MOST_SCANNED: usize = 8;
/// The code of a row that is too short to have the column.
const ABSENT: u32 = u32::MAX;

pub(super) struct Column<'a> {
    pub name: String,
    /// The cells, each with the number of rows that share it.
    levels: Vec<(Cow<'a, str>, usize)>,
    places: HashMap<Cow<'a, str>, u32>,
    /// Each row's place among the levels.
    codes: Vec<u32>,
    distinct: OnceCell<usize>,
    /// Whether another column is named as this one is but for its number, as `pos1` and `pos2` are.
    pub has_siblings: bool,
}

impl<'a> Column<'a> {
    /// Empty columns with these names.
    pub fn all_named(names: &[String]) -> Vec<Self> {
        let mut families: HashMap<String, HashSet<&str>> = HashMap::new();
        for name in names {
            families
                .entry(roles::family(name))
                .or_default()
                .insert(name);
        }
        let column = |name: &String| {
            let family = roles::family(name);
            Self {
                name: name.clone(),
                levels: Vec::new(),
                places: HashMap::new(),
                codes: Vec::new(),
                distinct: OnceCell::new(),
                has_siblings: !family.is_empty()
                    && !roles::is_replicate(name)
                    && families[&family].len() > 1,
            }
        };
        names.iter().map(column).collect()
    }

    #[inline]
    pub fn push(&mut self, cell: Option<&Cow<'a, str>>) {
        let Some(cell) = cell else {
            return self.codes.push(ABSENT);
        };
        let count = self.levels.len();
        let known = match count {
            0..=MOST_SCANNED => {
                let is_same = |(level, _): &(Cow<str>, usize)| level.bytes().eq(cell.bytes());
                self.levels.iter().position(is_same)
            }
            MOST_SHARED.. => None,
            _ => self.places.get(&**cell).map(|&place| place as usize),
        };
        if known.is_none() {
            self.levels.push((cell.clone(), 0));
            if count < MOST_SHARED {
                self.places.insert(cell.clone(), count as u32);
            }
        }
        let place = known.unwrap_or(count);
        self.levels[place].1 += 1;
        self.codes.push(place as u32);
    }

    pub fn rows(&self) -> usize {
        self.codes.len()
    }

    pub fn cell(&self, row: usize) -> &str {
        let level = self.levels.get(self.codes[row] as usize);
        level.map_or("", |(cell, _)| cell)
    }

    /// For a column of few values, a number for each row that is the same where the cells are.
    pub fn codes(&self) -> &[u32] {
        &self.codes
    }

    /// The cells, each with a number of rows that have it. One may come more than once.
    pub fn levels(&self) -> impl Iterator<Item = (&str, usize)> + Clone {
        self.levels.iter().map(|(cell, rows)| (&**cell, *rows))
    }

    pub fn count(&self, test: impl Fn(&str) -> bool) -> usize {
        let passing = self.levels().filter(|(cell, _)| test(cell));
        passing.map(|(_, rows)| rows).sum()
    }

    fn len(&self) -> usize {
        self.count(|_| true)
    }

    pub fn all(&self, test: impl Fn(&str) -> bool) -> bool {
        self.levels().all(|(cell, _)| test(cell))
    }

    pub fn any(&self, test: impl Fn(&str) -> bool) -> bool {
        self.levels().any(|(cell, _)| test(cell))
    }

    /// Tolerant of a few bad cells, so that they get an error on their own line.
    pub fn mostly(&self, test: impl Fn(&str) -> bool) -> bool {
        self.fails_at_most(self.len() / 4, &test)
    }

    /// As `mostly`, for a test that other kinds of column often pass too.
    fn nearly_all(&self, test: impl Fn(&str) -> bool) -> bool {
        self.fails_at_most(self.len() / 100, &test)
    }

    fn fails_at_most(&self, mut allowed: usize, test: &dyn Fn(&str) -> bool) -> bool {
        for (_, rows) in self.levels().filter(|(cell, _)| !test(cell)) {
            let Some(left) = allowed.checked_sub(rows) else {
                return false;
            };
            allowed = left;
        }
        !self.levels.is_empty()
    }

    pub fn is_named(&self, names: &[&str]) -> bool {
        is_one_of(names, &self.name)
    }

    pub fn has_long_cell(&self) -> bool {
        self.any(|cell| cell.chars().nth(1).is_some())
    }

    /// The number of different cells, whatever their letter case.
    pub fn distinct(&self) -> usize {
        *self.distinct.get_or_init(|| {
            let folded = self.levels().map(|(cell, _)| cell.to_lowercase());
            folded.collect::<HashSet<_>>().len()
        })
    }

    /// The number of different cells, if that is no more than a locus can have.
    pub fn allele_count(&self) -> Option<usize> {
        Some(self.levels.len()).filter(|&count| count <= MAX_VALUES)
    }

    fn has_shared_cell(&self) -> bool {
        self.allele_count().is_some() && self.distinct() < self.len()
    }

    /// The commonest length of a cell that is not blank.
    pub fn usual_length(&self) -> usize {
        let mut rows_by_length = BTreeMap::new();
        for (cell, rows) in self.levels().filter(|(cell, _)| !is_blank(cell)) {
            *rows_by_length.entry(cell.len()).or_insert(0) += rows;
        }
        let commonest = rows_by_length
            .into_iter()
            .max_by_key(|&(length, rows)| (rows, length));
        commonest.map_or(0, |(length, _)| length)
    }

    /// Whole numbers in one of a series of columns, as the alleles of `x1` and `x2` are past ten.
    pub fn could_number_alleles(&self) -> bool {
        self.has_siblings
            && !roles::is_count(&self.name)
            && self.allele_count().is_some()
            && self.nearly_all(is_allele_number)
    }

    /// Alleles that are single digits, or sequences of them.
    pub fn is_numbered_genotype(&self) -> bool {
        (self.is_numbered_sequence() && self.any(is_padded))
            || (self.all(is_small_number) && self.has_shared_cell())
    }

    /// Digits or short words, some of which several rows share.
    pub fn could_be_locus(&self) -> bool {
        let is_word = |cell: &str| (1..=12).contains(&cell.len()) && !looks_numeric(cell);
        !self.name.is_empty()
            && self.has_shared_cell()
            && (self.nearly_all(is_small_number) || self.nearly_all(is_word))
    }

    /// Bits, or other digits if a leading zero shows that they are not numbers.
    pub fn is_numbered_sequence(&self) -> bool {
        (self.mostly(is_bits) && self.any(|cell| cell.len() > 1 && is_bits(cell)))
            || (self.mostly(is_digits) && self.any(is_padded))
    }

    pub fn is_lettered_sequence(&self) -> bool {
        let length = self.usual_length();
        let is_letter = |byte: u8| byte.is_ascii_alphabetic() || b"-*_+".contains(&byte);
        let is_sequence = |cell: &str| cell.len() == length && cell.bytes().all(is_letter);
        // Words that several rows share are one locus's alleles.
        let is_word = |cell: &str| {
            is_amino_acid(cell)
                || (cell.len() > 2
                    && cell.starts_with(char::is_uppercase)
                    && cell.chars().skip(1).all(char::is_lowercase))
        };
        self.levels.len() > 2
            && self.mostly(is_sequence)
            && !(self.all(is_word) && self.has_shared_cell())
            && !self.has_two_values()
    }

    /// Whether `distinct` is 2, without counting further.
    fn has_two_values(&self) -> bool {
        let mut values = HashSet::new();
        self.levels().all(|(cell, _)| {
            values.insert(cell.to_lowercase());
            values.len() <= 2
        }) && values.len() == 2
    }

    /// Single symbols, or one or two words.
    pub fn is_locus(&self) -> bool {
        let is_symbol = |cell: &str| {
            cell.chars().count() == 1 && !cell.starts_with(|c: char| ('2'..='9').contains(&c))
        };
        let is_code = |cell: &str| {
            !looks_numeric(cell) || ["0", "1", "2", "-1", "+1", "0.0", "1.0"].contains(&cell)
        };
        if self.name.is_empty() || self.levels.is_empty() || self.allele_count().is_none() {
            return false;
        }
        let is_two_words =
            self.distinct() <= 2 && self.all(|cell| !cell.is_empty() && is_code(cell));
        // A measurement can be 0 in most rows.
        is_two_words
            || (self.mostly(is_symbol)
                && self.nearly_all(|cell| is_code(cell) || is_allele_number(cell)))
    }
}

fn is_small_number(cell: &str) -> bool {
    let digit = cell.strip_suffix(".0").unwrap_or(cell);
    digit.len() == 1 && is_digits(digit)
}

pub(super) fn is_allele_number(cell: &str) -> bool {
    let digits = cell.strip_suffix(".0").unwrap_or(cell);
    is_digits(digits) && digits.parse::<u16>().is_ok()
}
