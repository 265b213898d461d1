//! The JSON of `search`, in parts that `stream` can also write one at a time.

use std::borrow::Cow;

use serde::{Serialize, Serializer};
use vcsp_search::Run;

use super::{Searched, SearchedRun, TracedStep};
use crate::AnyAssignment;
use crate::problem::Meaning;
use crate::reading::Described;

/// The fields that are known before any run.
#[derive(Serialize)]
pub struct Opening {
    rule: &'static str,
    seed: u64,
    #[serde(flatten)]
    problem: Described,
}

#[derive(Serialize)]
pub struct RunDocument<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    trace: Option<Vec<Vec<Cow<'a, str>>>>,
    #[serde(flatten)]
    run: &'a Run<AnyAssignment>,
    #[serde(flatten)]
    meaning: Meaning,
    #[serde(skip_serializing_if = "Option::is_none")]
    longest_bypass: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    burn_in: Option<u64>,
}

#[derive(Serialize)]
struct Document<'a> {
    #[serde(flatten)]
    opening: Opening,
    #[serde(serialize_with = "serialize_runs")]
    runs: &'a Searched,
    seconds: f64,
}

fn serialize_runs<S: Serializer>(searched: &Searched, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(searched.runs.iter().map(|run| searched.run_document(run)))
}

impl Searched {
    pub(super) fn opening(&self) -> Opening {
        Opening {
            rule: self.rule.name(),
            seed: self.seed,
            problem: Described(self.problem.clone()),
        }
    }

    /// The variables that a step flipped, or else each `variable=value` that it set.
    pub(super) fn names(&self, step: &TracedStep) -> Vec<Cow<'_, str>> {
        let instance = self.problem.instance();
        let name = |&(variable, value): &(usize, u16)| match instance.as_boolean() {
            Some(_) => instance.name(variable),
            None => format!(
                "{}={}",
                instance.name(variable),
                self.problem.value_name(variable, value)
            )
            .into(),
        };
        step.moves.iter().map(name).collect()
    }

    pub(super) fn run_document<'a>(&'a self, run: &'a SearchedRun) -> RunDocument<'a> {
        let trace = run.trace.as_ref();
        RunDocument {
            trace: trace.map(|steps| steps.iter().map(|step| self.names(step)).collect()),
            run: &run.run,
            meaning: self.problem.meaning(&run.run.assignment),
            longest_bypass: run.longest_bypass,
            burn_in: run.burn_in,
        }
    }
}

impl Serialize for Searched {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Document {
            opening: self.opening(),
            runs: self,
            seconds: self.seconds,
        }
        .serialize(serializer)
    }
}
