//! A brief search before the reductions. A time limit that ends those then still leaves a good result,
//! and an easy target is met without waiting for them.

use vcsp_core::{Halt, Rng};
use vcsp_search::Solution;
use vcsp_search::internal::{Effort, Flips, Method, Quadratic, Range};

use crate::SolveError;
use crate::portfolio::size;
use crate::reduce::{Reduced, Space, with_terms};
use crate::standing::Standing;
use crate::structure::Constraints;

/// The search's work for each variable and literal.
const WORK: u64 = 48;

/// Moves within the constraints if there are any, and otherwise by flips.
pub fn look_first(
    reduced: &Reduced,
    constraints: Option<&(Constraints, Space)>,
    standing: &mut Standing,
    seed: u64,
    halt: &Halt,
) -> Result<(), SolveError> {
    let (rng, model) = (Rng::new(seed, u64::MAX - 1), std::cell::OnceCell::new());
    let (mut method, space): (Box<dyn Method>, _) = match constraints {
        Some((constraints, space)) => (constraints.search(true, rng), *space),
        None if reduced.is_binary() => {
            let model = model
                .get_or_init(|| with_terms!(reduced.rest, terms => Quadratic::new(terms, false)));
            (Box::new(Flips::new(model, Range::Wide, rng)), Space::Rest)
        }
        None => return Ok(()),
    };
    let mut left = WORK * size(&reduced.rest) as u64;
    let mut best = None;
    while left > 0 && !standing.is_finished() {
        let mut effort = Effort {
            halt,
            spent: 0,
            left,
        };
        best = method.step(&mut effort).or(best);
        left = if halt.check().is_ok() {
            left.saturating_sub(effort.spent.max(1))
        } else {
            0
        };
        // Evaluating takes a pass, which is dear beside a step of flips on a large instance.
        if let Some(state) = best.take_if(|_| left == 0 || constraints.is_some()) {
            standing.offer(&Solution::of(
                reduced.original,
                reduced.lift(space, &state),
            )?);
        }
    }
    Ok(())
}
