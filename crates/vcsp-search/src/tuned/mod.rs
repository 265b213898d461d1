//! Faster ways to take exactly the steps of `steepest` on a binary instance with machine weights.
//!
//! A small or dense instance is scanned with vector instructions. A large sparse one with few distinct
//! gains keeps them in buckets. Anything else uses the general rule's tree.

mod buckets;
mod scan;
#[cfg(test)]
mod tests;

use vcsp_core::internal::{AnySource, Source, Terms, Units};
use vcsp_core::{Assignment, Landscape, Weight};

use crate::driver::Limits;
use crate::run::Run;
use crate::vector::{Arch, Lane};
use buckets::Buckets;
use scan::Scan;

/// An instance made ready for any number of runs.
pub(crate) trait Steepest: Sync {
    fn run(&self, start: Assignment, units: &Units, limits: Limits) -> Run;
}

pub(crate) fn steepest<'a>(
    landscape: &'a dyn Landscape,
    arch: Arch,
) -> Option<Box<dyn Steepest + 'a>> {
    match landscape.source() {
        AnySource::I32(Source::Terms(terms)) if terms.higher().is_empty() => {
            let reach = reach(terms);
            let (count, degree) = (
                terms.variable_count(),
                terms.size() / terms.variable_count().max(1),
            );
            if count > 32 * degree
                && let Some(buckets) = Buckets::new(terms, reach)
            {
                Some(Box::new(buckets))
            } else if reach <= i16::MAX.into() {
                scan::<_, i16>(terms, arch)
            } else {
                scan::<_, i32>(terms, arch)
            }
        }
        AnySource::I64(Source::Terms(terms)) if terms.higher().is_empty() => {
            scan::<_, i64>(terms, arch)
        }
        _ => None,
    }
}

fn scan<'a, W: Weight + Lane, L: Lane + 'a>(
    terms: &'a Terms<W>,
    arch: Arch,
) -> Option<Box<dyn Steepest + 'a>> {
    Scan::<W, L>::new(terms, arch).map(|scan| Box::new(scan) as _)
}

/// The greatest magnitude that any gain can have.
fn reach(terms: &Terms<i32>) -> i32 {
    let of_variable = |(variable, &unary): (usize, &i32)| {
        let weights = || terms.edges(variable).iter().map(|edge| edge.weight);
        (unary + weights().map(|weight| weight.max(0)).sum::<i32>())
            .max(-unary - weights().map(|weight| weight.min(0)).sum::<i32>())
    };
    terms
        .unaries()
        .iter()
        .enumerate()
        .map(of_variable)
        .max()
        .unwrap_or(0)
}

/// The variables that are 1, listed without a branch on each.
#[inline(always)]
fn ones(assignment: &Assignment) -> Vec<u32> {
    let (mut ones, mut count) = (vec![0; assignment.len()], 0);
    for (variable, &bit) in (0..).zip(assignment.bits()) {
        ones[count] = variable;
        count += usize::from(bit);
    }
    ones.truncate(count);
    ones
}
