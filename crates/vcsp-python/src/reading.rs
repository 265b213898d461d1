//! Reading a file's bytes, with the options of `pyvcsp.read`.

use pyo3::prelude::*;
use serde::Deserialize;
use vcsp::vcsp_core::formats::{BothWays, DecimalMark, Repeats};
use vcsp::{Error, Format, Moves, ProblemKind, ReadOptions, Sense, Value};

use crate::problem::Problem;
use crate::settings::{chosen, from_json, parsed};
use crate::worker;

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Given {
    format: Option<String>,
    problem: Option<String>,
    sense: Option<String>,
    first_index: Option<usize>,
    header: Option<bool>,
    both_ways: Option<String>,
    instance: Option<usize>,
    fitness: Option<String>,
    loci: Vec<String>,
    repeats: Option<String>,
    tolerance: Option<String>,
    wild_type: Option<String>,
    errors: Option<String>,
    r#where: Vec<(String, String)>,
    floor: Option<String>,
    sheet: Option<String>,
    moves: Option<String>,
    decimal: Option<String>,
    encoding: Option<String>,
    allow_large: bool,
}

pub fn sense(given: &Option<String>) -> Result<Option<Sense>, Error> {
    chosen(
        "sense",
        given,
        &[("maximize", Sense::Maximize), ("minimize", Sense::Minimize)],
    )
}

impl Given {
    fn options(self) -> Result<ReadOptions, Error> {
        let problems = [
            ("cut", ProblemKind::Cut),
            ("qubo", ProblemKind::Qubo),
            ("ising", ProblemKind::Ising),
        ];
        let repeats = [
            ("mean", Repeats::Mean),
            ("median", Repeats::Median),
            ("min", Repeats::Min),
            ("max", Repeats::Max),
            ("first", Repeats::First),
        ];
        let both_ways = [("once", BothWays::Once), ("add", BothWays::Add)];
        let moves = [("any", Moves::Any), ("adjacent", Moves::Adjacent)];
        let marks = [("point", DecimalMark::Point), ("comma", DecimalMark::Comma)];
        Ok(ReadOptions::default()
            .format(parsed::<Format>(&self.format)?)
            .problem(chosen("problem", &self.problem, &problems)?)
            .sense(sense(&self.sense)?)
            .first_index(self.first_index)
            .header(self.header)
            .both_ways(chosen("both_ways", &self.both_ways, &both_ways)?)
            .instance(self.instance)
            .fitness(self.fitness)
            .loci(self.loci)
            .repeats(chosen("repeats", &self.repeats, &repeats)?)
            .tolerance(parsed::<Value>(&self.tolerance)?)
            .wild_type(self.wild_type)
            .errors(self.errors)
            .conditions(self.r#where)
            .floor(parsed::<Value>(&self.floor)?)
            .sheet(self.sheet)
            .moves(chosen("moves", &self.moves, &moves)?)
            .decimal(chosen("decimal", &self.decimal, &marks)?)
            .encoding(self.encoding)
            .allow_large(self.allow_large))
    }
}

#[pyfunction]
pub fn read(py: Python, name: String, content: &[u8], options: String) -> PyResult<Problem> {
    let content = content.to_vec();
    worker::run(py, Some(1), None, move |_, _| {
        vcsp::Problem::from_reader(
            &name,
            &content[..],
            &from_json::<Given>(&options)?.options()?,
        )
        .map(Problem)
    })
}
