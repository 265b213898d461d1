//! `vcsp search`.

use anyhow::Result;
use vcsp::{Rule, SearchOptions, Style};

use crate::flags::control::Control;
use crate::flags::input::Input;
use crate::flags::parsers::{rule_parser, run_count};
use crate::flags::settings::{Launch, RuleFlags};
use crate::terminal::Printer;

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
    settings: RuleFlags,
    #[command(flatten)]
    control: Control,
    #[command(flatten)]
    input: Input,
}

pub fn run(args: &Args, printer: &mut Printer) -> Result<()> {
    let problem = args.input.load_for(printer)?;
    let options = SearchOptions::default()
        .rule(args.rule.clone())
        .settings(args.settings.settings())
        .start(args.launch.start(Some(&problem))?)
        .seed(args.launch.seed)
        .runs(args.runs)
        .max_steps(args.max_steps)
        .trace(args.trace)
        .bypass(args.bypass)
        .halt(args.control.begin()?);
    let style = if printer.is_json {
        Style::Json
    } else {
        Style::Text
    };
    Ok(vcsp::write_search(&problem, &options, style, printer)?)
}
