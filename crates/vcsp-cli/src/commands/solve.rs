//! Fix the layers, solve the core's small components exactly, and anneal the rest.

use std::borrow::Cow;
use std::io::{self, Write};
use std::sync::Mutex;
use std::time::Instant;

use anyhow::Result;
use serde::Serialize;
use vcsp_core::{Assignment, Face, Halt, Instance, Value};
use vcsp_recognize::layers;
use vcsp_search::{AnnealOptions, AnnealProgress, Annealed, Stop, anneal, solve_exactly};

use crate::control::{Control, progress_bar, run_count};
use crate::input::{Input, Meaning, Problem};
use crate::output::Printer;
use crate::settings::recognition;
use crate::text::count;

#[derive(clap::Args)]
pub struct Args {
    /// The seed of every random choice
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// How many annealing runs [default: 32 to 512, by the instance's size]
    #[arg(long, value_name = "K", value_parser = run_count)]
    runs: Option<usize>,
    /// How often each run proposes every variable [default: from the instance's size]
    #[arg(long, value_name = "N")]
    sweeps: Option<u64>,
    /// Stop at the first value that is this good or better
    #[arg(long, value_name = "VALUE", allow_negative_numbers = true)]
    target: Option<Value>,
    #[command(flatten)]
    control: Control,
    #[command(flatten)]
    input: Input,
}

#[derive(Serialize)]
struct Document {
    seed: u64,
    seconds: f64,
    optimal: bool,
    best: Found,
    variables: Shares,
    /// `None` if nothing was left to anneal.
    sweeps: Option<u64>,
    stop: String,
    runs: Vec<Found>,
}

/// How many variables each method settled.
#[derive(Serialize)]
struct Shares {
    layers: usize,
    exact: usize,
    annealed: usize,
}

#[derive(Serialize)]
struct Found {
    assignment: Assignment,
    value: Value,
    #[serde(flatten)]
    meaning: Meaning,
}

pub fn run(args: &Args, printer: &mut Printer) -> Result<()> {
    let problem = args.input.load()?;
    let halt = args.control.begin()?;
    let document = solve(args, &problem, &halt)?;
    if printer.is_json {
        printer.json(&document)
    } else {
        Ok(describe(&document, &problem, printer)?)
    }
}

fn solve(args: &Args, problem: &Problem, halt: &Halt) -> Result<Document> {
    let (instance, began) = (&problem.instance, Instant::now());
    let layers = layers(instance, &recognition(None, halt));
    let core = restrict(instance, layers.fixed())?;
    let solved = solve_exactly(&core, halt);
    let rest = restrict(&core, &solved)?;
    let lift = |bits: &Assignment, value: &Value| -> Result<Found> {
        let assignment = layers.fixed().complete(&solved.complete(bits)?)?;
        Ok(Found {
            meaning: problem.meaning(&assignment),
            assignment,
            value: value.clone(),
        })
    };
    let left = rest.variable_count();
    let variables = Shares {
        layers: layers.fixed_count(),
        exact: core.variable_count() - left,
        annealed: left,
    };
    let (mut sweeps, mut stop) = (None, "done".to_owned());
    let (best, runs) = if left == 0 {
        let (nothing, value) = (Assignment::default(), rest.value(&Assignment::default())?);
        (
            lift(&nothing, &value)?,
            (0..args.runs.unwrap_or(1))
                .map(|_| lift(&nothing, &value))
                .collect::<Result<_>>()?,
        )
    } else {
        let annealed = anneal_with_progress(args, &rest, halt)?;
        sweeps = Some(annealed.sweeps);
        if args
            .target
            .as_ref()
            .is_some_and(|target| !instance.sense().prefers(target, &annealed.best.value))
        {
            stop = "target".to_owned();
        } else if let Some(halted) = annealed.halted {
            stop = Stop::from(halted).to_string();
        }
        let runs = annealed
            .runs
            .iter()
            .map(|run| lift(&run.assignment, &run.value));
        (
            lift(&annealed.best.assignment, &annealed.best.value)?,
            runs.collect::<Result<_>>()?,
        )
    };
    let optimal = left == 0 && instance.missing_count() == 0;
    Ok(Document {
        seed: args.seed,
        seconds: began.elapsed().as_secs_f64(),
        optimal,
        best,
        variables,
        sweeps,
        stop,
        runs,
    })
}

fn restrict<'a>(instance: &'a Instance, face: &Face) -> Result<Cow<'a, Instance>> {
    Ok(if face.free().count() == face.len() {
        Cow::Borrowed(instance)
    } else {
        Cow::Owned(instance.restrict(face)?)
    })
}

fn anneal_with_progress(args: &Args, instance: &Instance, halt: &Halt) -> Result<Annealed> {
    let mut options = AnnealOptions::default();
    (options.seed, options.runs, options.sweeps) = (args.seed, args.runs, args.sweeps);
    (options.target, options.halt) = (args.target.clone(), halt.clone());
    let (bar, best) = (progress_bar(1000), Mutex::new(None::<Value>));
    let show = |AnnealProgress { done, value, .. }| {
        bar.set_position((done * 1000.0) as u64);
        if let Ok(mut best) = best.lock()
            && best
                .as_ref()
                .is_none_or(|best| instance.sense().prefers(&value, best))
        {
            bar.set_message(format!("best so far {}", best.insert(value)));
        }
    };
    Ok(anneal(
        instance,
        &options,
        (!bar.is_hidden()).then_some(&show),
    )?)
}

fn describe(document: &Document, problem: &Problem, printer: &mut Printer) -> io::Result<()> {
    let Document {
        best,
        variables,
        runs,
        ..
    } = document;
    let standing = match document.sweeps {
        _ if document.optimal => "Proved optimal",
        None => "Best of the measured genotypes",
        Some(_) => "Best found, not proved optimal",
    };
    writeln!(
        printer,
        "{}\n\n{}: {}\n",
        problem.summary(),
        printer.bold(standing),
        problem.show_result(&best.value, &best.assignment)
    )?;
    if variables.layers > 0 {
        writeln!(
            printer,
            "Proved: the layers fix {} as in every optimum.",
            count(variables.layers, "variable")
        )?;
    }
    if variables.exact > 0 && problem.instance.is_table() {
        writeln!(
            printer,
            "Every measured genotype that could be best was compared."
        )?;
    } else if variables.exact > 0 {
        writeln!(
            printer,
            "Proved: components with {} in all were solved exactly.",
            count(variables.exact, "variable")
        )?;
    }
    if let Some(sweeps) = document.sweeps {
        let hits = runs.iter().filter(|run| run.value == best.value).count();
        let (annealed, runs) = (
            count(variables.annealed, "variable"),
            count(runs.len(), "run"),
        );
        writeln!(
            printer,
            "Found: {annealed} annealed, in {runs} of {sweeps} sweeps; {hits} reached this value."
        )?;
    }
    let ending = match document.stop.as_str() {
        "done" => "Took".to_owned(),
        reason => format!("Stopped early ({reason}) after"),
    };
    writeln!(printer, "{ending} {:.3} s.", document.seconds)
}
