//! Is there one subset that puts two sums in two windows?
//!
//! Only the items common to both sums tie them together. The search branches on those, and each
//! leaf asks two separate questions about the private ones. It prunes on the two sums, and on their
//! total and difference, which catches common items that cancel.

use std::collections::HashSet;

use vcsp_core::Weight;
use vcsp_core::internal::SharedSort;

use super::{Items, Window};
use crate::budget::{Exhausted, Meter};
use crate::oracle::Answer;

const MOST_REMEMBERED: usize = 1 << 20;

pub(crate) struct PairedItems<W> {
    private: [Items<W>; 2],
    /// Heaviest first.
    common: Vec<(usize, [W; 2])>,
    /// For each depth, the range that the undecided items can add to each of the four views.
    reach: Vec<[Window<W>; 4]>,
    divisors: [W; 4],
}

/// The first sum, the second, their total and their difference.
fn views<W: Weight>([a, b]: &[W; 2]) -> [W; 4] {
    [a.clone(), b.clone(), a.plus(b), a.minus(b)]
}

fn window_views<W: Weight>([a, b]: [Window<W>; 2]) -> [Window<W>; 4] {
    let total = a.sum(&b);
    let difference = Window {
        low: a.low.minus(&b.high),
        high: a.high.minus(&b.low),
    };
    [a, b, total, difference]
}

/// Shrinks a window to the multiples of `divisor` in it.
fn tighten<W: Weight>(window: &Window<W>, divisor: &W) -> Window<W> {
    if divisor.is_zero() {
        return window.clone();
    }
    let Window { low, high } = window.divided(divisor);
    Window {
        low: low * divisor.clone(),
        high: high * divisor.clone(),
    }
}

impl<W: Weight> PairedItems<W> {
    /// Takes each sum's nonzero items, in the order of their labels.
    pub fn new(sums: [Vec<(usize, W)>; 2], meter: &mut Meter) -> Result<Self, Exhausted> {
        let in_sum =
            |side: usize, label| sums[side].binary_search_by_key(&label, |item| item.0).ok();
        let private = |side: usize| {
            sums[side]
                .iter()
                .filter(move |item| in_sum(1 - side, item.0).is_none())
                .cloned()
        };
        let private = [
            Items::new(private(0), meter)?,
            Items::new(private(1), meter)?,
        ];
        let common = sums[0].iter().filter_map(|(label, a)| {
            Some((*label, [a.clone(), sums[1][in_sum(1, *label)?].1.clone()]))
        });
        let mut common: Vec<(usize, [W; 2])> = common.collect();
        meter.spend(16 * common.len())?;
        common.shared_sort_by_key(|(_, [a, b])| -a.abs().plus(&b.abs()));

        let [a, b] = private.each_ref().map(|items| items.divisor.clone());
        let mut divisors = [a.clone(), b.clone(), a.gcd(&b), a.gcd(&b)];
        let mut ranges = window_views(private.each_ref().map(|items| items.range.clone()));
        let mut reach = vec![ranges.clone()];
        for (_, item) in common.iter().rev() {
            for (view, size) in views(item).iter().enumerate() {
                ranges[view].widen(size);
                if !divisors[view].is_one() {
                    divisors[view] = divisors[view].gcd(size);
                }
            }
            reach.push(ranges.clone());
        }
        reach.reverse();
        Ok(Self {
            private,
            common,
            reach,
            divisors,
        })
    }

    pub fn find(&self, windows: [Window<W>; 2], meter: &mut Meter) -> Answer<Vec<usize>> {
        let goals = window_views([0, 1].map(|side| tighten(&windows[side], &self.divisors[side])));
        let goals = [0, 1, 2, 3].map(|view| tighten(&goals[view], &self.divisors[view]));
        if goals.iter().any(Window::is_empty) {
            return Ok(None);
        }
        // With small weights many branches reach one state, so remembering them bounds the work.
        let mut seen = HashSet::new();
        let mut picks = Vec::new();
        let mut stack = vec![(0, [W::zero(), W::zero()], false)];
        while let Some((depth, sums, picked)) = stack.pop() {
            meter.spend(16)?;
            picks.truncate(depth);
            picks.push(picked);
            let within_reach = views(&sums).iter().zip(&goals).zip(&self.reach[depth]).all(
                |((sum, goal), reach)| {
                    sum.plus(&reach.low) <= goal.high && sum.plus(&reach.high) >= goal.low
                },
            );
            if !within_reach
                || (seen.len() < MOST_REMEMBERED && !seen.insert((depth, sums.clone())))
            {
                continue;
            }
            if let Some((_, [a, b])) = self.common.get(depth) {
                let mut children = [
                    (depth + 1, [sums[0].plus(a), sums[1].plus(b)], true),
                    (depth + 1, sums, false),
                ];
                if self.offset(&children[0].1, depth + 1, &goals)
                    < self.offset(&children[1].1, depth + 1, &goals)
                {
                    children.reverse();
                }
                stack.extend(children);
            } else if let Some(mut labels) =
                self.private[0].find(&goals[0].less(&sums[0]), meter)?
                && let Some(more) = self.private[1].find(&goals[1].less(&sums[1]), meter)?
            {
                let picked = self
                    .common
                    .iter()
                    .zip(&picks[1..])
                    .filter(|(_, picked)| **picked);
                labels.extend(picked.map(|(item, _)| item.0).chain(more));
                return Ok(Some(labels));
            }
        }
        Ok(None)
    }

    /// How far the middle of what can be reached is from the goals. It only orders the search.
    fn offset(&self, sums: &[W; 2], depth: usize, goals: &[Window<W>; 4]) -> f64 {
        let middle =
            |window: &Window<W>| window.low.approximate() / 2.0 + window.high.approximate() / 2.0;
        let miss = |side: usize| {
            sums[side].approximate() + middle(&self.reach[depth][side]) - middle(&goals[side])
        };
        miss(0) * miss(0) + miss(1) * miss(1)
    }
}
