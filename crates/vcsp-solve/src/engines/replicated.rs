//! Batches of plain annealing runs of growing length, each recombined with the best so far. Any arity.

use vcsp_core::internal::SharedSort;
use vcsp_core::{Assignment, Instance, Rng};

use vcsp_core::domains::Point;
use vcsp_search::internal::improve_by;
use vcsp_search::{AnnealOptions, Solution, anneal};

use super::{Effort, Engine};
use crate::tuning::batches::{AT_A_TIME, MOST_SWEEPS, RECOMBINED, RUNS};

/// The search.
pub struct Replicated<'a> {
    instance: &'a Instance,
    size: u64,
    sweeps: u64,
    best: Option<Solution>,
    guests: Vec<Assignment>,
    rng: Rng,
}

impl<'a> Replicated<'a> {
    /// `size` is the instance's variables and literals together.
    pub fn new(instance: &'a Instance, size: usize, rng: Rng) -> Self {
        Self {
            instance,
            size: size as u64,
            sweeps: 8,
            best: None,
            guests: Vec::new(),
            rng,
        }
    }
}

impl Engine for Replicated<'_> {
    fn advance(&mut self, effort: &mut Effort) -> Option<Point> {
        let sweep_work = 20 + 3 * self.size / 2;
        self.sweeps = (2 * self.sweeps)
            .min(MOST_SWEEPS)
            .min(effort.left / sweep_work * 4 / 5)
            .max(8);
        // Each run ends with a climb, which on a large instance costs more than a short schedule.
        let runs = if self.size > 1 << 18 { 2 } else { RUNS };
        let mut options = AnnealOptions::default();
        options.seed = self.rng.next_u64();
        options.runs = Some(runs);
        options.sweeps = Some(self.sweeps);
        options.halt = effort.halt.clone();
        effort.spent += self.sweeps * sweep_work + runs as u64 * (20_000 + 30 * self.size);
        let sense = self.instance.sense();
        let mut runs = anneal(self.instance, &options, None).ok()?.runs;
        runs.shared_sort_by(|a, b| {
            sense
                .prefers(&b.value, &a.value)
                .cmp(&sense.prefers(&a.value, &b.value))
        });
        let before = self.best.clone();
        let mut best = match self.best.take() {
            Some(best) if !sense.prefers(&runs[0].value, &best.value) => best,
            old => {
                self.guests.extend(old.map(|old| old.assignment));
                runs.remove(0)
            }
        };
        let guests = std::mem::take(&mut self.guests);
        let mates: Vec<&Assignment> = guests
            .iter()
            .chain(runs.iter().take(RECOMBINED).map(|run| &run.assignment))
            .collect();
        let affordable = guests.len() + self.sweeps as usize / 256;
        for mates in mates.chunks(AT_A_TIME).take(affordable) {
            if !effort.is_halted() {
                best = improve_by(self.instance, &best, mates, effort.halt).ok()?;
                effort.spent += 300 * self.size;
            }
        }
        let is_new = before.is_none_or(|before| before.value != best.value);
        let best = self.best.insert(best);
        is_new.then(|| Point::from(&best.assignment))
    }

    fn hear(&mut self, point: &Point) {
        self.guests = Vec::from_iter(point.to_bits());
    }

    fn sweeps(&self) -> u64 {
        self.sweeps
    }
}
