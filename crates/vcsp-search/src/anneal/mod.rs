//! Many annealing runs of one fixed length, in vector lanes and on all threads.

mod layout;
pub(crate) mod polish;
mod recombine;
mod replicas;
mod solo;
mod steering;
pub(crate) mod thermal;

use std::ops::RangeInclusive;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering};

use vcsp_core::internal::{Model, SharedSort};
use vcsp_core::{Assignment, Halt, Halted, Instance, Value, at_width};

use crate::error::{SearchError, require};
use crate::kernels::vector::Arch;
use layout::Kernels;
use polish::{climb, escape};
use recombine::recombine;
use steering::Steering;
use vcsp_core::internal::parallel;

/// By default the runs visit about this many variables and literals in all. Sweeps are added first,
/// for 128 runs, and then more runs.
const DEFAULT_WORK: u64 = 128 << 30;
const DEFAULT_RUNS: RangeInclusive<u64> = 32..=512;
const DEFAULT_SWEEPS: RangeInclusive<u64> = 200..=20_000;
/// The batches that run at one time keep their lanes within this many bytes.
const MOST_BYTES: usize = 1 << 29;
/// A batch climbs from one of its runs this often, to have a value to show and to test the target.
const SWEEPS_BETWEEN_SAMPLES: u64 = 256;
/// Kernighan-Lin passes cost a run as much as about 1,000 sweeps, so they follow only long runs.
const SWEEPS_THAT_PAY_FOR_PASSES: u64 = 5000;
/// Recombination is serial, so it is rationed: one for this many sweeps, counted over all runs.
const SWEEPS_PER_RECOMBINATION: u64 = 1 << 16;
/// How many runs are recombined with the best at a time.
const RECOMBINED: usize = 4;

/// Settings for [`anneal`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct AnnealOptions {
    /// The seed. Run `k` draws from its own stream.
    pub seed: u64,
    /// The number of runs. By default from 32 to 512, by the instance's size.
    pub runs: Option<usize>,
    /// How often each run proposes every variable. By default, what takes a few seconds in all.
    pub sweeps: Option<u64>,
    /// Stops at the first value that is this good or better.
    pub target: Option<Value>,
    /// Stops the runs where they are. They still climb to a peak.
    pub halt: Halt,
}

/// An assignment with its exact value.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub struct Solution<A = Assignment> {
    /// The assignment.
    pub assignment: A,
    /// Its value, in the instance's own sense and units.
    pub value: Value,
}

impl<A> Solution<A> {
    #[doc(hidden)]
    pub fn new(assignment: A, value: Value) -> Self {
        Self { assignment, value }
    }
}

impl Solution {
    /// An assignment with the value that `instance` gives it.
    ///
    /// # Errors
    ///
    /// If the assignment has the wrong length, or is a table's gap.
    pub fn of(instance: &Instance, assignment: Assignment) -> Result<Self, vcsp_core::Error> {
        let value = instance.value(&assignment)?;
        Ok(Self { assignment, value })
    }
}

/// What [`anneal`] found.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Annealed {
    /// Each run's peak. There are fewer than asked for after a target or a halt, but at least one.
    pub runs: Vec<Solution>,
    /// The best run, after recombination with the others if there was time. It is among `runs`.
    pub best: Solution,
    /// The sweeps of a whole run.
    pub sweeps: u64,
    /// Why the work was cut short from outside, if it was.
    pub halted: Option<Halted>,
}

/// How far [`anneal`] has come.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct AnnealProgress {
    /// The share of all sweeps that is done, from 0 to 1.
    pub done: f64,
    /// The value of a peak that was just reached.
    pub value: Value,
}

