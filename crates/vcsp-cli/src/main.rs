//! The `vcsp` command: will local search find the best assignment, and quickly?

mod commands;
mod comparison;
mod control;
mod experiment;
mod input;
mod output;
mod report;
mod settings;
mod text;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::{ArgAction, Parser};
use tracing_subscriber::fmt::format::FmtSpan;

use commands::Command;
use output::Printer;

const CERTIFICATE_FAILED: u8 = 1;
const BAD_INPUT: u8 = 2;
const INTERRUPTED: u8 = 130;

/// Will local search find the best assignment, and quickly?
#[derive(Parser)]
#[command(
    name = "vcsp",
    version,
    after_help = "Example:\n  vcsp gen haken-luby --size 3 | vcsp analyze -"
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Print one JSON document instead of text
    #[arg(long, global = true, help_heading = "Output")]
    json: bool,
    /// Log each phase and its time to standard error
    #[arg(short, long, global = true, action = ArgAction::Count, help_heading = "Output")]
    verbose: u8,
}

/// How a command that did its job ends.
enum Outcome {
    Done,
    CertificateFailed,
}

fn main() -> ExitCode {
    let cli = Cli::parse();
    if cli.verbose > 0 {
        let log = tracing_subscriber::fmt()
            .with_writer(io::stderr)
            .with_target(false);
        log.with_max_level(tracing::Level::DEBUG)
            .with_span_events(FmtSpan::CLOSE)
            .log_internal_errors(false)
            .init();
    }
    control::catch_interrupts();
    let mut printer = Printer::new(cli.json);
    let outcome = cli
        .command
        .run(&mut printer)
        .and_then(|outcome| match printer.flush() {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error.into()),
            _ => Ok(outcome),
        });
    ExitCode::from(match outcome {
        Ok(_) if control::was_interrupted() => INTERRUPTED,
        Ok(Outcome::Done) => 0,
        Ok(Outcome::CertificateFailed) => CERTIFICATE_FAILED,
        Err(error) if output::is_closed_pipe(&error) => 0,
        Err(error) => {
            output::tell("error", &format!("{error:#}"));
            BAD_INPUT
        }
    })
}
