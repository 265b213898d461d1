//! Annealing 32 states of a spin graph at once: a word holds one vertex's spin in each.
//!
//! Fields are 16 bits. Vertices whose weights are on very different scales are annealed in stages, the
//! heaviest first, each at its own precision and temperatures.

use vcsp_core::Rng;
use vcsp_core::internal::SharedSort;

use super::layout::lay_out;
use super::noise::LANES;
use super::sweep::Stage;
use crate::engines::Effort;
use crate::engines::annealer::quantile;
use crate::tuning::population::COLD;
use vcsp_search::internal::SpinGraph;
use vcsp_search::internal::{Arch, Kernel, dispatch, lanewise};

/// A stage's typical spread is scaled to within this range, as high as its heaviest vertex allows.
const LEAST_SPREAD: f64 = 64.0;
const MOST_SPREAD: f64 = 1024.0;
const MOST_FIELD: f64 = 30_000.0;
const MOST_STAGES: usize = 12;

/// A graph, laid out for annealing.
pub struct LaneGraph {
    stages: Vec<Stage>,
    count: usize,
    arch: Arch,
}

impl LaneGraph {
    /// Lays a graph out.
    pub fn new(graph: &SpinGraph<i64>) -> Self {
        let (starts, lists) = graph.adjacency();
        let edges = |vertex: u32| {
            lists[starts[vertex as usize] as usize..starts[vertex as usize + 1] as usize]
                .iter()
                .map(|&[other, edge]| (other, graph.edges[edge as usize].1 as f64))
        };
        // The spread of each vertex's field, and the most that it can be.
        let mut scales = vec![[0.0f64; 2]; graph.count];
        for (ends, weight) in &graph.edges {
            for &end in ends {
                scales[end as usize][0] += (*weight as f64).powi(2);
                scales[end as usize][1] += weight.abs() as f64;
            }
        }
        for scale in &mut scales {
            scale[0] = scale[0].sqrt();
        }
        let mut stages = Vec::new();
        let mut waiting = vec![
            (0..graph.count as u32)
                .filter(|&vertex| scales[vertex as usize][0] > 0.0)
                .collect::<Vec<_>>(),
        ];
        while let Some(vertices) = waiting.pop().filter(|_| stages.len() < MOST_STAGES) {
            let mut spreads: Vec<f64> = vertices
                .iter()
                .map(|&vertex| scales[vertex as usize][0])
                .collect();
            let typical = quantile(&mut spreads, 0.5);
            let is_heavy = |&vertex: &u32| {
                scales[vertex as usize][1] * LEAST_SPREAD > MOST_FIELD * typical
                    && scales[vertex as usize][0] > typical
            };
            let (heavy, rest): (Vec<u32>, Vec<u32>) = vertices.into_iter().partition(is_heavy);
            let (light, active): (Vec<u32>, Vec<u32>) = rest
                .into_iter()
                .partition(|&vertex| 32.0 * scales[vertex as usize][0] < typical);
            // One heavy vertex can stay as it is, since flipping all spins changes nothing.
            let is_alone = stages.is_empty() && heavy.len() == 1;
            waiting.extend(
                [light, if is_alone { Vec::new() } else { heavy }]
                    .into_iter()
                    .filter(|vertices| !vertices.is_empty()),
            );
            let reach = active
                .iter()
                .map(|&vertex| scales[vertex as usize][1])
                .fold(typical, f64::max);
            let most_scale = (MOST_SPREAD / typical).min(MOST_FIELD / reach);
            let stage = lay_out(active, edges, most_scale, typical);
            stages.push((typical, stage));
        }
        stages.shared_sort_by(|a, b| b.0.total_cmp(&a.0));
        Self {
            stages: stages.into_iter().map(|(_, stage)| stage).collect(),
            count: graph.count,
            arch: Arch::new(),
        }
    }