/// Anneals a sum of terms of any arity by Metropolis sweeps, then climbs each run to a peak.
///
/// The temperatures come from the weights. Runs share vector lanes and threads, and the result is the
/// same however many of either there are. `progress`, if given, is called from those threads.
///
/// ```
/// use vcsp_search::vcsp_core::Builder;
/// use vcsp_search::{AnnealOptions, anneal};
///
/// // The best cut of a ring of five has four edges.
/// let mut ring = Builder::new(5);
/// for i in 0..5 {
///     ring.add_parity(1, &[i, (i + 1) % 5])?;
/// }
/// let mut options = AnnealOptions::default();
/// options.sweeps = Some(100);
/// assert_eq!(anneal(&ring.build()?, &options, None)?.best.value, 4.into());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// If the instance is a table, or no runs are asked for.
pub fn anneal(
    instance: &Instance,
    options: &AnnealOptions,
    progress: Option<&(dyn Fn(AnnealProgress) + Sync)>,
) -> Result<Annealed, SearchError> {
    anneal_and_finish(instance, options, progress, true)
}

/// As [`anneal`], but no run is recombined with the others.
///
/// # Errors
///
/// As [`anneal`].
pub fn anneal_independently(
    instance: &Instance,
    options: &AnnealOptions,
    progress: Option<&(dyn Fn(AnnealProgress) + Sync)>,
) -> Result<Annealed, SearchError> {
    anneal_and_finish(instance, options, progress, false)
}

fn anneal_and_finish(
    instance: &Instance,
    options: &AnnealOptions,
    progress: Option<&(dyn Fn(AnnealProgress) + Sync)>,
    recombines: bool,
) -> Result<Annealed, SearchError> {
    let _span = tracing::debug_span!("anneal").entered();
    require(options.runs != Some(0), "annealing needs at least one run")?;
    let steering = at_width!(AnyModel, instance.model(), model => match model {
        Model::Terms(terms) => Steering::new(terms),
        Model::Table(_) => return Err(SearchError::Setting("a table is solved exactly, and not annealed".to_owned())),
    });
    let affordable = DEFAULT_WORK / steering.terms.size().max(1) as u64;
    let within =
        |range: RangeInclusive<u64>, number: u64| number.clamp(*range.start(), *range.end());
    let default_sweeps = within(DEFAULT_SWEEPS, affordable / 128);
    let sweeps = options.sweeps.unwrap_or(default_sweeps);
    let runs = options.runs.unwrap_or(within(
        DEFAULT_RUNS,
        affordable / default_sweeps.max(sweeps) / 64 * 64,
    ) as usize);
    // A target stops a whole batch, so then its width must not depend on the number of threads.
    let threads = if options.target.is_some() {
        1
    } else {
        parallel::threads()
    };
    let lanes = layout::lanes(&steering, runs.div_ceil(threads), MOST_BYTES / 2);
    let at_once = (MOST_BYTES / (lanes * steering.bytes_per_run()).max(1)).clamp(1, 1 << 16);
    let kernels = &*layout::kernels(&steering, lanes, Arch::new());
    let steering = &steering;
    let job = Job {
        instance,
        options,
        progress,
        steering,
        kernels,
        sweeps,
        runs,
        lanes,
        swept: AtomicU64::new(0),
        first_hit: AtomicUsize::new(usize::MAX),
    };

    let batches = runs.div_ceil(lanes);
    let mut found = Vec::new();
    while found.len() < batches && !job.is_superfluous(found.len()) {
        let first = found.len();
        found.extend(parallel::map(at_once.min(batches - first), |offset| {
            job.run_batch(first + offset)
        }));
    }
    let first_hit = job.first_hit.into_inner();
    let was_hit = first_hit < batches;
    found.truncate(first_hit.saturating_add(1));
    let mut runs = found.into_iter().collect::<Result<Vec<_>, _>>()?.concat();
    let best = improve_best(
        instance,
        &mut runs,
        if recombines && !was_hit { sweeps } else { 0 },
        &options.halt,
    )?;
    Ok(Annealed {
        best: runs[best].clone(),
        runs,
        sweeps,
        halted: options.halt.check().err(),
    })
}

struct Job<'a> {
    instance: &'a Instance,
    options: &'a AnnealOptions,
    progress: Option<&'a (dyn Fn(AnnealProgress) + Sync)>,
    steering: &'a Steering,
    kernels: &'a dyn Kernels,
    sweeps: u64,
    runs: usize,
    lanes: usize,
    swept: AtomicU64,
    /// The first batch known to have met the target. Batches after this one are discarded, so the
    /// result does not depend on thread timing.
    first_hit: AtomicUsize,
}

