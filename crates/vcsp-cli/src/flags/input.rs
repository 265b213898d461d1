//! The file that a command reads, and the flags that say how to read it.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use anyhow::Result;
use vcsp::vcsp_core::formats::{BothWays, DecimalMark, Repeats};
use vcsp::{Format, Moves, Problem, ProblemKind, ReadOptions, Sense, Subject, Value};

use super::parsers::{choice, condition, format_parser};
use crate::terminal::{Printer, tell};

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
    /// What a list of pairs or a matrix means [default: from its format, or a stated guess]
    #[arg(long, value_name = "KIND", value_parser = choice(&[("cut", ProblemKind::Cut), ("qubo", ProblemKind::Qubo), ("ising", ProblemKind::Ising)]))]
    problem: Option<ProblemKind>,
    /// The number of a list's first variable [default: from its format, or its least number]
    #[arg(long, value_name = "N", value_parser = choice(&[("0", 0usize), ("1", 1)]))]
    first_index: Option<usize>,
    /// Whether the first row of a list or a matrix is a header [default: detected]
    #[arg(long, value_name = "ANSWER", value_parser = choice(&[("yes", true), ("no", false)]))]
    header: Option<bool>,
    /// How a pair counts when it is listed both ways [default: once in a cut or an Ising model]
    #[arg(long, value_name = "HOW", value_parser = choice(&[("once", BothWays::Once), ("add", BothWays::Add)]))]
    both_ways: Option<BothWays>,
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
    /// A table's wild type, where walks start [default: from the file]
    #[arg(long, value_name = "GENOTYPE")]
    wild_type: Option<String>,
    /// A table's column of standard errors [default: one named sd, se, sigma or var]
    #[arg(long, value_name = "COLUMN")]
    errors: Option<String>,
    /// Read only a table's rows with this value in this column; may be repeated
    #[arg(long = "where", value_name = "COLUMN=VALUE", value_parser = condition)]
    conditions: Vec<(String, String)>,
    /// Raise a table's values below this to it, so that they tie
    #[arg(long, value_name = "VALUE", allow_negative_numbers = true)]
    floor: Option<Value>,
    /// Which sheet of a workbook
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
    /// Which other values a move may give a variable that has more than two [default: any]
    #[arg(long, value_name = "KIND", value_parser = choice(&[("any", Moves::Any), ("adjacent", Moves::Adjacent)]))]
    moves: Option<Moves>,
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
        let problem = self.read()?;
        tell_notes(&problem, false);
        Ok(problem)
    }

    /// For a command whose result states the assumptions, which one screen should not show twice.
    pub fn load_for(&self, printer: &Printer) -> Result<Problem> {
        let problem = self.read()?;
        tell_notes(
            &problem,
            !printer.is_json && io::stdout().is_terminal() && io::stderr().is_terminal(),
        );
        Ok(problem)
    }

    fn read(&self) -> Result<Problem> {
        Ok(if is_dash(&self.file) {
            Problem::from_reader(STANDARD_INPUT, io::stdin(), &self.options())?
        } else {
            Problem::read(&self.file, &self.options())?
        })
    }

    pub fn load_subject(&self) -> Result<Subject> {
        let subject = if is_dash(&self.file) {
            Subject::from_reader(STANDARD_INPUT, io::stdin(), &self.options())?
        } else {
            Subject::read(&self.file, &self.options())?
        };
        if let Subject::Problem(problem) = &subject {
            tell_notes(problem, false);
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
            .problem(self.problem)
            .first_index(self.first_index)
            .header(self.header)
            .both_ways(self.both_ways)
            .sense(sense)
            .instance(self.instance)
            .fitness(self.fitness.clone())
            .loci(self.loci.clone())
            .repeats(self.repeats)
            .tolerance(self.tolerance.clone())
            .wild_type(self.wild_type.clone())
            .errors(self.errors.clone())
            .conditions(self.conditions.clone())
            .floor(self.floor.clone())
            .sheet(self.sheet.clone())
            .moves(self.moves)
            .decimal(self.decimal)
            .encoding(self.encoding.clone())
            .allow_large(self.allow_large)
    }
}

fn tell_notes(problem: &Problem, omits_assumed: bool) {
    if !matches!(problem.format(), Format::Native | Format::Binary) {
        tell(
            "note",
            &format!("read {} as {}", problem.name(), problem.format()),
        );
    }
    for note in problem.notes() {
        if !(omits_assumed && problem.assumed().contains(note)) {
            tell("note", note);
        }
    }
}
