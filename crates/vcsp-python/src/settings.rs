//! A call's keyword arguments, which Python sends as JSON, and the library's options for them.

use std::fmt::Display;
use std::str::FromStr;
use std::time::Duration;

use serde::Deserialize;
use serde::de::DeserializeOwned;
use vcsp::{Error, Halt, Problem, Rule, RuleSettings, ScheduleKind, Shape, Start};

use crate::errors::invalid;

/// Every call's settings. Each function in Python offers only those that apply to it.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Settings {
    pub seed: u64,
    pub threads: Option<usize>,
    pub runs: Option<usize>,
    pub max_steps: Option<u64>,
    pub start: Option<String>,
    /// A start as value numbers, which needs no guess at what its text means.
    pub point: Option<Vec<u16>>,
    time_limit: Option<f64>,

    pub arcs: bool,
    pub exact: bool,
    pub budget: Option<u64>,
    pub block_limit: Option<usize>,
    pub certify_margin: bool,
    pub certificate: Option<String>,
    pub trace: bool,
    pub bypass: bool,
    pub sample: bool,
    pub skip_rules: bool,
    pub sweeps: Option<u64>,
    pub target: Option<String>,
    pub run_for: Option<f64>,

    pub rule: Option<String>,
    rules: Vec<String>,
    inner: Option<String>,
    epsilon: Option<f64>,
    schedule: Option<String>,
    pub temperature: Option<f64>,
    cooling: Option<f64>,

    pub size: Option<usize>,
    pub items: Option<Vec<u128>>,
    pub shard: Option<String>,
    height: Option<usize>,
    width: Option<usize>,
    degree: Option<usize>,
    density: Option<f64>,
    values: Option<usize>,
    block_size: Option<usize>,
}

/// Reads keyword arguments one at a time first, so that an error can name its option.
pub fn from_json<T: DeserializeOwned>(json: &str) -> Result<T, Error> {
    let given: serde_json::Map<String, serde_json::Value> =
        serde_json::from_str(json).map_err(invalid)?;
    for (name, value) in given {
        let alone = serde_json::json!({ &name: value });
        T::deserialize(alone).map_err(|error| invalid(format!("the option `{name}`: {error}")))?;
    }
    serde_json::from_str(json).map_err(invalid)
}

pub fn parsed<T: FromStr<Err: Display>>(text: &Option<String>) -> Result<Option<T>, Error> {
    text.as_deref().map(str::parse).transpose().map_err(invalid)
}

pub fn chosen<T: Copy>(
    option: &str,
    given: &Option<String>,
    choices: &[(&str, T)],
) -> Result<Option<T>, Error> {
    let find = |given: &String| {
        let choice = choices.iter().find(|choice| choice.0 == given);
        choice.map(|choice| choice.1).ok_or_else(|| {
            let names: Vec<&str> = choices.iter().map(|choice| choice.0).collect();
            invalid(format!(
                "the option `{option}` is {given:?}; expected one of {}",
                names.join(", ")
            ))
        })
    };
    given.as_ref().map(find).transpose()
}

pub fn seconds(option: &str, given: Option<f64>) -> Result<Option<Duration>, Error> {
    given
        .map(Duration::try_from_secs_f64)
        .transpose()
        .map_err(|error| invalid(format!("the option `{option}`: {error}")))
}

impl Settings {
    pub fn halt(&self, halt: Halt) -> Result<Halt, Error> {
        Ok(match seconds("time_limit", self.time_limit)? {
            Some(limit) => halt.with_time_limit(limit),
            None => halt,
        })
    }

    pub fn start(&self, problem: Option<&Problem>) -> Result<Start, Error> {
        match (&self.point, &self.start, problem) {
            (Some(point), ..) => Ok(Start::AtPoint(point.iter().copied().collect())),
            (None, Some(text), Some(problem)) => problem.parse_start(text),
            (None, Some(text), None) => vcsp::parse_start(text),
            (None, None, _) => Ok(Start::Default),
        }
    }

    pub fn rule_or(&self, default: Rule) -> Result<Rule, Error> {
        Ok(parsed(&self.rule)?.unwrap_or(default))
    }

    pub fn rules(&self) -> Result<Vec<Rule>, Error> {
        self.rules
            .iter()
            .map(|name| name.parse().map_err(invalid))
            .collect()
    }

    pub fn of_rules(&self) -> Result<RuleSettings, Error> {
        let schedules = [
            ("geometric", ScheduleKind::Geometric),
            ("logarithmic", ScheduleKind::Logarithmic),
        ];
        Ok(RuleSettings::default()
            .inner(parsed::<Rule>(&self.inner)?)
            .epsilon(self.epsilon)
            .schedule(chosen("schedule", &self.schedule, &schedules)?)
            .temperature(self.temperature)
            .cooling(self.cooling))
    }

    pub fn shape(&self) -> Shape {
        Shape::default()
            .height(self.height)
            .width(self.width)
            .degree(self.degree)
            .density(self.density)
            .values(self.values)
            .block_size(self.block_size)
    }
}
