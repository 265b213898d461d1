//! Looking for the best assignment: with a proof where the structure allows, and by annealing elsewhere.

mod anneal;
mod eliminate;
mod ordering;
mod replicas;
mod steering;

pub use anneal::{AnnealOptions, AnnealProgress, Annealed, Solution, anneal};
pub use eliminate::solve_exactly;
