use std::io::Write;
use std::time::Instant;

use anyhow::Result;
use serde_json::json;
use vcsp_recognize::analyze;
use vcsp_search::{Rule, Start};

use crate::comparison::{Comparison, DEFAULT_RUNS, StepLimit};
use crate::control::{Control, progress_bar, run_count};
use crate::input::Input;
use crate::output::Printer;
use crate::settings::{Launch, RuleSettings, recognition, rule_parser};
use crate::text::table;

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
    /// Cut each run short after this many steps [default: about a million, and fewer where steps are dear]
    #[arg(long, value_name = "N")]
    max_steps: Option<u64>,
    #[command(flatten)]
    settings: RuleSettings,
    #[command(flatten)]
    control: Control,
    #[command(flatten)]
    input: Input,
}

pub fn run(args: &Args, printer: &mut Printer) -> Result<()> {
    let rules = args.settings.apply(if args.rules.is_empty() {
        Rule::all()
    } else {
        args.rules.clone()
    })?;
    let problem = args.input.load()?;
    let (instance, halt) = (&problem.instance, args.control.begin()?);
    let (search, limit) = (
        args.launch.search(&halt),
        StepLimit::new(args.max_steps, instance),
    );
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
            &limit,
            rule,
            if can_differ { args.runs } else { 1 },
        )?);
        bar.inc(1);
    }
    drop(bar);
    if printer.is_json {
        let seconds = began.elapsed().as_secs_f64();
        return printer
            .json(&json!({"seed": args.launch.seed, "seconds": seconds, "rules": comparisons}));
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
        "Runs that can differ were made {} times. `--max-steps` sets the step limit.",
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
