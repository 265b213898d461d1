//! Metropolis sweeps over many runs at once, one in each vector lane.
//!
//! A flip is accepted when its loss is at most the temperature times an exponential variate, which
//! is the Metropolis rule without an `exp`. Each run draws a table of variates from its own stream,
//! and all read their tables at the same random offsets. Lanes never mix, so a run's result does not
//! depend on how many share its vector.

use std::sync::LazyLock;

use vcsp_core::internal::Terms;
use vcsp_core::{Assignment, Rng, TermKind};

use crate::vector::{Aligned, Arch, Kernel, Lane, dispatch};

const VARIATES: usize = 1024;
/// How many variables take consecutive variates before the offset is drawn again.
const BLOCK: usize = 128;
const VARIATE_BITS: u32 = 13;

/// The exponential distribution's quantiles, in fixed point. The largest is under 8.
static QUANTILES: LazyLock<Vec<u16>> = LazyLock::new(|| {
    let quantile = |k| -libm::log((k as f64 + 0.5) / VARIATES as f64);
    (0..VARIATES)
        .map(|k| (quantile(k) * f64::from(1 << VARIATE_BITS)) as u16)
        .collect()
});

/// Runs that sweep together.
pub(super) trait Batch {
    fn sweep(&mut self, temperature: f64);

    fn assignment(&self, lane: usize) -> Assignment;
}

/// The runs from `first_run` on, in 1, 16 or 32 lanes.
pub(super) fn batch<'a>(
    terms: &'a Terms<i32>,
    is_narrow: bool,
    lanes: usize,
    seed: u64,
    first_run: usize,
    arch: Arch,
) -> Box<dyn Batch + 'a> {
    macro_rules! boxed {
        ($lane:ty, $lanes:literal) => {
            Box::new(Replicas::<$lane, $lanes>::new(terms, seed, first_run, arch))
        };
    }
    match (is_narrow, lanes) {
        (true, 1) => boxed!(i16, 1),
        (true, 16) => boxed!(i16, 16),
        (true, _) => boxed!(i16, 32),
        (false, 1) => boxed!(i32, 1),
        (false, 16) => boxed!(i32, 16),
        (false, _) => boxed!(i32, 32),
    }
}

trait Thermal: Lane {
    type Temperature: Copy;

    fn temperature(temperature: f64) -> Self::Temperature;

    /// The greatest loss that this variate accepts.
    fn threshold(variate: u16, temperature: Self::Temperature) -> Self;
}

impl Thermal for i16 {
    type Temperature = u16;

    fn temperature(temperature: f64) -> u16 {
        (temperature * f64::from(1 << (16 - VARIATE_BITS))) as u16
    }

    #[inline(always)]
    fn threshold(variate: u16, temperature: u16) -> i16 {
        (((u32::from(variate) * u32::from(temperature)) >> 16) as u16).min(i16::MAX as u16) as i16
    }
}

impl Thermal for i32 {
    /// The whole part and the fraction, so that no product leaves 32 bits.
    type Temperature = [u32; 2];

    fn temperature(temperature: f64) -> [u32; 2] {
        let scaled =
            (temperature.min(f64::from(1 << 27)) * f64::from(1 << (16 - VARIATE_BITS))) as u32;
        [scaled >> 16, scaled & 0xffff]
    }

    #[inline(always)]
    fn threshold(variate: u16, [whole, fraction]: [u32; 2]) -> i32 {
        (u32::from(variate) * whole + ((u32::from(variate) * fraction) >> 16)) as i32
    }
}

struct Replicas<'a, L, const N: usize> {
    terms: &'a Terms<i32>,
    arch: Arch,
    offsets: Rng,
    variates: Aligned<u16>,
    /// For each variable, a mask of the lanes in which it is 1, then its field from unary and edges.
    states: Aligned<L>,
    /// For each higher term, how many of its literals are false.
    tallies: Aligned<L>,
}

