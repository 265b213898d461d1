//! Multi-level recombination, after Houdayer and Martin's genetic renormalisation.
//!
//! Linked vertices on which several parents agree, up to sign, are contracted to one. The smaller graph
//! is reduced, annealed, and recombined in turn. It still holds every parent, so a child is never worse.

use std::collections::VecDeque;

use vcsp_core::Rng;
use vcsp_core::internal::SharedSort;

use super::lanes::{LaneGraph, energies};
use super::noise::LANES;
use crate::engines::Effort;
use vcsp_search::internal::{Reduction, SpinGraph};

// Calibrated on G55, G70, G81 and a 3D lattice.
/// Parents are dropped until the graph shrinks to this share of its vertices.
const MOST_LEFT: f64 = 0.3;
const INNER_HOT: f64 = 0.5;
const INNER_SWEEPS: usize = 100;
const INNER_PARENTS: usize = 12;
/// On fewer vertices than this, the best of a batch is as good as any child.
const SMALL: usize = 40;
const MOST_DEPTH: usize = 8;

#[derive(Clone)]
pub struct Member {
    pub energy: i64,
    pub state: Vec<bool>,
}

impl Member {
    pub fn new(graph: &SpinGraph<i64>, state: Vec<bool>) -> Self {
        Self {
            energy: graph.energy(&state),
            state,
        }
    }

    /// How many more spins agree than differ.
    pub fn overlap(&self, other: &Self) -> i64 {
        let agreeing = self
            .state
            .iter()
            .zip(&other.state)
            .filter(|(own, other)| own == other)
            .count();
        2 * agreeing as i64 - self.state.len() as i64
    }

    /// Takes each spin from either at random, with the other turned over if that makes them more alike.
    pub fn mixed_with(&self, other: &Self, graph: &SpinGraph<i64>, rng: &mut Rng) -> Self {
        let is_turned = self.overlap(other) < 0;
        let mix =
            |(&own, &other): (&bool, &bool)| if rng.coin() { own } else { other != is_turned };
        Self::new(
            graph,
            self.state.iter().zip(&other.state).map(mix).collect(),
        )
    }
}

/// The states in a batch of lanes.
pub struct Batch {
    words: Vec<u32>,
    energies: [i64; LANES],
}

impl Batch {
    fn member(&self, lane: usize) -> Member {
        Member {
            energy: self.energies[lane],
            state: self
                .words
                .iter()
                .map(|word| word >> lane & 1 == 1)
                .collect(),
        }
    }

    /// The lanes that began as start `index` of `count`.
    pub fn dealt_to(&self, index: usize, count: usize) -> Vec<Member> {
        (index..LANES)
            .step_by(count)
            .map(|lane| self.member(lane))
            .collect()
    }

    /// The best few, best first.
    pub fn best(&self, count: usize) -> Vec<Member> {
        let mut lanes: Vec<usize> = (0..LANES).collect();
        lanes.shared_sort_by_key(|&lane| self.energies[lane]);
        lanes
            .into_iter()
            .take(count)
            .map(|lane| self.member(lane))
            .collect()
    }
}

pub struct Breeder<'a, 'b> {
    pub rng: &'a mut Rng,
    pub effort: &'a mut Effort<'b>,
}

impl Breeder<'_, '_> {
    /// Anneals copies of `starts`, dealt out over the lanes in turn, or else random states.
    pub fn anneal(
        &mut self,
        graph: &SpinGraph<i64>,
        lane_graph: &LaneGraph,
        starts: &[Member],
        sweeps: u64,
        hot: f64,
    ) -> Batch {
        let mut words: Vec<u32> = (0..graph.count)
            .map(|_| {
                if starts.is_empty() {
                    self.rng.next_u64() as u32
                } else {
                    0
                }
            })
            .collect();
        for (first, start) in starts.iter().enumerate() {
            let lanes = (first..LANES)
                .step_by(starts.len())
                .fold(0, |lanes, lane| lanes | 1 << lane);
            for (word, &spin) in words.iter_mut().zip(&start.state) {
                *word |= if spin { lanes } else { 0 };
            }
        }
        lane_graph.anneal(&mut words, sweeps, hot, self.rng, self.effort);
        self.effort.spent += 2 * (graph.edges.len() + 4 * graph.count) as u64;
        Batch {
            energies: energies(graph, &words),
            words,
        }
    }

