//! Looking for the best assignment: with a proof where the structure allows, and by annealing elsewhere.

mod anneal;
mod eliminate;
mod kernels;
mod ordering;
mod polish;
mod recombine;
mod replicas;
mod solo;
mod steering;
mod thermal;

pub use anneal::{AnnealOptions, AnnealProgress, Annealed, Solution, anneal};
pub use eliminate::solve_exactly;
