//! Turning alleles into bits.
//!
//! Rows stream in before it is known which positions vary. So a row is kept as a mask of where it
//! differs from the first row, with mask bits handed out to positions as they first differ.

use super::repeats::{self, Measurement};
use crate::cube::assignment::Assignment;
use crate::error::{Error, MAX_LOCI, excerpt};
use crate::formats::ReadError;
use crate::formats::context::Context;
use crate::instance::Instance;
use crate::instance::table_builder::TableBuilder;
use crate::number::value::Value;

/// The two ways to differ. Case counts only in a table where nothing else does, such as `aB`, `Ab`.
const BY_LETTER: usize = 0;
const BY_CASE: usize = 1;

pub(super) struct Genotypes {
    /// What a row's number counts, for messages.
    place: &'static str,
    loci: Vec<Locus>,
    bits_used: [usize; 2],
    rows: Vec<([u32; 2], Measurement)>,
    /// Digit strings are taken from the right, so that stripped zeros need no lookahead.
    is_reversed: bool,
    has_stripped_zeros: bool,
    unmeasured: usize,
}

struct Locus {
    first: String,
    /// For each way to differ, the other allele and its bit in the rows' masks.
    others: [Option<(String, u32)>; 2],
}

impl Locus {
    fn new(first: &str) -> Self {
        Self {
            first: first.to_owned(),
            others: [None, None],
        }
    }
}

impl Genotypes {
    pub fn new(place: &'static str) -> Self {
        let (loci, rows) = (Vec::new(), Vec::new());
        Self {
            place,
            loci,
            bits_used: [0; 2],
            rows,
            is_reversed: false,
            has_stripped_zeros: false,
            unmeasured: 0,
        }
    }

    pub fn add_sequence(
        &mut self,
        sequence: &str,
        in_digits: bool,
        value: Option<Value>,
        row: u64,
    ) -> Result<(), String> {
        let letters = sequence.split_inclusive(|_| true);
        if !in_digits {
            let (found, expected) = (sequence.chars().count(), self.loci.len());
            if found == 0 || (expected > 0 && found != expected) {
                return Err(format!(
                    "the sequence {:?} has length {found}, and the first {expected}; each must spell out every locus",
                    excerpt(sequence)
                ));
            }
            return self.add(letters, value, row);
        }
        if !super::is_digits(sequence) {
            let advice = if sequence.contains("E+") {
                "; a spreadsheet has rounded it, so keep that column as text"
            } else {
                ""
            };
            return Err(format!(
                "the genotype {:?} is not a string of 0s and 1s like the others{advice}",
                excerpt(sequence)
            ));
        }
        if sequence.len() > MAX_LOCI {
            return Err(Error::TooManyLoci(sequence.len()).to_string());
        }
        self.is_reversed = true;
        self.has_stripped_zeros |= !self.loci.is_empty() && sequence.len() != self.loci.len();
        let length = self.loci.len().max(sequence.len());
        self.loci.resize_with(length, || Locus::new("0"));
        self.add(
            letters.rev().chain(std::iter::repeat("0")).take(length),
            value,
            row,
        )
    }

