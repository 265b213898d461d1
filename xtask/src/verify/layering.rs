//! The invariants of `docs/architecture.md`.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};

use crate::shell::{self, LIBRARIES, cargo, root};

const TERMINAL: [&str; 7] = [
    "anyhow",
    "clap",
    "console",
    "ctrlc",
    "indicatif",
    "signal-hook",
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

/// The workspace's crates that a library may depend on.
fn layers_below(library: &str) -> &'static [&'static str] {
    match library {
        "vcsp" => &LIBRARIES,
        "vcsp-solve" => &["vcsp-core", "vcsp-recognize", "vcsp-search"],
        _ => &["vcsp-core"],
    }
}

pub fn check() -> Result<()> {
    for library in LIBRARIES {
        for dependency in dependencies(library, "--all-features")? {
            let is_ours = dependency.starts_with("vcsp") && dependency != library;
            let is_above = is_ours && !layers_below(library).contains(&&*dependency);
            ensure!(
                !is_above && !TERMINAL.contains(&&*dependency),
                "{library} must not depend on {dependency}"
            );
        }
        // `vcsp` always reads files and uses threads. Only its pictures are optional.
        let optional: &[&str] = if library == "vcsp" {
            &["plotters"]
        } else {
            &BEHIND_FEATURES
        };
        for dependency in dependencies(library, "--no-default-features")? {
            ensure!(
                !optional.contains(&&*dependency),
                "{library} should need {dependency} only with a feature"
            );
        }
        for features in ["", "--no-default-features"] {
            shell::run(&mut cargo(&format!(
                "clippy --quiet --package {library} {features} -- --deny warnings"
            )))?;
        }
        println!(
            "ok  {library} needs only the layers below it, and builds alone with and without features"
        );
    }
    for front in ["vcsp-cli", "vcsp-python"] {
        for dependency in dependencies(front, "--depth 1")? {
            ensure!(
                !LIBRARIES.contains(&&*dependency) || dependency == "vcsp",
                "{front} must reach {dependency} through vcsp"
            );
        }
        println!("ok  {front} depends on no library of ours but vcsp");
    }
    check_opening_comments()
}

fn check_opening_comments() -> Result<()> {
    let mut sources = Vec::new();
    for package in LIBRARIES.iter().chain(&["vcsp-cli", "vcsp-python"]) {
        collect_sources(
            &root().join("crates").join(package).join("src"),
            &mut sources,
        )?;
    }
    for source in &sources {
        ensure!(
            fs::read_to_string(source)?.starts_with("//!"),
            "{} should open with a comment that gives its job",
            source.display()
        );
    }
    println!("ok  each of {} modules opens with its job", sources.len());
    Ok(())
}

fn collect_sources(folder: &Path, sources: &mut Vec<PathBuf>) -> Result<()> {
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        if path.is_dir() {
            collect_sources(&path, sources)?;
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            sources.push(path);
        }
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
        names.len() > 1 && names[0] == library,
        "cargo tree did not list {library}"
    );
    Ok(names)
}
