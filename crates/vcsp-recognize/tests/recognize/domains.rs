//! Rounds, margins and censuses with named values against their definitions, and their certificates against forgeries.

use std::collections::BTreeSet;

use serde_json::{Value as Json, json};
use vcsp_core::domains::{DomainInstance, Moves, Point};
use vcsp_core::testing::{Grid, Shrink, sample, sample_grid};
use vcsp_core::{Assignment, Value};
use vcsp_recognize::domains::{
    Rounds, Test, accessible_paths, boolean_margin, confidence, epistasis, gamma, margin,
    missing_genotypes, rounds, table_census,
};
use vcsp_recognize::{Certificate, Limits, census, check_domains, layers};

const TESTS: [(Test, Shrink); 3] = [
    (Test::Best, Shrink::Best),
    (Test::Dominance, Shrink::Dominance),
    (Test::Ends, Shrink::Ends),
];

fn found(instance: &DomainInstance, test: Test) -> Rounds {
    rounds(instance, test, &Limits::default())
}

fn boxes(instance: &DomainInstance, rounds: &Rounds) -> Vec<Vec<Vec<u16>>> {
    let mut left: Vec<Vec<u16>> = (0..instance.variables().len())
        .map(|variable| instance.variables().values(variable).collect())
        .collect();
    let after = |round: &[vcsp_recognize::domains::Removal]| {
        for removal in round {
            left[removal.variable].retain(|&value| value != removal.value);
        }
        left.clone()
    };
    rounds.iter().map(after).collect()
}

/// A table with gaps, ties or a tolerance, by its seed.
fn measured(seed: u64, most: usize) -> Grid {
    let grid = Grid {
        tolerance: [0, 0, 1][seed as usize / 2 % 3],
        ..sample_grid(seed, most).1
    };
    if seed.is_multiple_of(2) {
        grid.with_gaps(seed)
    } else {
        grid
    }
}

#[test]
fn each_test_removes_what_its_definition_does() {
    let mut solved = [0; 3];
    for seed in 0..300 {
        let (sum, grid) = sample_grid(seed, 5);
        for (kind, (test, definition)) in TESTS.into_iter().enumerate() {
            let expected = grid.boxes(definition);
            for instance in [&sum, &grid.table()] {
                let rounds = found(instance, test);
                assert_eq!(
                    (boxes(instance, &rounds), rounds.is_solved()),
                    (expected.clone(), Some(grid.is_solved(definition))),
                    "seed {seed}, {test:?}"
                );
            }
            solved[kind] += usize::from(grid.is_solved(definition));
        }
        let grid = measured(seed, 5);
        assert_eq!(
            boxes(&grid.table(), &found(&grid.table(), Test::Best)),
            grid.boxes(Shrink::Best),
            "seed {seed}"
        );
    }
    assert!(
        solved.iter().all(|count| (30..=270).contains(count)),
        "{solved:?}"
    );
}

#[test]
fn the_margin_is_the_least_tolerance_that_stops_the_layers() {
    let mut margins = 0;
    for seed in 0..400 {
        let (sum, grid) = sample_grid(seed, 4);
        for (instance, grid) in [(sum, grid), (measured(seed, 4).table(), measured(seed, 4))] {
            let margin = margin(&instance, &found(&instance, Test::Best), &Limits::default());
            assert_eq!(
                margin.is_some(),
                grid.is_solved(Shrink::Best) && grid.values.len() > 1,
                "seed {seed}"
            );
            if let Some(margin) = margin.map(|margin| margin.to_string().parse::<i64>().unwrap()) {
                let is_solved = |tolerance| {
                    Grid {
                        tolerance,
                        ..grid.clone()
                    }
                    .is_solved(Shrink::Best)
                };
                assert!(is_solved(margin - 1) && !is_solved(margin), "seed {seed}");
                margins += 1;
            }
        }
    }
    assert!(margins > 200);
}

