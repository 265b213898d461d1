//! Exact answers for instances that are small or thin.

pub mod eliminate;
mod ordering;
pub mod survey;
