//! Tables of measured genotypes, as spreadsheets, gpmap and MAGELLAN save them.
//!
//! `layout` finds the columns from the first rows. `rows` hands each row to `gathered`, and `assemble`
//! makes the instance once every allele has been seen.

mod assemble;
mod cells;
mod coding;
mod columns;
mod conditions;
pub mod evidence;
mod gathered;
mod genotype_columns;
pub mod gpmap;
mod layout;
pub mod magellan;
mod marks;
mod mutations;
mod repeats;
mod roles;
mod rows;
mod write;

pub(super) use marks::split_alleles;
pub(super) use mutations::MutationNames;
pub(super) use rows::read;
pub(super) use write::{write, write_domains};
