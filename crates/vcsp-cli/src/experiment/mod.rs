//! Experiments: a family, by sizes, by rules, by runs.
//!
//! Each row depends only on the plan and its own place in it. So shards, resumed runs and any number
//! of threads all give the same file.

mod merge;
mod plan;
pub mod rows;

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use anyhow::{Context, Result, anyhow, ensure};
use rayon::prelude::*;
use serde_json::json;
use vcsp_core::{Halt, Rng};
use vcsp_gen::Family;
use vcsp_recognize::{Class, analyze, layers};
use vcsp_search::{Rule, Stop};

use crate::control::{Control, progress_bar, run_count};
use crate::output::{Printer, is_standard_stream, write_file};
use crate::settings::{Launch, RuleSettings, Shape, family_parser, recognition, rule_parser};
pub use merge::{MergeArgs, merge};
use plan::{Plan, Shard, Sizes, Task};
use rows::Row;

#[derive(clap::Args)]
pub struct Args {
    /// The family
    #[arg(value_parser = family_parser())]
    family: Family,
    /// The sizes, inclusive: 1..20, 10..100:10 or 8,16,32
    #[arg(long, value_name = "A..B")]
    sizes: Sizes,
    /// The rules
    #[arg(long, value_name = "R,R", required = true, value_delimiter = ',', value_parser = rule_parser())]
    rules: Vec<Rule>,
    /// How many runs for each size and rule. A random family draws an instance for each
    #[arg(long, value_name = "K", default_value_t = 1, value_parser = run_count)]
    runs: usize,
    /// Do only part K of N, from 1; `vcsp merge` joins the parts
    #[arg(long, value_name = "K/N", default_value = "1/1")]
    shard: Shard,
    /// Cut each run short after this many steps
    #[arg(long, value_name = "N", default_value_t = 10_000_000)]
    max_steps: u64,
    /// The CSV. If it holds part of this experiment, the rest is added
    #[arg(short, long, value_name = "OUT.csv")]
    output: PathBuf,
    #[command(flatten)]
    launch: Launch,
    #[command(flatten)]
    shape: Shape,
    #[command(flatten)]
    settings: RuleSettings,
    #[command(flatten)]
    control: Control,
}

struct Experiment<'a> {
    args: &'a Args,
    rules: Vec<Rule>,
    plan: Plan,
    /// The flags beyond the plan, as `name=value`.
    options: String,
    halt: Halt,
}

pub fn run(args: &Args, printer: &mut Printer) -> Result<()> {
    let is_plain_file = !is_standard_stream(&args.output)
        && args
            .output
            .extension()
            .is_none_or(|extension| extension != "gz")
        && args
            .output
            .metadata()
            .map_or(true, |metadata| metadata.is_file());
    ensure!(
        is_plain_file,
        "an experiment needs a plain file to write to, so that it can resume"
    );
    let experiment = Experiment::new(args)?;
    let (file, mut rows) = experiment
        .resume(&args.output)
        .with_context(|| args.output.display().to_string())?;
    let resumed = rows.len();
    let pending: Vec<usize> = args
        .shard
        .tasks(&experiment.plan)
        .filter(|number| !rows.contains_key(number))
        .collect();
    let (total, bar) = (resumed + pending.len(), progress_bar(pending.len() as u64));
    let log = Mutex::new((file, &mut rows));
    pending
        .into_iter()
        .par_bridge()
        .try_for_each(|number| -> Result<()> {
            let Some(row) = experiment.row(experiment.plan.task(number))? else {
                return Ok(());
            };
            let (file, rows) = &mut *log.lock().map_err(|_| anyhow!("another thread failed"))?;
            file.write_all(&row.line()?)
                .with_context(|| format!("cannot write {}", args.output.display()))?;
            rows.insert(number, row);
            bar.inc(1);
            Ok(())
        })?;
    drop((bar, log));
    write_file(&args.output, |file| rows::write(file, rows.values()))?;

    let (path, done) = (args.output.display(), rows.len());
    let cut_short = rows.values().filter(|row| row.stop != Stop::Peak).count();
    let advice = if done < total {
        " Run the same command again to finish."
    } else {
        ""
    };
    printer.either(
        &json!({"output": path.to_string(), "rows": done, "planned": total, "resumed": resumed, "cut_short": cut_short}),
        &format!("{path} has {done} of {total} rows ({resumed} resumed, {cut_short} cut short).{advice}"),
    )
}

