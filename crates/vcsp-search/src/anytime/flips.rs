//! Annealing by single flips, at temperatures set by the losses of flips at local optima.
//!
//! In a penalty model the weights are huge and nearly cancel, so their spread says nothing about the
//! temperature at which it freezes. The losses do.

use vcsp_core::Rng;

use super::cooling::{Cooling, Noise, quantile};
use super::quadratic::{CHUNK, Quadratic, State};
use super::record::Record;
use super::{Effort, Method};
use crate::kernels::vector::{Arch, Kernel, bit_for_each, dispatch};

/// Which temperatures a schedule covers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Range {
    /// Just where the smallest losses freeze. Calibrated on `col250` and `mis_rb45`.
    Narrow,
    /// From the typical loss down, for weights of many sizes. Its constants are not calibrated.
    Wide,
}

/// The search.
pub struct Flips<'a> {
    state: State<'a>,
    record: Record<i64>,
    range: Range,
    /// `None` until a first local optimum has given the temperatures.
    cooling: Option<Cooling>,
    noise: Noise,
    rng: Rng,
    arch: Arch,
}

impl<'a> Flips<'a> {
    /// A search from all zeros.
    pub fn new(model: &'a Quadratic, range: Range, mut rng: Rng) -> Self {
        let state = State::zeros(model);
        Self {
            record: Record::new(&state.bits, 0),
            state,
            range,
            cooling: None,
            noise: Noise::new(&mut rng),
            rng,
            arch: Arch::new(),
        }
    }

    fn sweep(&mut self, temperature: f64) -> u64 {
        dispatch(self.arch, Sweep(self, temperature as f32));
        std::mem::take(&mut self.state.work) + 20 + self.state.bits.len() as u64 / 6
    }

    fn calibrate(&mut self, effort: &mut Effort) -> Cooling {
        const MOST_SWEEPS: usize = 12;
        const MOST_LOSSES: usize = 1 << 14;
        let count = self.state.count();
        let mut losses = Vec::new();
        for optimum in 0..(MOST_LOSSES / count.max(1)).clamp(1, 4) {
            // All zeros is itself a peak of many instances, and not a typical one.
            for variable in 0..count {
                if (self.state.bits[variable] || (optimum == 0 && self.state.gain(variable) <= 0))
                    && self.rng.coin()
                {
                    self.state.flip(variable);
                    self.record
                        .flipped(variable, &self.state.bits, self.state.fitness);
                }
            }
            for _ in 0..MOST_SWEEPS {
                let before = self.state.fitness;
                effort.spent += self.sweep(0.0);
                if self.state.fitness == before || effort.is_halted() {
                    break;
                }
            }
            let sample = (0..count).step_by(1 + count / MOST_LOSSES);
            losses.extend(
                sample
                    .map(|variable| -self.state.gain(variable) as f64)
                    .filter(|&loss| loss > 0.0),
            );
        }
        match self.range {
            Range::Narrow => {
                let hot = 0.3 * quantile(&mut losses, 0.01);
                Cooling::new(hot, hot / 3.0, 64)
            }
            Range::Wide => {
                let hot = 0.4 * quantile(&mut losses, 0.5);
                Cooling::new(hot, (0.15 * quantile(&mut losses, 0.05)).min(hot / 8.0), 16)
            }
        }
    }
}

impl Method for Flips<'_> {
    fn step(&mut self, effort: &mut Effort) -> Option<Vec<bool>> {
        let mut cooling = self
            .cooling
            .take()
            .unwrap_or_else(|| self.calibrate(effort));
        while effort.goes_on(self.state.model.terms.size())
            && (self.state.count() < 1 << 14 || !effort.is_halted())
        {
            let work = self.sweep(cooling.temperature());
            effort.spent += work;
            if cooling.advance(work, effort.left.saturating_sub(effort.spent)) {
                effort.spent += self.sweep(0.0) + self.sweep(0.0);
            }
        }
        self.cooling = Some(cooling);
        let mut best = self.record.take_if_new()?;
        best.truncate(self.state.count());
        Some(best)
    }

    fn sweeps(&self) -> u64 {
        self.cooling.as_ref().map_or(0, |cooling| cooling.length)
    }
}

struct Sweep<'a, 'b>(&'a mut Flips<'b>, f32);

impl Kernel for Sweep<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn run(self) {
        let Self(
            Flips {
                state,
                record,
                noise,
                rng,
                ..
            },
            temperature,
        ) = self;
        let count = state.count();
        for block in (0..count).step_by(Noise::RUN) {
            for (first, variates) in (block..count)
                .step_by(CHUNK)
                .zip(noise.run(rng).as_chunks::<CHUNK>().0)
            {
                let mut waiting = u64::MAX >> (CHUNK - CHUNK.min(count - first));
                while waiting != 0 {
                    let fields = &state.fields.get().as_chunks::<CHUNK>().0[first / CHUNK];
                    let bits = &state.bits.as_chunks::<CHUNK>().0[first / CHUNK];
                    let loss = |k: usize| if bits[k] { fields[k] } else { -fields[k] };
                    let accepted =
                        waiting & bit_for_each(|k| loss(k) as f32 <= temperature * variates[k]);
                    if accepted == 0 {
                        break;
                    }
                    waiting &= !(accepted ^ (accepted - 1));
                    let variable = first + accepted.trailing_zeros() as usize;
                    state.flip(variable);
                    record.flipped(variable, &state.bits, state.fitness);
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use vcsp_core::internal::Model;
    use vcsp_core::{Assignment, at_width};

    use super::*;
    use crate::kernels::vector::available;

    #[test]
    fn every_instruction_set_matches_one_proposal_at_a_time() {
        for seed in 0..40 {
            let instance = vcsp_core::testing::sample(seed, 10, 2).0;
            let model = at_width!(AnyModel, instance.model(), model => match model {
                Model::Terms(terms) => Quadratic::new(terms, false),
                Model::Table(_) => unreachable!(),
            });
            for arch in available() {
                let mut flips = Flips::new(&model, Range::Wide, Rng::new(seed, 0));
                flips.arch = arch;
                let mut rng = flips.rng.clone();
                let mut plain = Assignment::zeros(instance.variable_count());
                for _ in 0..6 {
                    flips.sweep(2.0);
                    for (variable, variate) in (0..plain.len()).zip(flips.noise.run(&mut rng)) {
                        let before = model.terms.fitness(&plain);
                        plain.flip(variable);
                        if (before - model.terms.fitness(&plain)) as f32 > 2.0 * variate {
                            plain.flip(variable);
                        }
                    }
                    assert_eq!(&flips.state.bits[..plain.len()], plain.bits());
                    assert_eq!(flips.state.fitness, i64::from(model.terms.fitness(&plain)));
                }
            }
        }
    }
}
