//! The instance that a command reads.

use std::io::{self, Read};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use serde::Serialize;
use vcsp_core::formats::{self, DecimalMark, Format, Loaded, ReadError, ReadOptions, Repeats};
use vcsp_core::{Assignment, Instance, Sense, Value};

use crate::output::{is_standard_stream, tell};
use crate::settings::{choice, format_parser};
use crate::text::{count, safe};

#[derive(clap::Args)]
#[command(next_help_heading = "Reading")]
pub struct Input {
    /// The instance, or - for standard input
    #[arg(help_heading = None)]
    pub file: PathBuf,
    /// The file's format [default: detected]
    #[arg(long, value_parser = format_parser(Format::ALL))]
    format: Option<Format>,
    /// Maximise, whatever the format's sense
    #[arg(long, alias = "maximise", conflicts_with = "minimize")]
    maximize: bool,
    /// Minimise, whatever the format's sense
    #[arg(long, alias = "minimise")]
    minimize: bool,
    /// Which instance of an OR-Library file, from 1
    #[arg(long, value_name = "K")]
    instance: Option<usize>,
    /// A table's fitness column
    #[arg(long, value_name = "NAME")]
    fitness: Option<String>,
    /// A table's locus columns, or its one sequence column
    #[arg(long, value_name = "NAME,NAME", value_delimiter = ',')]
    loci: Vec<String>,
    /// How to combine a table's repeated genotypes
    #[arg(long, value_name = "HOW", value_parser = choice(&[
        ("mean", Repeats::Mean), ("median", Repeats::Median), ("min", Repeats::Min), ("max", Repeats::Max), ("first", Repeats::First),
    ]))]
    repeats: Option<Repeats>,
    /// Treat a table's differences up to this size as ties
    #[arg(long, value_name = "VALUE", allow_negative_numbers = true)]
    tolerance: Option<Value>,
    /// The decimal mark, where the file leaves it in doubt
    #[arg(long, value_name = "MARK", value_parser = choice(&[("point", DecimalMark::Point), ("comma", DecimalMark::Comma)]))]
    decimal: Option<DecimalMark>,
    /// The text's encoding, such as shift_jis [default: UTF-8, UTF-16 or Windows-1252]
    #[arg(long, value_name = "LABEL")]
    encoding: Option<String>,
    /// Lift the limits of 20 million variables and 200 million terms
    #[arg(long)]
    allow_large: bool,
}

pub struct Problem {
    pub instance: Instance,
    pub name: String,
    pub format: Format,
    violations: Option<Instance>,
}

/// What an assignment means in its file's own terms, beyond its bits.
#[derive(Serialize)]
pub struct Meaning {
    #[serde(skip_serializing_if = "Option::is_none")]
    genotype: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub violated: Option<u64>,
}

pub fn display_name(path: &Path) -> String {
    if is_standard_stream(path) {
        "standard input".to_owned()
    } else {
        path.display().to_string()
    }
}

pub fn open(path: &Path) -> Result<Box<dyn Read>> {
    if is_standard_stream(path) {
        return Ok(Box::new(io::stdin()));
    }
    Ok(Box::new(
        std::fs::File::open(path).with_context(|| display_name(path))?,
    ))
}

impl Input {
    pub fn load(&self) -> Result<Problem> {
        if is_standard_stream(&self.file) {
            return self.load_stream(io::stdin());
        }
        self.finish(formats::read_path(&self.file, &self.options()))
    }

    /// Refuses an output that would replace the instance with something else.
    pub fn check_distinct(&self, output: &Path) -> Result<()> {
        let is_same =
            output.is_file() && output.canonicalize().ok() == self.file.canonicalize().ok();
        anyhow::ensure!(
            !is_same,
            "{} is the input; name another file to write",
            output.display()
        );
        Ok(())
    }

    /// For a stream that cannot be opened a second time.
    pub fn load_stream(&self, stream: impl Read) -> Result<Problem> {
        self.finish(formats::read(stream, &self.options()))
    }