impl<'a, L: Thermal, const N: usize> Replicas<'a, L, N> {
    fn new(terms: &'a Terms<i32>, seed: u64, first_run: usize, arch: Arch) -> Self {
        let count = terms.variable_count();
        let mut replicas = Self {
            terms,
            arch,
            offsets: Rng::new(seed, u64::MAX - 1),
            variates: Aligned::new((VARIATES + BLOCK) * N),
            states: Aligned::new(2 * count * N),
            tallies: Aligned::new(terms.higher().len() * N),
        };
        let mut rngs: [Rng; N] =
            std::array::from_fn(|lane| Rng::new(seed, (first_run + lane) as u64));
        for (lane, rng) in rngs.iter_mut().enumerate() {
            let mut shuffled = QUANTILES.clone();
            rng.shuffle(&mut shuffled);
            let rows = replicas.variates.get_mut().as_chunks_mut::<N>().0;
            rows.iter_mut()
                .zip(shuffled.iter().cycle())
                .for_each(|(row, &variate)| row[lane] = variate);
        }
        let mut view = replicas.view();
        view.fields
            .iter_mut()
            .zip(terms.unaries())
            .for_each(|(field, &unary)| *field = [L::of(unary.into()); N]);
        for (tally, term) in view.tallies.iter_mut().zip(terms.higher()) {
            *tally =
                [L::of(term.literals.iter().filter(|literal| literal.bit()).count() as i64); N];
        }
        for first in (0..count).step_by(64) {
            let words = rngs.each_mut().map(Rng::next_u64);
            for variable in first..count.min(first + 64) {
                view.flip::<true>(
                    variable,
                    &words.map(|word| L::mask(word >> (variable - first) & 1 == 1)),
                );
            }
        }
        replicas
    }

    #[inline(always)]
    fn view(&mut self) -> View<'_, L, N> {
        let (masks, fields) = self
            .states
            .get_mut()
            .as_chunks_mut()
            .0
            .split_at_mut(self.terms.variable_count());
        let (variates, tallies) = (
            self.variates.get().as_chunks().0,
            self.tallies.get_mut().as_chunks_mut().0,
        );
        View {
            terms: self.terms,
            offsets: &mut self.offsets,
            variates,
            masks,
            fields,
            tallies,
        }
    }
}

impl<L: Thermal, const N: usize> Batch for Replicas<'_, L, N> {
    fn sweep(&mut self, temperature: f64) {
        dispatch(self.arch, Sweep(self.view(), L::temperature(temperature)));
    }

    fn assignment(&self, lane: usize) -> Assignment {
        let masks = &self.states.get().as_chunks::<N>().0[..self.terms.variable_count()];
        masks
            .iter()
            .map(|mask| mask[lane] != L::default())
            .collect()
    }
}

struct View<'a, L, const N: usize> {
    terms: &'a Terms<i32>,
    offsets: &'a mut Rng,
    variates: &'a [[u16; N]],
    masks: &'a mut [[L; N]],
    fields: &'a mut [[L; N]],
    tallies: &'a mut [[L; N]],
}

struct Sweep<'a, L: Thermal, const N: usize>(View<'a, L, N>, L::Temperature);

impl<L: Thermal, const N: usize> Kernel for Sweep<'_, L, N> {
    type Output = ();

    #[inline(always)]
    fn run(self) {
        let Self(mut view, temperature) = self;
        if view.tallies.is_empty() {
            view.sweep::<false>(temperature)
        } else {
            view.sweep::<true>(temperature)
        }
    }
}

/// One result for each lane. Unlike `array::from_fn`, this is sure to be inlined.
#[inline(always)]
fn lanewise<L: Lane, const N: usize>(of_lane: impl Fn(usize) -> L) -> [L; N] {
    let mut lanes = [L::default(); N];
    for (lane, slot) in lanes.iter_mut().enumerate() {
        *slot = of_lane(lane);
    }
    lanes
}

