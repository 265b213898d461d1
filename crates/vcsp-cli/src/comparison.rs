//! How a rule did over some runs, beside its guarantee.

use std::collections::BTreeMap;

use anyhow::Result;
use serde::Serialize;
use vcsp_core::{Assignment, Instance, Value, WeightType};
use vcsp_recognize::{Analysis, Class};
use vcsp_search::{Guarantee, Rule, Search, Stop};

use crate::text::rounded;

pub const DEFAULT_RUNS: usize = 10;

/// The steps of the runs that reached a peak.
#[derive(Clone, Copy, Serialize)]
pub struct Statistics {
    pub mean: f64,
    /// The standard deviation.
    pub spread: f64,
    pub least: u64,
    pub worst: u64,
}

impl Statistics {
    pub fn of_finished(runs: impl Iterator<Item = (u64, Stop)>) -> Option<Self> {
        let steps: Vec<u64> = runs
            .filter(|run| run.1 == Stop::Peak)
            .map(|run| run.0)
            .collect();
        let mean = steps.iter().map(|&steps| steps as f64).sum::<f64>() / steps.len() as f64;
        let squares: f64 = steps
            .iter()
            .map(|&steps| (steps as f64 - mean) * (steps as f64 - mean))
            .sum();
        let (least, worst) = (*steps.iter().min()?, *steps.iter().max()?);
        Some(Self {
            mean,
            spread: (squares / (steps.len() - 1).max(1) as f64).sqrt(),
            least,
            worst,
        })
    }
}

/// How one rule did.
#[derive(Serialize)]
pub struct Comparison {
    pub rule: &'static str,
    runs: usize,
    max_steps: u64,
    finished: usize,
    /// How many runs stopped for each reason other than a peak.
    pub cut_short: BTreeMap<Stop, usize>,
    /// The most steps that any run took, finished or not.
    #[serde(skip)]
    pub longest: u64,
    pub steps: Option<Statistics>,
    best: Option<Value>,
    pub guarantee: Option<Guarantee>,
}

pub fn guarantee(
    rule: &Rule,
    instance: &Instance,
    analysis: &Analysis,
    start: &Assignment,
) -> Option<Guarantee> {
    let is_semismooth = analysis.verdict(Class::Semismooth).holds() == Some(true);
    rule.guarantee(
        instance,
        start,
        &analysis.layers().level_sizes(start)?,
        is_semismooth,
    )
}

/// Rounded up, so that it is still a bound.
pub fn show_guarantee(guarantee: Option<Guarantee>) -> String {
    guarantee.map_or_else(
        || "none".to_owned(),
        |bound| {
            format!(
                "{}{}",
                rounded((bound.steps * 10.0).ceil() / 10.0),
                if bound.on_average { " on average" } else { "" }
            )
        },
    )
}

/// A step limit for each rule that keeps a comparison to seconds.
pub enum StepLimit {
    Given(u64),
    /// From the number of variables, and the operations of an average flip.
    Default {
        variables: u64,
        flip_cost: u64,
    },
}

impl StepLimit {
    pub fn new(given: Option<u64>, instance: &Instance) -> Self {
        given.map_or_else(|| Self::default_for(instance), Self::Given)
    }

    fn default_for(instance: &Instance) -> Self {
        let variables = instance.variable_count().max(1) as u64;
        let pairs: u64 = instance
            .terms()
            .map(|term| (term.literals.len() as u64).pow(2))
            .sum();
        let updates = if instance.is_table() {
            4 * variables
        } else {
            1 + pairs / variables
        };
        Self::Default {
            variables,
            flip_cost: updates
                * if instance.weight_type() == WeightType::Big {
                    8
                } else {
                    1
                },
        }
    }

    pub fn of(&self, rule: &Rule) -> u64 {
        const OPERATIONS: u64 = 1 << 28;
        match *self {
            Self::Given(limit) => limit,
            Self::Default {
                variables,
                flip_cost,
            } if rule.jumps() => (OPERATIONS / flip_cost / variables).clamp(100, 1_000_000),
            Self::Default {
                variables,
                flip_cost,
            } => (OPERATIONS / flip_cost).clamp(10 * variables, (200 * variables).max(1_000_000)),
        }
    }
}

impl Comparison {
    pub const HEADINGS: [&str; 7] = [
        "rule",
        "mean",
        "spread",
        "worst",
        "best value",
        "result",
        "guarantee",
    ];

    pub fn run(
        instance: &Instance,
        analysis: &Analysis,
        search: &Search,
        limit: &StepLimit,
        rule: &Rule,
        runs: usize,
    ) -> Result<Self> {
        let max_steps = limit.of(rule);
        let runs = search
            .clone()
            .max_steps(max_steps)
            .run_many(instance, rule, runs)?;
        let mut cut_short = BTreeMap::new();
        runs.iter()
            .filter(|run| run.stop != Stop::Peak)
            .for_each(|run| *cut_short.entry(run.stop).or_insert(0) += 1);
        let guarantees = runs
            .iter()
            .map(|run| guarantee(rule, instance, analysis, &run.start));
        let values = runs.iter().map(|run| &run.value);
        Ok(Self {
            rule: rule.name(),
            runs: runs.len(),
            max_steps,
            finished: runs.len() - cut_short.values().sum::<usize>(),
            cut_short,
            longest: runs.iter().map(|run| run.steps).max().unwrap_or(0),
            steps: Statistics::of_finished(runs.iter().map(|run| (run.steps, run.stop))),
            best: values
                .reduce(|best, value| {
                    if instance.sense().prefers(value, best) {
                        value
                    } else {
                        best
                    }
                })
                .cloned(),
            guarantee: guarantees
                .collect::<Option<Vec<_>>>()
                .and_then(|all| all.into_iter().max_by(|a, b| a.steps.total_cmp(&b.steps))),
        })
    }

    pub fn cells(&self) -> Vec<String> {
        let statistic = |pick: fn(Statistics) -> f64| {
            self.steps
                .map_or_else(|| "-".to_owned(), |steps| rounded(pick(steps)))
        };
        let cuts: Vec<String> = self
            .cut_short
            .iter()
            .map(|(&stop, runs)| {
                let limit = if stop == Stop::StepLimit {
                    format!(" {}", self.max_steps)
                } else {
                    String::new()
                };
                format!("{runs} of {} cut short: {stop}{limit}", self.runs)
            })
            .collect();
        vec![
            self.rule.to_owned(),
            statistic(|steps| steps.mean),
            statistic(|steps| steps.spread),
            statistic(|steps| steps.worst as f64),
            self.best.as_ref().map(Value::to_string).unwrap_or_default(),
            if cuts.is_empty() {
                "peak".to_owned()
            } else {
                cuts.join(", ")
            },
            show_guarantee(self.guarantee),
        ]
    }
}
