//! Files that the real networkx, NumPy, SciPy, pandas and dimod wrote are never misread in silence.

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use crate::shell::{self, Vcsp, Venv, list, number};

pub fn check(vcsp: &Vcsp, venv: &Venv) -> Result<()> {
    for seed in ["1", "2"] {
        let printed = shell::output(
            venv.tool("python")
                .arg("save_problems.py")
                .arg(vcsp.path(""))
                .arg(seed),
        )?;
        let saved: Vec<Value> = serde_json::from_str(&printed)?;
        ensure!(saved.len() > 100, "files are missing");
        for entry in &saved {
            check_file(vcsp, entry).with_context(|| format!("seed {seed}: {entry}"))?;
        }
        println!(
            "ok  {} files give their optimum with --problem, and no silent error without it",
            saved.len()
        );
    }
    Ok(())
}

fn check_file(vcsp: &Vcsp, entry: &Value) -> Result<()> {
    let text = |key: &str| entry[key].as_str().context("no such field");
    let optimum = number(&entry["optimum"])?;
    let told = vcsp.json(&format!(
        "solve {} --problem {}",
        text("file")?,
        text("problem")?
    ))?;
    ensure!(
        number(&told["best"]["value"])? == optimum,
        "with --problem it gives {told}"
    );
    match vcsp.json(&format!("solve {}", text("file")?)) {
        Err(refusal) => ensure!(refusal.to_string().contains("--problem"), "{refusal}"),
        Ok(guessed) => {
            let names_flag = |sentence: &Value| sentence.to_string().contains("--problem");
            let is_stated = list(&guessed["reading"]["assumed"]).iter().any(names_flag);
            ensure!(
                is_stated || number(&guessed["best"]["value"])? == optimum,
                "it gives {guessed}"
            );
        }
    }
    Ok(())
}
