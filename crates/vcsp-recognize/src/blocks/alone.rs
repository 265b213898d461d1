//! How long each rule takes on one block alone, which is what the bounds for blocks are built from.

use vcsp_core::internal::{BlockLevel, SharedSort};
use vcsp_core::{Assignment, Instance};

use super::find::MAX_BLOCK_LIMIT;
use super::signs::{Signs, signs};
use super::{Block, Blocks};
use crate::budget::{Limits, Meter, size};

/// The mean of random jump is a linear system on a block's states, which is solved for up to this many variables.
const MOST_SOLVED: usize = 8;
/// The most operations to spend on which of a block's states a start can reach.
const MOST_REACH_COST: usize = 1 << 28;

/// The worst that rules do on each block of an instance, over all of the block's states.
#[derive(Clone, Debug)]
pub struct BlockWalks(Vec<Alone>);

/// The steps that rules take on one block, from its worst state.
#[derive(Clone, Copy, Debug, Default)]
struct Alone {
    /// The mean of random ascent.
    mean: f64,
    /// The longest ascent.
    longest: u32,

    /// Infinite where the rule can cycle, or its steps are not known.
    jumps: f32,
    random_jumps: f64,
}

impl Alone {
    /// Takes in the mean and the longest ascent from one more state.
    fn include(&mut self, (mean, longest): (f64, u32)) {
        self.mean = self.mean.max(mean);
        self.longest = self.longest.max(longest);
    }
}

impl BlockWalks {
    /// Works out each of the instance's own blocks. One with too many states gets the bounds that any block has.
    pub fn new(instance: &Instance, blocks: &Blocks, limits: &Limits) -> Self {
        let _span = tracing::debug_span!("block_walks").entered();
        let signs = signs(instance);
        let mut at = blocks.face.corner();
        let mut meter = Meter::new(limits.operations(size(instance)), &limits.halt);

        let mut work_out = |block: Block| {
            let cost = signs.cost_of_states(block.members, block.size);
            if block.members.len() > MAX_BLOCK_LIMIT || !meter.try_spend(cost) {
                let longest = (1 << block.size) - 1;
                return Alone {
                    mean: longest.into(),
                    longest,
                    jumps: f32::INFINITY,
                    random_jumps: f64::INFINITY,
                };
            }
            let mut worst = Alone::default();
            // Parents are the high bits of a state, and do not move.
            for improving in signs
                .improving(block.members, block.size, &mut at)
                .chunks(1 << block.size)
            {
                let is_affordable =
                    block.size <= MOST_SOLVED && meter.try_spend(improving.len().pow(3) / 8);
                worst.jumps = worst.jumps.max(most_jumps(improving));
                worst.random_jumps = worst.random_jumps.max(if is_affordable {
                    most_random_jumps(improving)
                } else {
                    f64::INFINITY
                });
                for lengths in ascents(improving) {
                    worst.include(lengths);
                }
            }
            worst
        };
        Self(
            (0..blocks.ends.len())
                .map(|number| work_out(blocks.block(number)))
                .collect(),
        )
    }

    /// What the step guarantees take, from the first layer in which a flip of `start` improves.
    #[doc(hidden)]
    pub fn levels(
        &self,
        instance: &Instance,
        blocks: &Blocks,
        start: &Assignment,
    ) -> Option<Vec<BlockLevel>> {
        let is_for_these_blocks =
            self.0.len() == blocks.ends.len() && start.len() == blocks.face.len();
        if blocks.size().is_none() || !is_for_these_blocks {
            return None;
        }
        let signs = signs(instance);
        let mut at = start.clone();
        let mut levels = Vec::new();
        let mut later = start.len();
        for layer in 0..blocks.layer_ends.len() {
            let mut level = BlockLevel {
                jumps: Some(0.0),
                random_jumps: Some(0.0),
                ..BlockLevel::default()
            };
            for number in blocks.layer(layer) {
                let block = blocks.block(number);
                let worst = self.0[number];
                later -= block.size;
                let alone = if levels.is_empty() {
                    from_start(signs, block, worst, &mut at)
                } else {
                    worst
                };
                if alone.longest > 0 {
                    level.means.push(alone.mean);
                    level.longest.push(alone.longest.into());
                    level.moving += block.size;
                    level.jumps = level
                        .jumps
                        .map(|most| most.max(alone.jumps.into()))
                        .filter(|most| most.is_finite());
                    level.random_jumps = level
                        .random_jumps
                        .map(|sum| sum + alone.random_jumps)
                        .filter(|sum| sum.is_finite());
                }
            }
            for lengths in [&mut level.means, &mut level.longest] {
                lengths.shared_sort_by(|a, b| b.total_cmp(a));
            }
            if level.moving > 0 {
                levels.push(BlockLevel { later, ..level });
            }
        }
        Some(levels)
    }
}

