//! `search`: what does this rule do here?

mod explanation;
mod json;
pub(crate) mod stream;

use std::ops::ControlFlow;
use std::time::Instant;

use vcsp_core::{Halt, Value};
use vcsp_search::{LongestBypass, Observer, Rule, Run, Search, Start, Step};

use crate::error::Result;
use crate::{Problem, RuleSettings};

/// Settings for [`search`].
#[derive(Clone, Debug, Default)]
pub struct SearchOptions {
    rule: Option<Rule>,
    settings: RuleSettings,
    start: Start,
    seed: u64,
    runs: Option<usize>,
    max_steps: Option<u64>,
    trace: bool,
    bypass: bool,
    halt: Halt,
}

impl SearchOptions {
    vcsp_core::setters! {
        /// Sets the rule, which is `steepest` by default.
        rule: Rule,
        /// Sets the settings of `shaken` and `annealing`.
        settings: RuleSettings,
        /// Sets where runs start.
        start: Start,
        /// Sets the seed of every random choice.
        seed: u64,
        /// Sets the number of runs, which is 1 by default.
        runs: usize,
        /// Limits each run's steps. There is no limit by default.
        max_steps: impl Into<Option<u64>>,
        /// Records every step. [`write_search`](crate::write_search) does so without holding them.
        trace: bool,
        /// Measures the most consecutive assignments at which one variable improves.
        bypass: bool,
        /// Sets a deadline or a switch that stops every run where it is.
        halt: Halt,
    }
}

/// What [`search`] found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Searched {
    /// The rule, with its settings.
    pub rule: Rule,
    /// The seed.
    pub seed: u64,
    /// The runs, in order.
    pub runs: Vec<SearchedRun>,
    /// The time taken.
    pub seconds: f64,
    problem: Problem,
}

/// One run, with what was measured of it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SearchedRun {
    /// Where it started and stopped.
    pub run: Run,
    /// Its steps, if they were asked for.
    pub trace: Option<Vec<TracedStep>>,
    /// Its longest bypass, if that was asked for.
    pub longest_bypass: Option<u64>,
    /// For `annealing`, the proposals that its schedule takes to cool.
    pub burn_in: Option<u64>,
}

/// One step of a run.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TracedStep {
    /// The variables that it flipped. A rejected proposal or an empty jump has none.
    pub flipped: Vec<usize>,
    /// The value after it.
    pub value: Value,
}

/// Runs a rule.
///
/// # Errors
///
/// If a setting is out of range, the start does not fit, or the runs would not fit in memory.
pub fn search(problem: &Problem, options: &SearchOptions) -> Result<Searched> {
    let mut job = Job::new(problem, options)?;
    let began = Instant::now();
    if options.trace || options.bypass {
        for number in 0..job.run_count {
            let mut trace = Vec::new();
            let mut run = job.observe(number, |step: &Step| {
                if options.trace && step.number() > 0 {
                    trace.push(TracedStep {
                        flipped: step.flipped().to_vec(),
                        value: step.value(),
                    });
                }
                ControlFlow::Continue(())
            })?;
            run.trace = options.trace.then_some(trace);
            job.result.runs.push(run);
        }
    } else {
        let runs = job
            .search
            .run_many(problem.instance(), &job.result.rule, job.run_count)?;
        job.result.runs = runs
            .into_iter()
            .map(|run| job.measured(run, None))
            .collect();
    }
    job.result.seconds = began.elapsed().as_secs_f64();
    Ok(job.result)
}

/// A search whose settings have been checked, and the result that it fills in.
struct Job {
    search: Search,
    run_count: usize,
    bypass: bool,
    result: Searched,
}

impl Job {
    fn new(problem: &Problem, options: &SearchOptions) -> Result<Self> {
        let rule = options.rule.clone().unwrap_or(Rule::Steepest);
        let run_count = options.runs.unwrap_or(1);
        problem.check_room_for(run_count)?;
        Ok(Self {
            search: Search::default()
                .start(options.start.clone())
                .seed(options.seed)
                .max_steps(options.max_steps.unwrap_or(u64::MAX))
                .halt(options.halt.clone()),
            run_count,
            bypass: options.bypass,
            result: Searched {
                rule: options.settings.apply(vec![rule])?.remove(0),
                seed: options.seed,
                runs: Vec::new(),
                seconds: 0.0,
                problem: problem.clone(),
            },
        })
    }

    fn observe(&self, number: usize, observer: impl Observer) -> Result<SearchedRun> {
        let Searched { problem, rule, .. } = &self.result;
        let mut observers = (observer, LongestBypass::default());
        let search = self.search.clone().first_run(number as u64);
        let run = search.run_observed(problem.instance(), rule, &mut observers)?;
        Ok(self.measured(run, self.bypass.then(|| observers.1.length())))
    }

    fn measured(&self, run: Run, longest_bypass: Option<u64>) -> SearchedRun {
        let instance = self.result.problem.instance();
        let burn_in = match &self.result.rule {
            Rule::Annealing(schedule) => schedule.burn_in(instance, &run.start, 1.0).ok().flatten(),
            _ => None,
        };
        SearchedRun {
            run,
            trace: None,
            longest_bypass,
            burn_in,
        }
    }
}
