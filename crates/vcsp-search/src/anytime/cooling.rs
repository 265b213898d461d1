//! Whole schedules of growing length, the temperatures for them, and the noise that decides a move.

use vcsp_core::Rng;

/// Geometric cooling from hot to cold, again and again, each time for twice as long.
pub struct Cooling {
    hot: f64,
    cold: f64,
    pub length: u64,
    swept: u64,
    work: u64,
    temperature: f64,
    factor: f64,
}

impl Cooling {
    pub fn new(hot: f64, cold: f64, length: u64) -> Self {
        let mut cooling = Self {
            hot,
            cold,
            length,
            swept: 0,
            work: 0,
            temperature: hot,
            factor: 1.0,
        };
        cooling.restart(length);
        cooling
    }

    pub fn restart(&mut self, length: u64) {
        self.length = length.max(1);
        self.factor = libm::pow(self.cold / self.hot, 1.0 / self.length as f64);
        (self.temperature, self.swept, self.work) = (self.hot, 0, 0);
    }

    pub fn temperature(&self) -> f64 {
        self.temperature
    }

    /// The same, but falling to 0 over the last eighth of a schedule.
    pub fn quenched_temperature(&self) -> f64 {
        let left = (self.length - self.swept - 1) as f64 / self.length as f64;
        self.temperature * (8.0 * left).min(1.0)
    }

    /// Counts a sweep that took `work`, and returns whether it ended a schedule. A schedule that
    /// could not be followed by a longer one is fitted to the work that is `left`.
    pub fn advance(&mut self, work: u64, left: u64) -> bool {
        self.temperature *= self.factor;
        self.swept += 1;
        self.work += work;
        if self.swept < self.length {
            return false;
        }
        let affordable = left / (self.work / self.length).max(1);
        let doubled = 2 * self.length;
        self.restart(if affordable < 2 * doubled {
            (affordable * 9 / 10).max(self.length / 8)
        } else {
            doubled
        });
        true
    }
}

/// Exponential variates. A move is accepted if its loss is at most the temperature times one.
pub struct Noise(Vec<f32>);

impl Noise {
    const COUNT: usize = 4096;
    /// How many variates may be read in a row.
    pub const RUN: usize = 256;

    pub fn new(rng: &mut Rng) -> Self {
        let quantile = |k| -libm::logf((k as f32 + 0.5) / Self::COUNT as f32);
        let mut variates: Vec<f32> = (0..Self::COUNT).map(quantile).collect();
        rng.shuffle(&mut variates);
        variates.extend_from_within(..Self::RUN);
        Self(variates)
    }

    #[inline(always)]
    pub fn run(&self, rng: &mut Rng) -> &[f32] {
        &self.0[rng.next_u64() as usize % Self::COUNT..][..Self::RUN]
    }
}

/// The value below which `share` of the values lie. 1 if there are none, where any temperature will do.
pub fn quantile(values: &mut [f64], share: f64) -> f64 {
    let Some(last) = values.len().checked_sub(1) else {
        return 1.0;
    };
    *values
        .select_nth_unstable_by((last as f64 * share) as usize, f64::total_cmp)
        .1
}
