use std::io::{self, Write};
use std::ops::ControlFlow;
use std::time::Instant;

use anyhow::Result;
use serde::Serialize;
use vcsp_search::{LongestBypass, Rule, Run, Search, Step, Stop};

use crate::comparison::Statistics;
use crate::control::{Control, run_count};
use crate::input::{Input, Meaning, Problem};
use crate::output::Printer;
use crate::settings::{Launch, RuleSettings, rule_parser};
use crate::text::{count, rounded, table};

const MOST_RUNS_SHOWN: usize = 20;

#[derive(clap::Args)]
pub struct Args {
    /// The rule
    #[arg(long, value_name = "R", value_parser = rule_parser(), default_value = "steepest")]
    rule: Rule,
    #[command(flatten)]
    launch: Launch,
    /// How many runs
    #[arg(long, value_name = "K", default_value_t = 1, value_parser = run_count)]
    runs: usize,
    /// Stop each run after this many steps
    #[arg(long, value_name = "N")]
    max_steps: Option<u64>,
    /// Print every step as it is taken
    #[arg(long)]
    trace: bool,
    /// Measure the most consecutive assignments at which one variable improves
    #[arg(long)]
    bypass: bool,
    #[command(flatten)]
    settings: RuleSettings,
    #[command(flatten)]
    control: Control,
    #[command(flatten)]
    input: Input,
}

#[derive(Serialize)]
struct RunDocument<'a> {
    #[serde(flatten)]
    run: &'a Run,
    #[serde(flatten)]
    meaning: Meaning,
    #[serde(skip_serializing_if = "Option::is_none")]
    longest_bypass: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    burn_in: Option<u64>,
}

struct Session<'a> {
    args: &'a Args,
    problem: Problem,
    rule: Rule,
    search: Search,
}

pub fn run(args: &Args, printer: &mut Printer) -> Result<()> {
    let rule = args.settings.apply(vec![args.rule.clone()])?.remove(0);
    let problem = args.input.load()?;
    let search = args
        .launch
        .search(&args.control.begin()?)
        .max_steps(args.max_steps.unwrap_or(u64::MAX));
    let session = Session {
        args,
        problem,
        rule,
        search,
    };
    let began = Instant::now();
    let mut runs = Vec::new();
    if args.trace || args.bypass {
        // A bad setting or start must fail before any output.
        session
            .search
            .clone()
            .max_steps(0)
            .run(&session.problem.instance, &session.rule)?;
        printer.aside(|printer| session.open(printer))?;
        for number in 0..args.runs {
            runs.push(session.observed_run(number, printer)?);
        }
    } else {
        let found = session
            .search
            .run_many(&session.problem.instance, &session.rule, args.runs)?;
        printer.aside(|printer| {
            session.open(printer)?;
            runs.extend(found.into_iter().map(|run| (run, None)));
            runs.iter().enumerate().try_for_each(|(number, run)| {
                open_run(number, printer)?;
                session.close_run(run, printer)
            })
        })?;
    }
    let seconds = began
        .elapsed()
        .saturating_sub(printer.time_aside)
        .as_secs_f64();
    if printer.is_json {
        return Ok(writeln!(
            printer,
            "],\"seconds\":{}}}",
            serde_json::Value::from(seconds)
        )?);
    }
    Ok(session.summarise(&runs, seconds, printer)?)
}

/// The JSON is written in pieces, so that a trace never has to be held in memory.
fn open_run(number: usize, printer: &mut Printer) -> io::Result<()> {
    if printer.is_json {
        write!(printer, "{}{{", if number == 0 { "" } else { "," })
    } else {
        Ok(())
    }
}