    /// The work of one sweep.
    pub fn sweep_work(&self) -> u64 {
        let work: usize = self
            .stages
            .iter()
            .map(|stage| 10 + 2 * stage.vertices.len() + stage.edges.len() / 3)
            .sum();
        work as u64 * if self.count > 1 << 18 { 3 } else { 1 }
    }

    /// Cools linearly from `hot`, and then quenches. If halted, it goes straight to a last sweep.
    pub(super) fn anneal(
        &self,
        words: &mut [u32],
        sweeps: u64,
        hot: f64,
        rng: &mut Rng,
        effort: &mut Effort,
    ) {
        let quench = 5 + sweeps / 50;
        let between_checks = 1 + (1 << 18) / self.sweep_work().max(1);
        for stage in &self.stages {
            let cooling =
                (0..sweeps).map(|sweep| hot + (COLD - hot) * sweep as f64 / sweeps as f64);
            let quenching =
                (1..quench).map(|sweep| 0.8 * COLD * (1.0 - sweep as f64 / quench as f64));
            for (sweep, temperature) in (1u64..).zip(cooling.chain(quenching)) {
                if sweep.is_multiple_of(between_checks) && effort.is_halted() {
                    break;
                }
                stage.sweep(self.arch, words, temperature, rng.next_u64());
            }
            stage.sweep(self.arch, words, 0.0, 0);
        }
        effort.spent += (sweeps + quench) * self.sweep_work();
    }
}

/// The energy of each lane's state.
pub fn energies(graph: &SpinGraph<i64>, words: &[u32]) -> [i64; LANES] {
    struct Energies<'a>(&'a SpinGraph<i64>, &'a [u32]);

    impl Kernel for Energies<'_> {
        type Output = [i64; LANES];

        #[inline(always)]
        fn run(self) -> Self::Output {
            let mut total = 0;
            let mut cut = [0; LANES];
            for &([i, j], weight) in &self.0.edges {
                let differing = u64::from(self.1[i as usize] ^ self.1[j as usize]);
                total += weight;
                cut = lanewise(|k| cut[k] + if differing & (1 << k) != 0 { weight } else { 0 });
            }
            lanewise(|k| total - 2 * cut[k])
        }
    }

    dispatch(Arch::new(), Energies(graph, words))
}

#[cfg(test)]
mod tests {
    use super::*;
    use vcsp_search::internal::available;

    #[test]
    fn every_instruction_set_sweeps_alike_and_a_cold_sweep_never_loses() {
        // The larger has fields of 8 bits too, at all but its hubs.
        for count in [79, 900] {
            sweeps_alike(count);
        }
    }

    fn sweeps_alike(count: usize) {
        let mut rng = Rng::new(0, 0);
        let edges: Vec<_> = (0..4 * count)
            .map(|k| {
                let one = 20 + k % (count - 20);
                let others = if k < count / 2 { 20 } else { count - 1 };
                let other = rng.below(others);
                (
                    [one as u32, (other + usize::from(other >= one)) as u32],
                    [-2, -1, 1, 2][rng.below(4)],
                )
            })
            .collect();
        let graph = SpinGraph::merged(count, &edges);
        let stage = &LaneGraph::new(&graph).stages[0];
        #[cfg(target_arch = "x86_64")]
        assert_eq!(
            (1..stage.vertices.len()).contains(&stage.narrow.vertex_count),
            count > 79
        );
        let start: Vec<u32> = (0..count).map(|_| rng.next_u64() as u32).collect();
        let swept = |arch| {
            let mut words = start.clone();
            for seed in 0..5 {
                stage.sweep(arch, &mut words, 0.4, seed);
            }
            words
        };
        let mut words = swept(Arch::Scalar);
        assert!(available().into_iter().all(|arch| swept(arch) == words));
        let before = energies(&graph, &words);
        stage.sweep(Arch::new(), &mut words, 0.0, 0);
        for (lane, after) in energies(&graph, &words).into_iter().enumerate() {
            let state: Vec<bool> = words.iter().map(|word| word >> lane & 1 == 1).collect();
            assert!(after == graph.energy(&state) && after <= before[lane]);
        }
    }
}
