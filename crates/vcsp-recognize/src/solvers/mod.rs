//! Exact solvers for the NP-hard questions, each under a meter.

mod bitset;
mod inequalities;
mod paired;
mod parity;
mod subset;
mod window;

pub(crate) use inequalities::Inequalities;
pub(crate) use paired::PairedItems;
pub(crate) use subset::Items;
pub(crate) use window::Window;

#[cfg(test)]
mod tests;
