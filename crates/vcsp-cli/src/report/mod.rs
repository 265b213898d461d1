//! One self-contained HTML page for an instance or an experiment.

mod charts;
mod cube;
mod experiment;
mod graph;
mod instance;
mod page;
mod svg;

use std::io::Read;
use std::path::PathBuf;

use anyhow::{Context, Result};
use serde_json::json;

use crate::control::Control;
use crate::experiment::rows;
use crate::input::{self, Input, display_name};
use crate::output::{Printer, is_standard_stream, write_file};
use crate::settings::Launch;

#[derive(clap::Args)]
pub struct Args {
    /// The page
    #[arg(short, long, value_name = "OUT.html")]
    output: PathBuf,
    #[command(flatten)]
    launch: Launch,
    /// Cut each run on an instance short after this many steps [default: as for compare]
    #[arg(long, value_name = "N")]
    max_steps: Option<u64>,
    #[command(flatten)]
    control: Control,
    #[command(flatten)]
    input: Input,
}

pub fn run(args: &Args, printer: &mut Printer) -> Result<()> {
    args.input.check_distinct(&args.output)?;
    let path = &args.input.file;
    let (mut stream, mut content) = (input::open(path)?, Vec::new());
    stream
        .by_ref()
        .take(64)
        .read_to_end(&mut content)
        .with_context(|| display_name(path))?;
    let page = if rows::is_experiment(&content) {
        stream.read_to_end(&mut content)?;
        rows::read(&content)
            .and_then(|rows| experiment::page(rows.into_iter().map(|(_, row)| row).collect()))
            .with_context(|| display_name(path))?
    } else {
        let problem = if path.is_file() {
            args.input.load()?
        } else {
            args.input.load_stream(content.chain(stream))?
        };
        instance::page(&problem, args, &args.control.begin()?)?
    };
    write_file(&args.output, |file| {
        Ok(file.write_all(page.finish().as_bytes())?)
    })?;
    if is_standard_stream(&args.output) {
        return Ok(());
    }
    let output = args.output.display();
    printer.either(
        &json!({"output": output.to_string()}),
        &format!("Wrote {output}."),
    )
}
