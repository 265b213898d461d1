//! Invariant: each entry above the leaves is the greatest of its block in the level below.

/// A block of small keys fills a cache line or two.
const BLOCK: usize = 16;

/// Keys by index, with the first of the greatest at hand.
pub(crate) struct MaxTree<K> {
    /// From the leaves up, to a single block. Padding holds the default key.
    levels: Vec<Vec<[K; BLOCK]>>,
    greatest: K,
}

impl<K: Ord + Clone + Default> MaxTree<K> {
    /// No key may ever be less than the default.
    pub fn new(keys: impl ExactSizeIterator<Item = K>) -> Self {
        let mut levels = vec![blocks(keys)];
        loop {
            let top = &levels[levels.len() - 1];
            if let [only] = &top[..] {
                return Self {
                    greatest: greatest(only),
                    levels,
                };
            }
            levels.push(blocks(top.iter().map(greatest)));
        }
    }

    #[inline]
    pub fn set(&mut self, mut index: usize, mut key: K) {
        for level in 0..self.levels.len() {
            let slot = &mut self.levels[level][index / BLOCK][index % BLOCK];
            if *slot == key {
                return;
            }
            let old = std::mem::replace(slot, key.clone());
            index /= BLOCK;
            let parent = self
                .levels
                .get(level + 1)
                .map_or(&self.greatest, |above| &above[index / BLOCK][index % BLOCK]);
            if key <= *parent {
                if old != *parent {
                    return;
                }
                key = greatest(&self.levels[level][index]);
            }
        }
        self.greatest = key;
    }

    /// The lowest index with the greatest key, and that key.
    #[inline]
    pub fn first_greatest(&self) -> (usize, &K) {
        let descend = |index: usize, level: &Vec<[K; BLOCK]>| {
            let matches = mask(&level[index], |key| *key == self.greatest);
            index * BLOCK + matches.trailing_zeros() as usize
        };
        (self.levels.iter().rev().fold(0, descend), &self.greatest)
    }

    /// A cheap guess at the next results of `first_greatest`: up to `most` indices with high keys.
    pub fn leaders(&self, most: usize, found: &mut Vec<usize>) {
        self.first_at_least(&self.greatest, most, found);
        if found.len() > most / 4 {
            return;
        }
        // With few ties, the greatest keys are mostly in different subtrees, whose tops rank them.
        let Some(wide) = self.levels.iter().rev().find(|level| level.len() > 1) else {
            return;
        };
        let mut tops: Vec<&K> = wide.as_flattened().iter().collect();
        let rank = tops.len().saturating_sub(most);
        self.first_at_least(tops.select_nth_unstable(rank).1, most, found);
    }

    /// The first `most` indices whose keys are `floor` or more. None for the default, which pads.
    fn first_at_least(&self, floor: &K, most: usize, found: &mut Vec<usize>) {
        found.clear();
        if *floor == K::default() {
            return;
        }
        found.push(0);
        for level in self.levels.iter().rev() {
            let parents = found.len();
            for parent in 0..parents {
                let block = found[parent];
                let mut high = mask(&level[block], |key| key >= floor);
                while high != 0 && found.len() < parents + most {
                    found.push(block * BLOCK + high.trailing_zeros() as usize);
                    high &= high - 1;
                }
            }
            found.drain(..parents);
        }
    }
}

/// A bit for each key that passes. A mask has no branch to mispredict, unlike a search.
#[inline]
fn mask<K>(block: &[K; BLOCK], passes: impl Fn(&K) -> bool) -> u32 {
    (0..BLOCK).fold(0, |mask, k| mask | u32::from(passes(&block[k])) << k)
}

fn blocks<K: Default>(mut keys: impl ExactSizeIterator<Item = K>) -> Vec<[K; BLOCK]> {
    (0..keys.len().div_ceil(BLOCK).max(1))
        .map(|_| std::array::from_fn(|_| keys.next().unwrap_or_default()))
        .collect()
}

#[inline]
fn greatest<K: Ord + Clone>(block: &[K; BLOCK]) -> K {
    block.iter().cloned().fold(block[0].clone(), K::max)
}
