//! The checks of what the product does, which need nothing but Rust.

pub mod fits;
mod imports;
mod layering;
mod public_data;
mod reproducibility;

use anyhow::{Context, Result};

use crate::data::Data;
use crate::shell::{self, Vcsp, cargo, heading};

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
    // Each check runs one command at a time in a folder of its own, so they can share the cores.
    std::thread::scope(|scope| {
        let vcsp = || Vcsp::at(program.clone());
        let mut checks = vec![scope.spawn(move || reproducibility::check(&vcsp()?))];
        if let Some(data) = &data {
            checks.push(scope.spawn(move || public_data::check(data, &vcsp()?)));
            checks.push(scope.spawn(move || fits::check(data, &vcsp()?)));
        }
        for check in checks {
            check.join().ok().context("a check panicked")??;
        }
        anyhow::Ok(())
    })?;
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
