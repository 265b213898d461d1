//! Solving where variables have named values: remove dominated values, eliminate what is thin, and anneal the rest.

mod branch;
mod eliminate;
mod factors;

use std::time::{Duration, Instant};

use vcsp_core::domains::{AnyAssignment, DomainInstance, Point};
use vcsp_core::internal::{Costs, DomainModel};
use vcsp_core::num_bigint::BigInt;
use vcsp_core::{Halt, Rng, Value, Weight, at_domain_width};
use vcsp_recognize::Limits;
use vcsp_recognize::domains::{Test, rounds};
use vcsp_search::internal::{DomainAnnealer, Effort, parallel};
use vcsp_search::{SearchError, Solution};

use crate::portfolio::Budget;
use crate::{Outcome, Shares, SolveError, SolveOptions, SolveProgress, SolveStop};
use branch::Brancher;
use factors::Factors;

/// The workers start this hot, in turn. See [`DomainAnnealer::new`].
const HEATS: [f64; 4] = [0.5, 0.9, 0.25, 0.7];
/// A worker's work in the first round, and the most in any.
const QUOTAS: [u64; 2] = [200_000, 100_000_000];
/// Branch and bound gets this part of the annealing's work.
const PROOF_PART: u64 = 4;
const PLAIN_RUNS: usize = 32;
const PLAIN_SWEEPS: u64 = 1000;

/// As [`solve`](crate::solve), for an instance with named values. Its moves do not matter here.
///
/// # Errors
/// If the options ask for no runs, the start does not fit, or a table has no measurements.
pub fn solve_domains(
    instance: &DomainInstance,
    options: &SolveOptions,
) -> Result<Outcome<Point>, SolveError> {
    if options.runs == Some(0) {
        return Err(SearchError::Setting("there must be at least one run".into()).into());
    }
    let start = options.start.as_ref().map(AnyAssignment::to_point);
    let start = start.map(|start| solution(instance, start)).transpose()?;
    let mut outcome = at_domain_width!(instance.model(), model => match model {
        DomainModel::Costs(costs) => solve_sum(instance, costs, start.as_ref(), options)?,
        DomainModel::Rows(rows) => {
            let best = rows.fittest().ok_or_else(|| SearchError::Setting("the table has no measurements".into()))?;
            let shares = Shares { exact: instance.variables().len(), ..Shares::default() };
            let outcome = Outcome::of(solution(instance, rows.genotypes.point(best))?, shares);
            Outcome { bound: (!instance.has_gaps()).then(|| outcome.best.value.clone()), ..outcome }
        }
    });
    if let Some(start) =
        start.filter(|start| instance.sense().prefers(&start.value, &outcome.best.value))
    {
        outcome.best = start;
    }
    if !outcome.runs.contains(&outcome.best) {
        outcome
            .runs
            .resize(options.runs.unwrap_or(1), outcome.best.clone());
        outcome.runs[0] = outcome.best.clone();
    }
    outcome.is_optimal = outcome.bound.as_ref() == Some(&outcome.best.value);
    outcome.stop = match options.halt.check() {
        _ if outcome.sweeps.is_some() && meets_target(instance, options, &outcome.best.value) => {
            SolveStop::Target
        }
        Err(halted) if !outcome.is_optimal && outcome.sweeps.is_some() => halted.into(),
        _ => SolveStop::Done,
    };
    Ok(outcome)
}

fn solution(instance: &DomainInstance, point: Point) -> Result<Solution<Point>, SolveError> {
    let value = instance.value(&point)?;
    Ok(Solution::new(point, value))
}

fn meets_target(instance: &DomainInstance, options: &SolveOptions, value: &Value) -> bool {
    options
        .target
        .as_ref()
        .is_some_and(|target| !instance.sense().prefers(target, value))
}

fn solve_sum<W: Weight>(
    instance: &DomainInstance,
    costs: &Costs<W>,
    start: Option<&Solution<Point>>,
    options: &SolveOptions,
) -> Result<Outcome<Point>, SolveError> {
    let began = Instant::now();
    let halt = &options
        .halt
        .with_time_limit(options.run_for.unwrap_or(Duration::MAX));
    let mut limits = Limits::default();
    limits.halt = halt.clone();
    let dominance = rounds(instance, Test::Dominance, &limits);
    let mut factors = Factors::new(instance.variables(), costs, &dominance);
    let fixed = instance.variables().len() - factors.open().count();
    eliminate::thin_parts(&mut factors, halt);
    let annealed = factors.open().count();
    let shares = Shares {
        layers: fixed,
        exact: instance.variables().len() - fixed - annealed,
        annealed,
        ..Shares::default()
    };
    let lift = |point: &Point| solution(instance, factors.lift(point));
    if annealed == 0 {
        let outcome = Outcome::of(lift(&Point::zeros(0))?, shares);
        return Ok(Outcome {
            bound: Some(outcome.best.value.clone()),
            ..outcome
        });
    }
    let rest = factors.rest()?;
    let first = start.map(|start| factors.project(&start.assignment));
    // The rest's values are the instance's fitness, less a constant.
    let at_zeros = lift(&Point::zeros(annealed))?.value;
    let rest_at_zeros = rest.value(&Point::zeros(annealed))?;
    let value_of = |value: &Value| {
        &at_zeros
            + &instance
                .units()
                .difference::<BigInt>(&(value - &rest_at_zeros).to_integer().unwrap_or_default())
    };
    let search = Search {
        rest: &rest,
        options,
        halt,
        value_of: &value_of,
        is_enough: &|value| meets_target(instance, options, value),
        began,
    };
    let found = at_domain_width!(rest.model(), model => search.run(model, first)?);
    Ok(Outcome {
        bound: Some(value_of(&found.bound)),
        sweeps: Some(found.sweeps),
        runs: found.runs.iter().map(lift).collect::<Result<_, _>>()?,
        ..Outcome::of(lift(&found.best.assignment)?, shares)
    })
}

