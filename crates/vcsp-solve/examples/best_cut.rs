//! Finds the best cut of the Petersen graph.

use vcsp_solve::vcsp_core::Builder;
use vcsp_solve::{SolveOptions, solve};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut graph = Builder::new(10);
    for i in 0..5 {
        for edge in [[i, (i + 1) % 5], [i, i + 5], [i + 5, (i + 2) % 5 + 5]] {
            graph.add_parity(1, &edge)?;
        }
    }
    let outcome = solve(&graph.build()?, &SolveOptions::default())?;
    println!(
        "{} edges are cut by {}",
        outcome.best.value, outcome.best.assignment
    );
    assert!(outcome.is_optimal && outcome.best.value == 12.into());
    Ok(())
}