    pub fn add<'a>(
        &mut self,
        alleles: impl Iterator<Item = &'a str>,
        value: Option<Value>,
        row: u64,
    ) -> Result<(), String> {
        let mut masks = [0; 2];
        for (position, allele) in alleles.enumerate() {
            let allele = match allele {
                "" => return Err(format!("locus {} is blank", position + 1)),
                "0.0" | "1.0" => &allele[..1],
                _ => allele,
            };
            if position == self.loci.len() {
                self.loci.push(Locus::new(allele));
            }
            let locus = &mut self.loci[position];
            let way = match locus.first.eq_ignore_ascii_case(allele) {
                true if locus.first.bytes().eq(allele.bytes()) => continue,
                true => BY_CASE,
                false => BY_LETTER,
            };
            let used = &mut self.bits_used[way];
            let (other, bit) = locus.others[way].get_or_insert_with(|| {
                *used += 1;
                (
                    allele.to_owned(),
                    1u32.checked_shl(*used as u32 - 1).unwrap_or(0),
                )
            });
            if !other.eq_ignore_ascii_case(allele) {
                let [first, second, third] = [&locus.first, &*other, allele].map(excerpt);
                let number = position + 1;
                return Err(format!(
                    "locus {number} has a third allele, {third:?}, after {first:?} and {second:?}; a locus can have two"
                ));
            }
            masks[way] |= *bit;
        }
        if self.bits_used[BY_LETTER] > MAX_LOCI {
            return Err(Error::TooManyLoci(self.bits_used[BY_LETTER]).to_string());
        }
        match value {
            Some(value) => self.rows.push((
                masks,
                Measurement {
                    cell: 0,
                    row,
                    value,
                },
            )),
            None => self.unmeasured += usize::from(row > 0),
        }
        Ok(())
    }

    pub fn build(
        mut self,
        names: Option<Vec<String>>,
        context: &mut Context,
    ) -> Result<Instance, ReadError> {
        if self.is_reversed {
            self.loci.reverse();
        }
        let way = if self.bits_used[BY_LETTER] > 0 {
            BY_LETTER
        } else {
            BY_CASE
        };
        let (mut kept_names, mut alleles, mut bits) = (Vec::new(), Vec::new(), Vec::new());
        let mut first_cell = 0;
        for (position, locus) in self.loci.iter().enumerate() {
            let first = locus.first.as_str();
            let (pair, bit) = match (
                first,
                locus.others[way]
                    .as_ref()
                    .map(|(other, bit)| (other.as_str(), *bit)),
            ) {
                ("0" | "1", None) => (["0", "1"], 0),
                ("1", Some(("0", bit))) => (["0", "1"], bit),
                (_, Some((other, bit))) => ([first, other], bit),
                (_, None) => continue,
            };
            if first == pair[1] && bits.len() < MAX_LOCI {
                first_cell |= 1 << bits.len();
            }
            kept_names.push(names.as_ref().map_or_else(
                || format!("x{}", position + 1),
                |names| names[position].clone(),
            ));
            alleles.push(pair.map(str::to_owned));
            bits.push(bit);
        }
        let mut table = TableBuilder::new(kept_names).map_err(|error| ReadError::at(1, error))?;
        if alleles.iter().any(|pair| *pair != ["0", "1"]) {
            let zeros: Vec<String> = alleles.iter().map(|pair| excerpt(&pair[0])).collect();
            context.notes.push(format!(
                "the first genotype's alleles count as 0, so paths start from {}",
                zeros.join(" ")
            ));
            table.alleles(alleles)?;
        }
        self.note_changes(bits.len(), &mut context.notes);
        let measurements = self.rows.into_iter().map(|(masks, measurement)| {
            let differences = bits.iter().rfold(0, |cell, bit| {
                cell << 1 | usize::from(masks[way] & bit != 0)
            });
            Measurement {
                cell: first_cell ^ differences,
                ..measurement
            }
        });
        let mut measurements: Vec<Measurement> = measurements.collect();
        if measurements.is_empty() {
            return Err(ReadError::at(1, "no genotype in the table has a fitness"));
        }
        let locate = |row, cause| {
            if self.place == "line" {
                ReadError::at(row, cause)
            } else {
                ReadError::new(cause)
            }
        };
        if let Some(how) = context.options.repeats {
            measurements = repeats::combine(measurements, how, &mut context.notes);
        }
        for Measurement { cell, row, value } in &measurements {
            table.insert_cell(*cell, value.clone()).map_err(|error| {
                let Error::RepeatedGenotype(_) = error else { return locate(*row, error.to_string()) };
                let earlier = measurements.iter().find(|other| other.cell == *cell).map_or(0, |other| other.row);
                let (genotype, place) = (Assignment::from_cell(*cell, bits.len()), self.place);
                locate(*row, format!(
                    "genotype {genotype} on {place} {row} repeats {place} {earlier}; the option `repeats` combines them by mean, median, min, max or first"
                ))
            })?;
        }
        Ok(table.build())
    }

    fn note_changes(&self, kept: usize, notes: &mut Vec<String>) {
        if self.has_stripped_zeros {
            notes.push(format!(
                "restored leading zeros, so that every genotype has {} loci",
                self.loci.len()
            ));
        }
        if kept < self.loci.len() {
            notes.push(format!(
                "positions with the same letter in every row were left out ({} in all)",
                self.loci.len() - kept
            ));
        }
        if self.unmeasured > 0 {
            notes.push(format!(
                "rows with no fitness count as missing ({} in all)",
                self.unmeasured
            ));
        }
    }
}