impl Session<'_> {
    fn open(&self, printer: &mut Printer) -> io::Result<()> {
        if printer.is_json {
            write!(
                printer,
                "{{\"rule\":\"{}\",\"seed\":{},\"runs\":[",
                self.rule, self.args.launch.seed
            )
        } else {
            writeln!(printer, "{}\n", self.problem.summary())
        }
    }

    fn close_run(
        &self,
        (run, longest_bypass): &(Run, Option<u64>),
        printer: &mut Printer,
    ) -> io::Result<()> {
        if !printer.is_json {
            return Ok(());
        }
        let meaning = self.problem.meaning(&run.assignment);
        let fields = serde_json::to_vec(&RunDocument {
            run,
            meaning,
            longest_bypass: *longest_bypass,
            burn_in: self.burn_in(run),
        })?;
        printer.write_all(&fields[1..])
    }

    fn burn_in(&self, run: &Run) -> Option<u64> {
        let Rule::Annealing(schedule) = &self.rule else {
            return None;
        };
        schedule
            .burn_in(&self.problem.instance, &run.start, 1.0)
            .ok()?
    }

    fn observed_run(&self, number: usize, printer: &mut Printer) -> Result<(Run, Option<u64>)> {
        open_run(number, printer)?;
        let mut printed = Ok(());
        let trace = |step: &Step| {
            if self.args.trace {
                printed = printer.aside(|printer| self.print_step(number, step, printer));
            }
            if printed.is_ok() {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(())
            }
        };
        let mut observers = (trace, LongestBypass::default());
        let run = self.search.clone().first_run(number as u64).run_observed(
            &self.problem.instance,
            &self.rule,
            &mut observers,
        )?;
        let run = (run, self.args.bypass.then(|| observers.1.length()));
        printed?;
        if self.args.trace {
            printer.write_all(if printer.is_json { b"]," } else { b"\n" })?;
        }
        printer.aside(|printer| self.close_run(&run, printer))?;
        Ok(run)
    }

    fn print_step(&self, run: usize, step: &Step, printer: &mut Printer) -> io::Result<()> {
        let flipped = step.flipped().iter().copied();
        match (printer.is_json, step.number()) {
            (true, 0) => write!(printer, "\"trace\":["),
            (true, number) => {
                printer.write_all(if number == 1 { b"" } else { b"," })?;
                let names: Vec<_> = flipped
                    .map(|variable| self.problem.instance.name(variable))
                    .collect();
                Ok(serde_json::to_writer(printer, &names)?)
            }
            (false, 0) => writeln!(
                printer,
                "Run {} starts with value {} at {}",
                run + 1,
                step.value(),
                self.problem.show(step.assignment())
            ),
            (false, number) => {
                let names: Vec<_> = flipped
                    .map(|variable| self.problem.variable(variable))
                    .collect();
                let flips = if names.is_empty() {
                    "nothing".to_owned()
                } else {
                    names.join(" ")
                };
                writeln!(printer, "{number:>6}  flips {flips}, to {}", step.value())
            }
        }
    }

    fn summarise(
        &self,
        runs: &[(Run, Option<u64>)],
        seconds: f64,
        printer: &mut Printer,
    ) -> io::Result<()> {
        let mut rows = vec![
            ["run", "steps", "stop", "value", "longest bypass"]
                .map(String::from)
                .to_vec(),
        ];
        for (number, (run, bypass)) in (1..).zip(runs).take(MOST_RUNS_SHOWN) {
            let cells = [
                number.to_string(),
                run.steps.to_string(),
                run.stop.to_string(),
                run.value.to_string(),
            ];
            rows.push(
                cells
                    .into_iter()
                    .chain(bypass.map(|length| length.to_string()))
                    .collect(),
            );
        }
        rows[0].truncate(4 + usize::from(self.args.bypass));
        table(printer, &rows, &[0, 1, 3, 4])?;
        if runs.len() > MOST_RUNS_SHOWN {
            writeln!(
                printer,
                "  and {} more; --json lists them all",
                runs.len() - MOST_RUNS_SHOWN
            )?;
        }
        let all = || runs.iter().map(|(run, _)| run);
        let peaks = all().filter(|run| run.stop == Stop::Peak).count();
        write!(
            printer,
            "\n{} reached a peak in {peaks} of {}",
            self.rule,
            count(runs.len(), "run")
        )?;
        if let Some(steps) =
            Statistics::of_finished(all().map(|run| (run.steps, run.stop))).filter(|_| peaks > 1)
        {
            write!(printer, ", in {} steps on average", rounded(steps.mean))?;
        }
        writeln!(printer, " ({seconds:.3} s).")?;
        if let Some(burn_in) = all().filter_map(|run| self.burn_in(run)).max() {
            writeln!(printer, "The schedule's burn-in takes {burn_in} proposals.")?;
        }
        let sense = self.problem.instance.sense();
        if let Some(best) = all().reduce(|best, run| {
            if sense.prefers(&run.value, &best.value) {
                run
            } else {
                best
            }
        }) {
            writeln!(
                printer,
                "Best: {}",
                self.problem.show_result(&best.value, &best.assignment)
            )?;
        }
        Ok(())
    }
}
