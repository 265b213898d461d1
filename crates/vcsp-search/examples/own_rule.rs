//! Adds a rule from outside the crate, and races it against a built-in one on a closure.

use vcsp_search::vcsp_core::{FnLandscape, Weight};
use vcsp_search::{Rule, Search, SearchError, StepRule, Stop, Walk};

/// Draws two improving flips, and takes the better.
struct BestOfTwo;

impl StepRule for BestOfTwo {
    fn step<W: Weight>(&mut self, walk: &mut Walk<W>) -> Result<(), Stop> {
        let position = walk.position();
        let improving: Vec<usize> = (0..position.variable_count())
            .filter(|&i| position.improves(i))
            .collect();
        let [a, b] = [(); 2].map(|()| improving[walk.rng().below(improving.len())]);
        let gains = walk.position().gains();
        walk.flip(if gains[a] >= gains[b] { a } else { b });
        Ok(())
    }
}

fn main() -> Result<(), SearchError> {
    // Each bit wants to copy the one before it, and earlier bits matter more.
    let chain = FnLandscape::new(20, |x| {
        (0..20)
            .filter(|&i| x[i] == (i == 0 || x[i - 1]))
            .map(|i| 20 - i as i64)
            .sum()
    });
    let search = Search::default().seed(1);
    let own = search.run_custom(&chain, &mut BestOfTwo, &mut ())?;
    let built_in = search.run(&chain, &Rule::RandomAscent)?;
    println!("best of two: {} in {} steps", own.value, own.steps);
    println!(
        "random ascent: {} in {} steps",
        built_in.value, built_in.steps
    );
    Ok(())
}
