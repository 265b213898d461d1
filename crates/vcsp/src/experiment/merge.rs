//! `merge`: joining the shards of an experiment.

use std::collections::BTreeMap;
use std::fmt;
use std::io::{self, Read};
use std::path::Path;

use serde::Serialize;

use super::plan::{Plan, Shard};
use super::rows::{self, Row};
use crate::error::{Error, Result, ensure, invalid};
use crate::files;
use crate::text::{count, safe, some_of};

/// What [`merge`] wrote.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Merged {
    /// The file.
    pub output: String,
    /// How many rows it has.
    pub rows: usize,
    /// How many shards they came from.
    pub shards: usize,
}

impl fmt::Display for Merged {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rows = count(self.rows, "row");
        writeln!(
            f,
            "{} has {rows} from {}.",
            safe(&self.output),
            count(self.shards, "shard")
        )
    }
}

struct Part {
    name: String,
    identity: String,
    shard: Shard,
    rows: Vec<(u64, Row)>,
}

/// Joins shards, given in any order, into the very bytes of the experiment run whole.
///
/// # Errors
///
/// If a file cannot be read or written, or a shard is missing, unfinished, repeated or of another
/// experiment. The message names every such shard.
pub fn merge(shards: &[impl AsRef<Path>], output: impl AsRef<Path>) -> Result<Merged> {
    let output = output.as_ref();
    let mut parts = Vec::new();
    for path in shards.iter().map(AsRef::as_ref) {
        parts.extend(read_part(path).map_err(|error| error.at(path.display()))?);
    }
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
        .ok_or_else(|| invalid("none of the files has a row"))?;
    let plan: Plan = model.rows[0].1.plan.parse().map_err(|error: Error| {
        error.at(format_args!("{}: line {}", model.name, model.rows[0].0))
    })?;

    let mut problems = Vec::new();
    let mut merged = BTreeMap::new();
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

    files::write(output, |file| {
        rows::write(file, model.rows[0].1.vcsp_experiment, merged.values())
    })?;
    Ok(Merged {
        output: output.display().to_string(),
        rows: merged.len(),
        shards: model.shard.count,
    })
}

fn is_same_experiment(one: &Part, other: &Part) -> bool {
    (&one.identity, one.shard.count) == (&other.identity, other.shard.count)
}

/// `None` for a file with no rows.
fn read_part(path: &Path) -> Result<Option<Part>> {
    let mut content = Vec::new();
    if path == Path::new("-") {
        io::stdin().read_to_end(&mut content)?;
    } else {
        content = std::fs::read(path)?;
    }
    let rows = rows::read(&content)?;
    let Some((line, first)) = rows.first() else {
        return Ok(None);
    };
    let shard = first
        .shard
        .parse()
        .map_err(|error: Error| error.at(format_args!("line {line}")))?;
    Ok(Some(Part {
        name: path.display().to_string(),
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
            .ok_or_else(|| invalid(format!("line {line} is foreign to shard {shard}")))?;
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
