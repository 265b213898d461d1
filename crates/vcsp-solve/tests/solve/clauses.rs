use vcsp_solve::vcsp_core::{Instance, Rng};
use vcsp_solve::{SolveOptions, solve};

/// Random hard clauses that all ones meets, too entangled to eliminate.
fn entangled(count: usize) -> String {
    let mut rng = Rng::new(0, 0);
    let clause = |_| {
        let mut literal = |may_negate: bool| {
            (1 + rng.below(count) as i64)
                * if may_negate && rng.below(4) > 0 {
                    -1
                } else {
                    1
                }
        };
        format!(
            "h {} {} {} {} 0\n",
            literal(false),
            literal(true),
            literal(true),
            literal(true)
        )
    };
    (0..8 * count).map(clause).collect()
}

#[test]
fn an_optimum_among_hard_clauses_is_found_and_proved() {
    // Each pair of soft clauses costs at least its lighter one.
    let soft: String = (1..=60)
        .map(|k| format!("{} {k} 0\n{} -{k} 0\n", 2 + k % 5, 1 + k % 2))
        .collect();
    let instance: Instance = (entangled(60) + &soft).parse().unwrap();
    let outcome = solve(&instance, &SolveOptions::default()).unwrap();
    assert_eq!(
        (
            outcome.best.value,
            outcome.is_optimal,
            outcome.is_infeasible
        ),
        (90.into(), true, false)
    );
    assert!(outcome.variables.annealed > 30);
}

#[test]
fn clauses_that_cannot_be_met_are_told_from_a_search_that_failed() {
    let instance: Instance = (entangled(60) + "h 1 2 0\nh -1 2 0\nh 1 -2 0\nh -1 -2 0\n1 3 0\n")
        .parse()
        .unwrap();
    let outcome = solve(&instance, &SolveOptions::default()).unwrap();
    assert_eq!(
        (outcome.is_infeasible, outcome.best.value),
        (true, 2.into())
    );
}
