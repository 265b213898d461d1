//! `vcsp check`.

use std::fs::File;
use std::path::PathBuf;

use anyhow::{Result, anyhow};

use crate::Outcome;
use crate::flags::input::{Input, is_dash};
use crate::terminal::Printer;

#[derive(clap::Args)]
pub struct Args {
    /// Exit with status 1 unless every claim is proved
    #[arg(long)]
    strict: bool,
    #[command(flatten)]
    input: Input,
    /// A certificate from `vcsp analyze --certificate`
    #[arg(help_heading = None)]
    certificate: PathBuf,
}

pub fn run(args: &Args, printer: &mut Printer) -> Result<Outcome> {
    let problem = args.input.load_for(printer)?;
    let path = &args.certificate;
    let certificate = if is_dash(path) {
        vcsp::read_certificate(std::io::stdin())
    } else {
        File::open(path)
            .map_err(Into::into)
            .and_then(vcsp::read_certificate)
    };
    let certificate = certificate.map_err(|error| anyhow!("{}: {error}", path.display()))?;
    let checked = vcsp::check(&problem, &certificate);
    printer.print(&checked)?;
    let passes = if args.strict {
        checked.is_proved
    } else {
        checked.holds
    };
    Ok(if passes {
        Outcome::Done
    } else {
        Outcome::CertificateFailed
    })
}
