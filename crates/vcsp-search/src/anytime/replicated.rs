//! Batches of plain annealing runs of growing length, each recombined with the best so far. Any arity.

use vcsp_core::{Assignment, Instance, Rng};

use super::{Effort, Method};
use crate::anneal::{AnnealOptions, Solution, anneal, improve_by};

const RUNS: usize = 32;
/// Past this, batches are repeated and not lengthened. Checked only on `wms3_1000`.
const MOST_SWEEPS: u64 = 1 << 14;
/// How many of a batch's best runs are recombined with the best so far, and how many at a time.
const RECOMBINED: usize = 8;
const AT_A_TIME: usize = 2;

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

impl Method for Replicated<'_> {
    fn step(&mut self, effort: &mut Effort) -> Option<Vec<bool>> {
        let sweep_work = 20 + 3 * self.size / 2;
        self.sweeps = (2 * self.sweeps)
            .min(MOST_SWEEPS)
            .min(effort.left / sweep_work * 4 / 5)
            .max(8);
        // Each run ends with a climb, which on a large instance costs more than a short schedule.
        let runs = if self.size > 1 << 18 { 2 } else { RUNS };
        let options = AnnealOptions {
            seed: self.rng.next_u64(),
            runs: Some(runs),
            sweeps: Some(self.sweeps),
            target: None,
            halt: effort.halt.clone(),
        };
        effort.spent += self.sweeps * sweep_work + runs as u64 * (20_000 + 30 * self.size);
        let sense = self.instance.sense();
        let mut runs = anneal(self.instance, &options, None).ok()?.runs;
        runs.sort_by(|a, b| {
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
        is_new.then(|| best.assignment.bits().to_vec())
    }

    fn hear(&mut self, state: &[bool]) {
        self.guests = vec![state.iter().copied().collect()];
    }

    fn sweeps(&self) -> u64 {
        self.sweeps
    }
}
