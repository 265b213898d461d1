//! Tables in which nearly every row is a single mutant. They rank mutations, and can show little else.

use vcsp_core::domains::{DomainInstance, Point};
use vcsp_core::internal::SharedSort;

use crate::Problem;
use crate::document::Document;
use crate::text::{MOST_ROWS, percent};

/// A table is a scan if at least this share of its rows are within one change of its commonest alleles.
const LEAST_SHARE: f64 = 0.9;
const MOST_IN_HEADLINE: usize = 3;

/// A table of single mutants.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Scan {
    /// The genotype that they are mutants of.
    pub reference: Point,
    /// The share of the rows that are it, or a single mutant of it.
    pub share: f64,
    /// Up to 100 of the single mutants, best first.
    pub best: Vec<Point>,
}

impl Scan {
    pub(crate) fn of(table: &DomainInstance) -> Option<Self> {
        let genotypes = table.genotypes()?;
        let (reference, changes) = genotypes.consensus();
        let loci = reference.len();
        let most_far_rows = (1.0 - LEAST_SHARE) * genotypes.len() as f64;
        if loci < 2 || changes as f64 > genotypes.len() as f64 + most_far_rows * loci as f64 {
            return None;
        }
        let mut mutants = Vec::new();
        for (locus, allele) in table
            .variables()
            .settings()
            .filter(|&(locus, allele)| reference[locus] != allele)
        {
            let mut mutant = reference.clone();
            mutant.set(locus, allele);
            mutants.extend(table.value(&mutant).map(|value| (value, locus, allele)));
        }
        let near = mutants.len() + usize::from(genotypes.find(&reference).is_some());
        let share = near as f64 / genotypes.len() as f64;
        if share < LEAST_SHARE || mutants.len() < 2 {
            return None;
        }
        mutants.shared_sort_by(|a, b| match table.sense() {
            vcsp_core::Sense::Maximize => b.0.cmp(&a.0),
            vcsp_core::Sense::Minimize => a.0.cmp(&b.0),
        });
        let point = |&(_, locus, allele): &(_, usize, u16)| {
            let mut mutant = reference.clone();
            mutant.set(locus, allele);
            mutant
        };
        let best = mutants.iter().take(super::MOST_LISTED).map(point).collect();
        Some(Self {
            reference,
            share,
            best,
        })
    }

    pub(in crate::analyze) fn headline(&self, problem: &Problem) -> String {
        let which = if self.share < 1.0 {
            format!("{} of rows have", percent(self.share))
        } else {
            "every row has".to_owned()
        };
        let best = self
            .best
            .iter()
            .take(MOST_IN_HEADLINE)
            .map(|mutant| problem.show_mutations(mutant, &self.reference));
        format!(
            "This table cannot show epistasis or peaks, because {which} at most one mutation. The best mutations are {}.",
            Vec::from_iter(best).join(", ")
        )
    }

    pub(in crate::analyze) fn describe(&self, problem: &Problem, document: &mut Document) {
        let value = |point: &Point| problem.instance().value(&problem.assignment(point)).ok();
        let base = value(&self.reference);
        let rows = self.best.iter().take(MOST_ROWS).map(|mutant| {
            let own = value(mutant).unwrap_or_default();
            let effect = base
                .as_ref()
                .map_or_else(|| "unknown".to_owned(), |base| (&own - base).to_string());
            vec![
                problem.show_mutations(mutant, &self.reference),
                own.to_string(),
                effect,
            ]
        });
        document.heading("Best mutations");
        document.table(&["mutation", "value", "effect"], rows, &[1, 2]);
    }
}
