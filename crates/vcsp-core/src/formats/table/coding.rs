//! Numbering a table's alleles, once all are known.
//!
//! Numbers keep their order, so 0 and 1 mean themselves. Among letters the wild type's is value 0, or
//! else the first row's, and the others follow in alphabetical order.

use std::collections::HashMap;

use super::gathered::{Gathered, Locus};
use super::marks::is_bits;
use super::template::Constant;
use crate::domains::genotypes::Change;
use crate::number::value::Value;
use crate::sort::SharedSort;

pub struct Coding {
    /// The loci that are kept, in order: each one's name, and its values' names.
    pub loci: Vec<(String, Vec<String>)>,
    pub(super) constants: Vec<Constant>,
    /// For each gathered locus that is kept, its place and the value of each of its alleles.
    recoded: Vec<Option<(u32, Vec<u16>)>>,
    /// The gathered loci whose allele 0 is not value 0, in order.
    shifted: Vec<u32>,
}

impl Coding {
    pub fn new(gathered: &Gathered) -> Self {
        let folds_case = folds_case(gathered);
        let key = |allele: &str| {
            if folds_case {
                allele.to_lowercase()
            } else {
                allele.to_owned()
            }
        };
        let distinct = |locus: &Locus| {
            let mut names: Vec<String> = Vec::new();
            for allele in &locus.alleles {
                if !names.iter().any(|name| key(name) == key(allele)) {
                    names.push(allele.clone());
                }
            }
            names
        };
        let all_names: Vec<Vec<String>> = gathered.loci.iter().map(distinct).collect();
        let has_many = all_names.iter().any(|names| names.len() > 2);
        let wild: HashMap<u32, u16> = gathered.wild_type.iter().flatten().copied().collect();
        let mut order: Vec<usize> = (0..gathered.loci.len()).collect();
        order.shared_sort_by_key(|&locus| gathered.loci[locus].site);
        let mut coding = Self {
            loci: Vec::new(),
            constants: Vec::new(),
            recoded: vec![None; order.len()],
            shifted: Vec::new(),
        };
        for (position, index) in order.into_iter().enumerate() {
            let locus = &gathered.loci[index];
            let mut names = all_names[index].clone();
            if names.iter().all(|name| name.len() == 1 && is_bits(name)) {
                names = vec!["0".to_owned(), "1".to_owned()];
            } else if names.len() == 1 {
                coding.constants.push(Constant {
                    position,
                    column: locus.name.clone(),
                    allele: names.remove(0),
                });
                continue;
            } else if has_many && names.iter().all(|name| name.parse::<Value>().is_ok()) {
                names.shared_sort_by_key(|name| name.parse::<Value>().ok());
            } else {
                let first =
                    key(&locus.alleles
                        [usize::from(wild.get(&(index as u32)).copied().unwrap_or(0))]);
                names.shared_sort_by_key(|name| (key(name) != first, key(name)));
            }
            let value_of = |allele: &String| {
                names
                    .iter()
                    .position(|name| key(name) == key(allele))
                    .unwrap_or(0) as u16
            };
            let values: Vec<u16> = locus.alleles.iter().map(value_of).collect();
            coding
                .shifted
                .extend((values[0] > 0).then_some(index as u32));
            coding.recoded[index] = Some((coding.loci.len() as u32, values));
            coding.loci.push((
                locus
                    .name
                    .clone()
                    .unwrap_or_else(|| format!("x{}", position + 1)),
                names,
            ));
        }
        coding.shifted.sort_unstable();
        coding
    }

    /// Fills `changes` with a gathered genotype's loci that are not at value 0, in order.
    pub fn recode(&self, gathered: &[Change], changes: &mut Vec<Change>) {
        let at_first_allele = self.shifted.iter().filter(|&&locus| {
            gathered
                .binary_search_by_key(&locus, |change| change.0)
                .is_err()
        });
        changes.clear();
        for (locus, allele) in gathered
            .iter()
            .copied()
            .chain(at_first_allele.map(|&locus| (locus, 0)))
        {
            if let Some((place, values)) = &self.recoded[locus as usize]
                && values[usize::from(allele)] > 0
            {
                changes.push((*place, values[usize::from(allele)]));
            }
        }
        changes.sort_unstable();
    }

    /// Whether any locus has alleles that are not numbers.
    pub fn has_letters(&self) -> bool {
        self.loci
            .iter()
            .any(|(_, names)| names.iter().any(|name| name.parse::<Value>().is_err()))
    }
}

/// Case is a way of typing, unless some locus varies by it alone and that tells rows apart, as in `aB`, `Ab`.
fn folds_case(gathered: &Gathered) -> bool {
    let twin = |locus: &Locus, allele: usize| {
        locus
            .alleles
            .iter()
            .position(|other| other.eq_ignore_ascii_case(&locus.alleles[allele]))
            .unwrap_or(allele)
    };
    let twins: Vec<Vec<usize>> = gathered
        .loci
        .iter()
        .map(|locus| {
            (0..locus.alleles.len())
                .map(|allele| twin(locus, allele))
                .collect()
        })
        .collect();
    let varies_by_case = |twins: &Vec<usize>| {
        twins
            .iter()
            .enumerate()
            .any(|(allele, &twin)| twin != allele)
    };
    let varies_by_letter = |twins: &Vec<usize>| twins.iter().any(|&twin| twin > 0);
    if gathered.is_case_significant
        || !twins.iter().any(varies_by_letter)
        || !twins.iter().any(varies_by_case)
    {
        return false;
    }
    if twins
        .iter()
        .any(|twins| varies_by_case(twins) && varies_by_letter(twins))
    {
        return true;
    }
    let mut spellings = HashMap::new();
    (0..gathered.genotypes.len())
        .map(|row| gathered.genotypes.get(row))
        .all(|changes| {
            let folded = changes
                .iter()
                .map(|&(locus, allele)| (locus, twins[locus as usize][usize::from(allele)]));
            *spellings
                .entry(folded.filter(|change| change.1 > 0).collect::<Vec<_>>())
                .or_insert(changes)
                == changes
        })
}
