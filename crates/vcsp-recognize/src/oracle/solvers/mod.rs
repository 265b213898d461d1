//! Exact solvers for the NP-hard questions, each under a meter.

mod bitset;
mod inequalities;
mod paired;
mod parity;
mod subset;

pub(crate) use inequalities::Inequalities;
pub(crate) use paired::PairedItems;
pub(crate) use subset::Items;
pub(crate) use vcsp_core::internal::Window;

#[cfg(test)]
mod tests;
