//! The subcommands. Each turns its flags into the options of one call, and prints the result.

mod analyze;
mod check;
mod compare;
mod convert;
mod experiment;
mod generate;
mod report;
mod search;
mod solve;
mod walks;

use std::io::Write;

use anyhow::Result;
use clap::CommandFactory;

use crate::terminal::Printer;
use crate::{Cli, Outcome};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Which classes is it in, and why? What is its peak? Which rules are sure to be quick?
    #[command(
        after_help = "Example:\n  vcsp analyze instance.vcsp --arcs --certificate proof.json"
    )]
    Analyze(analyze::Args),
    /// Does this certificate hold for this instance?
    #[command(after_help = "Example:\n  vcsp check instance.vcsp proof.json")]
    Check(check::Args),
    /// What does this rule do here?
    #[command(
        after_help = "Example:\n  vcsp search instance.vcsp --rule random-ascent --start random --runs 10"
    )]
    Search(search::Args),
    /// What is the best assignment that can be found, and is it proved optimal?
    #[command(after_help = "Example:\n  vcsp solve instance.vcsp --time-limit 10")]
    Solve(solve::Args),
    /// Where does local search end, and how soon?
    #[command(after_help = "Example:\n  vcsp walks instance.vcsp --start random")]
    Walks(walks::Args),
    /// How does every rule do here, beside its guarantee?
    #[command(after_help = "Example:\n  vcsp compare instance.vcsp --runs 20")]
    Compare(compare::Args),
    /// How do steps grow with size? Writes a CSV, and resumes one that was cut short
    #[command(
        after_help = "Example:\n  vcsp experiment haken-luby --sizes 1..12 --rules steepest,zadeh -o steps.csv"
    )]
    Experiment(experiment::Args),
    /// Join the shards of an experiment
    #[command(after_help = "Example:\n  vcsp merge shard-1.csv shard-2.csv -o merged.csv")]
    Merge(experiment::MergeArgs),
    /// Generate an instance of a family
    #[command(after_help = "Example:\n  vcsp gen haken-luby --size 3 -o instance.vcsp")]
    Gen(generate::Args),
    /// Write the same instance in another format
    #[command(after_help = "Example:\n  vcsp convert instance.vcsp --to qbsolv -o instance.qubo")]
    Convert(convert::Args),
    /// Draw an instance, or an experiment's CSV, as one HTML page
    #[command(after_help = "Example:\n  vcsp report instance.vcsp -o report.html")]
    Report(report::Args),
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  vcsp completions bash > vcsp.bash")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

impl Command {
    pub fn run(self, printer: &mut Printer) -> Result<Outcome> {
        match self {
            Self::Check(args) => return check::run(&args, printer),
            Self::Analyze(args) => analyze::run(&args, printer)?,
            Self::Search(args) => search::run(&args, printer)?,
            Self::Solve(args) => solve::run(&args, printer)?,
            Self::Walks(args) => walks::run(&args, printer)?,
            Self::Compare(args) => compare::run(&args, printer)?,
            Self::Experiment(args) => experiment::run(&args, printer)?,
            Self::Merge(args) => experiment::merge(&args, printer)?,
            Self::Gen(args) => generate::run(&args, printer)?,
            Self::Convert(args) => convert::run(&args, printer)?,
            Self::Report(args) => report::run(&args, printer)?,
            Self::Completions { shell } => {
                // Into memory first, because the generator panics if a write fails.
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Cli::command(), "vcsp", &mut script);
                printer.write_all(&script)?;
            }
        }
        Ok(Outcome::Done)
    }
}
