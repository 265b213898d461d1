//! `vcsp convert`, and the flags for where an instance is written, which `gen` shares.

use std::io::IsTerminal;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use vcsp::vcsp_core::formats;
use vcsp::{Format, Instance};

use crate::flags::input::{Input, is_dash};
use crate::flags::parsers::format_parser;
use crate::outputs;
use crate::terminal::{Printer, tell};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    destination: Destination,
    #[command(flatten)]
    input: Input,
}

#[derive(clap::Args)]
pub struct Destination {
    /// The format to write [default: from the extension of OUT]
    #[arg(long, value_name = "FORMAT", value_parser = format_parser(Format::WRITABLE))]
    to: Option<Format>,
    /// Where to write [default: standard output]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
}

pub fn run(args: &Args, printer: &mut Printer) -> Result<()> {
    let format = args
        .destination
        .format()
        .context("name a format with --to")?;
    args.destination
        .write(args.input.load()?.instance(), format, printer)
}

impl Destination {
    pub fn format(&self) -> Option<Format> {
        self.to.or_else(|| Format::of_path(self.output.as_ref()?))
    }

    pub fn write(&self, instance: &Instance, format: Format, printer: &mut Printer) -> Result<()> {
        let path = self.output.as_deref().filter(|path| !is_dash(path));
        let needs_text = path.is_none() && (printer.is_json || std::io::stdout().is_terminal());
        ensure!(
            !(needs_text && format == Format::Binary),
            "vcspb is not text; name a file with -o"
        );
        if printer.is_json {
            outputs::check(&[], path.as_slice())?;
        }
        let converted = match path {
            Some(path) => outputs::written(path, vcsp::convert(instance, format, Some(path)))?,
            None if printer.is_json => Some(vcsp::convert(instance, format, None)?),
            None => {
                tell_changes(
                    &formats::write(instance, format, printer).map_err(vcsp::Error::from)?,
                );
                return Ok(());
            }
        };
        if let Some(converted) = converted {
            tell_changes(&converted.changes);
            if printer.is_json {
                printer.json(&converted)?;
            }
        }
        Ok(())
    }
}

fn tell_changes(changes: &[String]) {
    for change in changes {
        tell("note", change);
    }
}