impl Job<'_> {
    fn is_superfluous(&self, number: usize) -> bool {
        number > self.first_hit.load(Ordering::Relaxed)
            || (number > 0 && self.options.halt.check().is_err())
    }

    fn run_batch(&self, number: usize) -> Result<Vec<Solution>, SearchError> {
        if self.is_superfluous(number) {
            return Ok(Vec::new());
        }
        let Self {
            steering,
            options,
            lanes,
            sweeps,
            ..
        } = self;
        let mut batch = self.kernels.batch(options.seed, number * lanes);
        let used = (self.runs - number * lanes).min(*lanes);
        let is_sampled = self.progress.is_some() || options.target.is_some();
        for (sweep, temperature) in (0..).zip(steering.temperatures(*sweeps)) {
            if options.halt.check().is_err() || self.is_superfluous(number) {
                break;
            }
            batch.sweep(temperature);
            if is_sampled && (sweep + 1) % SWEEPS_BETWEEN_SAMPLES == 0 {
                self.swept
                    .fetch_add(SWEEPS_BETWEEN_SAMPLES, Ordering::Relaxed);
                let lane = (sweep / SWEEPS_BETWEEN_SAMPLES) as usize % used;
                if self.report(
                    number,
                    &climb(self.instance, batch.assignment(lane), &options.halt)?,
                ) {
                    break;
                }
            }
        }
        self.swept
            .fetch_add(sweeps % SWEEPS_BETWEEN_SAMPLES, Ordering::Relaxed);
        let solutions = (0..used)
            .map(|lane| {
                let peak = climb(self.instance, batch.assignment(lane), &options.halt)?;
                if *sweeps >= SWEEPS_THAT_PAY_FOR_PASSES {
                    escape(self.instance, peak, &options.halt)
                } else {
                    Ok(peak)
                }
            })
            .collect::<Result<Vec<_>, _>>()?;
        for solution in &solutions {
            _ = self.report(number, solution);
        }
        Ok(solutions)
    }

    /// Shows a peak to the caller, and says whether it meets the target.
    fn report(&self, number: usize, Solution { value, .. }: &Solution) -> bool {
        if let Some(progress) = self.progress {
            let total = self.sweeps.max(1) as f64 * self.runs.div_ceil(self.lanes) as f64;
            progress(AnnealProgress {
                done: (self.swept.load(Ordering::Relaxed) as f64 / total).min(1.0),
                value: value.clone(),
            });
        }
        let is_hit = self
            .options
            .target
            .as_ref()
            .is_some_and(|target| !self.instance.sense().prefers(target, value));
        if is_hit {
            self.first_hit.fetch_min(number, Ordering::Relaxed);
        }
        is_hit
    }
}

/// Improves the best run by recombining it with the next best, as far as the effort so far justifies.
fn improve_best(
    instance: &Instance,
    runs: &mut [Solution],
    sweeps: u64,
    halt: &Halt,
) -> Result<usize, SearchError> {
    let mut ranking: Vec<usize> = (0..runs.len()).collect();
    let sense = instance.sense();
    ranking.shared_sort_by(|&a, &b| {
        sense
            .prefers(&runs[b].value, &runs[a].value)
            .cmp(&sense.prefers(&runs[a].value, &runs[b].value))
    });
    let best = ranking[0];
    let rounds = sweeps.saturating_mul(runs.len() as u64) / SWEEPS_PER_RECOMBINATION;
    for group in ranking[1..]
        .chunks(RECOMBINED)
        .take(rounds as usize)
        .take_while(|_| halt.check().is_ok())
    {
        let others: Vec<&Assignment> = group.iter().map(|&run| &runs[run].assignment).collect();
        runs[best] = improve_by(instance, &runs[best], &others, halt)?;
    }
    Ok(best)
}

/// A peak that takes the best parts of `base` and `others`.
///
/// # Errors
///
/// If an assignment does not fit the instance.
pub fn improve_by(
    instance: &Instance,
    base: &Solution,
    others: &[&Assignment],
    halt: &Halt,
) -> Result<Solution, SearchError> {
    let child = recombine(instance, &base.assignment, others, halt).map_err(SearchError::Start)?;
    climb(instance, child, halt)
}
