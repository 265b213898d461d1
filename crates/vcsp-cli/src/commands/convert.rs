use std::io::{IsTerminal, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use serde_json::json;
use vcsp_core::Instance;
use vcsp_core::formats::{self, Format};

use crate::input::Input;
use crate::output::{Printer, is_standard_stream, tell, write_file};
use crate::settings::format_parser;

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
        .write(&args.input.load()?.instance, format, printer)
}

impl Destination {
    pub fn format(&self) -> Option<Format> {
        self.to.or_else(|| Format::of_path(self.output.as_ref()?))
    }

    pub fn write(&self, instance: &Instance, format: Format, printer: &mut Printer) -> Result<()> {
        let path = self
            .output
            .as_deref()
            .filter(|path| !is_standard_stream(path));
        let needs_text = path.is_none() && (printer.is_json || std::io::stdout().is_terminal());
        ensure!(
            !(needs_text && format == Format::Binary),
            "vcspb is not text; name a file with -o"
        );
        let mut content = Vec::new();
        let notes = match path {
            Some(path) => write_instance(instance, path, Some(format))?,
            None if printer.is_json => write_noting(instance, format, &mut content)?,
            None => write_noting(instance, format, printer)?,
        };
        if printer.is_json {
            printer.json(&json!({
                "format": format.name(),
                "variables": instance.variable_count(),
                "changes": notes,
                "output": path.map(|path| path.to_string_lossy()),
                "content": path.is_none().then(|| String::from_utf8_lossy(&content)),
            }))?;
        }
        Ok(())
    }
}

/// Writes a file in `format`, or else the one that its extension names, or else the native one.
pub fn write_instance(
    instance: &Instance,
    path: &Path,
    format: Option<Format>,
) -> Result<Vec<String>> {
    let format = format
        .or_else(|| Format::of_path(path))
        .unwrap_or(Format::Native);
    write_file(path, |file| write_noting(instance, format, file))
}

fn write_noting(
    instance: &Instance,
    format: Format,
    output: &mut dyn Write,
) -> Result<Vec<String>> {
    let notes = formats::write(instance, format, output)?;
    notes.iter().for_each(|note| tell("note", note));
    Ok(notes)
}
