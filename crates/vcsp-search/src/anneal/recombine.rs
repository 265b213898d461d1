//! Taking the best parts of several runs.

use vcsp_core::internal::{Model, Terms, Units};
use vcsp_core::petgraph::unionfind::UnionFind;
use vcsp_core::{Assignment, Builder, Error, Halt, Instance, Literal, Weight, at_width};

use crate::elimination::solve_within;

/// The table entries that one recombination may spend.
const BUDGET: usize = 1 << 21;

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
    at_width!(AnyModel, instance.model(), model => match model {
        Model::Terms(terms) => {
            let clusters = clusters(terms, base, others);
            let chosen = solve_within(&flips(terms, base, &clusters)?, BUDGET, halt).corner();
            Ok((0..base.len()).map(|i| base[i] != chosen[clusters[i]]).collect())
        }
        Model::Table(_) => Ok(base.clone()),
    })
}

/// Each variable's cluster, named by one of its members.
fn clusters<W: Weight>(terms: &Terms<W>, base: &Assignment, others: &[&Assignment]) -> Vec<usize> {
    let pattern = |i: usize| {
        others.iter().fold(0u64, |pattern, other| {
            pattern << 1 | u64::from(other[i] != base[i])
        })
    };
    let patterns: Vec<u64> = (0..base.len()).map(pattern).collect();
    let mut sets = UnionFind::new(base.len());
    let mut link = |i: usize, j: usize| {
        if patterns[i] == patterns[j] {
            sets.union(i, j);
        }
    };
    for (i, j, _) in terms.pairs() {
        link(i, j);
    }
    for term in terms.higher() {
        let mut scope: Vec<usize> = term.literals.iter().map(|l| l.variable()).collect();
        scope.sort_by_key(|&i| patterns[i]);
        for &[i, j] in scope.array_windows() {
            link(i, j);
        }
    }
    sets.into_labeling()
}

/// Fitness, up to a constant, as an instance whose variables say whether to flip each cluster of `base`.
/// Those that name no cluster are in no term.
fn flips<W: Weight>(
    terms: &Terms<W>,
    base: &Assignment,
    clusters: &[usize],
) -> Result<Instance, Error> {
    let mut flips = Builder::derived(base.len());
    let units = Units::default();
    // Most edges lie inside a cluster, so their weights are summed before the builder sees them.
    let mut unaries = vec![W::zero(); base.len()];
    for (i, unary) in terms.unaries().iter().enumerate() {
        unaries[clusters[i]] += &unary.negated_if(base[i]);
    }
    for (i, j, weight) in terms.pairs() {
        for (flipped, other) in [(i, j), (j, i)] {
            if base[other] {
                unaries[clusters[flipped]] += &weight.negated_if(base[flipped]);
            }
        }
        let both = weight.negated_if(base[i] != base[j]);
        if clusters[i] == clusters[j] {
            unaries[clusters[i]] += &both;
        } else {
            flips.add(units.difference(&both), &[clusters[i], clusters[j]])?;
        }
    }
    for (cluster, unary) in unaries.iter().enumerate() {
        flips.add(units.difference(unary), &[cluster])?;
    }
    for mut term in terms.higher().iter().map(|term| term.to_term(&units)) {
        for literal in &mut term.literals {
            let variable = literal.variable();
            *literal = Literal::new(clusters[variable], literal.bit() != base[variable]);
        }
        flips.add_term(&term)?;
    }
    flips.build()
}

#[cfg(test)]
mod tests {
    use vcsp_core::testing::{Cube, sample};
    use vcsp_core::{Rng, Value};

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
    fn a_clusters_weight_may_pass_the_digit_limit() {
        let (weight, mut builder): (Value, _) = ("9e9999".parse().unwrap(), Builder::new(3));
        for pair in [[0, 1], [1, 2]] {
            builder.add(weight.clone(), &pair).unwrap();
        }
        let base = Assignment::zeros(3);
        let best = Assignment::ones(3);
        let child = recombine(&builder.build().unwrap(), &base, &[&best], &Halt::default());
        assert_eq!(child.unwrap(), best);
    }

    #[test]
    fn flipping_clusters_changes_the_value_as_their_instance_says() {
        for seed in 0..300 {
            let (instance, cube) = sample(seed, 8, 2 + seed as usize % 3);
            let mut rng = Rng::new(seed, 1);
            let base = Assignment::random(cube.count, &mut rng);
            let clusters: Vec<usize> = (0..cube.count).map(|_| rng.below(cube.count)).collect();
            let flips = at_width!(AnyModel, instance.model(), model => match model {
                Model::Terms(terms) => flips(terms, &base, &clusters).unwrap(),
                Model::Table(_) => unreachable!("samples are sums of terms"),
            });
            let changes = Cube::of(&flips).values;
            for chosen in cube.cells() {
                let flipped: usize = (0..cube.count)
                    .map(|i| (chosen >> clusters[i] & 1) << i)
                    .sum();
                assert_eq!(
                    changes[chosen] - changes[0],
                    cube.values[base.cell() ^ flipped] - cube.values[base.cell()],
                    "seed {seed}"
                );
            }
        }
    }
}
