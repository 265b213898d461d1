//! The parts of the network engines, against brute force and against their scalar twins.

use vcsp_core::domains::{DomainBuilder, Point, Variables};
use vcsp_core::{Halt, Rng, Sense, Value};
use vcsp_search::internal::available;

use super::bath::Bath;
use super::board::{Board, Stage};
use super::costs::{Network, Total};
use super::dual::Dual;
use super::lowering::Lowered;
use super::prover::DualProver;
use super::steering::{MARK, MOST_WEIGHTS};
use super::table::{Cells, FORBIDDEN, Table};
use crate::engines::{Effort, Engine};

/// Tables on two to four variables that are near each other. Some tuples are forbidden, and some tables are listed.
fn random_network(rng: &mut Rng, count: usize, most_values: usize) -> Network {
    let sizes: Vec<usize> = (0..count).map(|_| 2 + rng.below(most_values - 1)).collect();
    let odds = [8, 40, 100_000][rng.below(3)];
    let cost = |rng: &mut Rng| {
        if rng.below(odds) == 0 {
            FORBIDDEN
        } else {
            rng.below(50) as i64 * 1024
        }
    };
    let mut tables = Vec::new();
    for _ in 0..2 * count {
        let first = rng.below(count - 4);
        let mut scope: Vec<usize> = (first..first + 5).collect();
        rng.shuffle(&mut scope);
        scope.truncate(2 + rng.below(3) * rng.below(2));
        scope.sort_unstable();
        let own: Vec<usize> = scope.iter().map(|&variable| sizes[variable]).collect();
        let cells = if rng.below(8) == 0 {
            let entry = |_| {
                (
                    own.iter().map(|&size| rng.below(size) as u16).collect(),
                    cost(rng),
                )
            };
            Cells::Listed {
                others: (0..4).map(entry).collect(),
                usual: 1024,
            }
        } else {
            Cells::Whole((0..own.iter().product()).map(|_| cost(rng)).collect())
        };
        tables.push(Table {
            scope,
            sizes: own,
            cells,
        });
    }
    let unaries = (0..sizes.iter().sum()).map(|_| cost(rng)).collect();
    Network::new(&mut sizes.into_iter(), 0, unaries, tables)
}

fn points_among(choices: impl Iterator<Item = Vec<u16>>) -> Vec<Vec<u16>> {
    let mut points = vec![Vec::new()];
    for values in choices {
        points = points
            .iter()
            .flat_map(|point| values.iter().map(|&value| [&point[..], &[value]].concat()))
            .collect();
    }
    points
}

fn all_points(network: &Network) -> Vec<Vec<u16>> {
    points_among((0..network.len()).map(|variable| (0..network.size(variable) as u16).collect()))
}

#[test]
fn every_score_is_its_parts_on_each_instruction_set() {
    for seed in 0..30 {
        let stage = Stage::first(random_network(
            &mut Rng::new(seed, 0),
            7,
            [3, 12][seed as usize % 2],
        ));
        let network = &stage.network;
        let steering = stage.steering();
        let run = |arch| {
            let mut bath = Bath::anywhere(&stage, Rng::new(seed, 1));
            bath.arch = arch;
            for _ in 0..70 {
                bath.sweep_all(30_000.0);
            }
            let cost = |cost: i64, weight: i32| {
                Some(steering.narrowed(cost))
                    .filter(|&cost| cost != MARK)
                    .unwrap_or(weight)
            };
            for variable in 0..network.len() {
                let mut point = bath.point.clone();
                for (value, &score) in bath.scores(variable).iter().enumerate() {
                    point[variable] = value as u16;
                    let tables = network.memberships(variable).iter();
                    let of_tables: i32 = tables
                        .map(|own| {
                            cost(
                                network.tables[own.table].cost(&point),
                                bath.weight(own.table),
                            )
                        })
                        .sum();
                    assert_eq!(
                        score,
                        of_tables
                            + cost(
                                network.unaries[network.slots(variable)][value],
                                MOST_WEIGHTS / 2
                            ),
                        "seed {seed}"
                    );
                }
            }
            let broken = network
                .tables
                .iter()
                .filter(|table| table.cost(&bath.point) == FORBIDDEN);
            assert_eq!(bath.broken_count(), broken.count(), "seed {seed}");
            (bath.point, bath.energy, bath.moves)
        };
        let ends: Vec<_> = available().into_iter().map(run).collect();
        assert!(
            ends[0].2 > 20 && ends.iter().all(|end| *end == ends[0]),
            "seed {seed}"
        );
    }
}

#[test]
fn a_value_is_drawn_with_its_boltzmann_chance() {
    for size in [3, 11] {
        let unaries: Vec<i64> = (0..size).map(|value| 300 * value).collect();
        let stage = Stage::first(Network::new(
            &mut [unaries.len()].into_iter(),
            0,
            unaries.clone(),
            Vec::new(),
        ));
        let mut bath = Bath::anywhere(&stage, Rng::new(0, 0));
        let mut shares = vec![0.0; unaries.len()];
        for _ in 0..20_000 {
            bath.sweep_all(1000.0);
            shares[usize::from(bath.point[0])] += 1.0 / 20_000.0;
        }
        let odds = |cost: &i64| (-*cost as f64 / 1000.0).exp();
        let total: f64 = unaries.iter().map(odds).sum();
        assert!(
            unaries
                .iter()
                .zip(shares)
                .all(|(cost, share)| (odds(cost) / total - share).abs() < 0.02)
        );
    }
}

