//! `vcsp analyze`.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use vcsp::{AnalyzeOptions, Analyzed, Format, files};

use crate::flags::control::Control;
use crate::flags::input::{Input, is_dash};
use crate::flags::settings::{BlockFlags, Launch};
use crate::outputs::{self, Failures};
use crate::terminal::{Printer, tell};

#[derive(clap::Args)]
pub struct Args {
    /// List the arcs of every pair that shares a term
    #[arg(long)]
    arcs: bool,
    /// Add every peak, and the ascents from the start (up to 24 variables)
    #[arg(long)]
    exact: bool,
    /// Write the evidence, for `vcsp check`
    #[arg(long, value_name = "OUT")]
    certificate: Option<PathBuf>,
    /// Put the margin in the certificate, even where that would otherwise be of version 1
    #[arg(long, requires = "certificate")]
    certify_margin: bool,
    /// Write the arc graph for Graphviz
    #[arg(long, value_name = "OUT")]
    dot: Option<PathBuf>,
    /// Write the core: the instance that is left when the layers are fixed
    #[arg(long, value_name = "OUT")]
    core: Option<PathBuf>,
    /// The operations that each class may spend [default: 2^28, and more for a large instance]
    #[arg(long, value_name = "N")]
    budget: Option<u64>,
    #[command(flatten)]
    blocks: BlockFlags,
    #[command(flatten)]
    launch: Launch,
    #[command(flatten)]
    control: Control,
    #[command(flatten)]
    input: Input,
}

pub fn run(args: &Args, printer: &mut Printer) -> Result<()> {
    let paths: Vec<&Path> = [&args.certificate, &args.dot, &args.core]
        .into_iter()
        .filter_map(Option::as_deref)
        .collect();
    ensure!(
        !paths.iter().any(|path| is_dash(path)),
        "the analysis goes to standard output, so name a file for the rest"
    );
    outputs::check(&[args.input.path()], &paths)?;
    let problem = args.input.load_for(printer)?;
    let options = AnalyzeOptions::default()
        .arcs(args.arcs)
        .exact(args.exact)
        .budget(args.budget)
        .certify_margin(args.certify_margin)
        .start(args.launch.start(Some(&problem))?)
        .seed(args.launch.seed)
        .block_limit(args.blocks.block_limit)
        .halt(args.control.begin()?);
    let analyzed = vcsp::analyze(&problem, &options)?;
    if args.exact
        && analyzed
            .boolean
            .as_ref()
            .is_some_and(|boolean| boolean.exact.is_none())
    {
        tell("note", "--exact was stopped before it had an answer");
    }
    let mut failures = Failures::default();
    if let Some(path) = &args.certificate {
        failures.record(path, write_certificate(&analyzed, path));
    }
    if let Some(path) = &args.dot {
        let write = |dot: String| files::write(path, |file| Ok(file.write_all(dot.as_bytes())?));
        failures.record(path, analyzed.dot().and_then(write));
    }
    if let Some(path) = &args.core {
        failures.record(path, write_core(&analyzed, path));
    }
    printer.print_with_headline(&analyzed, &analyzed.headline())?;
    failures.finish()
}

fn write_certificate(analyzed: &Analyzed, path: &Path) -> Result<(), vcsp::Error> {
    let certificate = analyzed.certificate();
    for omission in analyzed.omissions(&certificate) {
        tell("note", &omission);
    }
    files::write(path, |file| {
        serde_json::to_writer(&mut *file, &certificate).map_err(std::io::Error::from)?;
        Ok(writeln!(file)?)
    })
}

fn write_core(analyzed: &Analyzed, path: &Path) -> Result<(), vcsp::Error> {
    let format = Format::of_path(path).unwrap_or(Format::Native);
    for change in vcsp::convert(&analyzed.core()?.into(), format, Some(path))?.changes {
        tell("note", &change);
    }
    Ok(())
}
