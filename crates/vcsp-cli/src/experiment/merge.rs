use std::collections::BTreeMap;
use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use serde_json::json;

use super::plan::{Plan, Shard};
use super::rows::{self, Row};
use crate::input::{self, display_name};
use crate::output::{Printer, is_standard_stream, write_file};
use crate::text::{count, some_of};

#[derive(clap::Args)]
pub struct MergeArgs {
    /// Every shard, in any order
    #[arg(value_name = "CSV", required = true)]
    shards: Vec<PathBuf>,
    /// The merged CSV, which equals that of the experiment run whole
    #[arg(short, long, value_name = "OUT.csv")]
    output: PathBuf,
}

struct Part {
    name: String,
    identity: String,
    shard: Shard,
    rows: Vec<(u64, Row)>,
}

pub fn merge(args: &MergeArgs, printer: &mut Printer) -> Result<()> {
    let parts = args
        .shards
        .iter()
        .map(|path| read_part(path).with_context(|| display_name(path)));
    let parts: Vec<Part> = parts.filter_map(Result::transpose).collect::<Result<_>>()?;
    // The experiment is the one that most files belong to, so that the odd one out gets the blame.
    let kin = |part: &Part| {
        parts
            .iter()
            .filter(|other| is_same_experiment(part, other))
            .count()
    };
    let model = parts
        .iter()
        .rev()
        .max_by_key(|part| kin(part))
        .context("none of the files has a row")?;
    let plan: Plan = model.rows[0]
        .1
        .plan
        .parse()
        .with_context(|| format!("{}: line {}", model.name, model.rows[0].0))?;

    let (mut problems, mut merged) = (Vec::new(), BTreeMap::new());
    let mut sources: BTreeMap<usize, &str> = BTreeMap::new();
    for part @ Part {
        name,
        identity,
        shard,
        ..
    } in &parts
    {
        if !is_same_experiment(part, model) {
            problems.push(format!("{name} is foreign: it is shard {shard} of `{identity}`, and {} is shard {} of `{}`", model.name, model.shard, model.identity));
        } else if let Some(earlier) = sources.insert(shard.number, name) {
            problems.push(format!(
                "shard {shard} is repeated, in {earlier} and {name}"
            ));
        } else if let Err(problem) = add_rows(part, &plan, &mut merged) {
            problems.push(format!("{name}: {problem}"));
        }
    }
    // A shard beyond the last row has nothing in it.
    let missing =
        (1..=model.shard.count.min(plan.len())).filter(|number| !sources.contains_key(number));
    let missing = some_of(missing, 50, |number| {
        Shard {
            number,
            ..model.shard
        }
        .to_string()
    });
    problems.extend((!missing.is_empty()).then(|| format!("missing shard {missing}")));
    ensure!(problems.is_empty(), "cannot merge: {}", problems.join("; "));

    write_file(&args.output, |file| rows::write(file, merged.values()))?;
    if is_standard_stream(&args.output) {
        return Ok(());
    }
    let path = args.output.display();
    printer.either(
        &json!({"output": path.to_string(), "rows": merged.len(), "shards": model.shard.count}),
        &format!(
            "{path} has {} from {}.",
            count(merged.len(), "row"),
            count(model.shard.count, "shard")
        ),
    )
}

fn is_same_experiment(one: &Part, other: &Part) -> bool {
    (&one.identity, one.shard.count) == (&other.identity, other.shard.count)
}

/// `None` for a file with no rows.
fn read_part(path: &Path) -> Result<Option<Part>> {
    let mut content = Vec::new();
    input::open(path)?.read_to_end(&mut content)?;
    let rows = rows::read(&content)?;
    let Some((line, first)) = rows.first() else {
        return Ok(None);
    };
    let shard = first
        .shard
        .parse()
        .with_context(|| format!("line {line}"))?;
    Ok(Some(Part {
        name: display_name(path),
        identity: first.identity(),
        shard,
        rows,
    }))
}

fn add_rows(part: &Part, plan: &Plan, merged: &mut BTreeMap<usize, Row>) -> Result<()> {
    let shard = part.shard;
    for (line, row) in &part.rows {
        let belongs = |number: &usize| {
            number % shard.count + 1 == shard.number && row.identity() == part.identity
        };
        let number = plan
            .number(row)
            .filter(belongs)
            .with_context(|| format!("line {line} is foreign to shard {shard}"))?;
        let earlier = merged.insert(
            number,
            Row {
                shard: Shard::WHOLE.to_string(),
                ..row.clone()
            },
        );
        ensure!(earlier.is_none(), "line {line} is a repeated row");
    }
    let planned = shard.tasks(plan).count();
    ensure!(
        part.rows.len() == planned,
        "shard {shard} is missing {} of its {planned} rows; run it again to finish",
        planned - part.rows.len()
    );
    Ok(())
}
