//! A population of states of a spin graph, reheated and blended in vector lanes, and recombined.
//!
//! When it stops improving, its best member joins the elite, and another starts afresh. Some instances
//! yield to many quick populations and some to a few thorough ones, so each sort gets half of the work.

mod lanes;
mod layout;
#[cfg(target_arch = "x86_64")]
mod narrow;
mod noise;
mod recombine;
mod sweep;

use vcsp_core::Rng;
use vcsp_core::domains::Point;
use vcsp_core::internal::SharedSort;

use super::{Effort, Engine, bits_of, point_of};
use crate::tuning::population::{
    BLEND, BLENDS, HOT, LONG_SWEEPS, LONGEST_WAIT, MANY_VERTICES, MOST_ELITE, MOST_PARENTS,
    MOST_SIZE, PATIENCE, QUICK_REHEAT_SWEEPS, QUICK_SIZE, QUICK_SWEEPS, REHEAT,
};
pub use lanes::LaneGraph;
use noise::LANES;
use recombine::{Breeder, Member};
use vcsp_search::internal::SpinGraph;

const QUICK: Plan = Plan {
    size: QUICK_SIZE,
    sweeps: QUICK_SWEEPS,
    reheat_sweeps: QUICK_REHEAT_SWEEPS,
};
/// A population's states may take this many bytes.
const MOST_BYTES: usize = 1 << 25;

#[derive(Clone, Copy, PartialEq)]
struct Plan {
    size: usize,
    sweeps: u64,
    reheat_sweeps: u64,
}

impl Plan {
    fn more_thorough(self, most_size: usize) -> Self {
        if self.sweeps < LONG_SWEEPS {
            return Self {
                size: 4,
                sweeps: 3 * self.sweeps,
                reheat_sweeps: 2 * self.reheat_sweeps,
            };
        }
        Self {
            size: (2 * self.size).min(most_size).max(4),
            sweeps: (self.sweeps * 3 / 2).min(1 << 20),
            reheat_sweeps: (self.reheat_sweeps * 5 / 4).min(1 << 18),
        }
    }
}

/// The search.
pub struct Population<'a> {
    graph: &'a SpinGraph<i64>,
    lane_graph: &'a LaneGraph,
    rng: Rng,
    members: Vec<Member>,
    elite: Vec<Member>,
    guest: Option<Vec<bool>>,
    best: Option<Member>,
    is_best_new: bool,
    plan: Plan,
    thorough: Plan,
    /// The work of the quick populations, less that of the thorough ones.
    balance: i64,
    /// The length of the next short anneal, while there are any to do.
    warm_up_sweeps: u64,
    parents: usize,
    stale: usize,
    least_total: i128,
}

impl<'a> Population<'a> {
    /// A search of a graph with at least one edge.
    pub fn new(graph: &'a SpinGraph<i64>, lane_graph: &'a LaneGraph, rng: Rng) -> Self {
        Self {
            graph,
            lane_graph,
            rng,
            members: Vec::new(),
            elite: Vec::new(),
            guest: None,
            best: None,
            is_best_new: false,
            plan: QUICK,
            thorough: QUICK,
            balance: 0,
            warm_up_sweeps: (LONGEST_WAIT / lane_graph.sweep_work().max(1)).max(8),
            parents: MOST_PARENTS,
            stale: 0,
            least_total: i128::MAX,
        }
    }

    fn see(&mut self, member: &Member) {
        if self
            .best
            .as_ref()
            .is_none_or(|best| member.energy < best.energy)
        {
            self.best = Some(member.clone());
            self.is_best_new = true;
        }
    }

    fn affordable_sweeps(&self, breeder: &Breeder) -> u64 {
        let left = breeder.effort.left.saturating_sub(breeder.effort.spent);
        (left / self.lane_graph.sweep_work().max(1) / 2).max(8)
    }

    fn create_founders(&mut self, breeder: &mut Breeder) {
        let affordable = self.affordable_sweeps(breeder);
        let is_warm_up = self.warm_up_sweeps < self.plan.sweeps.min(affordable) / 2;
        let sweeps = if is_warm_up {
            self.warm_up_sweeps
        } else {
            self.plan.sweeps.min(affordable)
        };
        self.warm_up_sweeps = if is_warm_up { 4 * sweeps } else { u64::MAX };
        let batch = breeder.anneal(self.graph, self.lane_graph, &[], sweeps, HOT);
        let founders = batch.best(if is_warm_up {
            1
        } else {
            self.plan.size - self.members.len()
        });
        self.see(&founders[0]);
        if !is_warm_up {
            self.members.extend(founders);
            if self.elite.is_empty() && self.graph.count >= MANY_VERTICES {
                self.cross_founders(breeder);
            }
        }
    }

    /// Gives a short time limit the gain of one crossing, without waiting for every worker's first anneal.
    /// The child does not join the population, which keeps its variety.
    fn cross_founders(&mut self, breeder: &mut Breeder) {
        if self.members.len() < 2 || breeder.effort.is_halted() {
            return;
        }
        let aside = &mut Breeder {
            rng: &mut breeder.rng.clone(),
            effort: breeder.effort,
        };
        let parents: Vec<&Member> = self.members.iter().take(MOST_PARENTS).collect();
        let child = aside.cross(self.graph, &parents, 0).0;
        self.see(&child);
    }

