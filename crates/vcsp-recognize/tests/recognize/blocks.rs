//! Blocks against their definition, and their certificates against forgeries.

use serde_json::{Value as Json, json};
use vcsp_core::testing::sample;
use vcsp_core::{Builder, Instance};
use vcsp_recognize::{Blocks, Certificate, Limits, blocks, blocks_after, check};

use crate::analysis;

fn listed(blocks: &Blocks) -> Vec<Vec<Vec<usize>>> {
    blocks
        .layers()
        .map(|layer| layer.map(|block| block.variables().collect()).collect())
        .collect()
}

fn certificate(instance: &Instance, blocks: &Blocks) -> Certificate {
    Certificate::new(instance, &analysis(instance), None, &Limits::default())
        .with_blocks(instance, blocks)
}

#[test]
fn blocks_are_those_of_the_definition_at_any_arity_and_in_a_table() {
    let mut knots = 0;
    for seed in 0..600 {
        let (instance, cube) = sample(seed, 8, [2, 2, 4][seed as usize / 4 % 3]);
        let limit = [1, 3, 8][seed as usize / 12 % 3];
        let (layers, fixed) = cube.blocks(limit);
        let is_ordered = layers.iter().flatten().flatten().count() == cube.count;
        let least = (0..=limit)
            .find(|&limit| cube.blocks(limit).0.iter().flatten().flatten().count() == cube.count);
        for instance in [&instance, &cube.table(&[])] {
            let found = blocks(instance, limit, &Limits::default());
            assert_eq!(
                (listed(&found), found.fixed(), found.size()),
                (layers.clone(), &fixed, least),
                "seed {seed}"
            );
            assert_eq!(
                found.has_one_peak(),
                is_ordered.then(|| cube.peaks().len() == 1),
                "seed {seed}"
            );
            assert_eq!(
                found,
                blocks_after(
                    instance,
                    analysis(instance).layers(),
                    limit,
                    &Limits::default()
                ),
                "seed {seed}"
            );
            assert_eq!(
                found.size().is_some_and(|size| size <= 1) && found.has_one_peak() == Some(true),
                cube.classes()[1],
                "seed {seed}"
            );
            assert!(
                check(instance, &certificate(instance, &found))
                    .unwrap()
                    .iter()
                    .all(|claim| claim.is_proved),
                "seed {seed}"
            );
            knots += usize::from(found.size() > Some(1));
        }
    }
    assert!(knots > 100, "{knots}");
}

#[test]
fn past_its_budget_a_block_is_overstated_and_nothing_is_fixed_wrongly() {
    let mut limits = Limits::default();
    limits.budget = Some(40);
    for seed in 0..300 {
        let (instance, cube) = sample(seed, 8, 4);
        let found = blocks(&instance, 8, &limits);
        let has_the_bits = |peak: &usize| {
            (0..cube.count).all(|i| {
                found
                    .fixed()
                    .get(i)
                    .is_none_or(|bit| bit == (peak >> i & 1 == 1))
            })
        };
        assert!(
            cube.peaks().iter().all(has_the_bits)
                && found
                    .has_one_peak()
                    .is_none_or(|one| one == (cube.peaks().len() == 1)),
            "seed {seed}"
        );
        check(&instance, &certificate(&instance, &found)).unwrap();
    }
}

#[test]
fn a_follower_of_many_unfixed_blocks_takes_them_all_as_parents() {
    let mut builder = Builder::new(61);
    for pair in (0..60).step_by(2) {
        builder
            .add_parity(100, &[pair, pair + 1])
            .unwrap()
            .add(2, &[pair, 60])
            .unwrap();
    }
    let instance = builder.add(-31, &[60]).unwrap().clone().build().unwrap();
    let found = blocks(&instance, 8, &Limits::default());
    assert_eq!(
        (found.size(), found.has_one_peak(), found.is_size_least()),
        (Some(2), Some(false), false)
    );
    assert!(
        check(&instance, &certificate(&instance, &found))
            .unwrap()
            .iter()
            .any(|claim| claim.is_proved && claim.statement.contains("blocks of at most 2"))
    );
}

/// A pair with two peaks, and a third variable that follows it. Random samples seldom have such parents.
fn led_by_two_peaks(pull: i64) -> Instance {
    let mut builder = Builder::new(3);
    for (weight, scope) in [
        (-100, &[0][..]),
        (-100, &[1]),
        (300, &[0, 1]),
        (-1, &[2]),
        (pull, &[0, 2]),
    ] {
        builder.add(weight, scope).unwrap();
    }
    builder.build().unwrap()
}

#[test]
fn forged_blocks_fail() {
    let forgeries: [fn(&mut Json) -> Option<()>; 6] = [
        |blocks| blocks["order"].as_array_mut()?.pop().map(drop),
        |blocks| {
            blocks["order"]
                .as_array_mut()
                .map(|order| order.push(order[0].clone()))
        },
        |blocks| {
            blocks["order"]
                .as_array_mut()?
                .iter_mut()
                .find_map(|block| block.get_mut("parents")?.as_array_mut()?.pop())
                .map(drop)
        },
        |blocks| {
            let order = blocks["order"].as_array_mut()?;
            let split = order.iter_mut().find_map(|block| {
                block["variables"]
                    .as_array_mut()
                    .filter(|variables| variables.len() > 1)?
                    .pop()
            })?;
            order.push(json!({"variables": [split]}));
            Some(())
        },
        |blocks| {
            blocks["fixed"]
                .as_str()
                .filter(|fixed| fixed.contains('1'))
                .map(|fixed| fixed.replacen('1', "0", 1))
                .map(|fixed| blocks["fixed"] = json!(fixed))
        },
        |blocks| {
            blocks["fixed"]
                .as_str()
                .filter(|fixed| fixed.contains('-'))
                .map(|fixed| fixed.replacen('-', "1", 1))
                .map(|fixed| blocks["fixed"] = json!(fixed))
        },
    ];
    let mut refused = [0; 6];
    for seed in 0..430 {
        let instance = match seed {
            ..400 => sample(seed, 7, 2 + seed as usize % 2).0,
            _ => led_by_two_peaks(seed as i64 - 398),
        };
        let truth = json!(certificate(
            &instance,
            &blocks(&instance, 8, &Limits::default())
        ));
        assert_eq!(
            truth["version"] == 1,
            truth["classes"]["conditionally_smooth"] == true,
            "seed {seed}"
        );
        for (kind, forge) in forgeries.iter().enumerate() {
            let mut forged = truth.clone();
            if forged.get_mut("blocks").and_then(forge).is_some() {
                assert!(
                    check(&instance, &serde_json::from_value(forged).unwrap()).is_err(),
                    "seed {seed}, forgery {kind}"
                );
                refused[kind] += 1;
            }
        }
    }
    assert!(refused.iter().all(|&count| count > 10), "{refused:?}");
}
