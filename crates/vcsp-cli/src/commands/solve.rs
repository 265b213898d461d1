//! `vcsp solve`.

use anyhow::Result;
use vcsp::{SolveOptions, Value};

use crate::flags::control::Control;
use crate::flags::input::Input;
use crate::flags::parsers::run_count;
use crate::terminal::{Printer, progress_bar};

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

pub fn run(args: &Args, printer: &mut Printer) -> Result<()> {
    let problem = args.input.load()?;
    let options = SolveOptions::default()
        .seed(args.seed)
        .runs(args.runs)
        .sweeps(args.sweeps)
        .target(args.target.clone())
        .halt(args.control.begin()?);
    let solved = vcsp::solve(&problem, &with_progress_bar(options))?;
    Ok(printer.print_with_headline(&solved, &solved.headline())?)
}

fn with_progress_bar(options: SolveOptions) -> SolveOptions {
    let bar = progress_bar();
    if bar.is_hidden() {
        return options;
    }
    options.progress(move |progress| {
        bar.set_position((progress.done * 1000.0) as u64);
        bar.set_message(progress.to_string());
    })
}