    /// Crosses members with reheated copies of themselves.
    fn reheat(&mut self, breeder: &mut Breeder) {
        breeder.rng.shuffle(&mut self.members);
        let count = self.members.len().min(LANES);

        let batch = breeder.anneal(
            self.graph,
            self.lane_graph,
            &self.members[..count],
            self.plan.reheat_sweeps.min(self.affordable_sweeps(breeder)),
            REHEAT,
        );
        for index in 0..count {
            if !self.cross_with_lanes(index, &batch.dealt_to(index, count), breeder) {
                return;
            }
        }
    }

    /// Anneals random mixtures of two members, and crosses the results with the member that they are more like.
    ///
    /// A mixture can settle in a valley that neither member is in, which reheating and mating seldom reach.
    fn blend(&mut self, breeder: &mut Breeder) {
        let count = self.members.len();
        let pairs = [(); BLENDS].map(|()| {
            let one = breeder.rng.below(count);
            [one, (one + 1 + breeder.rng.below(count - 1)) % count]
        });
        let mixtures = pairs.map(|[one, other]| {
            self.members[one].mixed_with(&self.members[other], self.graph, breeder.rng)
        });
        let sweeps = self.plan.reheat_sweeps.min(self.affordable_sweeps(breeder));
        let batch = breeder.anneal(self.graph, self.lane_graph, &mixtures, sweeps, BLEND);
        for (index, [one, other]) in pairs.into_iter().enumerate() {
            let mut results = batch.dealt_to(index, BLENDS);
            results.shared_sort_by_key(|result| result.energy);
            let nearer = std::cmp::max_by_key(one, other, |&member| {
                self.members[member].overlap(&results[0]).abs()
            });
            if !self.cross_with_lanes(nearer, &results, breeder) {
                return;
            }
        }
    }

    /// Replaces a member by its child with some annealed states. Returns whether there is effort for more.
    fn cross_with_lanes(
        &mut self,
        index: usize,
        annealed: &[Member],
        breeder: &mut Breeder,
    ) -> bool {
        let parents: Vec<&Member> = [&self.members[index]].into_iter().chain(annealed).collect();
        let child = breeder.cross(self.graph, &parents, 0).0;
        self.see(&child);
        self.members[index] = child;
        !breeder.effort.is_halted() && breeder.effort.spent <= breeder.effort.left
    }

    /// Crosses random members. The child replaces the parent that it is most like, which keeps variety.
    fn mate(&mut self, breeder: &mut Breeder) {
        breeder.rng.shuffle(&mut self.members);
        let parents: Vec<&Member> = self
            .members
            .iter()
            .take(MOST_PARENTS.min(self.parents + 1))
            .collect();
        let (child, used) = breeder.cross(self.graph, &parents, 0);
        let nearest = (0..used)
            .max_by_key(|&index| parents[index].overlap(&child).abs())
            .unwrap_or(0);
        self.parents = used;
        self.see(&child);
        self.members[nearest] = child;
    }

    fn breed(&mut self, breeder: &mut Breeder) {
        self.reheat(breeder);
        if breeder.effort.spent <= breeder.effort.left && !breeder.effort.is_halted() {
            self.blend(breeder);
        }
        for _ in 0..(self.plan.size.ilog2() - 1).clamp(1, 4) {
            if breeder.effort.spent <= breeder.effort.left {
                self.mate(breeder);
            }
        }
        let energies = || self.members.iter().map(|member| member.energy);
        let total = energies().map(i128::from).sum();
        self.stale = if total < self.least_total {
            0
        } else {
            self.stale + 1
        };
        self.stale += usize::from(energies().min() == energies().max());
        self.least_total = self.least_total.min(total);
        if self.stale >= PATIENCE {
            self.retire(breeder);
        }
    }

    fn retire(&mut self, breeder: &mut Breeder) {
        self.elite
            .extend(self.members.drain(..).min_by_key(|member| member.energy));
        self.elite.shared_sort_by_key(|member| member.energy);
        self.elite.truncate(MOST_ELITE);
        let child = breeder.merge(self.graph, self.elite.clone(), 0);
        self.see(&child);
        self.plan = QUICK;
        if self.balance >= 0 {
            self.thorough = self
                .thorough
                .more_thorough(MOST_SIZE.min(MOST_BYTES / self.graph.count));
            self.plan = self.thorough;
        }
        (self.stale, self.least_total) = (0, i128::MAX);
    }
}

impl Engine for Population<'_> {
    fn advance(&mut self, effort: &mut Effort) -> Option<Point> {
        let is_quick = self.plan == QUICK;
        let mut rng = self.rng.clone();
        let breeder = &mut Breeder {
            rng: &mut rng,
            effort,
        };
        if let Some(best) = &self.best
            && let Some(guest) = self.guest.take()
        {
            let child = breeder
                .cross(self.graph, &[best, &Member::new(self.graph, guest)], 0)
                .0;
            self.see(&child);
        } else if self.members.len() < self.plan.size {
            self.create_founders(breeder);
        } else {
            self.breed(breeder);
        }
        self.rng = rng;
        self.balance += if is_quick {
            effort.spent as i64
        } else {
            -(effort.spent as i64)
        };
        let best = self
            .best
            .as_ref()
            .filter(|_| std::mem::take(&mut self.is_best_new))?;
        Some(point_of(&best.state))
    }

    fn hear(&mut self, point: &Point) {
        self.guest = Some(bits_of(point));
    }

    fn sweeps(&self) -> u64 {
        self.thorough.sweeps
    }
}
