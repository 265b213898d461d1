//! `solve` on the problems that people build, and on a clock, beside its peers.
//!
//! There are many runs of ten seconds, so both sides make two at a time, each on one thread.

use anyhow::{Context, Result};
use serde_json::{Value, json};

use super::Bench;
use crate::shell::{Vcsp, list, number};

pub const SECONDS: usize = 10;
const SEEDS: usize = 3;

/// The documents of some commands, in order.
pub fn two_at_a_time(vcsp: &Vcsp, commands: &[String]) -> Result<Vec<Value>> {
    let queue = std::sync::Mutex::new(commands.iter().enumerate());
    let work = || -> Vec<_> {
        std::iter::from_fn(|| queue.lock().ok()?.next())
            .map(|(place, command)| (place, vcsp.json(command)))
            .collect()
    };
    let mut done = std::thread::scope(|scope| {
        let other = scope.spawn(work);
        let own = work();
        Some(
            own.into_iter()
                .chain(other.join().ok()?)
                .collect::<Vec<_>>(),
        )
    })
    .context("a thread panicked")?;
    done.sort_by_key(|(place, _)| *place);
    done.into_iter().map(|(_, document)| document).collect()
}

pub fn floors_and_peers(bench: &Bench) -> Result<()> {
    let Some(data) = &bench.data else {
        return Ok(());
    };
    let entries = data.index("hard.tsv")?;
    let (mut commands, mut runs) = (Vec::new(), Vec::new());
    for entry in &entries {
        let name = bench.vcsp.import(&data.path(&entry["file"]))?;
        // Stopping at the best known value saves time, and changes no run that falls short of it.
        let command = |seed| {
            format!(
                "solve {name} --run-for {SECONDS} --threads 1 --seed {seed} --target {}",
                entry["best_known"]
            )
        };
        commands.extend((0..SEEDS).map(command));
        if name.contains(".wcnf") {
            runs.push(("cp_sat", bench.vcsp.path(name)));
        } else {
            bench.vcsp.text(&format!("convert {name} -o {name}.json"))?;
            runs.extend(
                ["tabu", "dwave_annealer", "jij_annealer"]
                    .map(|peer| (peer, bench.vcsp.path(format!("{name}.json")))),
            );
        }
    }
    let ours = two_at_a_time(&bench.vcsp, &commands)?;
    let answers = bench
        .peers()?
        .ask(&json!({"job": "solve", "runs": runs, "seconds": SECONDS}))?;
    let mut answers = runs.iter().zip(list(&answers["answers"]));
    for (entry, documents) in entries.iter().zip(ours.chunks(SEEDS)) {
        let file = &entry["file"];
        // The peers minimise, and so does this comparison.
        let sign = if entry["sense"] == "max" { -1.0 } else { 1.0 };
        let mut results = documents
            .iter()
            .map(|document| {
                Ok((
                    sign * number(&document["best"]["value"])?,
                    number(&document["seconds"])?,
                ))
            })
            .collect::<Result<Vec<_>>>()?;
        results.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1)));
        let (median, seconds) = results[SEEDS / 2];
        let floor: f64 = entry["floor"].parse()?;
        bench.target(
            median <= sign * floor,
            format!(
                "{file}: {} after {seconds:.2} s (floor {floor}, best known {})",
                sign * median,
                entry["best_known"]
            ),
        );
        for ((peer, _), answer) in answers
            .by_ref()
            .take(if file.contains(".wcnf") { 1 } else { 3 })
        {
            match answer["value"].as_f64().map(f64::round) {
                Some(theirs) => {
                    bench.target(median <= theirs, format!("    {peer}: {}", sign * theirs))
                }
                None => println!("            {peer}: no result"),
            }
        }
    }
    Ok(())
}

pub fn limits_and_threads(bench: &Bench) -> Result<()> {
    bench
        .vcsp
        .text("gen random-qubo --size 1000000 --degree 6 -o million.vcsp")?;
    let command = "solve million.vcsp --time-limit 1 --threads 1";
    let seconds = number(&bench.vcsp.json(command)?["seconds"])?;
    let mebibytes = bench.cost(command, 1)?.bytes / f64::from(1 << 20);
    bench.target(seconds < 1.25 && mebibytes < 1024.0, format!("a limit of 1 s on a million variables: {seconds:.2} s (under 1.25), {mebibytes:.0} MiB (under 1,024)"));
    for name in bench.import(&["gset/G81"])? {
        let value = number(
            &bench
                .vcsp
                .json(&format!("solve {name} --time-limit 0.5 --threads 1"))?["best"]["value"],
        )?;
        bench.target(
            value >= 13900.0,
            format!("{name} under a limit of 0.5 s: {value} (at least 13900)"),
        );
    }
    for name in bench.import(&["gset/G55", "hard/tt200.wcnf.gz"])? {
        let on = |threads| {
            bench
                .vcsp
                .json(&format!("solve {name} --threads {threads}"))
        };
        let (one, two) = (on(1)?, on(2)?);
        let [slow, quick] = [number(&one["seconds"])?, number(&two["seconds"])?];
        bench.target(slow / quick >= 1.7 && one["best"] == two["best"], format!("{name} at the default effort: {} in {slow:.1} s; two threads are {:.2} times as fast (at least 1.7), with the same result", one["best"]["value"], slow / quick));
    }
    Ok(())
}
