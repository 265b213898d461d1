//! The same commands, run by a release and by today's code.

use std::fs;

use anyhow::{Context, Result, ensure};
use serde_json::Value;
use vcsp_core::Instance;
use vcsp_gen::Family;
use vcsp_search::Rule;

use super::documents;
use super::release::Release;
use crate::shell::{Vcsp, number};

/// Times, and sentences whose wording the manual leaves free.
const FREE: [&str; 4] = ["seconds", "reasons", "reason", "changes"];
/// `solve` may find a better assignment, or the same value by other means.
const FREE_IN_SOLVE: [&str; 5] = ["seconds", "best", "runs", "variables", "optimal"];

/// Each is run on every fixture, which replaces `{}`. Many fail on some, and must go on failing.
const COMMANDS: [&str; 17] = [
    "analyze {}",
    "analyze {} --arcs --exact --certificate proof.json",
    "check {} proof.json",
    "check {} fixtures/v1/layers.certificate.json",
    "analyze {} --maximize --start ones --budget 0",
    "analyze {} --minimize --tolerance 0.1",
    "analyze {} --instance 2",
    "search {} --trace --bypass",
    "search {} --rule annealing --start random --runs 3 --seed 4",
    "search {} --start 01",
    "compare {} --runs 3 --max-steps 50",
    "solve {}",
    "solve {} --runs 3 --sweeps 10 --target 1",
    "convert {} --to vcsp",
    "convert {} --to coo",
    "convert {} -o copy.qubo",
    "report {} -o page.html",
];

pub fn check_fixtures(release: &Release, today: &Vcsp) -> Result<()> {
    let mut count = 0;
    for file in release.instances() {
        for command in COMMANDS {
            compare(&command.replace("{}", file), &release.vcsp, today)?;
            count += 1;
        }
    }
    ensure!(count > 0, "the release has no fixtures");
    for command in [
        "analyze absent.vcsp",
        "search fixtures/ring.mc --rule none",
        "gen haken-luby --size 2",
        "gen random-qubo --size 70 --density 1 -o dense.vcsp",
        "solve dense.vcsp --runs 8 --sweeps 2000",
        "analyze dense.vcsp --budget 10",
        "experiment nk --sizes 3..5 --rules zadeh --shard 1/2 -o 1.csv",
        "experiment nk --sizes 3..5 --rules zadeh --shard 2/2 -o 2.csv",
        "merge 1.csv -o merged.csv",
        "merge 1.csv 2.csv -o merged.csv",
    ] {
        compare(command, &release.vcsp, today)?;
        count += 1;
    }
    println!("ok  {count} commands keep their exit status and their JSON");
    Ok(())
}

/// A command's exit status, and its document or else null.
fn outcome(vcsp: &Vcsp, command: &str) -> Result<(Option<i32>, Value)> {
    let output = vcsp.command(command).arg("--json").output()?;
    let document = serde_json::from_slice(&output.stdout).unwrap_or_default();
    Ok((output.status.code(), document))
}

pub fn compare(command: &str, released: &Vcsp, today: &Vcsp) -> Result<()> {
    let (old_status, old) = outcome(released, command)?;
    let (new_status, new) = outcome(today, command)?;
    ensure!(
        old_status == new_status,
        "`{command}` exited with {old_status:?}, and now with {new_status:?}"
    );
    let kept = match command.split(' ').collect::<Vec<_>>()[..] {
        ["solve", file, ..] if old_status == Some(0) => {
            let is_maximised = today.json(&format!("analyze {file}"))?["sense"] == "maximize";
            compare_solutions(&old, &new, is_maximised)
        }
        _ => documents::compare(&old, &new, &FREE),
    };
    kept.with_context(|| format!("`{command}`"))
}

fn compare_solutions(old: &Value, new: &Value, is_maximised: bool) -> Result<()> {
    documents::compare(old, new, &FREE_IN_SOLVE)?;
    let rise = number(&new["best"]["value"])? - number(&old["best"]["value"])?;
    ensure!(
        rise == 0.0 || (rise > 0.0) == is_maximised,
        "the best value got worse"
    );
    ensure!(
        old["optimal"] == false || new["optimal"] == true,
        "the proof was lost"
    );
    Ok(())
}

pub fn check_seeds(released: &Vcsp, today: &Vcsp) -> Result<()> {
    let offered = released.text("experiment --help")?;
    let families: Vec<_> = Family::ALL
        .iter()
        .filter(|family| offered.contains(family.name()))
        .collect();
    let rules: Vec<_> = Rule::all()
        .iter()
        .map(Rule::name)
        .filter(|rule| offered.contains(rule))
        .collect();
    ensure!(
        families.len() >= 12 && rules.len() >= 18,
        "a family or a rule is gone"
    );
    let same_bytes = |command: String, file: &str| -> Result<()> {
        for vcsp in [released, today] {
            vcsp.text(&format!("{command} -o {file}"))?;
        }
        ensure!(
            fs::read(released.path(file))? == fs::read(today.path(file))?,
            "`{command} -o {file}` writes other bytes"
        );
        Ok(())
    };
    for family in &families {
        let file = format!("{family}.vcsp");
        same_bytes(format!("gen {family} --size 9 --seed 7"), &file)?;
        same_bytes(format!("gen {family} --size 30 --seed 8"), "large.vcspb")?;
        for rule in &rules {
            let search = format!("search {file} --rule {rule} --start random --runs 3 --seed 5");
            compare(&format!("{search} --max-steps 3000"), released, today)?;
            compare(&format!("{search} --max-steps 40 --trace"), released, today)?;
        }
        let rules = rules.join(",");
        same_bytes(
            format!(
                "experiment {family} --sizes 4..6 --rules {rules} --runs 2 --seed 3 --max-steps 3000"
            ),
            &format!("{family}.csv"),
        )?;
    }
    same_bytes(
        "experiment oriented --sizes 20,30 --height 4 --degree 5 --rules shaken,annealing --inner zadeh \
         --epsilon 0.5 --schedule logarithmic --temperature 0.5 --start random --max-steps 3000"
            .to_owned(),
        "options.csv",
    )?;
    let generate = "gen random-qubo --size 12 --seed 2";
    for extension in ["coo", "json", "wcsp", "csv"] {
        same_bytes(generate.to_owned(), &format!("qubo.{extension}"))?;
    }
    // Other tools dictate these two layouts, so only the instance in them is promised.
    for format in ["opb", "qbsolv"] {
        let read = |vcsp: &Vcsp| -> Result<Instance> {
            Ok(vcsp.text(&format!("{generate} --to {format}"))?.parse()?)
        };
        ensure!(
            read(released)? == read(today)?,
            "`{generate} --to {format}` is another instance"
        );
    }
    println!(
        "ok  gen, search and experiment repeat, for {} families and {} rules",
        families.len(),
        rules.len()
    );
    Ok(())
}