#[test]
fn fusion_gives_the_best_mixture() {
    let halt = Halt::default();
    for seed in 0..100 {
        let rng = &mut Rng::new(seed, 0);
        let network = random_network(rng, 9, 6);
        let [first, second] = [(); 2].map(|()| {
            Vec::from_iter((0..9).map(|variable| rng.below(network.size(variable)) as u16))
        });
        let mixtures = points_among(
            first
                .iter()
                .zip(&second)
                .map(|(&one, &other)| vec![one, other]),
        );
        let best = mixtures
            .iter()
            .map(|point| network.total(point))
            .min()
            .unwrap();
        let fused = network.total(&network.fuse(&first, &second, &mut Effort::of(0, &halt)));
        assert!(fused == best || best >= FORBIDDEN.into(), "seed {seed}");
    }
}

#[test]
fn the_dual_keeps_each_assignment_within_its_limit_and_that_assignments_total() {
    let mut pruned_in_all = 0;
    for seed in 0..150 {
        let stage = Stage::first(random_network(&mut Rng::new(seed, 0), 6, 4));
        let network = &stage.network;
        let points = all_points(network);
        let least = points
            .iter()
            .map(|point| network.total(point))
            .min()
            .unwrap();
        let limit = least.min(1 << 30) as i64 + 20_000;
        let mut dual = Dual::new(network);
        for pass in 0..12 {
            let before = dual.bound;
            dual.pass(
                network,
                limit,
                None,
                (pass % 5 == 0).then_some(&mut [0; 6][..]),
            );
            assert!(
                before <= dual.bound && Total::from(dual.bound) <= least,
                "seed {seed}"
            );
        }
        if least > limit.into() {
            continue;
        }
        let is_kept = dual.kept_slots(network);
        pruned_in_all += is_kept.iter().filter(|&&is_kept| !is_kept).count();
        let next = stage.next(dual.pruned(network, limit), |slot| is_kept[slot]);
        assert!(
            next.network
                .tables
                .iter()
                .flat_map(Table::stored)
                .all(|&cost| cost >= 0),
            "seed {seed}"
        );
        for point in points
            .iter()
            .filter(|point| network.total(point) <= limit.into())
        {
            let projected = next.project(&stage.lift(point));
            assert_eq!(
                (next.lift(&projected.point).values(), projected.total),
                (&point[..], network.total(point)),
                "seed {seed}"
            );
        }
    }
    assert!(pruned_in_all > 500);
}

/// It is large enough to be split between two threads.
#[test]
fn a_split_pass_keeps_the_totals_on_each_instruction_set() {
    let rng = &mut Rng::new(1, 0);
    let network = random_network(rng, 150, 14);
    let run = |arch| {
        let mut dual = Dual::new(&network);
        dual.arch = arch;
        assert!(dual.is_split());
        let mut guess = vec![0; network.len()];
        for pass in 0..6 {
            dual.pass(
                &network,
                1 << 40,
                None,
                (pass == 5).then_some(&mut guess[..]),
            );
        }
        let is_kept = dual.kept_slots(&network);
        let number = |variable: usize| {
            is_kept[network.slots(variable)][..guess[variable].into()]
                .iter()
                .filter(|&&is_kept| is_kept)
                .count() as u16
        };
        let total = network.total(&guess);
        assert_eq!(
            dual.pruned(&network, 1 << 40)
                .total(&Vec::from_iter((0..network.len()).map(number))),
            total
        );
        assert!(0 < dual.bound && Total::from(dual.bound) <= total && total < FORBIDDEN.into());
        (dual.bound, guess)
    };
    let ends: Vec<_> = available().into_iter().map(run).collect();
    assert!(ends.iter().all(|end| *end == ends[0]));
}

/// Rounding hides the last digits, on which the optimum then turns.
#[test]
fn the_bound_holds_where_costs_are_rounded_or_cut_off_by_a_known_value() {
    let halt = Halt::default();
    for seed in 0..100 {
        let mut rng = Rng::new(seed, 0);
        let large: Value = ["1e3", "1e17", "1e40"][seed as usize % 3].parse().unwrap();
        let variables = Variables::numbered(&[3; 5]).unwrap();
        let mut builder = DomainBuilder::new(variables.clone());
        for scope in [&[0, 1][..], &[1, 2], &[0, 2], &[2, 3, 4], &[0, 4], &[1, 3]] {
            builder
                .add_table(scope, |_| {
                    &(&large * &(rng.below(3) as i64).into()) + &(rng.below(99) as i64).into()
                })
                .unwrap();
        }
        let instance = builder.build().unwrap().with_sense(Sense::Minimize);
        let points = points_among([(); 5].into_iter().map(|()| vec![0, 1, 2]));
        let mut ranked: Vec<(Value, Point)> = points
            .into_iter()
            .map(Point::from_iter)
            .map(|point| (instance.value(&point).unwrap(), point))
            .collect();
        ranked.sort();
        let (known, point) = &ranked[seed as usize % 4];
        let board = Board::new(Lowered::new(
            &instance,
            None,
            (seed % 2 == 0).then_some(known),
        ));
        let mut prover = DualProver::new(&board);
        prover.hear(point);
        prover.advance(&mut Effort::of(1 << 20, &halt));
        let bound = prover.bound().unwrap();
        assert!(bound <= ranked[0].0, "seed {seed}");
        assert!(seed % 3 > 0 || bound == ranked[0].0, "seed {seed}");
    }
}
