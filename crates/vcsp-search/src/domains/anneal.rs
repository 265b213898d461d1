//! Annealing a sum of cost tables for `solve`, by whole schedules of growing length.
//!
//! Each variable in turn draws a value with a chance that grows with its score (a heat bath).

use vcsp_core::domains::{DomainInstance, MAX_VALUES, Point};
use vcsp_core::internal::{Costs, DomainModel, DomainPosition};
use vcsp_core::{Error, Rng, Weight};

use crate::anytime::Effort;
use crate::anytime::cooling::{Cooling, quantile};
use crate::rules::queues::GainScale;

const FIRST_SWEEPS: u64 = 16;
const VARIATES: usize = 4096;

/// The search. It keeps the best point that it has seen at the end of a sweep.
pub struct DomainAnnealer<'a, W> {
    position: DomainPosition<'a, W>,
    costs: &'a Costs<W>,
    cooling: Cooling,
    noise: Vec<f64>,
    scale: GainScale,
    rng: Rng,
    best: (W, Point),
}

impl<'a, W: Weight> DomainAnnealer<'a, W> {
    /// A search from `start`. `heat` from 0 to 1 says how large a share of the losses at a peak its first sweeps accept.
    ///
    /// # Errors
    /// If the start does not fit, or the instance is a table of measurements.
    pub fn new(
        instance: &'a DomainInstance,
        model: &'a DomainModel<W>,
        start: Point,
        heat: f64,
        mut rng: Rng,
        effort: &mut Effort,
    ) -> Result<Self, Error> {
        let DomainModel::Costs(costs) = model else {
            return Err(Error::Unconvertible(
                "a table of measurements is not annealed",
            ));
        };
        let position = DomainPosition::new(instance, model, start)?;
        let (scale, best) = (
            GainScale::up_to(position.gain_bound()),
            (position.fitness().clone(), position.point().clone()),
        );
        let mut annealer = Self {
            position,
            costs,
            cooling: Cooling::new(1.0, 1.0, 1),
            noise: gumbel_noise(&mut rng),
            scale,
            rng,
            best,
        };
        annealer.climb(effort);
        let position = &annealer.position;
        let least_loss = |variable| {
            position
                .reach(variable)
                .filter_map(|value| position.gain(variable, value))
                .filter(W::is_negative)
                .max()
        };
        let mut losses: Vec<f64> = (0..instance.variables().len())
            .filter_map(least_loss)
            .map(|gain| scale.weight(&-gain))
            .collect();
        let (hot, cold) = (
            quantile(&mut losses, heat),
            quantile(&mut losses, 0.1) / 6.0,
        );
        annealer.cooling = Cooling::new(hot.max(cold), cold, FIRST_SWEEPS);
        Ok(annealer)
    }

    /// The best point so far.
    pub fn best(&self) -> &Point {
        &self.best.1
    }

    /// The length of its latest schedule.
    pub fn sweeps(&self) -> u64 {
        self.cooling.length
    }

    /// One schedule of this many sweeps, and then a climb. Returns the best point seen.
    pub fn run_once(mut self, sweeps: u64, effort: &mut Effort) -> Point {
        self.cooling.restart(sweeps);
        let halt = effort.halt;
        for _ in (0..sweeps).take_while(|_| halt.check().is_ok()) {
            self.sweep(self.cooling.temperature(), effort);
            self.cooling.advance(1, 0);
        }
        self.climb(effort);
        self.best.1
    }

    /// Sweeps until `quota` is spent, or it is halted.
    pub fn work(&mut self, quota: u64, effort: &mut Effort) {
        while effort.spent < quota && !effort.is_halted() {
            let before = effort.spent;
            // A small instance's sweep is too short to be worth a look at the clock.
            while effort.spent < quota.min(before + 100_000) {
                let began = effort.spent;
                self.sweep(self.cooling.temperature(), effort);
                if self.cooling.advance(
                    effort.spent - began,
                    effort.left.saturating_sub(effort.spent),
                ) {
                    self.climb(effort);
                }
            }
        }
    }

    fn climb(&mut self, effort: &mut Effort) {
        // Ascents can be exponentially long, so this one is cut short.
        for _ in 0..100 {
            if self.position.is_peak() || effort.is_halted() {
                break;
            }
            self.sweep(0.0, effort);
        }
    }

    fn sweep(&mut self, temperature: f64, effort: &mut Effort) {
        let variables = self.position.variables;
        effort.spent += 10 + 3 * variables.slot_count() as u64;
        for variable in 0..variables.len() {
            // The value with the greatest score plus Gumbel noise is a draw from the heat bath.
            let noise = &self.noise[self.rng.next_u64() as usize % VARIATES..];
            let own = self.position.point()[variable];
            let mut chosen = (temperature * noise[usize::from(own)], own);
            for value in variables.values(variable) {
                let Some(gain) = self.position.gain(variable, value) else {
                    continue;
                };
                let score = self.scale.signed(&gain) + temperature * noise[usize::from(value)];
                if score > chosen.0 {
                    chosen = (score, value);
                }
            }
            if chosen.1 != own {
                self.position.apply(variable, chosen.1);
                let listed = self
                    .costs
                    .listed_with(variable)
                    .map(|table| 4 * table.scope.len() * table.scope.len())
                    .sum::<usize>();
                effort.spent += (10
                    + variables.size(variable) * (3 * self.position.changed().len() + listed))
                    as u64;
            }
        }
        if *self.position.fitness() > self.best.0 {
            self.best = (
                self.position.fitness().clone(),
                self.position.point().clone(),
            );
        }
    }
}

/// Gumbel variates in a random order, with room to read one for each value from any of the first `VARIATES`.
fn gumbel_noise(rng: &mut Rng) -> Vec<f64> {
    let count = VARIATES + MAX_VALUES;
    let mut variates: Vec<f64> = (0..count)
        .map(|k| -libm::log(-libm::log((k as f64 + 0.5) / count as f64)))
        .collect();
    rng.shuffle(&mut variates);
    variates
}
