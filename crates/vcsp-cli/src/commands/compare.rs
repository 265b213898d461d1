use std::collections::BTreeMap;
use std::io::Write;
use std::time::Instant;

use anyhow::Result;
use serde::Serialize;
use serde_json::json;
use vcsp_core::{Assignment, Instance, Value};
use vcsp_recognize::{Analysis, Class, analyze};
use vcsp_search::{Guarantee, Rule, Search, Start, Stop};

use crate::control::{Control, progress_bar, run_count};
use crate::input::Input;
use crate::output::Printer;
use crate::settings::{Launch, RuleSettings, recognition, rule_parser};
use crate::text::{rounded, table};

pub const DEFAULT_RUNS: usize = 10;

#[derive(clap::Args)]
pub struct Args {
    /// The rules [default: all]
    #[arg(long, value_name = "R,R", value_delimiter = ',', value_parser = rule_parser())]
    rules: Vec<Rule>,
    #[command(flatten)]
    launch: Launch,
    /// How many runs of each rule, where runs can differ
    #[arg(long, value_name = "K", default_value_t = DEFAULT_RUNS, value_parser = run_count)]
    runs: usize,
    /// Cut each run short after this many steps [default: a million, or 200 for each variable]
    #[arg(long, value_name = "N")]
    max_steps: Option<u64>,
    #[command(flatten)]
    settings: RuleSettings,
    #[command(flatten)]
    control: Control,
    #[command(flatten)]
    input: Input,
}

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

pub fn default_max_steps(instance: &Instance) -> u64 {
    (200 * instance.variable_count() as u64).max(1_000_000)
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
        rule: &Rule,
        runs: usize,
    ) -> Result<Self> {
        let runs = search.run_many(instance, rule, runs)?;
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
            .map(|(stop, runs)| format!("{runs} of {} cut short: {stop}", self.runs))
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

pub fn run(args: &Args, printer: &mut Printer) -> Result<()> {
    let rules = args.settings.apply(if args.rules.is_empty() {
        Rule::all()
    } else {
        args.rules.clone()
    })?;
    let problem = args.input.load()?;
    let (instance, halt) = (&problem.instance, args.control.begin()?);
    let max_steps = args
        .max_steps
        .unwrap_or_else(|| default_max_steps(instance));
    let search = args.launch.search(&halt).max_steps(max_steps);
    let (began, bar) = (Instant::now(), progress_bar(rules.len() as u64));
    let analysis = analyze(instance, &recognition(None, &halt));
    let mut comparisons = Vec::new();
    for rule in &rules {
        bar.set_message(rule.name());
        let can_differ = rule.is_random() || args.launch.start() == Start::Random;
        comparisons.push(Comparison::run(
            instance,
            &analysis,
            &search,
            rule,
            if can_differ { args.runs } else { 1 },
        )?);
        bar.inc(1);
    }
    drop(bar);
    if printer.is_json {
        let seconds = began.elapsed().as_secs_f64();
        return printer.json(&json!({"seed": args.launch.seed, "max_steps": max_steps, "seconds": seconds, "rules": comparisons}));
    }
    writeln!(printer, "{}\n", problem.summary())?;
    let headings = Comparison::HEADINGS.map(String::from).to_vec();
    let rows: Vec<_> = [headings]
        .into_iter()
        .chain(comparisons.iter().map(Comparison::cells))
        .collect();
    table(printer, &rows, &[1, 2, 3, 4])?;
    writeln!(
        printer,
        "\nMean, spread (standard deviation) and worst count the steps of the runs that reached a peak."
    )?;
    writeln!(
        printer,
        "Runs that can differ were made {} times, with at most {max_steps} steps each.",
        args.runs
    )?;
    if analysis.layers().peak().is_none() {
        writeln!(
            printer,
            "No rule has a guarantee, because the instance is not known to be conditionally smooth."
        )?;
    }
    Ok(())
}
