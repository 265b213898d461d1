//! `vcsp report`.

use std::io::Write;
use std::path::PathBuf;

use anyhow::Result;
use vcsp::{ReportOptions, Subject, files, safe};

use crate::flags::control::Control;
use crate::flags::input::Input;
use crate::flags::settings::{BlockFlags, Launch};
use crate::outputs;
use crate::terminal::Printer;

#[derive(clap::Args)]
pub struct Args {
    /// The page
    #[arg(short, long, value_name = "OUT.html")]
    output: PathBuf,
    #[command(flatten)]
    blocks: BlockFlags,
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
    let path = &args.output;
    outputs::check(&[args.input.path()], &[path])?;
    let subject = args.input.load_subject()?;
    let problem = if let Subject::Problem(problem) = &subject {
        Some(problem)
    } else {
        None
    };
    let options = ReportOptions::default()
        .start(args.launch.start(problem)?)
        .seed(args.launch.seed)
        .block_limit(args.blocks.block_limit)
        .max_steps(args.max_steps)
        .halt(args.control.begin()?);
    let page = vcsp::report(&subject, &options)?.html;
    outputs::written(
        path,
        files::write(path, |file| Ok(file.write_all(page.as_bytes())?)),
    )?;
    if files::is_standard_output(path) {
        return Ok(());
    }
    let output = path.display().to_string();
    if printer.is_json {
        printer.json(&serde_json::json!({"output": output}))?;
    } else {
        writeln!(printer, "Wrote {}.", safe(&output))?;
    }
    Ok(())
}
