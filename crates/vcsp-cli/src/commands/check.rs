use std::io::{self, BufReader, Write};
use std::path::PathBuf;

use anyhow::{Context, Result};
use serde_json::json;
use vcsp_recognize::{Certificate, Claim, Rejection, check};

use crate::Outcome;
use crate::input::{self, Input};
use crate::output::{Printer, is_closed_pipe};
use crate::text::safe;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    input: Input,
    /// A certificate from `vcsp analyze --certificate`
    #[arg(help_heading = None)]
    certificate: PathBuf,
}

pub fn run(args: &Args, printer: &mut Printer) -> Result<Outcome> {
    let problem = args.input.load()?;
    let mut file = input::open(&args.certificate)?;
    if args
        .certificate
        .extension()
        .is_some_and(|extension| extension == "gz")
    {
        file = Box::new(flate2::read::MultiGzDecoder::new(file));
    }
    let certificate: Certificate =
        serde_json::from_reader(BufReader::new(file)).with_context(|| {
            format!(
                "{} is not a certificate",
                input::display_name(&args.certificate)
            )
        })?;
    let verdict = check(&problem.instance, &certificate);
    // The exit status is the verdict, and a closed pipe must not turn a failure into a success.
    match print(&verdict, printer) {
        Err(error) if !is_closed_pipe(&error) => Err(error),
        _ => Ok(if verdict.is_ok() {
            Outcome::Done
        } else {
            Outcome::CertificateFailed
        }),
    }
}

fn print(verdict: &Result<Vec<Claim>, Rejection>, printer: &mut Printer) -> Result<()> {
    let claims = verdict.as_deref().unwrap_or_default();
    let reason = verdict.as_ref().err().map(Rejection::to_string);
    if printer.is_json {
        return printer
            .json(&json!({"holds": verdict.is_ok(), "reason": reason, "claims": claims}));
    }
    match reason {
        Some(reason) => writeln!(printer, "The certificate fails: {}.", safe(&reason))?,
        None => writeln!(printer, "The certificate holds.")?,
    }
    list(
        printer,
        "Proved:",
        claims.iter().filter(|claim| claim.is_proved),
    )?;
    let heading =
        "Not proved, for want of a short proof (the absence of an arc or a tie has none):";
    Ok(list(
        printer,
        heading,
        claims.iter().filter(|claim| !claim.is_proved),
    )?)
}

fn list<'a>(
    printer: &mut Printer,
    heading: &str,
    claims: impl Iterator<Item = &'a Claim>,
) -> io::Result<()> {
    for (number, claim) in claims.enumerate() {
        if number == 0 {
            writeln!(printer, "\n{heading}")?;
        }
        writeln!(printer, "  {}", claim.statement)?;
    }
    Ok(())
}
