//! Each rule as its definition reads, looking at the whole history and every variable each time.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use vcsp_core::testing::Cube;
use vcsp_search::Rule;

fn mask(variables: &[usize]) -> usize {
    variables.iter().fold(0, |mask, i| mask | 1 << i)
}

/// The cells that the next step can land on, after `history`. Random facet has its own twin.
pub fn next_cells(rule: &Rule, cube: &Cube, history: &[usize]) -> Vec<usize> {
    let here = history[history.len() - 1];
    let improving = cube.improving(here);
    let subsets = || {
        cube.cells()
            .filter(|subset| subset & !mask(&improving) == 0)
    };
    let least = |key: &dyn Fn(usize) -> i64| {
        vec![here ^ 1 << improving.iter().min_by_key(|&&i| key(i)).unwrap()]
    };
    // Whether, at each time from 1, `i` had the bit that flipping it now would give it.
    let had = |i: usize| {
        history
            .iter()
            .map(|cell| (cell ^ here) >> i & 1 == 1)
            .collect::<Vec<_>>()
    };
    let entries = |i| {
        (1..)
            .zip(had(i))
            .filter(|&(time, held)| held && (time == 1 || !had(i)[time as usize - 2]))
            .map(|entry| entry.0)
            .collect::<Vec<i64>>()
    };
    match rule {
        Rule::Steepest => least(&|i| -cube.gain(here, i)),
        Rule::Shallowest => least(&|i| cube.gain(here, i)),
        Rule::LowestIndex => least(&|i| i as i64),
        Rule::HighestIndex => least(&|i| -(i as i64)),
        Rule::Zadeh => least(&|i| entries(i).iter().filter(|&&time| time > 1).count() as i64),
        Rule::LeastUsedDirection => {
            least(&|i| had(i).windows(2).filter(|pair| pair[0] != pair[1]).count() as i64)
        }
        Rule::LeastRecentlyBasic => least(&|i| {
            had(i)
                .iter()
                .rposition(|&held| held)
                .map_or(0, |at| at as i64 + 1)
        }),
        Rule::LeastRecentlyEntered => least(&|i| entries(i).last().copied().unwrap_or(0)),
        Rule::LeastIterationsInBasis => {
            least(&|i| had(i).iter().filter(|&&held| held).count() as i64)
        }
        Rule::LeastRecentlyConsidered => {
            let place = |i: usize, cell: usize| (2 * i + (cell >> i & 1)) as i64;
            let last = history
                .windows(2)
                .last()
                .map_or(-1, |step| place((step[0] ^ step[1]).ilog2() as usize, here));
            least(&|i| (place(i, !here) - last - 1).rem_euclid(2 * cube.count as i64))
        }
        Rule::AntipodalJump => vec![here ^ mask(&improving)],
        Rule::JumpToBest => {
            let best = subsets().max_by_key(|&subset| {
                (
                    cube.values[here ^ subset],
                    Reverse(subset.count_ones()),
                    subset.reverse_bits(),
                )
            });
            vec![here ^ best.unwrap()]
        }
        Rule::KernighanLin => {
            let step = |&cell: &usize| {
                let unused = (0..cube.count).filter(|i| (cell ^ here) >> i & 1 == 0);
                unused
                    .min_by_key(|&i| -cube.gain(cell, i))
                    .map(|i| cell ^ 1 << i)
            };
            vec![
                std::iter::successors(step(&here), step)
                    .min_by_key(|&cell| -cube.values[cell])
                    .unwrap(),
            ]
        }
        Rule::RandomJump => subsets().map(|subset| here ^ subset).collect(),
        Rule::Annealing(_) => (0..cube.count)
            .map(|i| here ^ 1 << i)
            .chain([here])
            .collect(),
        Rule::RandomAscent | Rule::Shaken { .. } | Rule::RandomFacet => {
            improving.iter().map(|i| here ^ 1 << i).collect()
        }
        other => panic!("{other} has no twin"),
    }
}

/// The probability of each whole ascent.
pub type Paths = BTreeMap<Vec<usize>, f64>;

/// Random facet from `start`, with every draw of the recursion worked through.
pub fn random_facet(cube: &Cube, start: usize) -> Paths {
    let continue_unless_peak = |end| {
        if cube.improving(end).is_empty() {
            Paths::from([(vec![end], 1.0)])
        } else {
            random_facet(cube, end)
        }
    };
    then(
        facet(cube, cube.values.len() - 1, start),
        continue_unless_peak,
    )
}

fn facet(cube: &Cube, free: usize, start: usize) -> Paths {
    let mut paths = Paths::from_iter((free == 0).then(|| (vec![start], 1.0)));
    for i in (0..cube.count).filter(|i| free >> i & 1 == 1) {
        let rest = free ^ 1 << i;
        let second_call = |end: usize| match cube.gain(end, i) > 0 {
            true => then(Paths::from([(vec![end, end ^ 1 << i], 1.0)]), |flipped| {
                facet(cube, rest, flipped)
            }),
            false => Paths::from([(vec![end], 1.0)]),
        };
        for (path, chance) in then(facet(cube, rest, start), second_call) {
            *paths.entry(path).or_default() += chance / f64::from(free.count_ones());
        }
    }
    paths
}

fn then(firsts: Paths, seconds: impl Fn(usize) -> Paths) -> Paths {
    let mut paths = Paths::new();
    for (first, chance) in firsts {
        for (second, next_chance) in seconds(first[first.len() - 1]) {
            *paths
                .entry([&first[..], &second[1..]].concat())
                .or_default() += chance * next_chance;
        }
    }
    paths
}
