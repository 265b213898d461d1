//! Fix the layers, solve the core's small components exactly, and anneal the rest.

use std::borrow::Cow;
use std::sync::Mutex;

use vcsp_core::{Assignment, Face, Instance, Value};
use vcsp_recognize::{Limits, layers};
use vcsp_search::{AnnealOptions, AnnealProgress, Annealed, Solution, anneal, solve_exactly};

use crate::{Outcome, Shares, SolveError, SolveOptions, SolveProgress, SolveStop};

/// Finds the best assignment that it can, of a sum of terms or of a table.
///
/// # Errors
///
/// If the options ask for no runs, or the instance is a table with no measurements.
pub fn solve(instance: &Instance, options: &SolveOptions) -> Result<Outcome, SolveError> {
    if options.runs == Some(0) {
        return Err(
            vcsp_search::SearchError::Setting("there must be at least one run".into()).into(),
        );
    }
    let mut limits = Limits::default();
    limits.halt = options.halt.clone();
    let layers = layers(instance, &limits);
    let core = restrict(instance, layers.fixed())?;
    let solved = solve_exactly(&core, &options.halt);
    let rest = restrict(&core, &solved)?;
    let lift = |bits: &Assignment| -> Result<Solution, SolveError> {
        let assignment = layers.fixed().complete(&solved.complete(bits)?)?;
        Ok(Solution::of(instance, assignment)?)
    };
    let left = rest.variable_count();
    let variables = Shares {
        layers: layers.fixed_count(),
        exact: core.variable_count() - left,
        annealed: left,
    };
    if left == 0 {
        let best = lift(&Assignment::default())?;
        return Ok(Outcome {
            runs: vec![best.clone(); options.runs.unwrap_or(1)],
            best,
            is_optimal: instance.missing_count() == 0,
            variables,
            sweeps: None,
            stop: SolveStop::Done,
        });
    }
    let annealed = anneal_with_progress(&rest, options)?;
    let is_met = |target: &Value| !instance.sense().prefers(target, &annealed.best.value);
    let stop = match annealed.halted {
        _ if options.target.as_ref().is_some_and(is_met) => SolveStop::Target,
        Some(halted) => halted.into(),
        None => SolveStop::Done,
    };
    Ok(Outcome {
        best: lift(&annealed.best.assignment)?,
        is_optimal: false,
        variables,
        sweeps: Some(annealed.sweeps),
        stop,
        runs: annealed
            .runs
            .iter()
            .map(|run| lift(&run.assignment))
            .collect::<Result<_, _>>()?,
    })
}

fn restrict<'a>(instance: &'a Instance, face: &Face) -> Result<Cow<'a, Instance>, SolveError> {
    Ok(if face.free().count() == face.len() {
        Cow::Borrowed(instance)
    } else {
        Cow::Owned(instance.restrict(face)?)
    })
}

fn anneal_with_progress(
    instance: &Instance,
    options: &SolveOptions,
) -> Result<Annealed, SolveError> {
    let mut settings = AnnealOptions::default();
    settings.seed = options.seed;
    settings.runs = options.runs;
    settings.sweeps = options.sweeps;
    settings.target = options.target.clone();
    settings.halt = options.halt.clone();
    let Some(watch) = &options.progress else {
        return Ok(anneal(instance, &settings, None)?);
    };
    let best_so_far = Mutex::new(None::<Value>);
    let show = |AnnealProgress { done, value, .. }| {
        let Ok(mut best) = best_so_far.lock() else {
            return;
        };
        best.take_if(|best| instance.sense().prefers(&value, best));
        let best = best.get_or_insert(value).clone();
        watch(&SolveProgress { done, best });
    };
    Ok(anneal(instance, &settings, Some(&show))?)
}
