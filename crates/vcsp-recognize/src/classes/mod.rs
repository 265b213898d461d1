//! The paper's six classes, and the verdict on each.

pub mod analysis;
pub mod class;
pub mod verdict;