#[test]
fn on_two_values_the_layers_the_margin_and_the_census_are_the_boolean_ones() {
    for seed in 0..400 {
        let (boolean, cube) = sample(seed, 6, 2 + seed as usize % 3);
        let instance = DomainInstance::try_from(&boolean).unwrap();
        let layers = layers(&boolean, &Limits::default());
        for (test, _) in TESTS {
            assert!(
                found(&instance, test)
                    .layers()
                    .eq(layers.iter().map(<[usize]>::to_vec)),
                "seed {seed}"
            );
        }
        assert_eq!(
            boolean_margin(&boolean, &layers, &Limits::default()),
            margin(&instance, &found(&instance, Test::Best), &Limits::default()),
            "seed {seed}"
        );

        let table = cube
            .table(&[1, 6][..seed as usize % 3])
            .with_tolerance(Value::from(seed % 2))
            .unwrap();
        let old = census(&table).unwrap();
        let table = DomainInstance::try_from(&table).unwrap();
        let new = table_census(&table).unwrap();
        assert_eq!(
            (old.peaks, old.strict_peaks, old.tied_edges, old.fittest),
            (
                new.peaks,
                new.strict_peaks,
                new.tied_edges,
                new.fittest.and_then(|point| point.to_bits())
            )
        );
        assert_eq!(
            Vec::from_iter(
                old.pairs
                    .into_iter()
                    .filter(|pair| pair.1 != Default::default())
            ),
            epistasis(&table),
            "seed {seed}"
        );
        let [zeros, ones] =
            [Assignment::zeros, Assignment::ones].map(|end| Point::from(&end(cube.count)));
        assert_eq!(
            accessible_paths(&table, &zeros, &ones),
            old.accessible_paths.into()
        );
    }
}

/// The counts of additive, magnitude, sign, reciprocal, strictly reciprocal and strict sign squares, and gamma.
fn squares(grid: &Grid) -> ([u64; 6], f64) {
    let mut counts = [0; 6];
    let mut products = 0.0;
    let mut mean_squares = 0.0;
    for (corner, &value) in &grid.values {
        let ups: Vec<_> = grid
            .moves(corner)
            .into_iter()
            .filter(|step| step.1 > corner[step.0])
            .collect();
        for (&(i, a, gain_i), &(j, b, gain_j)) in ups
            .iter()
            .flat_map(|one| ups.iter().map(move |other| (one, other)))
            .filter(|(one, other)| one.0 < other.0)
        {
            let with_i = Grid::moved(corner, i, a);
            let with_j = Grid::moved(corner, j, b);
            let (Some(later_i), Some(later_j)) =
                (grid.gain(&with_j, i, a), grid.gain(&with_i, j, b))
            else {
                continue;
            };
            let signs = [[gain_i, later_i], [gain_j, later_j]].map(|gains| gains.map(i64::signum));
            // At a corner, a locus has an arc if its move improves, but not after the other's.
            let has_arc = |own: usize, at: [usize; 2]| {
                let direction = 1 - 2 * at[own] as i64;
                direction * signs[own][at[1 - own]] > 0
                    && direction * signs[own][1 - at[1 - own]] <= 0
            };
            let interaction = grid.values[&Grid::moved(&with_i, j, b)]
                - grid.values[&with_i]
                - grid.values[&with_j]
                + value;
            counts[match signs {
                _ if [[0, 0], [0, 1], [1, 0], [1, 1]]
                    .into_iter()
                    .any(|at| has_arc(0, at) && has_arc(1, at)) =>
                {
                    3
                }
                [[p, q], [r, s]] if p != q || r != s => 2,
                _ => usize::from(interaction.abs() > grid.tolerance),
            }] += 1;
            let reversals = signs
                .iter()
                .filter(|[before, after]| before * after < 0)
                .count();
            counts[4] += u64::from(reversals == 2);
            counts[5] += u64::from(reversals == 1);
            for one in [&with_i, &with_j] {
                let before = (grid.values[one] - value) as f64;
                let after = before + interaction as f64;
                products += before * after;
                mean_squares += (before * before + after * after) / 2.0;
            }
        }
    }
    (counts, products / mean_squares)
}

