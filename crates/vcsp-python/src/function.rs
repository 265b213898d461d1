//! Searching a Python function. It runs on the calling thread, which keeps the interpreter's lock.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::OnceLock;

use pyo3::prelude::*;
use pyo3::types::PyTuple;
use vcsp::vcsp_core::FnLandscape;
use vcsp::vcsp_search::Search;
use vcsp::{Assignment, Error, Halt, Rule};

use crate::errors::{internal, raised};
use crate::settings::{Settings, from_json};

fn runs(landscape: &FnLandscape, given: &Settings, halt: Halt) -> Result<String, Error> {
    let rule = given
        .of_rules()?
        .apply(vec![given.rule_or(Rule::Steepest)?])?
        .remove(0);
    let search = Search::default()
        .start(given.start(None)?)
        .seed(given.seed)
        .max_steps(given.max_steps.unwrap_or(u64::MAX))
        .halt(given.halt(halt.clone())?);
    let numbers = (0..given.runs.unwrap_or(1) as u64).take_while(|_| halt.check().is_ok());
    let runs = numbers.map(|number| {
        search
            .clone()
            .first_run(number)
            .run_observed(landscape, &rule, &mut ())
    });
    vcsp::to_json(&runs.collect::<Result<Vec<_>, _>>()?)
}

/// `function` takes a tuple of bits, and returns an integer of under 2^120 to maximise.
#[pyfunction]
pub fn search_function(function: Py<PyAny>, variables: usize, settings: &str) -> PyResult<String> {
    let given: Settings = from_json(settings).map_err(raised)?;
    let (halt, failure) = (Halt::default(), OnceLock::new());
    let call = |bits: &Assignment| {
        Python::attach(|py| {
            py.check_signals()?;
            let bits = PyTuple::new(
                py,
                (0..bits.len()).map(|variable| u32::from(bits[variable])),
            )?;
            function.call1(py, (bits,))?.extract::<i128>(py)
        })
    };
    // After a failure the landscape is flat until the search notices the halt.
    let landscape = FnLandscape::wide(variables, |bits| {
        if failure.get().is_some() {
            return 0;
        }
        call(bits).unwrap_or_else(|error| {
            failure.get_or_init(|| error);
            halt.interrupt();
            0
        })
    });
    let result = catch_unwind(AssertUnwindSafe(|| runs(&landscape, &given, halt.clone())));
    drop(landscape);
    match failure.into_inner() {
        Some(error) => Err(error),
        None => result.map_err(|_| internal())?.map_err(raised),
    }
}
