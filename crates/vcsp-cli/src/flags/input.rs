//! The file that a command reads, and the flags that say how to read it.

use std::io;
use std::path::{Path, PathBuf};

use anyhow::Result;
use vcsp::vcsp_core::formats::{DecimalMark, Repeats};
use vcsp::{Format, Problem, ReadOptions, Sense, Subject, Value};

use super::parsers::{choice, format_parser};
use crate::terminal::tell;

const STANDARD_INPUT: &str = "standard input";

#[derive(clap::Args)]
#[command(next_help_heading = "Reading")]
pub struct Input {
    /// The instance, or - for standard input
    #[arg(help_heading = None)]
    file: PathBuf,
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

pub fn is_dash(path: &Path) -> bool {
    path == Path::new("-")
}

impl Input {
    /// The file, for telling whether an output would replace it.
    pub fn path(&self) -> &Path {
        if is_dash(&self.file) {
            Path::new("/dev/stdin")
        } else {
            &self.file
        }
    }

    pub fn load(&self) -> Result<Problem> {
        let problem = if is_dash(&self.file) {
            Problem::from_reader(STANDARD_INPUT, io::stdin(), &self.options())?
        } else {
            Problem::read(&self.file, &self.options())?
        };
        tell_notes(&problem);
        Ok(problem)
    }

    pub fn load_subject(&self) -> Result<Subject> {
        let subject = if is_dash(&self.file) {
            Subject::from_reader(STANDARD_INPUT, io::stdin(), &self.options())?
        } else {
            Subject::read(&self.file, &self.options())?
        };
        if let Subject::Problem(problem) = &subject {
            tell_notes(problem);
        }
        Ok(subject)
    }

    fn options(&self) -> ReadOptions {
        let sense = match (self.maximize, self.minimize) {
            (true, _) => Some(Sense::Maximize),
            (_, true) => Some(Sense::Minimize),
            _ => None,
        };
        ReadOptions::default()
            .format(self.format)
            .sense(sense)
            .instance(self.instance)
            .fitness(self.fitness.clone())
            .loci(self.loci.clone())
            .repeats(self.repeats)
            .tolerance(self.tolerance.clone())
            .decimal(self.decimal)
            .encoding(self.encoding.clone())
            .allow_large(self.allow_large)
    }
}

fn tell_notes(problem: &Problem) {
    if !matches!(problem.format(), Format::Native | Format::Binary) {
        tell(
            "note",
            &format!("read {} as {}", problem.name(), problem.format()),
        );
    }
    for note in problem.notes() {
        tell("note", note);
    }
}
