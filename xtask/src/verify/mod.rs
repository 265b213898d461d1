//! The checks of what the product does, which need nothing but Rust.

pub mod fits;
mod imports;
mod layering;
mod public_data;
mod reproducibility;

use anyhow::Result;
use vcsp_core::internal::parallel;

use crate::data::Data;
use crate::shell::{self, Vcsp, cargo, heading};

type Check<'a> = Box<dyn Fn(&Vcsp) -> Result<()> + Send + 'a>;

pub fn run() -> Result<()> {
    heading("Tests, doctests and snapshots");
    let tests = format!(
        "test --workspace --locked -- --skip {}",
        crate::paper::TESTS
    );
    shell::run(cargo(&tests).env("INSTA_UPDATE", "no"))?;
    heading("Examples");
    run_examples()?;
    heading("Layering");
    layering::check()?;
    heading("Reproducibility and the public data");
    let program = Vcsp::build("--workspace")?.program;
    let data = Data::find();
    let mut checks: Vec<Check> = vec![Box::new(reproducibility::check)];
    if let Some(data) = &data {
        checks.push(Box::new(|vcsp| public_data::check(data, vcsp)));
        checks.push(Box::new(|vcsp| fits::check(data, vcsp)));
    }
    // Each check runs one command at a time in a folder of its own, so they can share the cores.
    for outcome in parallel::map_owned(checks, |check| check(&Vcsp::at(program.clone())?)) {
        outcome?;
    }
    heading("The paper");
    crate::paper::run()?;
    match data {
        Some(_) => println!("\nAll checks passed."),
        None => println!("\nThe checks that ran passed. Those on the public data were SKIPPED."),
    }
    Ok(())
}

fn run_examples() -> Result<()> {
    let messages = shell::output(&mut cargo(
        "build --workspace --examples --message-format=json",
    ))?;
    let messages = messages
        .lines()
        .filter_map(|line| serde_json::from_str::<serde_json::Value>(line).ok());
    let examples: Vec<String> = messages
        .filter_map(|message| message["executable"].as_str().map(String::from))
        .collect();
    anyhow::ensure!(
        examples.len() >= shell::LIBRARIES.len(),
        "each library should have an example"
    );
    for example in examples {
        shell::run(std::process::Command::new(example).current_dir(shell::root()))?;
    }
    Ok(())
}
