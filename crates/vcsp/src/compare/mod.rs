//! `compare`: how does every rule do here, beside its guarantee?

pub(crate) mod comparison;
pub(crate) mod guarantor;
pub(crate) mod step_limit;

use std::fmt;
use std::time::Instant;

use serde::Serialize;
use vcsp_core::Halt;
use vcsp_recognize::Blocks;
use vcsp_search::{Rule, Search, Start};

use crate::error::Result;
use crate::reading::Described;
use crate::settings::limits;
use crate::settings::progress::{Progress, Watcher};
use crate::text::table;
use crate::{Problem, RuleSettings};
use comparison::Comparison;
use guarantor::Guarantor;
use step_limit::StepLimit;

pub(crate) const DEFAULT_RUNS: usize = 10;

/// Settings for [`compare`].
#[derive(Clone, Debug, Default)]
pub struct CompareOptions {
    rules: Vec<Rule>,
    settings: RuleSettings,
    start: Start,
    seed: u64,
    runs: Option<usize>,
    max_steps: Option<u64>,
    block_limit: Option<usize>,
    halt: Halt,
    progress: Watcher,
}

impl CompareOptions {
    vcsp_core::setters! {
        /// Sets the rules. With none, the paper's run on bits, and otherwise all that have a meaning.
        rules: Vec<Rule>,
        /// Sets the settings of `shaken` and `annealing`.
        settings: RuleSettings,
        /// Sets where runs start.
        start: Start,
        /// Sets the seed of every random choice.
        seed: u64,
        /// Sets how many runs each rule makes, where runs can differ. The default is 10.
        runs: usize,
        /// Limits each run's steps. The default keeps each rule to seconds.
        max_steps: impl Into<Option<u64>>,
        /// Sets the most variables in a block. The default is 8.
        block_limit: impl Into<Option<usize>>,
        /// Sets a deadline or a switch that stops every run where it is.
        halt: Halt,
        /// Sets a function to call before each rule runs.
        progress: impl Fn(&Progress) + Send + Sync + 'static,
    }
}

/// What [`compare`] found.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Compared {
    /// The seed.
    pub seed: u64,
    /// The time taken.
    pub seconds: f64,
    /// How each rule did.
    pub rules: Vec<Comparison>,
    /// The least block size, if blocks within the limit hold every variable.
    pub block_size: Option<usize>,
    /// Whether there is one peak, if the blocks tell.
    pub one_peak: Option<bool>,
    #[serde(flatten)]
    problem: Described,
    #[serde(skip)]
    runs: usize,
}

/// Runs each rule, and sets its steps beside its guarantee.
///
/// # Errors
///
/// If a setting is out of range, the start does not fit, or the runs would not fit in memory.
pub fn compare(problem: &Problem, options: &CompareOptions) -> Result<Compared> {
    let rules = if options.rules.is_empty() {
        problem.rules()
    } else {
        options.rules.clone()
    };
    let rules = options.settings.apply(rules)?;
    let runs = options.runs.unwrap_or(DEFAULT_RUNS);
    problem.check_room_for(runs)?;
    let instance = problem.instance();
    let search = Search::default()
        .start(options.start.clone())
        .seed(options.seed)
        .halt(options.halt.clone());
    let step_limit = StepLimit::new(options.max_steps, instance);
    let began = Instant::now();
    let limits = limits(None, &options.halt);
    let guarantor = Guarantor::new(
        instance,
        guarantor::block_limit(options.block_limit)?,
        &limits,
    );
    let mut comparisons = Vec::new();
    for rule in &rules {
        options
            .progress
            .show(comparisons.len(), rules.len(), rule.name());
        let can_differ = rule.is_random() || options.start == Start::Random;
        let runs = if can_differ { runs } else { 1 };
        comparisons.push(Comparison::run(
            problem,
            &guarantor,
            &search,
            &step_limit,
            rule,
            runs,
        )?);
    }
    Ok(Compared {
        seed: options.seed,
        seconds: began.elapsed().as_secs_f64(),
        rules: comparisons,
        problem: Described(problem.clone()),
        runs,
        block_size: guarantor.blocks().and_then(Blocks::size),
        one_peak: guarantor.blocks().and_then(Blocks::has_one_peak),
    })
}

impl fmt::Display for Compared {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}\n", self.problem.0.summary())?;
        let mut rows = vec![Comparison::HEADINGS.map(String::from).to_vec()];
        rows.extend(self.rules.iter().map(Comparison::cells));
        table(f, &rows, &[1, 2, 3, 4])?;
        writeln!(
            f,
            "\nMean, spread (standard deviation) and worst count the steps of the runs that reached a peak."
        )?;
        writeln!(
            f,
            "Runs that can differ were made {} times. `--max-steps` sets the step limit.",
            self.runs
        )?;
        match self.block_size {
            _ if self.rules.iter().any(|rule| rule.guarantee.is_some()) => writeln!(
                f,
                "A guarantee bounds the steps to the only peak, which is the best assignment."
            ),
            Some(size) if self.one_peak == Some(true) => writeln!(
                f,
                "Blocks of at most {size} leave one peak, so a guarantee bounds the steps to the best assignment."
            ),
            Some(size) => writeln!(
                f,
                "Blocks of at most {size} bound the steps to some peak, which need not be the best."
            ),
            None => writeln!(
                f,
                "None of these rules has a guarantee here. `vcsp analyze` says why."
            ),
        }
    }
}
