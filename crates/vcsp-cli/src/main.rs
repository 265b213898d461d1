//! The `vcsp` command: arguments, terminals and signals. The `vcsp` library does the work.

mod commands;
mod flags;
mod outputs;
mod signals;
mod terminal;

use std::io;
use std::process::ExitCode;

use clap::{ArgAction, Parser};
use tracing_subscriber::fmt::format::FmtSpan;

use commands::Command;
use terminal::Printer;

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
    signals::catch();
    let mut printer = Printer::new(cli.json);
    let outcome = match cli.command.run(&mut printer) {
        Err(error) if printer.is_closed && is_closed_pipe(&error) => Ok(Outcome::Done),
        outcome => outcome,
    };
    let flushed = printer.finish();
    ExitCode::from(
        match outcome.and_then(|outcome| Ok(flushed.map(|()| outcome)?)) {
            Ok(_) if signals::was_interrupted() => INTERRUPTED,
            Ok(Outcome::Done) => 0,
            Ok(Outcome::CertificateFailed) => CERTIFICATE_FAILED,
            Err(error) => {
                terminal::tell("error", &error.to_string());
                BAD_INPUT
            }
        },
    )
}

fn is_closed_pipe(error: &anyhow::Error) -> bool {
    let mut causes = error
        .chain()
        .filter_map(|cause| cause.downcast_ref::<io::Error>());
    causes.any(|cause| cause.kind() == io::ErrorKind::BrokenPipe)
}
