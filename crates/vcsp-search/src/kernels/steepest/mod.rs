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
use crate::driver::run::Run;
use crate::kernels::fields::mean_degree;
use crate::kernels::vector::{Arch, Lane};
use buckets::Buckets;
use scan::Scan;

/// A scan of this many bytes costs about as much as updating one neighbour in buckets, or in the tree.
const BYTES_PER_BUCKET_UPDATE: usize = 128;
const BYTES_PER_TREE_UPDATE: usize = 768;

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
            let reach = terms.reach();
            let narrow_scan = if reach <= i8::MAX.into() {
                scan::<_, i8>(terms, BYTES_PER_BUCKET_UPDATE, arch)
            } else if reach <= i16::MAX.into() {
                scan::<_, i16>(terms, BYTES_PER_TREE_UPDATE, arch)
            } else {
                scan::<_, i32>(terms, BYTES_PER_TREE_UPDATE, arch)
            };
            narrow_scan.or_else(|| Some(Box::new(Buckets::new(terms, reach)?)))
        }
        AnySource::I64(Source::Terms(terms)) if terms.higher().is_empty() => {
            scan::<_, i64>(terms, BYTES_PER_TREE_UPDATE, arch)
        }
        _ => None,
    }
}

/// A scan, if that is quicker than updating a structure for each neighbour.
fn scan<'a, W: Weight + Lane, L: Lane + 'a>(
    terms: &'a Terms<W>,
    bytes_per_update: usize,
    arch: Arch,
) -> Option<Box<dyn Steepest + 'a>> {
    let pays =
        terms.variable_count() * size_of::<L>() <= bytes_per_update * (mean_degree(terms) + 4);
    pays.then(|| Box::new(Scan::<W, L>::new(terms, arch)) as _)
}