impl<L: Thermal, const N: usize> View<'_, L, N> {
    #[inline(always)]
    fn sweep<const HIGHER: bool>(&mut self, temperature: L::Temperature) {
        let count = self.masks.len();
        for first in (0..count).step_by(BLOCK) {
            let variates = &self.variates[self.offsets.below(VARIATES)..];
            for (variable, variates) in (first..count.min(first + BLOCK)).zip(variates) {
                let (mask, mut field) = (self.masks[variable], self.fields[variable]);
                if HIGHER {
                    self.add_higher_terms(variable, &mut field);
                }
                let accepted: [L; N] = lanewise(|k| {
                    let loss = field[k].negated_where(mask[k] ^ L::mask(true));
                    L::mask(loss <= L::threshold(variates[k], temperature))
                });
                if accepted.iter().fold(L::default(), |any, &lane| any | lane) != L::default() {
                    self.flip::<HIGHER>(variable, &accepted);
                }
            }
        }
    }

    #[inline(always)]
    fn add_higher_terms(&self, variable: usize, field: &mut [L; N]) {
        let (mask, one) = (self.masks[variable], L::of(1));
        for &(index, literal) in self.terms.memberships(variable) {
            let (term, tally) = (
                &self.terms.higher()[index as usize],
                self.tallies[index as usize],
            );
            let others_false: [L; N] = lanewise(|k| tally[k] + (mask[k] ^ L::mask(literal.bit())));
            let weight = L::of(term.weight.into()).negated_where(L::mask(!literal.bit()));
            let before = *field;
            *field = if term.kind == TermKind::Parity {
                let others = L::of(term.literals.len() as i64 - 1);
                lanewise(|k| {
                    before[k]
                        + weight.negated_where(L::mask((others ^ others_false[k]) & one == one))
                })
            } else {
                lanewise(|k| before[k] + (weight & L::mask(others_false[k] == L::default())))
            };
        }
    }

    /// Flips a variable in the lanes of `chosen`.
    #[inline(always)]
    fn flip<const HIGHER: bool>(&mut self, variable: usize, chosen: &[L; N]) {
        let mask = self.masks[variable];
        let change: [L; N] = lanewise(|k| chosen[k] & (mask[k] | L::of(1)));
        self.masks[variable] = lanewise(|k| mask[k] ^ chosen[k]);
        for edge in self.terms.edges(variable) {
            let (field, weight) = (self.fields[edge.to as usize], L::of(edge.weight.into()));
            self.fields[edge.to as usize] = lanewise(|k| field[k] + change[k] * weight);
        }
        if HIGHER {
            for &(index, literal) in self.terms.memberships(variable) {
                let tally = self.tallies[index as usize];
                self.tallies[index as usize] =
                    lanewise(|k| tally[k] + change[k].negated_where(L::mask(literal.bit())));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use vcsp_core::internal::Model;
    use vcsp_core::testing::sample;
    use vcsp_core::{Position, at_width};

    use super::*;
    use crate::solve::steering::Steering;
    use crate::vector::available;

    /// One run, a flip at a time, on gains that a position keeps.
    fn plain_run<L: Thermal>(
        terms: &Terms<i32>,
        seed: u64,
        run: u64,
        temperatures: &[f64],
    ) -> Assignment {
        let (mut rng, mut offsets) = (Rng::new(seed, run), Rng::new(seed, u64::MAX - 1));
        let mut variates = QUANTILES.clone();
        rng.shuffle(&mut variates);
        let model = Model::Terms(terms.map(|&weight| i64::from(weight)));
        let mut position = Position::new(
            model.source(),
            Assignment::random(terms.variable_count(), &mut rng),
        )
        .unwrap();
        for &temperature in temperatures.iter().filter(|_| terms.variable_count() > 0) {
            let offset = offsets.below(VARIATES);
            for variable in 0..terms.variable_count() {
                let threshold = L::threshold(
                    variates[(offset + variable) % VARIATES],
                    L::temperature(temperature),
                );
                if -position.gains()[variable] <= threshold.into() {
                    position.flip(variable);
                }
            }
        }
        position.assignment().clone()
    }

    #[test]
    fn every_lane_on_every_instruction_set_matches_a_plain_run() {
        let mut widths = std::collections::BTreeSet::new();
        for seed in 0..80 {
            let (instance, _) = sample(seed, 10, 2 + seed as usize % 3);
            let steering = at_width!(AnyModel, instance.model(), model => match model {
                Model::Terms(terms) => Steering::new(terms),
                Model::Table(_) => unreachable!(),
            });
            let temperatures = [0, 1, 2, 3, 4].map(|sweep| steering.temperature(sweep, 20));
            let plain = if steering.is_narrow {
                plain_run::<i16>
            } else {
                plain_run::<i32>
            };
            widths.insert(steering.is_narrow);
            for (arch, lanes) in available()
                .into_iter()
                .flat_map(|arch| [1, 16, 32].map(|lanes| (arch, lanes)))
            {
                let mut batch = batch(&steering.terms, steering.is_narrow, lanes, seed, 5, arch);
                temperatures
                    .iter()
                    .for_each(|&temperature| batch.sweep(temperature));
                for lane in [0, lanes - 1] {
                    assert_eq!(
                        batch.assignment(lane),
                        plain(&steering.terms, seed, 5 + lane as u64, &temperatures),
                        "seed {seed}"
                    );
                }
            }
        }
        assert_eq!(widths.len(), 2);
    }

    #[test]
    fn a_loss_is_accepted_with_the_metropolis_probability() {
        fn share<L: Thermal>(loss: i64, temperature: f64) -> f64 {
            let accepts = |&&variate: &&u16| {
                loss <= L::threshold(variate, L::temperature(temperature)).into()
            };
            QUANTILES.iter().filter(accepts).count() as f64 / VARIATES as f64
        }
        for (loss, temperature) in [(0, 5.0), (100, 400.0), (300, 100.0), (20_000, 7000.0)] {
            let expected = libm::exp(-loss as f64 / temperature);
            assert!((share::<i16>(loss, temperature) - expected).abs() < 0.002);
            assert!((share::<i32>(loss * 10_000, temperature * 1e4) - expected).abs() < 0.002);
        }
    }
}
