//! Branch and bound on one graph. The node with the weakest bound goes first, a batch at a time.

use vcsp_core::internal::{SharedSort, parallel};
use vcsp_core::num_bigint::BigInt;
use vcsp_core::{Halt, Rng};

use super::node::{Fate, Incumbent, Node, Settings, Visit};
use super::subproblem::Graph;

/// With open nodes on more vertices than this in all, the deepest go first, which stops the growth.
const MOST_OPEN_VERTICES: usize = 1 << 19;

pub struct Tree {
    graph: Graph,
    settings: Settings,
    pub incumbent: Incumbent,
    open: Vec<Node>,
    pub work: u64,
    /// Running means of what a node below the root costs, and of what it adds to its parent's estimate.
    node_work: f64,
    node_gain: f64,
    finished: usize,
}

impl Tree {
    pub fn new(graph: Graph, state: Vec<bool>, settings: Settings, rng: Rng) -> Self {
        let energy = graph.exact.energy(&state);
        let incumbent = Incumbent {
            cutoff: (settings.cutoff)(&graph, &energy),
            state,
            energy,
        };
        Self {
            open: vec![Node::root(&graph, rng)],
            graph,
            settings,
            incumbent,
            work: 0,
            node_work: 0.0,
            node_gain: 0.0,
            finished: 0,
        }
    }

    pub fn hear(&mut self, state: Vec<bool>) {
        let energy = self.graph.exact.energy(&state);
        if energy < self.incumbent.energy {
            self.incumbent = Incumbent {
                cutoff: (self.settings.cutoff)(&self.graph, &energy),
                state,
                energy,
            };
        }
    }

    pub fn is_proved(&self) -> bool {
        self.open.is_empty()
    }

    /// Proved: no energy is lower. What was pruned holds nothing better than the incumbent.
    pub fn least_energy(&self) -> BigInt {
        let open = self
            .open
            .iter()
            .map(|node| node.bound)
            .min()
            .map(|bound| self.graph.least_exact(bound));
        open.into_iter()
            .fold(self.incumbent.energy.clone(), BigInt::min)
    }

    /// Works for about `quota`, on `width` nodes at a time. The result does not depend on the threads.
    pub fn advance(&mut self, quota: u64, width: usize, halt: &Halt) {
        let end = self.work + quota;
        while self.work < end && !self.is_proved() && halt.check().is_ok() {
            if self.open.len() * self.graph.exact.count > MOST_OPEN_VERTICES {
                self.open.shared_sort_by_key(|node| node.depth);
            } else {
                self.open
                    .shared_sort_by(|a, b| b.estimate().total_cmp(&a.estimate()));
            }
            let batch = self.open.split_off(self.open.len().saturating_sub(width));
            let visited = parallel::map_owned(batch, |mut node| {
                let quota = if node.depth == 0 {
                    end - self.work
                } else {
                    u64::MAX
                };
                let mut visit = Visit {
                    graph: &self.graph,
                    settings: self.settings,
                    incumbent: self.incumbent.clone(),
                    halt,
                    quota,
                    work: 0,
                };
                (node.visit(&mut visit), node, visit.incumbent, visit.work)
            });
            for (fate, node, incumbent, work) in visited {
                self.work += work;
                if incumbent.energy < self.incumbent.energy {
                    self.incumbent = incumbent;
                }
                self.record(fate, node, work);
            }
        }
    }

    fn record(&mut self, fate: Fate, node: Node, work: u64) {
        if node.depth > 0 && !node.estimates.is_empty() && !matches!(fate, Fate::Paused) {
            self.finished += 1;
            let weight = 1.0 / self.finished.min(64) as f64;
            self.node_work += weight * (work as f64 - self.node_work);
            self.node_gain += weight * (node.estimate() - node.inherited - self.node_gain);
        }
        match fate {
            Fate::Pruned => {}
            Fate::Split(children) => self.open.extend(*children),
            Fate::Paused => self.open.push(node),
        }
    }

