//! `walks`: where does local search end, how soon, and how sure is that?

mod explanation;
mod sampled;
mod worst_start;

use serde::Serialize;
use vcsp_core::domains::AnyAssignment;
use vcsp_core::{Halt, Value};
use vcsp_search::{Rule, Search, Start, chances, likeliest_walks, restarts_for};

use crate::error::{Result, ensure};
use crate::problem::Meaning;
use crate::reading::Described;
use crate::settings::goal::{Goal, Percentage, meets};
use crate::settings::progress::{Progress, Watcher};
use crate::{Problem, RuleSettings};

/// A sum with at most this many assignments is listed whole.
const MOST_LISTED: usize = 1 << 20;
const MOST_PATHS: usize = 10_000;

vcsp_core::options! {
    /// Settings for [`walks`].
    #[derive(Clone, Debug, Default)]
    pub struct WalksOptions {
        /// The rule. The default is `random-ascent`.
        #[setter(Rule)]
        rule: Option<Rule> => value("R"),
        /// Where runs start: zeros, ones, random, worst, an assignment or a genotype. The default is the
        /// instance's start or wild type, else zeros.
        ///
        /// A random start averages over all assignments, or all measured genotypes. The worst is
        /// the one with the greatest mean steps.
        start: Start => value("S"),
        /// The seed of every random choice. The default is 0.
        seed: u64,
        /// Also give the chance of ending at this value or better.
        target: Option<Value> => value("VALUE"),
        /// Also give the chance of ending within this share of the best value.
        within: Option<Percentage> => value("P%"),
        /// List this many of the likeliest walks that succeed, where the chances are exact.
        paths: Option<usize> => value("K"),
        /// How many walks to make, if they are sampled. The default is 1000, or as few as 100 on a
        /// large instance.
        runs: Option<usize> => value("K"),
        /// Sample even where the chances could be worked out.
        sample: bool,
        /// Cut each sampled walk short after this many steps. The default is that of `compare`.
        max_steps: Option<u64>,
        /// The settings of `shaken`, `annealing` and `fixation`.
        settings: RuleSettings,
        /// A deadline or a switch. Sampling then answers from the walks so far.
        halt: Halt,
        /// A function to call as walks are sampled.
        #[setter(impl Fn(&Progress) + Send + Sync + 'static)]
        progress: Watcher,
    }
}

/// What [`walks`] found.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Walked {
    /// The rule's name.
    pub rule: &'static str,
    /// Whether the chances were worked out, and not sampled.
    #[serde(rename = "exact")]
    pub is_exact: bool,
    /// Where the walks start. `None` for a uniform assignment.
    pub start: Option<AnyAssignment>,
    /// The chance of ending at the best value.
    pub best_chance: f64,
    /// If it was sampled, its 95% interval.
    pub interval: Option<[f64; 2]>,
    /// The worst value that counts as success, if a goal was set.
    pub target: Option<Value>,
    /// The chance of ending at least that well.
    pub target_chance: Option<f64>,
    /// If it was sampled, its 95% interval.
    pub target_interval: Option<[f64; 2]>,
    /// The mean steps to a peak. `None` if no sampled walk reached one.
    pub mean_steps: Option<f64>,
    /// The mean steps of the walks that reach the best value, if any do.
    pub steps_to_best: Option<f64>,
    /// The best value.
    pub best_value: Value,
    /// Whether nothing is better, by a proof. In a table with gaps, that is among the measured genotypes.
    #[serde(rename = "best_proved")]
    pub is_best_proved: bool,
    /// How many walks make reaching the best value 99% likely. `None` if its chance is 0.
    pub restarts: Option<u64>,
    /// How many walks were sampled.
    pub runs: Option<usize>,
    /// How many of those stopped before a peak.
    pub cut_short: usize,
    /// The seed.
    pub seed: u64,
    /// The peaks, best first: every one if all assignments were listed, and otherwise the best 100 that were reached.
    pub peaks: Vec<WalkedPeak>,
    /// The likeliest walks that meet the target or else reach the best value, if they were asked for.
    pub paths: Option<Vec<WalkedPath>>,
    /// Empty unless the best assignment breaks hard constraints.
    #[serde(skip)]
    warning: String,
    #[serde(flatten)]
    problem: Described,
}

/// One peak, and how many walks end there.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct WalkedPeak {
    /// The peak.
    pub assignment: AnyAssignment,
    /// Its value.
    pub value: Value,
    /// The chance that a walk ends there.
    pub chance: f64,
    /// The same from a uniform start, which is its basin's share of the landscape. `None` if sampled from one start.
    pub basin: Option<f64>,
    #[serde(flatten)]
    meaning: Meaning,
}