/// A block's figures over only the states that ascents reach from `at`, where earlier blocks cannot move.
fn from_start(signs: &dyn Signs, block: Block, worst: Alone, at: &mut Assignment) -> Alone {
    let improves = |variable: usize| {
        let sign = signs.sign(variable, at);
        if at[variable] {
            sign.is_lt()
        } else {
            sign.is_gt()
        }
    };
    if !block.variables().any(improves) {
        return Alone::default();
    }
    if block.size == 1
        || signs.cost_of_states(&block.members[..block.size], block.size) > MOST_REACH_COST
    {
        return worst;
    }
    let improving = signs.improving(&block.members[..block.size], block.size, at);
    let lengths = ascents(&improving);
    let mut is_reached = vec![false; improving.len()];
    let mut start = 0;
    for (place, variable) in block.variables().enumerate() {
        start |= usize::from(at[variable]) << place;
    }
    let mut waiting = vec![start];
    let mut reached = Alone {
        mean: 0.0,
        longest: 0,
        ..worst
    };
    while let Some(state) = waiting.pop() {
        reached.include(lengths[state]);
        for flip in flips(improving[state]) {
            let next = state ^ flip;
            if !is_reached[next] {
                is_reached[next] = true;
                waiting.push(next);
            }
        }
    }
    reached
}

/// Each bit of a mask, as a mask of its own.
fn flips(mask: u32) -> impl Iterator<Item = usize> {
    let rests = std::iter::successors(Some(mask), |rest| Some(rest & rest.wrapping_sub(1)));
    rests
        .take_while(|&rest| rest != 0)
        .map(|rest| 1 << rest.trailing_zeros())
}

/// From each state, the mean steps of random ascent and the longest ascent. Sinks come first, and the rest follow.
fn ascents(improving: &[u32]) -> Vec<(f64, u32)> {
    let mut lengths = vec![(0.0, 0); improving.len()];
    // For each state, the improving flips that lead to states whose lengths are not yet known.
    let mut unknown = improving.to_vec();
    let mut ready: Vec<usize> = (0..improving.len())
        .filter(|&state| improving[state] == 0)
        .collect();
    while let Some(state) = ready.pop() {
        let (mean, longest) = lengths[state];
        for flip in flips(improving.len() as u32 - 1)
            .filter(|&flip| improving[state ^ flip] as usize & flip != 0)
        {
            let before = state ^ flip;
            lengths[before].0 += (mean + 1.0) / f64::from(improving[before].count_ones());
            lengths[before].1 = lengths[before].1.max(longest + 1);
            unknown[before] &= !(flip as u32);
            if unknown[before] == 0 {
                ready.push(before);
            }
        }
    }
    lengths
}

/// The longest run of antipodal jumps. Infinite if one cycles.
fn most_jumps(improving: &[u32]) -> f32 {
    let mut runs: Vec<Option<f32>> = improving
        .iter()
        .map(|&mask| (mask == 0).then_some(0.0))
        .collect();
    let mut path = Vec::new();
    for mut state in 0..improving.len() {
        // A state on the path counts as infinite, which is right if the path comes back to it.
        while runs[state].is_none() {
            runs[state] = Some(f32::INFINITY);
            path.push(state);
            state ^= improving[state] as usize;
        }
        while let Some(before) = path.pop() {
            runs[before] = runs[state].map(|run| run + 1.0);
            state = before;
        }
    }
    runs.into_iter().flatten().fold(0.0, f32::max)
}

/// The greatest mean steps of random jump. States are removed one by one, which needs no subtraction and so rounds little.
fn most_random_jumps(improving: &[u32]) -> f64 {
    let count = improving.len();
    // A row has the chance of going to each state, then of going to a sink, and then the steps that that takes.
    let width = count + 2;
    let to_sink = count;
    let steps = count + 1;
    let mut rows = vec![0.0; count * width];
    let moving = || (0..count).filter(|&state| improving[state] != 0);
    for state in moving() {
        let mask = improving[state] as usize;
        let subsets =
            std::iter::successors(Some(mask), |&jump| (jump > 0).then(|| (jump - 1) & mask));
        for jump in subsets {
            let column = if improving[state ^ jump] == 0 {
                to_sink
            } else {
                state ^ jump
            };
            rows[state * width + column] += 1.0 / f64::from(1 << mask.count_ones());
        }
        rows[state * width + steps] = 1.0;
    }
    for state in moving() {
        let (earlier, rest) = rows.split_at_mut(state * width);
        let (row, later) = rest.split_at_mut(width);
        row[state] = 0.0;
        let leaving: f64 = row[..steps].iter().sum();
        for entry in row.iter_mut() {
            *entry /= leaving;
        }
        for other in earlier.chunks_mut(width).chain(later.chunks_mut(width)) {
            let share = std::mem::take(&mut other[state]);
            if share > 0.0 {
                for (entry, own) in other.iter_mut().zip(&*row) {
                    *entry += share * own;
                }
            }
        }
    }
    moving()
        .map(|state| rows[state * width + steps])
        .fold(0.0, f64::max)
}