/// The search of what the reductions left, which is maximised.
struct Search<'a> {
    rest: &'a DomainInstance,
    options: &'a SolveOptions,
    halt: &'a Halt,
    /// The original's value, from the rest's.
    value_of: &'a dyn Fn(&Value) -> Value,
    is_enough: &'a dyn Fn(&Value) -> bool,
    began: Instant,
}

struct Found {
    best: Solution<Point>,
    bound: Value,
    sweeps: u64,
    runs: Vec<Point>,
}

impl Found {
    fn offer(&mut self, rest: &DomainInstance, point: &Point) -> Result<(), SolveError> {
        let offered = solution(rest, point.clone())?;
        if offered.value > self.best.value {
            self.best = offered;
        }
        Ok(())
    }
}

impl Search<'_> {
    fn run<W: Weight>(
        &self,
        model: &DomainModel<W>,
        first: Option<Point>,
    ) -> Result<Found, SolveError> {
        let (rest, options, halt) = (self.rest, self.options, self.halt);
        let DomainModel::Costs(costs) = model else {
            unreachable!("the rest of a sum is a sum")
        };
        let effort = |left| Effort {
            halt,
            spent: 0,
            left,
        };
        let annealer = |number: usize| {
            let mut rng = Rng::new(options.seed, number as u64);
            let drawn = rest
                .variables()
                .sizes()
                .map(|size| rng.below(size) as u16)
                .collect();
            DomainAnnealer::new(
                rest,
                model,
                first.clone().filter(|_| number == 0).unwrap_or(drawn),
                HEATS[number % HEATS.len()],
                rng,
                &mut effort(0),
            )
        };
        let mut brancher = Brancher::new(rest.variables(), costs);
        let best = solution(rest, Point::zeros(rest.variables().len()))?;
        let mut found = Found {
            best,
            bound: rest.units().value(brancher.root_bound()),
            sweeps: 0,
            runs: Vec::new(),
        };
        if options.runs.is_some() || options.sweeps.is_some() {
            found.sweeps = options.sweeps.unwrap_or(PLAIN_SWEEPS);
            let run = |number| {
                annealer(number).map(|annealer| annealer.run_once(found.sweeps, &mut effort(0)))
            };
            let runs = parallel::map_owned((0..options.runs.unwrap_or(PLAIN_RUNS)).collect(), run)
                .into_iter()
                .collect::<Result<Vec<_>, _>>()?;
            runs.iter().try_for_each(|point| found.offer(rest, point))?;
            found.runs = runs;
            if options.run_for.is_none() {
                return Ok(found);
            }
        }
        let time_left = options
            .run_for
            .map(|length| length.saturating_sub(self.began.elapsed()));
        let mut budget =
            time_left.map_or_else(|| Budget::by_default(costs.size() / 4), Budget::on_clock);
        let mut workers = parallel::map_owned((0..budget.workers.max(2)).collect(), annealer)
            .into_iter()
            .collect::<Result<Vec<_>, _>>()?;
        let (count, mut quota) = (workers.len() as u64, QUOTAS[0]);
        loop {
            let left = budget.left() / count;
            parallel::map_owned(workers.iter_mut().collect(), |worker| {
                worker.work(quota.min(left), &mut effort(left))
            });
            workers
                .iter()
                .try_for_each(|worker| found.offer(rest, worker.best()))?;
            if let Some(optimum) =
                brancher.advance(&found.best.assignment, quota * count / PROOF_PART, halt)
            {
                found.offer(rest, &optimum)?;
                found.bound = found.best.value.clone();
            }
            budget.spent += quota * count;
            quota = (2 * quota).min(QUOTAS[1]);
            let (best, bound) = (
                (self.value_of)(&found.best.value),
                (self.value_of)(&found.bound),
            );
            let is_over = best == bound
                || (self.is_enough)(&best)
                || budget.left() < count
                || halt.check().is_err();
            options.progress.iter().for_each(|watch| {
                watch(&SolveProgress {
                    done: budget.done(),
                    best: best.clone(),
                    bound: Some(bound.clone()),
                })
            });
            if is_over {
                found.sweeps = workers
                    .iter()
                    .map(DomainAnnealer::sweeps)
                    .fold(found.sweeps, u64::max);
                return Ok(found);
            }
        }
    }
}
