//! Checks against real outside tools, which `verify` must not need.

mod browser;
mod interop;
mod saved_by_others;
mod shards;

use anyhow::Result;

use crate::shell::{self, Vcsp, Venv, heading};

pub fn run() -> Result<()> {
    let vcsp = Vcsp::build("--workspace")?;
    let venv = Venv::with("requirements-external.txt")?;
    heading("Python lints");
    shell::run(venv.tool("ruff").args(["format", "--check", "."]))?;
    shell::run(venv.tool("ruff").args(["check", "."]))?;
    shell::run(venv.tool("mypy").arg("."))?;
    heading("dimod and toulbar2");
    interop::check(&vcsp, &venv)?;
    let run = |script: &str| shell::run(venv.tool("python").arg(script).arg(&vcsp.program));
    run("larger_domains.py")?;
    run("graphical_models.py")?;
    heading("Files that other tools saved");
    run("linear_models.py")?;
    saved_by_others::check(&vcsp, &venv)?;
    heading("Scripts for shards");
    shards::check(&Vcsp::at(vcsp.program.clone())?)?;
    heading("Chromium");
    browser::check(&vcsp)
}
