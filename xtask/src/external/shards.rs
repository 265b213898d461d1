//! The manual's scripts for GNU parallel and Slurm write shards that merge into the unsharded experiment.

use anyhow::{Context, Result, bail, ensure};

use crate::shell::{self, Vcsp};

const MANUAL: &str = include_str!("../../../docs/experiments.md");
/// Each of the manual's scripts runs one rule. This one mixes rules with runs.
const SEVERAL_RULES: &str = "parallel --halt now,fail=1 vcsp experiment matousek --sizes 2..12 \
    --rules random-facet,zadeh,annealing --runs 3 --threads 1 --shard {}/4 -o shard-{}.csv ::: 1 2 3 4";

pub fn check(vcsp: &Vcsp) -> Result<()> {
    let blocks = MANUAL.split("```sh\n").skip(1);
    let scripts: Vec<&str> = blocks.filter_map(|rest| rest.split("```").next()).collect();
    let [parallel, slurm] = scripts[..] else {
        bail!("the manual should have two scripts for shards");
    };
    merges_whole(vcsp, parallel)?;
    merges_whole(vcsp, SEVERAL_RULES)?;
    // The job is sized for a cluster, so it is shrunk. A loop stands in for Slurm's array.
    let job = slurm
        .replace("10..100:10", "4..12:4")
        .replace("--runs 1000", "--runs 8");
    let array =
        format!("SLURM_CPUS_PER_TASK=1\nfor SLURM_ARRAY_TASK_ID in $(seq 16); do\n{job}done");
    merges_whole(vcsp, &array)?;
    println!("ok  the shards of each script merge into the bytes of the unsharded run");
    Ok(())
}

fn merges_whole(vcsp: &Vcsp, script: &str) -> Result<()> {
    let experiment = script
        .split_once("vcsp experiment")
        .and_then(|(_, rest)| rest.split_once("--threads"))
        .context("the script runs no experiment")?
        .0;
    let whole = format!(
        "export PATH=\"$(dirname \"$0\"):$PATH\"
        rm -f *.csv
        {script}
        vcsp experiment {experiment} -o whole.csv
        vcsp merge $(ls -r shard-*.csv) -o merged.csv"
    );
    shell::output(vcsp.beside("bash").args(["-ec", &whole]).arg(&vcsp.program))?;
    ensure!(
        std::fs::read(vcsp.path("merged.csv"))? == std::fs::read(vcsp.path("whole.csv"))?,
        "the merged shards differ from the whole, for {script}"
    );
    Ok(())
}
