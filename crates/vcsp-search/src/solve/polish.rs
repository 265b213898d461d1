//! Improving what the sweeps leave, on the exact weights.

use vcsp_core::petgraph::unionfind::UnionFind;
use vcsp_core::{
    Assignment, Builder, Error, Halt, Instance, Landscape, Literal, Position, at_width,
};

use super::Solution;
use super::eliminate::solve_within;
use crate::error::SearchError;
use crate::rules::best_prefix;
use crate::{Rule, Search, Start, Stop};

/// The table entries that one recombination may spend.
const RECOMBINATION_BUDGET: usize = 1 << 21;

/// Climbs to a peak by a rule that has no exponential ascent where there are layers.
///
/// The halt is heeded only if the climb is far longer than usual.
pub(super) fn climb(
    instance: &Instance,
    mut assignment: Assignment,
    halt: &Halt,
) -> Result<Solution, SearchError> {
    loop {
        let search = Search::default()
            .max_steps(1000 + 100 * assignment.len() as u64)
            .start(Start::At(assignment));
        let run = search.run(instance, &Rule::LeastRecentlyConsidered)?;
        if run.stop == Stop::Peak || halt.check().is_err() {
            return Ok(Solution {
                assignment: run.assignment,
                value: run.value,
            });
        }
        assignment = run.assignment;
    }
}

/// Leaves a peak by Kernighan-Lin passes, for as long as they find a better one.
pub(super) fn escape(
    instance: &Instance,
    peak: Solution,
    halt: &Halt,
) -> Result<Solution, SearchError> {
    let mut assignment = peak.assignment;
    while halt.check().is_ok() {
        let jump = at_width!(AnySource, instance.source(), source => {
            best_prefix(Position::new(source, assignment.clone()).map_err(SearchError::Start)?, &source.gain_bound())
        });
        if jump.is_empty() {
            break;
        }
        jump.into_iter()
            .for_each(|variable| assignment.flip(variable));
    }
    climb(instance, assignment, halt)
}

/// The best way to flip `base` in clusters, a cluster being linked variables that flip together in
/// each of `others`. It is never worse than `base`, nor than any of them if the budget suffices.
///
/// Single flips cannot move a strongly bound cluster, so each run has a few of them wrong. But
/// different runs have different ones wrong.
pub(super) fn recombine(
    instance: &Instance,
    base: &Assignment,
    others: &[&Assignment],
    halt: &Halt,
) -> Result<Assignment, Error> {
    let pattern = |i: usize| {
        others.iter().fold(0u64, |pattern, other| {
            pattern << 1 | u64::from(other[i] != base[i])
        })
    };
    let (patterns, mut sets): (Vec<u64>, _) = (
        (0..base.len()).map(pattern).collect(),
        UnionFind::new(base.len()),
    );
    for mut term in instance.terms() {
        term.literals
            .sort_by_key(|literal| patterns[literal.variable()]);
        for [i, j] in term
            .literals
            .array_windows()
            .map(|pair| pair.map(Literal::variable))
        {
            if patterns[i] == patterns[j] {
                sets.union(i, j);
            }
        }
    }
    let clusters: Vec<usize> = sets.into_labeling();
    // Its variables say whether to flip each cluster. Those that label none are in no term.
    let mut flips = Builder::new(base.len());
    flips.sense(instance.sense());
    for mut term in instance.terms() {
        term.literals.iter_mut().for_each(|literal| {
            *literal = Literal::new(
                clusters[literal.variable()],
                literal.bit() != base[literal.variable()],
            )
        });
        flips.add_term(&term)?;
    }
    let chosen = solve_within(&flips.build()?, RECOMBINATION_BUDGET, halt).corner();
    Ok((0..base.len())
        .map(|i| base[i] != chosen[clusters[i]])
        .collect())
}

#[cfg(test)]
mod tests {
    use vcsp_core::Rng;
    use vcsp_core::testing::sample;

    use super::*;

    #[test]
    fn recombination_beats_every_mix_of_its_parents_components() {
        for seed in 0..300 {
            let (instance, cube) = sample(seed, 10, 2 + seed as usize % 3);
            let mut rng = Rng::new(seed, 1);
            let parents = [(); 3].map(|()| Assignment::random(cube.count, &mut rng));
            let child = recombine(
                &instance,
                &parents[0],
                &[&parents[1], &parents[2]],
                &Halt::default(),
            )
            .unwrap();
            let mut mix = parents[0].cell();
            for component in instance.components() {
                let mask: usize = component.iter().map(|i| 1 << i).sum();
                mix = parents
                    .iter()
                    .map(|parent| mix & !mask | parent.cell() & mask)
                    .max_by_key(|&cell| cube.values[cell])
                    .unwrap();
            }
            assert!(cube.values[child.cell()] >= cube.values[mix], "seed {seed}");
        }
    }

    #[test]
    fn a_pass_leaves_a_peak_that_single_flips_cannot() {
        let mut builder = Builder::new(2);
        builder
            .add(-1, &[0])
            .unwrap()
            .add(-1, &[1])
            .unwrap()
            .add(3, &[0, 1])
            .unwrap();
        let (instance, halt) = (builder.build().unwrap(), Halt::default());
        let peak = climb(&instance, Assignment::zeros(2), &halt).unwrap();
        assert_eq!(
            (
                peak.value.clone(),
                escape(&instance, peak, &halt).unwrap().value
            ),
            (0.into(), 1.into())
        );
    }
}
