use std::time::Duration;

use vcsp_solve::vcsp_core::testing::sample;
use vcsp_solve::vcsp_core::{Assignment, Builder, Halt, Instance, Rng, Value};
use vcsp_solve::{SolveOptions, SolveStop, solve};

use crate::solve_to;

/// A dense cut that one hidden assignment makes content on every edge, but for a few light ones.
fn planted(count: usize, seed: u64) -> (Builder, Value) {
    let mut rng = Rng::new(seed, 0);
    let hidden = Assignment::random(count, &mut rng);
    let mut builder = Builder::new(count + 2);
    for i in 0..count {
        for j in 0..i {
            let weight = if rng.below(12) == 0 {
                -1
            } else {
                3 + rng.below(5) as i64
            };
            builder
                .add_parity(
                    if hidden[i] == hidden[j] {
                        -weight
                    } else {
                        weight
                    },
                    &[i, j],
                )
                .unwrap();
        }
    }
    let whole: Assignment = hidden.bits().iter().copied().chain([false; 2]).collect();
    let value = builder.clone().build().unwrap().value(&whole).unwrap();
    (builder, value)
}

#[test]
fn small_instances_of_any_arity_get_their_optimum_and_a_bound_that_meets_it() {
    for seed in 0..200 {
        let (instance, cube) = sample(seed, 10, 2 + seed as usize % 3);
        let outcome = solve(&instance, &SolveOptions::default()).unwrap();
        let best = Value::from(*cube.values.iter().max().unwrap());
        assert_eq!(
            (
                outcome.is_optimal,
                &outcome.best.value,
                outcome.bound.as_ref()
            ),
            (true, &best, Some(&best))
        );
    }
}

#[test]
fn a_bound_holds_even_when_no_time_is_given() {
    for seed in 0..200 {
        let (instance, cube) = sample(seed, 10, 2 + seed as usize % 3);
        let outcome = solve(
            &instance,
            &SolveOptions::default().halt(Halt::after(Duration::ZERO)),
        )
        .unwrap();
        assert!(
            outcome.bound.unwrap() >= Value::from(*cube.values.iter().max().unwrap()),
            "seed {seed}"
        );
        assert!(outcome.runs.contains(&outcome.best));
    }
}

#[test]
fn a_core_too_wide_to_eliminate_is_proved_by_branch_and_bound() {
    let (builder, best) = planted(30, 1);
    let outcome = solve(&builder.build().unwrap(), &SolveOptions::default()).unwrap();
    assert_eq!(
        (
            outcome.is_optimal,
            outcome.variables.annealed,
            outcome.best.value
        ),
        (true, 30, best)
    );
}

#[test]
fn huge_weights_do_not_blind_the_search() {
    for huge in ["1e12", "1e40", "1e300"] {
        let huge: Value = huge.parse().unwrap();
        let (mut builder, best) = planted(40, 2);
        // A frustrated triangle of them, which no reduction removes whole.
        for pair in [[0, 40], [40, 41], [41, 0]] {
            builder.add_parity(huge.clone(), &pair).unwrap();
        }
        let instance = builder.build().unwrap();
        let best = &best + &(&huge + &huge);
        solve_to(&instance, &best);
        assert_eq!(
            solve(&instance, &SolveOptions::default().runs(8).sweeps(100))
                .unwrap()
                .best
                .value,
            best
        );
    }
}

#[test]
fn the_result_is_never_worse_than_the_start() {
    let (builder, best) = planted(40, 3);
    let instance: Instance = builder.build().unwrap();
    let start = solve_to(&instance, &best).best.assignment;
    let hurried = SolveOptions::default().halt(Halt::after(Duration::ZERO));
    for options in [
        hurried,
        SolveOptions::default().runs(2).sweeps(0),
        SolveOptions::default().run_for(Duration::ZERO),
    ] {
        let outcome = solve(&instance, &options.start(start.clone())).unwrap();
        assert_eq!(outcome.best.value, best);
        assert!(outcome.runs.contains(&outcome.best) && outcome.stop != SolveStop::Target);
    }
    assert!(
        solve(
            &instance,
            &SolveOptions::default().start(Assignment::zeros(3))
        )
        .is_err()
    );
}
