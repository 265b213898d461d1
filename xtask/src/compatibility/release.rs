//! A release's source and its `vcsp` binary, unpacked from the history into the build folder.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};

use crate::shell::{self, Vcsp, cargo, root, target};

pub struct Release {
    pub source: PathBuf,
    /// The release's binary. Its scratch folder has a copy of the release's fixtures.
    pub vcsp: Vcsp,
    /// The fixtures' paths, relative to `source`.
    pub fixtures: Vec<String>,
}

impl Release {
    pub fn build(commit: &str) -> Result<Self> {
        let folder = target().join("releases").join(commit);
        let source = folder.join("source");
        let archive = folder.join("source.tar");
        fs::create_dir_all(&source)?;
        shell::output(git(&["archive", commit, "--output"]).arg(&archive)).context(
            "the release's commit is needed; in a shallow clone, `git fetch --unshallow`",
        )?;
        shell::run(
            Command::new("tar")
                .current_dir(&source)
                .arg("-xf")
                .arg(&archive),
        )?;
        shell::run(
            cargo("build --quiet --locked --bin vcsp")
                .current_dir(&source)
                .env("CARGO_TARGET_DIR", folder.join("target"))
                // It runs only small cases, so optimising would cost more than it saves.
                .env("CARGO_PROFILE_DEV_OPT_LEVEL", "0"),
        )?;
        let listing = shell::output(&mut git(&[
            "ls-tree",
            "-r",
            "--name-only",
            commit,
            "fixtures",
        ]))?;
        let release = Self {
            source,
            vcsp: Vcsp::at(folder.join("target/debug/vcsp"))?,
            fixtures: listing.lines().map(String::from).collect(),
        };
        release.lend_fixtures(&release.vcsp)?;
        Ok(release)
    }

    /// Copies the release's fixtures to a binary's scratch folder, under the same paths.
    pub fn lend_fixtures(&self, vcsp: &Vcsp) -> Result<()> {
        for fixture in &self.fixtures {
            let copy = vcsp.path(fixture);
            fs::create_dir_all(copy.parent().unwrap_or(Path::new(".")))?;
            fs::copy(self.source.join(fixture), copy)?;
        }
        Ok(())
    }

    /// The fixtures that hold an instance.
    pub fn instances(&self) -> impl Iterator<Item = &String> {
        let is_other = |path: &str| {
            ["golden.json", "certificate.json", "experiment.csv"]
                .iter()
                .any(|ending| path.ends_with(ending))
        };
        self.fixtures.iter().filter(move |path| !is_other(path))
    }
}

fn git(arguments: &[&str]) -> Command {
    let mut command = Command::new("git");
    command.current_dir(root()).args(arguments);
    command
}
