//! The libraries' public items, by cargo-semver-checks.

use anyhow::{Context, Result};

use super::release::Release;
use crate::shell::{self, LIBRARIES, cargo};

pub fn check(release: &Release) -> Result<()> {
    shell::output(&mut cargo("semver-checks --version"))
        .context("install it with `cargo install --locked cargo-semver-checks`")?;
    let was_released = |library: &&str| release.source.join("crates").join(library).is_dir();
    let mut command = cargo("semver-checks --all-features --release-type minor --baseline-root");
    command.arg(&release.source);
    for library in LIBRARIES.into_iter().filter(was_released) {
        command.args(["--package", library]);
    }
    shell::run(&mut command)
}
