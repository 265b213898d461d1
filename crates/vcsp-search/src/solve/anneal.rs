use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering};

use vcsp_core::internal::Model;
use vcsp_core::{Assignment, Halt, Halted, Instance, Sense, Value, at_width};

use super::replicas::batch;
use super::steering::Steering;
use crate::error::{SearchError, require};
use crate::vector::Arch;
use crate::{Rule, Search, Start, Stop, parallel};

const DEFAULT_RUNS: usize = 128;
/// By default a batch of runs visits about this many variables and literals, over all its sweeps.
const DEFAULT_WORK: u64 = 1 << 30;
const DEFAULT_SWEEPS: std::ops::RangeInclusive<u64> = 200..=20_000;
/// The batches that run at one time keep their lanes within this many bytes.
const MOST_BYTES: usize = 1 << 29;
/// A batch climbs from one of its runs this often, to have a value to show and to test the target.
const SWEEPS_BETWEEN_SAMPLES: u64 = 256;

/// Settings for [`anneal`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct AnnealOptions {
    /// The seed. Run `k` draws from its own stream.
    pub seed: u64,
    /// The number of runs. By default 128, and fewer for a very large instance.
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
pub struct Solution {
    /// The assignment.
    pub assignment: Assignment,
    /// Its value, in the instance's own sense and units.
    pub value: Value,
}

/// What [`anneal`] found.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Annealed {
    /// Each run's peak. There are fewer than asked for after a target or a halt, but at least one.
    pub runs: Vec<Solution>,
    /// The first of the best runs.
    pub best: Solution,
    /// The sweeps of a whole run.
    pub sweeps: u64,
    /// Why the work was cut short from outside, if it was.
    pub halted: Option<Halted>,
}

/// How far [`anneal`] has come.
#[derive(Clone, Debug, PartialEq)]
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
pub fn anneal(
    instance: &Instance,
    options: &AnnealOptions,
    progress: Option<&(dyn Fn(AnnealProgress) + Sync)>,
) -> Result<Annealed, SearchError> {
    let _span = tracing::debug_span!("anneal").entered();
    require(options.runs != Some(0), "annealing needs at least one run")?;
    let steering = at_width!(AnyModel, instance.model(), model => match model {
        Model::Terms(terms) => Steering::new(terms),
        Model::Table(_) => return Err(SearchError::Setting("a table is solved exactly, and not annealed".to_owned())),
    });
    let affordable = DEFAULT_WORK / steering.terms.size().max(1) as u64;
    let sweeps = options
        .sweeps
        .unwrap_or(affordable.clamp(*DEFAULT_SWEEPS.start(), *DEFAULT_SWEEPS.end()));
    let runs = options
        .runs
        .unwrap_or(if affordable < *DEFAULT_SWEEPS.start() {
            32
        } else {
            DEFAULT_RUNS
        });
    let (lanes, at_once) = arrangement(&steering, runs, options.target.is_some());
    let job = Job {
        instance,
        options,
        progress,
        steering,
        sweeps,
        runs,
        lanes,
        swept: AtomicU64::new(0),
        first_hit: AtomicUsize::new(usize::MAX),
    };

    let (batches, mut found) = (runs.div_ceil(lanes), Vec::new());
    while found.len() < batches && !job.is_superfluous(found.len()) {
        let first = found.len();
        found.extend(parallel::map(at_once.min(batches - first), |offset| {
            job.run_batch(first + offset)
        }));
    }
    found.truncate(job.first_hit.into_inner().saturating_add(1));
    let mut runs = found.into_iter().collect::<Result<Vec<_>, _>>()?.concat();
    let better = |best: usize, run: usize| {
        if instance
            .sense()
            .prefers(&runs[run].value, &runs[best].value)
        {
            run
        } else {
            best
        }
    };
    let best = (0..runs.len()).fold(0, better);
    runs[best] = best_of_each_component(instance, &runs, best)?;
    Ok(Annealed {
        best: runs[best].clone(),
        runs,
        sweeps,
        halted: options.halt.check().err(),
    })
}