fn summits(grid: &Grid) -> usize {
    let plateau = |peak: &Point| {
        let mut found = BTreeSet::new();
        let mut waiting = vec![peak.clone()];
        while let Some(point) = waiting.pop() {
            if found.insert(point.clone()) {
                waiting.extend(
                    grid.moves(&point)
                        .iter()
                        .filter(|step| step.2 == 0)
                        .map(|step| Grid::moved(&point, step.0, step.1)),
                );
            }
        }
        found
    };
    let plateaus: BTreeSet<_> = grid.peaks().iter().map(plateau).collect();
    plateaus
        .iter()
        .filter(|plateau| plateau.iter().all(|point| grid.improving(point).is_empty()))
        .count()
}

fn paths(grid: &Grid, from: &Point, to: &Point) -> u64 {
    let is_nearer = |&(locus, value, _): &(usize, u16, i64)| match grid.moves {
        Moves::Any => value == to[locus],
        _ => value.abs_diff(to[locus]) < from[locus].abs_diff(to[locus]),
    };
    u64::from(from == to)
        + grid
            .improving(from)
            .into_iter()
            .filter(is_nearer)
            .map(|(locus, value, _)| paths(grid, &Grid::moved(from, locus, value), to))
            .sum::<u64>()
}

#[test]
fn the_census_matches_the_definitions_with_many_alleles() {
    // One locus has more values than a word has bits.
    let mut rng = vcsp_core::Rng::new(0, 0);
    let values = (0..70)
        .flat_map(|a| (0..3).map(move |b| Point::from_iter([a, b])))
        .map(|point| (point, rng.below(9) as i64))
        .collect();
    let wide = Grid {
        sizes: vec![70, 3],
        values,
        moves: Moves::Any,
        tolerance: 0,
    };
    let grids = (0..200).map(|seed| Grid {
        moves: if seed % 5 == 0 {
            Moves::Adjacent
        } else {
            Moves::Any
        },
        ..measured(seed, 4)
    });
    // These fill more than one stack of planes. Large values are rounded there, and then checked.
    let deep = (0..12).map(|seed| {
        let sizes = vec![3, 2, 4, 3, 2, 4];
        let scale = [1, 1 << 40][seed as usize % 2];
        let point = |cell: usize| {
            let digit = |rest: &mut usize, &size: &usize| {
                Some((std::mem::replace(rest, *rest / size) % size) as u16)
            };
            Point::from_iter(sizes.iter().scan(cell, digit))
        };
        let mut value = || (rng.below(5) as i64 - 2) * scale + rng.below(3) as i64;
        let grid = Grid {
            values: (0..sizes.iter().product())
                .map(|cell| (point(cell), value()))
                .collect(),
            sizes,
            moves: [Moves::Any, Moves::Any, Moves::Adjacent][seed as usize % 3],
            tolerance: [0, 0, 1, scale][seed as usize % 4],
        };
        if seed < 6 { grid.with_gaps(seed) } else { grid }
    });
    // Whole tables of bits, from one locus up.
    let cubes = (1..7).map(|loci| {
        let mut rng = vcsp_core::Rng::new(loci as u64, 1);
        let point =
            |cell: usize| Point::from_iter((0..loci).map(|locus| (cell >> locus & 1) as u16));
        Grid {
            values: (0..1 << loci)
                .map(|cell| (point(cell), rng.below(50) as i64))
                .collect(),
            sizes: vec![2; loci],
            moves: Moves::Any,
            tolerance: 0,
        }
    });
    for (seed, grid) in grids.chain([wide]).chain(deep).chain(cubes).enumerate() {
        let table = grid.table();
        let census = table_census(&table).unwrap();
        assert_eq!(
            (census.peaks as usize, census.summits as usize),
            (grid.peaks().len(), summits(&grid)),
            "seed {seed}"
        );
        let ties = |point: &Point| {
            grid.moves(point)
                .iter()
                .filter(|step| step.2.abs() <= grid.tolerance)
                .count()
        };
        assert_eq!(
            (2 * census.tied_edges as usize, census.strict_peaks as usize),
            (
                grid.values.keys().map(ties).sum(),
                grid.peaks().iter().filter(|peak| ties(peak) == 0).count()
            ),
            "seed {seed}"
        );
        let all: vcsp_recognize::Epistasis =
            epistasis(&table).iter().map(|(_, squares)| squares).sum();
        let (counts, correlation) = squares(&grid);
        assert_eq!(
            [
                all.additive,
                all.magnitude,
                all.sign,
                all.reciprocal_sign,
                all.strict_reciprocal_sign,
                all.strict_sign
            ],
            counts,
            "seed {seed}"
        );
        assert!(
            gamma(&table).map_or(correlation.is_nan(), |own| (own - correlation).abs() < 1e-6),
            "seed {seed}"
        );
        let first = grid.values.keys().next().unwrap();
        let fittest = census.fittest.unwrap();
        assert_eq!(
            accessible_paths(&table, first, &fittest),
            paths(&grid, first, &fittest).into(),
            "seed {seed}"
        );
        let missing: BTreeSet<Point> = missing_genotypes(&table, &found(&table, Test::Best), 30)
            .into_iter()
            .collect();
        assert!(
            census.missing.min(30u8.into()) == missing.len().into()
                && missing.iter().all(|point| !grid.values.contains_key(point))
        );
    }
}

