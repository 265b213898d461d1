use anyhow::Result;

use super::{Bench, TRIES};
use crate::shell::{list, number};

pub fn run(bench: &Bench) -> Result<()> {
    let chain = |size: usize| -> Result<_> {
        bench.vcsp.text(&format!(
            "gen conditionally-smooth --size {size} --height {size} --degree 2 -o chain.vcsp"
        ))?;
        let height = number(&bench.vcsp.json("analyze chain.vcsp")?["height"])?;
        anyhow::ensure!(height == size as f64, "the chain has height {height}");
        let terms = std::fs::read_to_string(bench.vcsp.path("chain.vcsp"))?
            .lines()
            .filter(|line| !line.starts_with(char::is_alphabetic))
            .count();
        Ok((
            bench.cost("analyze chain.vcsp --json --threads 1", TRIES)?,
            (terms + size) as f64,
        ))
    };
    let ((small, _), (large, items)) = (chain(100_000)?, chain(1_000_000)?);
    let ratio = large.seconds / small.seconds;
    bench.target(
        ratio <= 15.0,
        format!(
            "a chain of a million takes {:.3} s, {ratio:.1} times one of 100,000 (at most 15)",
            large.seconds
        ),
    );
    bench.target(
        large.bytes / items < 100.0,
        format!(
            "it peaks at {:.0} bytes for each term and variable (under 100)",
            large.bytes / items
        ),
    );

    let Some(data) = &bench.data else {
        return Ok(());
    };
    let (mut slowest, mut is_decided) = ((0.0, String::new()), true);
    for entry in data.index("instances.tsv")?.iter().filter(|entry| {
        ["gset", "biqmac"]
            .iter()
            .any(|set| entry["file"].starts_with(set))
    }) {
        let name = bench.vcsp.import(&data.path(&entry["file"]))?;
        is_decided &= bench.vcsp.json(&format!("analyze {name}"))?["undecided"]
            .as_object()
            .is_some_and(|open| open.is_empty());
        let seconds = bench
            .cost(&format!("analyze {name} --threads 1"), 1)?
            .seconds;
        slowest = if seconds > slowest.0 {
            (seconds, name)
        } else {
            slowest
        };
    }
    bench.target(
        is_decided && slowest.0 < 1.0,
        format!(
            "every class on each Gset and Biq Mac file; the slowest is {}, in {:.3} s (under 1)",
            slowest.1, slowest.0
        ),
    );
    for name in bench.import(&["gset/G1", "biqmac-sparse/bqp250-1.sparse"])? {
        let command = format!("analyze {name} --arcs --threads 1");
        let (found, seconds) = (bench.vcsp.json(&command)?, bench.cost(&command, 1)?.seconds);
        let (pairs, open) = (
            list(&found["arcs"]).len(),
            list(&found["arcs"])
                .iter()
                .filter(|pair| pair["kind"].is_null())
                .count(),
        );
        bench.target(
            pairs > 0 && open == 0,
            format!(
                "--arcs leaves {open} of the {pairs} pairs of {name} undecided, in {seconds:.2} s"
            ),
        );
    }
    Ok(())
}
