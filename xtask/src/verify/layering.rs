//! The invariants of `docs/architecture.md`.

use anyhow::{Result, ensure};

use crate::shell::{self, LIBRARIES, cargo};

const TERMINAL: [&str; 7] = [
    "anyhow",
    "clap",
    "console",
    "ctrlc",
    "indicatif",
    "plotters",
    "tracing-subscriber",
];
const BEHIND_FEATURES: [&str; 6] = [
    "bincode",
    "csv-core",
    "encoding_rs",
    "flate2",
    "rayon",
    "serde_json",
];

pub fn check() -> Result<()> {
    for library in LIBRARIES {
        for dependency in dependencies(library, "--all-features")? {
            let is_sibling = dependency.starts_with("vcsp-")
                && dependency != library
                && dependency != "vcsp-core";
            ensure!(
                !is_sibling && !TERMINAL.contains(&&*dependency),
                "{library} must not depend on {dependency}"
            );
        }
        for dependency in dependencies(library, "--no-default-features")? {
            ensure!(
                !BEHIND_FEATURES.contains(&&*dependency),
                "{library} should need {dependency} only with a feature"
            );
        }
        for features in ["", "--no-default-features"] {
            shell::run(&mut cargo(&format!(
                "clippy --quiet --package {library} {features} -- --deny warnings"
            )))?;
        }
        println!(
            "ok  {library} needs no sibling but vcsp-core and no terminal code, and builds alone with and without features"
        );
    }
    Ok(())
}

fn dependencies(library: &str, features: &str) -> Result<Vec<String>> {
    let tree = shell::output(&mut cargo(&format!(
        "tree --package {library} {features} --edges normal --prefix none"
    )))?;
    let names: Vec<String> = tree
        .lines()
        .filter_map(|line| line.split(' ').next())
        .map(String::from)
        .collect();
    ensure!(
        names.iter().any(|name| name == "vcsp-core"),
        "cargo tree did not list vcsp-core"
    );
    Ok(names)
}