    /// A child of as many of the first parents as still shrink the graph, and how many those were.
    pub fn cross(
        &mut self,
        graph: &SpinGraph<i64>,
        mut parents: &[&Member],
        depth: usize,
    ) -> (Member, usize) {
        let (clusters, reduction) = loop {
            parents = &parents[..parents.len().min(u64::BITS as usize)];
            if self.effort.is_halted() {
                return (best_of(parents).clone(), parents.len());
            }
            let (clusters, contracted) = contract(graph, parents);
            self.effort.spent += 5 * (graph.edges.len() + graph.count) as u64
                + 30 * contracted.edges.len() as u64
                + 60 * contracted.count as u64;
            let reduction = Reduction::of(contracted, self.effort.halt);
            if parents.len() <= 2 || reduction.graph.count as f64 <= MOST_LEFT * graph.count as f64
            {
                break (clusters, reduction);
            }
            parents = &parents[..(parents.len() * 2 / 3).max(2)];
        };
        let base = &parents[0].state;
        let best = best_of(parents);
        let mut flips = vec![false; clusters.iter().max().map_or(0, |&last| last as usize + 1)];
        for ((&cluster, own), other) in clusters.iter().zip(base).zip(&best.state) {
            flips[cluster as usize] = own != other;
        }
        let small = &reduction.graph;
        let mut members = vec![Member::new(small, reduction.project(&flips))];
        if small.count > 0
            && small.count < graph.count
            && depth < MOST_DEPTH
            && !self.effort.is_halted()
        {
            self.effort.spent += 25 * small.edges.len() as u64 + 40 * small.count as u64;
            let sweeps = INNER_SWEEPS.min(10 + small.count) as u64;
            let batch = self.anneal(small, &LaneGraph::new(small), &[], sweeps, INNER_HOT);
            members.extend(batch.best(if small.count < SMALL {
                1
            } else {
                INNER_PARENTS
            }));
        }
        let chosen = if small.count < SMALL {
            best_of(&members.iter().collect::<Vec<_>>()).clone()
        } else {
            self.merge(small, members, depth + 1)
        };
        let flips = reduction.lift(&chosen.state, || self.rng.coin());
        let state = base
            .iter()
            .zip(&clusters)
            .map(|(&spin, &cluster)| spin != flips[cluster as usize])
            .collect();
        (Member::new(graph, state), parents.len())
    }

    /// Recombines until one member is left. There must be one to start with.
    pub fn merge(
        &mut self,
        graph: &SpinGraph<i64>,
        mut members: Vec<Member>,
        depth: usize,
    ) -> Member {
        members.shared_sort_by_key(|member| member.energy);
        let mut queue = VecDeque::from(members);
        let mut wanted = INNER_PARENTS + 1;
        while queue.len() > 1 {
            let (child, used) =
                self.cross(graph, &queue.iter().take(wanted).collect::<Vec<_>>(), depth);
            queue.drain(..used);
            queue.push_back(child);
            wanted = used + 1;
        }
        queue
            .swap_remove_front(0)
            .unwrap_or_else(|| unreachable!("each cross leaves a child"))
    }
}

fn best_of<'a>(members: &[&'a Member]) -> &'a Member {
    members.iter().fold(members[0], |best, member| {
        if member.energy < best.energy {
            member
        } else {
            best
        }
    })
}

/// Each vertex's cluster, and the graph whose spins say which clusters differ from the first parent.
fn contract(graph: &SpinGraph<i64>, parents: &[&Member]) -> (Vec<u32>, SpinGraph<i64>) {
    let base = &parents[0].state;
    let mut patterns = vec![0u64; graph.count];
    for (k, parent) in parents.iter().enumerate().skip(1) {
        for ((pattern, own), other) in patterns.iter_mut().zip(base).zip(&parent.state) {
            *pattern |= u64::from(own != other) << k;
        }
    }
    // A forest in which each vertex points to a lower one, so that one pass in order can number the trees.
    let mut clusters: Vec<u32> = (0..graph.count as u32).collect();
    let mut crossing = Vec::new();
    for &([mut i, mut j], weight) in &graph.edges {
        if patterns[i as usize] != patterns[j as usize] {
            crossing.push((
                [i, j],
                if base[i as usize] == base[j as usize] {
                    weight
                } else {
                    -weight
                },
            ));
            continue;
        }
        // Rem's union: walk up from both ends, splicing the higher path into the lower.
        while clusters[i as usize] != clusters[j as usize] {
            if clusters[i as usize] < clusters[j as usize] {
                (i, j) = (j, i);
            }
            let lower = clusters[j as usize];
            i = std::mem::replace(&mut clusters[i as usize], lower);
        }
    }
    let mut count = 0;
    for vertex in 0..graph.count {
        let parent = clusters[vertex] as usize;
        clusters[vertex] = if parent == vertex {
            count
        } else {
            clusters[parent]
        };
        count += u32::from(parent == vertex);
    }
    for (ends, _) in &mut crossing {
        *ends = ends.map(|end| clusters[end as usize]);
    }
    (clusters, SpinGraph::merged(count as usize, &crossing))
}

#[cfg(test)]
mod tests {
    use vcsp_core::Halt;

    use super::*;

    #[test]
    fn a_child_is_at_least_as_good_as_each_parent_that_was_used() {
        let mut improved = 0;
        for seed in 0..30 {
            let mut rng = Rng::new(seed, 0);
            let edges: Vec<_> = (0..500)
                .map(|k| {
                    (
                        [k % 200, (k % 200 + 1 + rng.below(199) as u32) % 200],
                        (rng.below(9) as i64 - 4) << 8,
                    )
                })
                .collect();
            let graph = SpinGraph::merged(200, &edges);
            let halt = Halt::default();
            let mut breeder = Breeder {
                rng: &mut rng,
                effort: &mut Effort::of(0, &halt),
            };
            let parents = breeder
                .anneal(&graph, &LaneGraph::new(&graph), &[], 3, 0.5)
                .best(6);
            let (child, used) = breeder.cross(&graph, &parents.iter().rev().collect::<Vec<_>>(), 0);
            assert!(used >= 2 && child.energy <= parents[6 - used].energy);
            improved += usize::from(child.energy < parents[0].energy);
        }
        assert!(improved > 15, "{improved}");
    }
}
