//! Bounds on the optimum, and the proof that meets them.
//!
//! Floats steer, but each bound and each prune rests on integers, or on the rounding bound in `certify`.

mod certify;
mod cycles;
mod kernels;
mod node;
mod relaxation;
mod subproblem;
mod tree;
mod triangles;

use vcsp_core::domains::Point;
use vcsp_core::internal::SharedSort;
use vcsp_core::num_bigint::BigInt;
use vcsp_core::petgraph::unionfind::UnionFind;
use vcsp_core::{Halt, Rng, Value};
use vcsp_search::internal::SpinGraph;

use crate::engines::{Effort, Engine, Outlook, bits_of, point_of};
use crate::presolve::Spins;
use node::Settings;
use relaxation::Relaxation;
use subproblem::Graph;
use tree::Tree;

/// The dense matrices of a part on more vertices than this would take too much memory.
const MOST_VERTICES: usize = 3000;

/// The parts of the reduced graph share at most its busiest vertex, so each is solved on its own.
struct Part {
    /// The shared vertex comes first.
    vertices: Vec<u32>,
    edges: Vec<u32>,
    cheap_bound: BigInt,
    tree: Option<Tree>,
}

pub struct Prover<'a> {
    spins: &'a Spins,
    /// Smallest first.
    parts: Vec<Part>,
    seed: u64,
    /// The best state that is known.
    state: Vec<bool>,
    /// How many nodes are visited at once.
    pub width: usize,
    /// A penalty model's feasible states differ by too little for its relaxation to tell, however near a proof looks.
    pub has_penalties: bool,
}

impl<'a> Prover<'a> {
    /// Spends up to about `work` on a cheap bound.
    pub fn new(spins: &'a Spins, seed: u64, work: u64, halt: &Halt) -> Self {
        let (graph, shift) = spins.rounded_down();
        let mut degrees = vec![0u32; graph.count];
        for end in graph.edges.iter().flat_map(|edge| edge.0) {
            degrees[end as usize] += 1;
        }
        let hub = (0..graph.count as u32)
            .max_by_key(|&vertex| degrees[vertex as usize])
            .unwrap_or(0);
        let mut sets = UnionFind::<u32>::new(graph.count);
        for &([i, j], _) in graph.edges.iter().filter(|edge| !edge.0.contains(&hub)) {
            _ = sets.union(i, j);
        }
        let roots = sets.into_labeling();
        let mut numbers = vec![usize::MAX; graph.count];
        let mut parts: Vec<Part> = Vec::new();
        for (vertex, &root) in (0..).zip(&roots).filter(|(vertex, _)| *vertex != hub) {
            if numbers[root as usize] == usize::MAX {
                numbers[root as usize] = parts.len();
                parts.push(Part {
                    vertices: vec![hub],
                    edges: Vec::new(),
                    cheap_bound: 0.into(),
                    tree: None,
                });
            }
            parts[numbers[root as usize]].vertices.push(vertex);
        }
        let bounds = cycles::lower_bounds(&graph, work as usize / 6, halt);
        for (edge, &([i, j], _)) in (0..).zip(&graph.edges) {
            parts[numbers[roots[if i == hub { j } else { i } as usize] as usize]]
                .edges
                .push(edge);
        }
        for part in &mut parts {
            // Each rounded weight is out by less than one.
            let error = if shift == 0 {
                0
            } else {
                part.edges.len() as i64
            };
            part.cheap_bound = BigInt::from(
                part.edges
                    .iter()
                    .map(|&edge| bounds[edge as usize])
                    .sum::<i64>()
                    - error,
            ) << shift;
        }
        parts.shared_sort_by_key(|part| part.vertices.len());
        Self {
            spins,
            parts,
            seed,
            state: vec![false; graph.count],
            width: 1,
            has_penalties: false,
        }
    }

    fn value_bound(&self) -> Value {
        let least = |part: &Part| {
            part.tree
                .iter()
                .map(Tree::least_energy)
                .fold(part.cheap_bound.clone(), BigInt::max)
        };
        self.spins.value_bound(&self.parts.iter().map(least).sum())
    }

