//! The two promises: programs written against a release keep working, and its files keep opening.
//!
//! Each release is built from its commit and run beside today's code, so no recorded output can be
//! edited to make a check pass.

mod api;
mod documents;
mod flags;
mod release;
mod results;
mod stored;

use anyhow::{Context, Result};

use crate::shell::{Vcsp, heading};
use release::Release;

/// The commits that were released, oldest first.
const RELEASES: [&str; 1] = ["b9fe01d"];

pub fn run() -> Result<()> {
    for commit in RELEASES {
        check(commit).with_context(|| format!("release {commit} is not kept"))?;
    }
    println!("\nBoth promises hold against {}.", RELEASES.join(", "));
    Ok(())
}

fn check(commit: &str) -> Result<()> {
    heading(&format!("Building release {commit}"));
    let release = Release::build(commit)?;
    let today = Vcsp::build("--workspace")?;
    release.lend_fixtures(&today)?;
    heading("Flags");
    flags::check(&release.vcsp, &today)?;
    heading("JSON and exit statuses");
    results::check_fixtures(&release, &today)?;
    heading("Results from a seed");
    results::check_seeds(&release.vcsp, &today)?;
    heading("Stored files");
    stored::check(&release, &today)?;
    heading("The libraries' interfaces");
    api::check(&release)
}