#[test]
fn two_genotypes_change_places_as_often_as_their_errors_say() {
    let values = [("0", 0), ("1", 5)]
        .map(|(point, value)| (point.parse().unwrap(), value))
        .into();
    let table = Grid {
        sizes: vec![2],
        values,
        moves: Moves::Any,
        tolerance: 0,
    }
    .table();
    // The difference is one standard deviation, so it keeps its sign with a chance of 0.841.
    let found = confidence(&table, &[3.0, 4.0], None, 0, &Limits::default()).unwrap();
    assert!(
        (found.same_fittest - 0.841).abs() < 0.04
            && found.peaks[0].1 == found.same_fittest
            && found.one_peak == 1.0,
        "{found:?}"
    );
}

#[test]
fn true_certificates_are_proved_and_forged_ones_fail() {
    let mut refused = 0;
    for seed in 0..250 {
        let instance = if seed % 3 == 0 {
            measured(seed, 4).table()
        } else {
            sample_grid(seed, 4).0
        };
        let (test, moves) = [
            (Test::Best, Moves::Any),
            (Test::Dominance, Moves::Any),
            (Test::Ends, Moves::Adjacent),
        ][if instance.has_gaps() {
            0
        } else {
            seed as usize / 3 % 3
        }];
        let instance = instance.with_moves(moves);
        let limits = Limits::default();
        let rounds = found(&instance, test);
        let mut certificate = Certificate::for_domains().with_rounds(&instance, &rounds);
        if test == Test::Best
            && let Some(peak) = rounds.peak()
        {
            certificate = certificate.with_margin(&instance, &peak, &limits);
        }
        assert!(
            check_domains(&instance, &certificate)
                .unwrap()
                .iter()
                .all(|claim| claim.is_proved),
            "seed {seed}"
        );

        let truth = json!(certificate);
        let forgeries: [fn(&mut Json) -> Option<()>; 6] = [
            |forged| {
                forged["rounds"][0]["solved"]
                    .as_bool()
                    .map(|solved| forged["rounds"][0]["solved"] = json!(!solved))
            },
            |forged| {
                forged["rounds"][0]["removals"]
                    .as_array_mut()?
                    .pop()
                    .map(drop)
            },
            |forged| {
                forged["rounds"][0]["removals"].get_mut(0)?[0]
                    .as_array_mut()
                    .map(|removal| removal.swap(1, 2))
            },
            |forged| {
                forged["rounds"][0]["removals"]
                    .as_array_mut()
                    .filter(|rounds| rounds.len() > 1)
                    .map(|rounds| rounds.swap(0, 1))
            },
            |forged| {
                forged.get_mut("margin").map(|margin| {
                    margin["value"] = json!(format!("{}.5", margin["value"].as_str().unwrap()))
                })
            },
            |forged| {
                forged
                    .get_mut("margin")
                    .map(|margin| margin["value"] = json!("0.5"))
            },
        ];
        for (kind, forge) in forgeries.iter().enumerate() {
            let mut forged = truth.clone();
            if forge(&mut forged).is_some() {
                assert!(
                    check_domains(&instance, &serde_json::from_value(forged).unwrap()).is_err(),
                    "seed {seed}, forgery {kind}"
                );
                refused += 1;
            }
        }
    }
    assert!(refused > 600);
}