    fn next_part(&self) -> Option<usize> {
        let is_proved = |part: &Part| {
            part.tree
                .as_ref()
                .is_some_and(|tree| tree.is_proved() || tree.incumbent.energy <= part.cheap_bound)
        };
        self.parts
            .iter()
            .position(|part| !is_proved(part))
            .filter(|&part| self.parts[part].vertices.len() <= MOST_VERTICES)
    }

    /// The least work that would give the next part a semidefinite bound, or `None` if there is nothing to do.
    fn work_to_start(&self) -> Option<u64> {
        let part = &self.parts[self.next_part()?];
        let size = part.vertices.len();
        Some(if part.tree.is_some() {
            0
        } else {
            5 * Relaxation::round_work(size, 0) + size.pow(3) as u64 / 10
        })
    }

    /// A hopeful guess at the work that the next part's proof still needs.
    fn work_to_go(&self) -> f64 {
        match self.next_part().map(|part| &self.parts[part].tree) {
            Some(Some(tree)) => tree.work_to_go(),
            // One part after another has been proved, so the next is worth a try.
            Some(None) if self.next_part() > Some(0) => {
                10.0 * self.work_to_start().unwrap_or(0) as f64
            }
            _ => f64::INFINITY,
        }
    }

    /// Works for about `quota`, starting from the best known state. Returns the work, and a state that is no worse.
    fn branch(&mut self, mut state: Vec<bool>, quota: u64, halt: &Halt) -> (u64, Vec<bool>) {
        let mut work = 0;
        while let Some(index) = self
            .next_part()
            .filter(|_| work < quota && halt.check().is_ok())
        {
            let part = &mut self.parts[index];
            let own: Vec<bool> = part
                .vertices
                .iter()
                .map(|&vertex| state[vertex as usize])
                .collect();
            work += 1000 + 30 * part.edges.len() as u64;
            let mut tree = part.tree.take().unwrap_or_else(|| {
                Tree::new(
                    part.graph(self.spins),
                    own.clone(),
                    Settings::default(),
                    Rng::new(self.seed, index as u64),
                )
            });
            tree.hear(own);
            let before = tree.work;
            tree.advance(quota.saturating_sub(work).max(1), self.width, halt);
            work += tree.work - before;
            part.tree = Some(tree);
        }
        for part in &self.parts {
            if let Some(tree) = &part.tree {
                let is_negated = tree.incumbent.state[0] != state[part.vertices[0] as usize];
                for (&vertex, &spin) in part.vertices.iter().zip(&tree.incumbent.state) {
                    state[vertex as usize] = spin != is_negated;
                }
            }
        }
        (work, state)
    }
}

impl Engine for Prover<'_> {
    fn advance(&mut self, effort: &mut Effort) -> Option<Point> {
        let (work, state) = self.branch(self.state.clone(), effort.turn, effort.halt);
        effort.spent += work;
        let is_new = state != self.state;
        self.state = state;
        is_new.then(|| point_of(&self.state))
    }

    fn hear(&mut self, point: &Point) {
        self.state = bits_of(point);
    }

    fn bound(&self) -> Option<Value> {
        Some(self.value_bound())
    }

    fn outlook(&self) -> Outlook {
        self.work_to_start()
            .map_or(Outlook::Done, |work_to_start| Outlook::Proving {
                work_to_start,
                work_to_go: if self.has_penalties {
                    f64::INFINITY
                } else {
                    self.work_to_go()
                },
            })
    }
}

impl Part {
    fn graph(&self, spins: &Spins) -> Graph {
        let local = |vertex: u32| {
            self.vertices[1..]
                .binary_search(&vertex)
                .map_or(0, |place| place as u32 + 1)
        };
        let edges = self.edges.iter().map(|&edge| {
            (
                spins.steering.edges[edge as usize].0.map(local),
                spins.weight(edge as usize),
            )
        });
        Graph::new(
            SpinGraph {
                count: self.vertices.len(),
                edges: edges.collect(),
            },
            spins.step(),
        )
    }
}