    fn options(&self) -> ReadOptions {
        let mut options = ReadOptions::default();
        options.format = self.format;
        options.instance = self.instance;
        options.fitness.clone_from(&self.fitness);
        options.loci.clone_from(&self.loci);
        options.repeats = self.repeats;
        options.decimal = self.decimal;
        options.encoding.clone_from(&self.encoding);
        options.allow_large = self.allow_large;
        options
    }

    fn finish(&self, loaded: Result<Loaded, ReadError>) -> Result<Problem> {
        let name = display_name(&self.file);
        let Loaded {
            mut instance,
            format,
            notes,
            violations,
            ..
        } = loaded.map_err(|error| match error.line() {
            Some(line) => anyhow::anyhow!("{name}: line {line}: {}", error.cause()),
            None => anyhow::anyhow!("{name}: {}", error.cause()),
        })?;
        if !matches!(format, Format::Native | Format::Binary) {
            tell("note", &format!("read {name} as {format}"));
        }
        notes.iter().for_each(|note| tell("note", note));
        if self.maximize && violations.is_some() {
            anyhow::bail!("{name} has hard constraints, and --maximize would reward breaking them");
        }
        if self.maximize || self.minimize {
            instance = instance.with_sense(if self.maximize {
                Sense::Maximize
            } else {
                Sense::Minimize
            });
        }
        if let Some(tolerance) = &self.tolerance {
            instance = instance.with_tolerance(tolerance.clone())?;
        }
        Ok(Problem {
            instance,
            name,
            format,
            violations,
        })
    }
}

impl Problem {
    pub fn summary(&self) -> String {
        format!("{} ({}): {}", safe(&self.name), self.format, self.size())
    }

    /// The instance's size and sense, in a phrase.
    pub fn size(&self) -> String {
        let instance = &self.instance;
        let variables = instance.variable_count();
        let size = if instance.is_table() {
            let all = 1u64 << variables;
            let loci = if variables == 1 { "locus" } else { "loci" };
            format!(
                "{variables} {loci}, {} of {all} genotypes measured",
                all - instance.missing_count()
            )
        } else {
            format!(
                "{}, {}, arity {}",
                count(variables, "variable"),
                count(instance.term_count(), "term"),
                instance.arity()
            )
        };
        format!("{size}, to {}", instance.sense())
    }

    pub fn meaning(&self, assignment: &Assignment) -> Meaning {
        let violated = self
            .violations
            .as_ref()
            .and_then(|count| count.value(assignment).ok()?.to_integer()?.try_into().ok());
        Meaning {
            genotype: self
                .instance
                .alleles()
                .map(|_| self.instance.spell(assignment)),
            violated,
        }
    }

    /// An assignment for people: in the file's letters, and cut short if long.
    pub fn show(&self, assignment: &Assignment) -> String {
        const MOST_SHOWN: usize = 128;
        if assignment.len() > MOST_SHOWN {
            let start: Assignment = assignment.bits()[..MOST_SHOWN / 2]
                .iter()
                .copied()
                .collect();
            return format!("{start}... (--json gives all {} bits)", assignment.len());
        }
        if assignment.is_empty() {
            "(empty)".to_owned()
        } else {
            safe(&self.instance.spell(assignment))
        }
    }

    /// A value with its assignment, and any hard constraints that it breaks.
    pub fn show_result(&self, value: &Value, assignment: &Assignment) -> String {
        let broken = self.meaning(assignment).violated.map(|broken| {
            format!(
                ", which breaks {}",
                count(broken as usize, "hard constraint")
            )
        });
        format!(
            "{value} at {}{}",
            self.show(assignment),
            broken.unwrap_or_default()
        )
    }

    pub fn variable(&self, variable: usize) -> String {
        safe(&self.instance.name(variable))
    }

    /// Some variables' names, and how many more there are.
    pub fn variables(&self, variables: impl Iterator<Item = usize>) -> String {
        crate::text::some_of(variables, 8, |variable| self.variable(variable))
    }
}