impl<'a> Experiment<'a> {
    fn new(args: &'a Args) -> Result<Self> {
        let rules = args.settings.apply(args.rules.clone())?;
        let plan = Plan::new(
            args.sizes.clone(),
            rules.iter().map(Rule::to_string).collect(),
            args.runs,
            args.launch.seed,
        )?;
        let flags = args
            .shape
            .flags()
            .into_iter()
            .chain(args.settings.flags())
            .chain([("start", args.launch.start_flag())]);
        let options: Vec<String> = flags
            .filter_map(|(name, value)| Some(format!("{name}={}", value?)))
            .collect();
        let experiment = Self {
            args,
            rules,
            plan,
            options: options.join(" "),
            halt: args.control.begin()?,
        };
        // Bad settings should fail now, and not after hours.
        for size in args.sizes.extremes() {
            let instance = args
                .family
                .generate(&args.shape.parameters(args.family, size, 0)?)
                .with_context(|| format!("at size {size}"))?;
            for rule in &experiment.rules {
                args.launch
                    .search(&experiment.halt)
                    .max_steps(0)
                    .run(&instance, rule)?;
            }
        }
        Ok(experiment)
    }

    /// Opens the file for adding rows, with the finished rows that it has already.
    fn resume(&self, path: &Path) -> Result<(File, BTreeMap<usize, Row>)> {
        let mut file = File::options()
            .read(true)
            .write(true)
            .create(true)
            .truncate(false)
            .open(path)?;
        // Some network file systems have no locks, and that is no reason to refuse.
        ensure!(
            !matches!(file.try_lock(), Err(std::fs::TryLockError::WouldBlock)),
            "another experiment is writing this file"
        );
        let mut content = Vec::new();
        file.read_to_end(&mut content)?;
        let header = format!("{}\n", rows::HEADER);
        if header.as_bytes().starts_with(&content) {
            file.write_all(&header.as_bytes()[content.len()..])?;
            return Ok((file, BTreeMap::new()));
        }
        let finished = rows::finished_part(&content);
        let mut rows = BTreeMap::new();
        let identity = rows::identity(
            self.args.family.name(),
            &self.plan.to_string(),
            self.args.max_steps,
            &self.options,
        );
        for (line, row) in
            rows::read(finished).context("it is left as it is; name another file, or remove it")?
        {
            let number = self
                .plan
                .number(&row)
                .filter(|_| row.identity() == identity && row.shard == self.args.shard.to_string());
            let number = number.with_context(|| {
                format!("line {line} is from a different experiment ({}, shard {}); name another file, or remove it", row.identity(), row.shard)
            })?;
            rows.insert(number, row);
        }
        file.set_len(finished.len() as u64)?;
        file.seek(std::io::SeekFrom::End(0))?;
        Ok((file, rows))
    }

    /// `None` if the halt came first, so that a resumed experiment does the run again.
    fn row(&self, Task { rule, size, run }: Task) -> Result<Option<Row>> {
        if self.halt.check().is_err() {
            return Ok(None);
        }
        let (args, rule) = (self.args, &self.rules[rule]);
        // Every rule meets the same instances. 48 bits survive a spreadsheet.
        let seed = Rng::new(
            Rng::new(args.launch.seed, size as u64).next_u64(),
            run as u64,
        )
        .next_u64()
            >> 16;
        let instance = args
            .family
            .generate(&args.shape.parameters(args.family, size, seed)?)?;
        let result = args
            .launch
            .search(&self.halt)
            .seed(seed)
            .max_steps(args.max_steps)
            .run(&instance, rule)?;
        let options = recognition(None, &self.halt);
        let layers = layers(&instance, &options);
        let guarantee = layers.level_sizes(&result.start).and_then(|levels| {
            let is_semismooth = matches!(rule, Rule::KernighanLin)
                && analyze(&instance, &options)
                    .verdict(Class::Semismooth)
                    .holds()
                    == Some(true);
            rule.guarantee(&instance, &result.start, &levels, is_semismooth)
        });
        Ok(self.halt.check().is_ok().then(|| Row {
            vcsp_experiment: rows::VERSION,
            family: args.family.to_string(),
            size,
            rule: rule.to_string(),
            run,
            seed,
            variables: instance.variable_count(),
            height: layers.peak().map(|_| layers.height()),
            steps: result.steps,
            stop: result.stop,
            value: result.value,
            guarantee: guarantee.map(|bound| bound.steps),
            guarantee_on_average: guarantee.map(|bound| bound.on_average),
            max_steps: args.max_steps,
            options: self.options.clone(),
            plan: self.plan.to_string(),
            shard: args.shard.to_string(),
        }))
    }
}