/// How many lanes a batch has, and how many batches run at once.
fn arrangement(steering: &Steering, runs: usize, has_target: bool) -> (usize, usize) {
    let lane_bytes = (2 * steering.terms.variable_count() + steering.terms.higher().len())
        * if steering.is_narrow { 2 } else { 4 };
    // A target stops a whole batch, so then its width must not depend on the number of threads.
    let threads = if has_target { 1 } else { parallel::threads() };
    let lanes = match runs {
        ..=2 => 1,
        _ if runs > 16 * threads && 64 * lane_bytes <= MOST_BYTES => 32,
        _ => 16,
    };
    (
        lanes,
        (MOST_BYTES / (lanes * lane_bytes).max(1)).clamp(1, 1 << 16),
    )
}

struct Job<'a> {
    instance: &'a Instance,
    options: &'a AnnealOptions,
    progress: Option<&'a (dyn Fn(AnnealProgress) + Sync)>,
    steering: Steering,
    sweeps: u64,
    runs: usize,
    lanes: usize,
    swept: AtomicU64,
    /// The first batch known to have met the target. Later ones are dropped, so timing cannot show.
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
        let mut batch = batch(
            &steering.terms,
            steering.is_narrow,
            *lanes,
            options.seed,
            number * lanes,
            Arch::new(),
        );
        let used = (self.runs - number * lanes).min(*lanes);
        let is_sampled = self.progress.is_some() || options.target.is_some();
        for sweep in 0..*sweeps {
            if options.halt.check().is_err() || self.is_superfluous(number) {
                break;
            }
            batch.sweep(steering.temperature(sweep, *sweeps));
            if is_sampled && (sweep + 1) % SWEEPS_BETWEEN_SAMPLES == 0 {
                self.swept
                    .fetch_add(SWEEPS_BETWEEN_SAMPLES, Ordering::Relaxed);
                let lane = (sweep / SWEEPS_BETWEEN_SAMPLES) as usize % used;
                if self.report(number, &self.climb(batch.assignment(lane))?) {
                    break;
                }
            }
        }
        self.swept
            .fetch_add(sweeps % SWEEPS_BETWEEN_SAMPLES, Ordering::Relaxed);
        let solutions = (0..used)
            .map(|lane| self.climb(batch.assignment(lane)))
            .collect::<Result<Vec<_>, _>>()?;
        solutions
            .iter()
            .for_each(|solution| _ = self.report(number, solution));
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

    /// Climbs on the exact weights, by a rule that has no exponential ascent where there are layers.
    /// A halt is heeded only if the climb is far longer than usual.
    fn climb(&self, mut assignment: Assignment) -> Result<Solution, SearchError> {
        loop {
            let search = Search::default()
                .max_steps(1000 + 100 * assignment.len() as u64)
                .start(Start::At(assignment));
            let run = search.run(self.instance, &Rule::LeastRecentlyConsidered)?;
            if run.stop == Stop::Peak || self.options.halt.check().is_err() {
                return Ok(Solution {
                    assignment: run.assignment,
                    value: run.value,
                });
            }
            assignment = run.assignment;
        }
    }
}

/// Improves the best run with any component that another run did better. It stays a peak.
fn best_of_each_component(
    instance: &Instance,
    runs: &[Solution],
    best: usize,
) -> Result<Solution, SearchError> {
    let (components, mut combined) = (instance.components(), runs[best].clone());
    if components.len() < 2 {
        return Ok(combined);
    }
    let mut owners = vec![0; instance.variable_count()];
    components
        .iter()
        .enumerate()
        .for_each(|(number, component)| component.iter().for_each(|&i| owners[i] = number));
    // For each component, what each run gains over the best one.
    let mut leads = vec![vec![Value::ZERO; runs.len()]; components.len()];
    for term in instance.terms().filter(|term| !term.literals.is_empty()) {
        let holds_in_best = term.holds(&combined.assignment);
        let change = if holds_in_best == (instance.sense() == Sense::Maximize) {
            -&term.weight
        } else {
            term.weight.clone()
        };
        for (lead, run) in leads[owners[term.literals[0].variable()]]
            .iter_mut()
            .zip(runs)
        {
            if term.holds(&run.assignment) != holds_in_best {
                *lead = &*lead + &change;
            }
        }
    }
    for (component, leads) in components.iter().zip(leads) {
        let leader = (0..runs.len()).fold(best, |leader, run| {
            if leads[run] > leads[leader] {
                run
            } else {
                leader
            }
        });
        component
            .iter()
            .for_each(|&i| combined.assignment.set(i, runs[leader].assignment[i]));
    }
    combined.value = instance
        .value(&combined.assignment)
        .map_err(SearchError::Start)?;
    Ok(combined)
}
