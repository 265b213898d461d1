//! Stable sorts that all share one copy of the sorting code.
//!
//! The standard library compiles a whole sort for each place that calls one, which slows the build. These sort a
//! list of places through one indirect comparison, and then move the items. That allocates and runs slower, so
//! a sort on a hot path should stay with the standard library.

use std::cmp::Ordering;

/// The standard stable sorts of a slice, with less code for each call.
pub trait SharedSort<T> {
    /// As [`slice::sort_by`].
    fn shared_sort_by(&mut self, compare: impl FnMut(&T, &T) -> Ordering);

    /// As [`slice::sort_by_cached_key`].
    fn shared_sort_by_key<K: Ord>(&mut self, key: impl FnMut(&T) -> K);

    /// As [`slice::sort`].
    fn shared_sort(&mut self)
    where
        T: Ord,
    {
        self.shared_sort_by(T::cmp);
    }
}

impl<T> SharedSort<T> for [T] {
    fn shared_sort_by(&mut self, mut compare: impl FnMut(&T, &T) -> Ordering) {
        let swaps = sorting_swaps(self.len(), &mut |a, b| compare(&self[a], &self[b]));
        apply(self, &swaps);
    }

    fn shared_sort_by_key<K: Ord>(&mut self, mut key: impl FnMut(&T) -> K) {
        if self.len() < 2 {
            return;
        }
        let mut keys = Vec::with_capacity(self.len());
        for item in &*self {
            keys.push(key(item));
        }
        let swaps = sorting_swaps(keys.len(), &mut |a, b| keys[a].cmp(&keys[b]));
        apply(self, &swaps);
    }
}

fn apply<T>(items: &mut [T], swaps: &[usize]) {
    for (place, &other) in swaps.iter().enumerate() {
        items.swap(place, other);
    }
}

/// For each place in turn, the place that it must swap with to get its item.
fn sorting_swaps(count: usize, compare: &mut dyn FnMut(usize, usize) -> Ordering) -> Vec<usize> {
    let mut sources: Vec<usize> = (0..count).collect();
    sources.sort_by(|&a, &b| compare(a, b));
    for place in 0..count {
        // An item that began at an earlier place has been swapped away, so follow it.
        let mut source = sources[place];
        while source < place {
            source = sources[source];
        }
        sources[place] = source;
    }
    sources
}

#[cfg(test)]
mod tests {
    use super::SharedSort;
    use crate::Rng;

    #[test]
    fn it_orders_as_the_standard_stable_sort_does() {
        let mut rng = Rng::new(0, 0);
        for count in 0..200 {
            let items: Vec<(usize, usize)> =
                (0..count).map(|place| (rng.below(20), place)).collect();
            let mut expected = items.clone();
            expected.sort_by_key(|item| item.0);
            let mut by_key = items.clone();
            by_key.shared_sort_by_key(|item| item.0);
            assert_eq!(by_key, expected);
            let mut by_comparison = items;
            by_comparison.shared_sort_by(|a, b| a.0.cmp(&b.0));
            assert_eq!(by_comparison, expected);
        }
    }
}
