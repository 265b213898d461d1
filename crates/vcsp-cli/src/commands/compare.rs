//! `vcsp compare`.

use anyhow::Result;
use vcsp::{CompareOptions, Rule};

use crate::flags::control::Control;
use crate::flags::input::Input;
use crate::flags::parsers::{rule_parser, run_count};
use crate::flags::settings::{BlockFlags, Launch, RuleFlags};
use crate::terminal::{Printer, progress_watcher};

#[derive(clap::Args)]
pub struct Args {
    /// The rules [default: all]. On bits, the two that are not in the paper run only if named
    #[arg(long, value_name = "R,R", value_delimiter = ',', value_parser = rule_parser())]
    rules: Vec<Rule>,
    #[command(flatten)]
    blocks: BlockFlags,
    #[command(flatten)]
    launch: Launch,
    /// How many runs of each rule, where runs can differ
    #[arg(long, value_name = "K", default_value_t = 10, value_parser = run_count)]
    runs: usize,
    /// Cut each run short after this many steps [default: about a million, and fewer where each step is slow]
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
    let options = CompareOptions::default()
        .rules(args.rules.clone())
        .settings(args.settings.settings())
        .start(args.launch.start(Some(&problem))?)
        .seed(args.launch.seed)
        .block_limit(args.blocks.block_limit)
        .runs(args.runs)
        .max_steps(args.max_steps)
        .halt(args.control.begin()?);
    let compared = vcsp::compare(&problem, &options.progress(progress_watcher()))?;
    Ok(printer.print(&compared)?)
}
