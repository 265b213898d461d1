//! Is there a subset whose sum lands in a window?
//!
//! The cheap tests come first: range, common divisor, a greedy pick and a short search. Then a
//! bitset if the sums are small, or else branch and bound that meets a sorted list in the middle.

use vcsp_core::Weight;
use vcsp_core::internal::SharedSort;

use super::{Window, bitset};
use crate::budget::{Exhausted, Meter};
use crate::oracle::Answer;

/// The list of the lightest items' sums has at most 2^22 entries.
const MOST_LISTED: usize = 22;
const SHORT_SEARCH: usize = 256;

pub(crate) struct Items<W> {
    /// Each item's label, and whether it is negative. A negative item is in the subset unless picked.
    labels: Vec<(usize, bool)>,
    /// The magnitudes over `divisor`, descending.
    sizes: Vec<W>,
    /// The sum of the sizes from each one on.
    remaining: Vec<W>,
    pub divisor: W,
    pub range: Window<W>,
}

impl<W: Weight> Items<W> {
    /// Takes labelled, nonzero items.
    pub fn new(
        items: impl Iterator<Item = (usize, W)>,
        meter: &mut Meter,
    ) -> Result<Self, Exhausted> {
        let mut items: Vec<(usize, W)> = items.collect();
        meter.spend(8 * items.len())?;
        items.shared_sort_by_key(|(_, item)| -item.abs());
        let mut range = Window::zero();
        let mut divisor = W::zero();
        for (_, item) in &items {
            range.widen(item);
            if !divisor.is_one() {
                divisor = divisor.gcd(item);
            }
        }
        let sizes: Vec<W> = items
            .iter()
            .map(|(_, item)| item.abs() / divisor.clone())
            .collect();
        let mut remaining = vec![W::zero(); sizes.len() + 1];
        for k in (0..sizes.len()).rev() {
            remaining[k] = remaining[k + 1].plus(&sizes[k]);
        }
        let labels = items
            .iter()
            .map(|(label, item)| (*label, item.is_negative()))
            .collect();
        Ok(Self {
            labels,
            sizes,
            remaining,
            divisor,
            range,
        })
    }

    /// The labels of a subset whose sum is in `window`.
    pub fn find(&self, window: &Window<W>, meter: &mut Meter) -> Answer<Vec<usize>> {
        let Window { low, high } = window
            .less(&self.range.low)
            .divided(&self.divisor.clone().max(W::one()));
        let window = Window {
            low: low.max(W::zero()),
            high: high.min(self.remaining[0].clone()),
        };
        if window.is_empty() {
            return Ok(None);
        }
        let picks = self.pick(&window, meter)?;
        Ok(picks.map(|picks| {
            let chosen = self
                .labels
                .iter()
                .zip(picks)
                .filter(|((_, is_negative), picked)| picked != is_negative);
            chosen.map(|((label, _), _)| *label).collect()
        }))
    }

    fn pick(&self, window: &Window<W>, meter: &mut Meter) -> Answer<Vec<bool>> {
        let count = self.sizes.len();
        // The search's first descent is the greedy pick.
        let mut steps = 0;
        let short = self.branch(window, count, &[(W::zero(), 0)], || {
            steps += 1;
            if steps > SHORT_SEARCH + 2 * count {
                Err(Exhausted)
            } else {
                Ok(())
            }
        });
        meter.spend(steps)?;
        if short.is_ok() {
            return short;
        }
        let search_cost = 16u64.saturating_mul(2u64.saturating_pow(count.div_ceil(2) as u32));
        if bitset::cost(count, window)
            .is_some_and(|cost| cost as u64 <= search_cost.min(meter.left()))
        {
            return bitset::pick(&self.sizes, window, meter);
        }
        let listed = count
            .div_ceil(2)
            .min(MOST_LISTED)
            .min((meter.left() / 16).max(1).ilog2() as usize);
        let sums = self.sorted_sums(count - listed, &window.high, meter)?;
        self.branch(window, count - listed, &sums, || {
            meter.spend(1 + listed / 2)
        })
    }

    /// The distinct sums up to `most` of the items from `first` on, each with its picks as a mask.
    fn sorted_sums(
        &self,
        first: usize,
        most: &W,
        meter: &mut Meter,
    ) -> Result<Vec<(W, u32)>, Exhausted> {
        let mut sums = vec![(W::zero(), 0u32)];
        for (shift, size) in self.sizes[first..].iter().enumerate() {
            meter.spend(4 * sums.len())?;
            let with = sums
                .iter()
                .map(|(sum, mask)| (sum.plus(size), mask | 1 << shift));
            let with: Vec<_> = with.take_while(|(sum, _)| sum <= most).collect();
            sums.extend(with);
            // The stable sort finds the two sorted runs, and merges them in linear time.
            sums.sort_by(|a, b| a.0.cmp(&b.0));
            sums.dedup_by(|a, b| a.0 == b.0);
        }
        Ok(sums)
    }

    /// Depth-first search over the first `depth` items, looking up the rest in `sums`.
    fn branch(
        &self,
        window: &Window<W>,
        depth: usize,
        sums: &[(W, u32)],
        mut step: impl FnMut() -> Result<(), Exhausted>,
    ) -> Answer<Vec<bool>> {
        let mut picks = Vec::with_capacity(self.sizes.len());
        let mut sum = W::zero();
        loop {
            step()?;
            let k = picks.len();
            let is_feasible = sum.plus(&self.remaining[k]) >= window.low;
            if is_feasible && k < depth {
                let fits = sum.plus(&self.sizes[k]) <= window.high;
                if fits {
                    sum += &self.sizes[k];
                }
                picks.push(fits);
                continue;
            }
            if is_feasible {
                let wanted = window.less(&sum);
                let at = sums.partition_point(|(listed, _)| *listed < wanted.low);
                if let Some((_, mask)) = sums.get(at).filter(|(listed, _)| *listed <= wanted.high) {
                    picks.extend((0..self.sizes.len() - depth).map(|shift| mask >> shift & 1 == 1));
                    return Ok(Some(picks));
                }
            }
            let Some(last) = picks.iter().rposition(|&picked| picked) else {
                return Ok(None);
            };
            picks.truncate(last + 1);
            picks[last] = false;
            sum -= &self.sizes[last];
        }
    }
}
