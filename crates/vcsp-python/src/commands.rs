//! The commands. Each gives Python the JSON and the text that the command line prints.

use std::fmt::Display;
use std::path::PathBuf;

use pyo3::prelude::*;
use serde::Serialize;
use vcsp::{
    AnalyzeOptions, CompareOptions, Error, ExperimentOptions, Halt, Progress, ReportOptions, Rule,
    SearchOptions, Shard, SolveOptions, Start, Subject, Value, WalksOptions,
};

use crate::errors::{invalid, raised};
use crate::problem::Problem;
use crate::settings::{Settings, from_json, parsed, seconds};
use crate::worker::{self, News};

/// JSON and text.
type Printed = (String, String);

fn printed(result: &(impl Serialize + Display)) -> Result<Printed, Error> {
    Ok((vcsp::to_json(result)?, result.to_string()))
}

fn watcher(news: News) -> impl Fn(&Progress) + Send + Sync {
    move |progress| {
        news.post(
            progress.done as f64 / progress.total.max(1) as f64,
            progress.status.clone(),
        )
    }
}

/// What the commands on one problem have in common.
struct Call {
    problem: vcsp::Problem,
    settings: Settings,
    start: Start,
    halt: Halt,
    news: News,
}

impl Call {
    fn analyze(self) -> Result<vcsp::Analyzed, Error> {
        let given = self.settings;
        let options = AnalyzeOptions::default()
            .arcs(given.arcs)
            .exact(given.exact)
            .budget(given.budget)
            .block_limit(given.block_limit)
            .certify_margin(given.certify_margin)
            .start(self.start)
            .seed(given.seed)
            .halt(self.halt);
        vcsp::analyze(&self.problem, &options)
    }

    fn search(self) -> Result<Printed, Error> {
        let given = self.settings;
        let options = SearchOptions::default()
            .rule(given.rule_or(Rule::Steepest)?)
            .settings(given.of_rules()?)
            .start(self.start)
            .seed(given.seed)
            .runs(given.runs.unwrap_or(1))
            .max_steps(given.max_steps)
            .trace(given.trace)
            .bypass(given.bypass)
            .halt(self.halt);
        printed(&vcsp::search(&self.problem, &options)?)
    }

    fn solve(self) -> Result<Printed, Error> {
        let (given, news) = (self.settings, self.news);
        let mut options = SolveOptions::default()
            .seed(given.seed)
            .runs(given.runs)
            .sweeps(given.sweeps)
            .target(parsed::<Value>(&given.target)?)
            .run_for(seconds("run_for", given.run_for)?)
            .halt(self.halt)
            .progress(move |progress| news.post(progress.done, progress.to_string()));
        if self.start != Start::Default {
            options = options.start(self.problem.assignment_of(&self.start, given.seed)?);
        }
        printed(&vcsp::solve(&self.problem, &options)?)
    }

    fn walks(self) -> Result<Printed, Error> {
        let given = self.settings;
        let options = WalksOptions::default()
            .rule(given.rule_or(Rule::RandomAscent)?)
            .settings(given.of_rules()?)
            .start(self.start)
            .seed(given.seed)
            .runs(given.runs)
            .sample(given.sample)
            .max_steps(given.max_steps)
            .halt(self.halt)
            .progress(watcher(self.news));
        printed(&vcsp::walks(&self.problem, &options)?)
    }

    fn compare(self) -> Result<Printed, Error> {
        let given = self.settings;
        let mut options = CompareOptions::default()
            .rules(given.rules()?)
            .settings(given.of_rules()?)
            .start(self.start)
            .seed(given.seed)
            .max_steps(given.max_steps)
            .block_limit(given.block_limit)
            .halt(self.halt)
            .progress(watcher(self.news));
        if let Some(runs) = given.runs {
            options = options.runs(runs);
        }
        printed(&vcsp::compare(&self.problem, &options)?)
    }

    fn check(self) -> Result<Printed, Error> {
        let certificate = self.settings.certificate.unwrap_or_default();
        printed(&vcsp::check(
            &self.problem,
            &vcsp::read_certificate(certificate.as_bytes())?,
        ))
    }

    fn report(self) -> Result<Printed, Error> {
        let given = self.settings;
        let options = ReportOptions::default()
            .start(self.start)
            .seed(given.seed)
            .max_steps(given.max_steps)
            .block_limit(given.block_limit)
            .skip_rules(given.skip_rules)
            .halt(self.halt);
        json_only(&report_json(&vcsp::report(
            &Subject::Problem(self.problem),
            &options,
        )?))
    }
}

fn json_only(result: &impl Serialize) -> Result<Printed, Error> {
    Ok((vcsp::to_json(result)?, String::new()))
}

fn report_json(report: &vcsp::Report) -> serde_json::Value {
    let figures: Vec<_> = report
        .figures
        .iter()
        .map(|figure| [&figure.svg, &figure.caption])
        .collect();
    serde_json::json!({ "html": report.html, "figures": figures })
}

#[pyfunction]
pub fn run(
    py: Python,
    command: String,
    problem: &Problem,
    settings: &str,
    progress: Option<Bound<PyAny>>,
) -> PyResult<Printed> {
    let (problem, settings) = (
        problem.0.clone(),
        from_json::<Settings>(settings).map_err(raised)?,
    );
    worker::run(
        py,
        settings.threads,
        progress.as_ref(),
        move |halt, news| {
            let call = Call {
                start: settings.start(Some(&problem))?,
                halt: settings.halt(halt)?,
                problem,
                settings,
                news,
            };
            match &*command {
                "analyze" => printed(&call.analyze()?),
                "certificate" => json_only(&call.analyze()?.certificate()),
                "search" => call.search(),
                "solve" => call.solve(),
                "walks" => call.walks(),
                "compare" => call.compare(),
                "check" => call.check(),
                "report" => call.report(),
                _ => Err(invalid(format!("there is no command {command:?}"))),
            }
        },
    )
}

#[pyfunction]
pub fn experiment(
    py: Python,
    family: String,
    sizes: String,
    output: PathBuf,
    settings: &str,
    progress: Option<Bound<PyAny>>,
) -> PyResult<Printed> {
    let given: Settings = from_json(settings).map_err(raised)?;
    worker::run(py, given.threads, progress.as_ref(), move |halt, news| {
        let mut options = ExperimentOptions::new(
            family.parse().map_err(invalid)?,
            sizes.parse().map_err(invalid)?,
            &given.rules()?,
        )
        .runs(given.runs.unwrap_or(1))
        .start(given.start(None)?)
        .seed(given.seed)
        .block_limit(given.block_limit)
        .shape(given.shape())
        .settings(given.of_rules()?)
        .halt(given.halt(halt)?)
        .progress(watcher(news));
        if let Some(max_steps) = given.max_steps {
            options = options.max_steps(max_steps);
        }
        if let Some(shard) = parsed::<Shard>(&given.shard)? {
            options = options.shard(shard);
        }
        printed(&vcsp::experiment(&options, output)?)
    })
}

#[pyfunction]
pub fn report_experiment(py: Python, csv: String) -> PyResult<String> {
    worker::run(py, Some(1), None, move |_, _| {
        let subject = Subject::from_reader(
            "the experiment",
            csv.as_bytes(),
            &vcsp::ReadOptions::default(),
        )?;
        vcsp::to_json(&report_json(&vcsp::report(
            &subject,
            &ReportOptions::default(),
        )?))
    })
}