/// One whole walk.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct WalkedPath {
    /// Its assignments, from the start to the peak.
    pub assignments: Vec<AnyAssignment>,
    /// The chance that a walk is exactly this one.
    pub chance: f64,
}

/// Finds the chance of each peak, and the mean steps.
///
/// It is exact for a table or up to 2^20 assignments, if the rule [has exact chances](Rule::has_exact_chances).
/// Otherwise it makes walks, and holds them against the best value that [`solve`](crate::solve) finds.
/// That is a sample, unless the rule is deterministic and the start is fixed.
/// If the default start is a table's gap, walks start from a uniform measured genotype.
///
/// # Errors
/// If a setting is out of range, the start does not fit, or the halt comes before any answer.
pub fn walks(problem: &Problem, options: &WalksOptions) -> Result<Walked> {
    let rule = options
        .settings
        .apply(vec![options.rule.clone().unwrap_or(Rule::RandomAscent)])?
        .remove(0);
    crate::problem::check_run_count(options.runs.unwrap_or(1))?;
    let goal = Goal::new(&options.target, &options.within)?;
    let start = match options.start {
        Start::Worst => Start::AtPoint(worst_start::find(problem, &rule, &options.halt)?),
        _ => problem.measured_start(&options.start)?,
    };
    let first = (start != Start::Random)
        .then(|| problem.assignment_of(&start, options.seed))
        .transpose()?;
    let listed = (rule.has_exact_chances() && !options.sample)
        .then(|| problem.listed(MOST_LISTED))
        .transpose()?
        .flatten();
    ensure!(
        options
            .paths
            .is_none_or(|paths| (1..=MOST_PATHS).contains(&paths)),
        "the option `paths` must be from 1 to {MOST_PATHS}"
    );
    let Some(table) = listed else {
        ensure!(
            options.paths.is_none(),
            "the option `paths` needs exact chances: a table or at most 2^20 assignments, no sampling, and the rule \
             random-ascent, steepest, proportional, fixation or random-best-response"
        );
        let search = Search::default()
            .start(start)
            .seed(options.seed)
            .halt(options.halt.clone());
        return sampled::sample(problem, options, &goal, &rule, &search, first);
    };
    let origin = first.as_ref().map(AnyAssignment::to_point);
    let found = chances(&table, &rule, origin.as_ref(), &options.halt)?;
    let best_value = found
        .peaks
        .first()
        .map(|peak| peak.value.clone())
        .unwrap_or_default();
    let target = goal.stated_target(&best_value, problem)?;
    let target_chance = target.as_ref().map(|target| {
        let (hits, misses): (Vec<_>, Vec<_>) = found
            .peaks
            .iter()
            .partition(|peak| meets(&peak.value, target, table.sense()));
        let [hit, miss] =
            [hits, misses].map(|peaks| peaks.iter().fold(0.0, |sum, peak| sum + peak.chance));
        // Rounding must not turn a certainty into 0.9999999.
        if miss == 0.0 { 1.0 } else { hit.min(1.0) }
    });
    let mut paths = None;
    if let Some(count) = options.paths {
        let least = target.as_ref().unwrap_or(&best_value);
        let successes = found
            .peaks
            .iter()
            .filter(|peak| meets(&peak.value, least, table.sense()));
        let ends: Vec<_> = successes.map(|peak| peak.point.clone()).collect();
        let likeliest =
            likeliest_walks(&table, &rule, origin.as_ref(), &ends, count, &options.halt)?;
        let path = |(points, chance): (Vec<_>, f64)| WalkedPath {
            assignments: points
                .iter()
                .map(|point| problem.assignment(point))
                .collect(),
            chance,
        };
        paths = Some(likeliest.into_iter().map(path).collect());
    }
    let peak = |peak: vcsp_search::PeakChance| {
        let assignment = problem.instance().assignment(peak.point);
        WalkedPeak {
            meaning: problem.meaning(&assignment),
            assignment,
            value: problem.reported(&peak.value),
            chance: peak.chance,
            basin: Some(peak.basin),
        }
    };
    Ok(Walked {
        rule: rule.name(),
        is_exact: true,
        start: first,
        best_chance: found.best_chance,
        interval: None,
        mean_steps: Some(found.mean_steps),
        steps_to_best: found.steps_to_best,
        paths,
        best_value: problem.reported(&best_value),
        target,
        target_chance,
        target_interval: None,
        is_best_proved: true,
        restarts: restarts_for(found.best_chance),
        runs: None,
        cut_short: 0,
        seed: options.seed,
        warning: found.peaks.first().map_or_else(String::new, |best| {
            problem.warning_if_infeasible(&problem.assignment(&best.point), true)
        }),
        peaks: found.peaks.into_iter().map(peak).collect(),
        problem: Described(problem.clone()),
    })
}
