//! The crates as a stranger gets them: from packages, from git, and as one dependency.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Result, ensure};

use crate::shell::{self, LIBRARIES, Vcsp, cargo, heading, root};

const VERSION: &str = env!("CARGO_PKG_VERSION");

pub fn run() -> Result<()> {
    let outside = tempfile::tempdir()?;
    let outside = outside.path();
    // One fresh target folder: the builds share their dependencies, and nothing with the checkout.
    let cargo = |arguments: &str| {
        let mut command = cargo(arguments);
        command.env("CARGO_TARGET_DIR", outside.join("target"));
        command
    };
    heading("Packages");
    shell::run(&mut cargo(
        "package --workspace --exclude xtask --allow-dirty",
    ))?;
    for name in LIBRARIES.iter().chain(&["vcsp-cli"]) {
        shell::run(
            Command::new("tar")
                .current_dir(outside)
                .arg("-xzf")
                .arg(format!("target/package/{name}-{VERSION}.crate")),
        )?;
    }
    // The packages name each other by version, as on a registry.
    let patches: String = LIBRARIES
        .iter()
        .map(|name| format!("{name} = {{ path = \"{name}-{VERSION}\" }}\n"))
        .collect();
    fs::create_dir(outside.join(".cargo"))?;
    fs::write(
        outside.join(".cargo/config.toml"),
        format!("[patch.crates-io]\n{patches}"),
    )?;

    heading("Installing from the packages");
    shell::run(
        cargo(&format!(
            "install --debug --root from-packages --path vcsp-cli-{VERSION}"
        ))
        .current_dir(outside),
    )?;
    try_binary(&outside.join("from-packages"))?;

    heading("Installing from git");
    let url = format!("file://{}", root().display());
    shell::run(
        cargo("install vcsp-cli --locked --root")
            .arg(outside.join("from-git"))
            .args(["--git", &url]),
    )?;
    try_binary(&outside.join("from-git"))?;

    heading("A new project that depends on vcsp-recognize alone");
    let project = outside.join("newcomer");
    fs::create_dir_all(project.join("src"))?;
    let manifest = format!(
        "[package]\nname = \"newcomer\"\nedition = \"2024\"\n\n[dependencies]\nvcsp-recognize = \"{VERSION}\"\n"
    );
    fs::write(project.join("Cargo.toml"), manifest)?;
    fs::copy(
        root().join("crates/vcsp-recognize/examples/classify.rs"),
        project.join("src/main.rs"),
    )?;
    let printed = shell::output(cargo("run").current_dir(&project))?;
    ensure!(
        printed.contains("proved: conditionally smooth"),
        "the project printed {printed}"
    );
    println!("ok  it builds and runs");
    Ok(())
}

fn try_binary(install_root: &Path) -> Result<()> {
    let vcsp = Vcsp::at(install_root.join("bin/vcsp"))?;
    vcsp.text("gen haken-luby --size 3 -o instance.vcsp")?;
    ensure!(
        vcsp.json("search instance.vcsp")?["runs"][0]["steps"] == 56,
        "the installed binary takes the wrong steps"
    );
    ensure!(
        vcsp.text("report instance.vcsp -o -")?.contains("<svg"),
        "the installed binary draws nothing"
    );
    println!("ok  the binary runs outside the checkout");
    Ok(())
}
