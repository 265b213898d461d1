//! `vcsp walks`.

use anyhow::Result;
use vcsp::{Rule, WalksOptions};

use crate::flags::control::Control;
use crate::flags::input::Input;
use crate::flags::parsers::{rule_parser, run_count};
use crate::flags::settings::{Launch, RuleFlags};
use crate::terminal::{Printer, progress_watcher};

#[derive(clap::Args)]
pub struct Args {
    /// The rule
    #[arg(long, value_name = "R", value_parser = rule_parser(), default_value = "random-ascent")]
    rule: Rule,
    #[command(flatten)]
    launch: Launch,
    /// How many walks to make, if they are sampled [default: 1000, or as few as 100 on a large instance]
    #[arg(long, value_name = "K", value_parser = run_count)]
    runs: Option<usize>,
    /// Sample even where the chances could be worked out
    #[arg(long)]
    sample: bool,
    /// Cut each sampled walk short after this many steps [default: as for compare]
    #[arg(long, value_name = "N")]
    max_steps: Option<u64>,
    #[command(flatten)]
    settings: RuleFlags,
    #[command(flatten)]
    control: Control,
    #[command(flatten)]
    input: Input,
}

pub fn run(args: &Args, printer: &mut Printer) -> Result<()> {
    let problem = args.input.load_for(printer)?;
    let options = WalksOptions::default()
        .rule(args.rule.clone())
        .settings(args.settings.settings())
        .start(args.launch.start(Some(&problem))?)
        .seed(args.launch.seed)
        .runs(args.runs)
        .sample(args.sample)
        .max_steps(args.max_steps)
        .halt(args.control.begin()?);
    let walked = vcsp::walks(&problem, &options.progress(progress_watcher()))?;
    Ok(printer.print_with_headline(&walked, &walked.headline())?)
}
