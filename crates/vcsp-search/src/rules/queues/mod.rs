//! Priority structures whose updates cost a logarithm in a large base.

mod bit_tree;
mod max_tree;
mod sum_tree;

pub(crate) use bit_tree::BitTree;
pub(crate) use max_tree::MaxTree;
pub(crate) use sum_tree::{GainScale, SumTree};

#[cfg(test)]
mod tests {
    use vcsp_core::Rng;

    use super::{BitTree, MaxTree};

    #[test]
    fn leaders_are_the_next_ties_or_else_high_keys() {
        let mut found = Vec::new();
        MaxTree::new((0..5000).map(|i| i % 100)).leaders(16, &mut found);
        assert_eq!(found, Vec::from_iter((99..).step_by(100).take(16)));

        let key = |i: usize| i * 1237 % 5000;
        MaxTree::new((0..5000).map(key)).leaders(16, &mut found);
        assert_eq!(found.len(), 16);
        assert!(found.iter().all(|&i| key(i) >= 4900), "{found:?}");

        MaxTree::new([0; 20].into_iter()).leaders(32, &mut found);
        assert!(found.is_empty());
    }

    #[test]
    fn both_trees_match_a_scan() {
        for len in [1, 16, 17, 64, 65, 300, 4097] {
            let mut rng = Rng::new(len as u64, 0);
            let mut keys = vec![0; len];
            let (mut max_tree, mut bit_tree) =
                (MaxTree::new(keys.iter().copied()), BitTree::new(len));
            for _ in 0..2000 {
                // Most updates clear the current best, which keeps the trees sparse.
                let (at, key) = if rng.coin() {
                    (max_tree.first_greatest().0, 0)
                } else {
                    (rng.below(len), rng.below(3))
                };
                keys[at] = key;
                max_tree.set(at, key);
                bit_tree.set(at, key > 0);
                let greatest = keys.iter().max();
                assert_eq!(
                    Some(max_tree.first_greatest().0),
                    keys.iter().position(|key| Some(key) == greatest)
                );
                let from = rng.below(len + 1);
                assert_eq!(
                    bit_tree.first_from(from),
                    (from..len).find(|&i| keys[i] > 0)
                );
                assert_eq!(bit_tree.first(), keys.iter().position(|&key| key > 0));
            }
        }
    }
}