    /// A hopeful guess at the work that a proof still needs.
    pub fn work_to_go(&self) -> f64 {
        /// Before any branch is known, each is hoped to gain this many typical fields.
        const HOPED_GAIN: f64 = 1.0;
        let field = self.graph.scale * (self.graph.exact.count as f64).sqrt();
        let (gain, work) = match self.finished {
            0 | 1 => (HOPED_GAIN * field, self.work as f64 / 2.0),
            _ => (self.node_gain.max(1.0), self.node_work),
        };
        // Branches that gain next to nothing are at the limit of the floats' precision.
        if self.finished >= 4 && gain < HOPED_GAIN * field / 32.0 {
            return f64::INFINITY;
        }
        let nodes = |node: &Node| {
            // The root is still rising, and may gain as much again as in the later half of its rounds.
            let halfway = node
                .estimates
                .get(node.estimates.len() / 2)
                .filter(|_| node.depth == 0);
            let hoped = node.estimate()
                + halfway.map_or(0.0, |earlier| (node.estimate() - earlier).max(0.0));
            libm::exp2(((self.incumbent.cutoff as f64 - hoped) / gain).max(0.0))
        };
        work * self.open.iter().map(nodes).sum::<f64>()
    }
}

#[cfg(test)]
mod tests {
    use vcsp_search::internal::SpinGraph;

    use super::*;

    /// Small weights that tie, zero rows, and weights that differ only far below what a double can see.
    fn graph(seed: u64) -> SpinGraph<BigInt> {
        let mut rng = Rng::new(seed, 0);
        let count = 4 + rng.below(7);
        let huge = BigInt::from(10).pow([0, 0, 3, 14, 45][seed as usize % 5]);
        let used = (count - usize::from(seed.is_multiple_of(7))) as u32;
        let pairs = (0..used).flat_map(|i| (0..i).map(move |j| [j, i]));
        let edges: Vec<_> = pairs
            .map(|ends| {
                (
                    ends,
                    &huge * (rng.below(3) as i64 - 1)
                        + (rng.below(5) as i64 - 2) * (seed as i64 % 2),
                )
            })
            .collect();
        SpinGraph::merged(count, &edges)
    }

    /// Whether every bound along the way, and the final proof, agree with brute force.
    fn is_sound(seed: u64, cutoff: fn(&Graph, &BigInt) -> i64) -> bool {
        let exact = graph(seed);
        let states = (0..1usize << exact.count).map(|cell| {
            (0..exact.count)
                .map(|k| cell >> k & 1 == 1)
                .collect::<Vec<_>>()
        });
        let mut ranked: Vec<_> = states.map(|state| (exact.energy(&state), state)).collect();
        ranked.sort();
        let least = ranked[0].0.clone();
        // From the second best energy, a prune that is out by the least amount loses the optimum.
        let start = ranked
            .iter()
            .find(|(energy, _)| *energy > least)
            .unwrap_or(&ranked[0])
            .1
            .clone();
        let settings = Settings {
            leaf_size: 2,
            rounds: false,
            cutoff,
        };
        let mut tree = Tree::new(
            Graph::new(exact, 2.into()),
            start,
            settings,
            Rng::new(seed, 1),
        );
        while !tree.is_proved() {
            tree.advance(1, 2, &Halt::default());
            if tree.least_energy() > least {
                return false;
            }
        }
        tree.incumbent.energy == least
    }

    #[test]
    fn no_bound_or_proof_is_wrong() {
        for seed in 0..150 {
            assert!(is_sound(seed, Graph::cutoff), "seed {seed}");
        }
    }

    #[test]
    fn a_planted_unsound_prune_is_caught() {
        let one_step_too_eager = |graph: &Graph, best: &BigInt| graph.cutoff(&(best - 2));
        assert!((0..150).any(|seed| !is_sound(seed, one_step_too_eager)));
    }
}
