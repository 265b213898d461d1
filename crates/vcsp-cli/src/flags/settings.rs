//! The flags that say where runs start, how rules are tuned, and what shape a family has.

use vcsp::{Problem, Rule, RuleSettings, ScheduleKind, Shape, Start};

use super::parsers::{choice, rule_parser};
use crate::terminal::tell;

#[derive(clap::Args)]
pub struct Launch {
    /// zeros, ones, random, an assignment or a genotype [default: the instance's start or wild type, else zeros]
    #[arg(long, value_name = "S")]
    start: Option<String>,
    /// The seed of every random choice
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
}

impl Launch {
    /// A genotype can be given only where there is a problem.
    pub fn start(&self, problem: Option<&Problem>) -> Result<Start, vcsp::Error> {
        match (&self.start, problem) {
            (None, _) => Ok(Start::Default),
            (Some(text), Some(problem)) => start_of(problem, text),
            (Some(text), None) => vcsp::parse_start(text),
        }
    }
}

/// A start on a problem, with a note if the text could mean another.
pub fn start_of(problem: &Problem, text: &str) -> Result<Start, vcsp::Error> {
    if let Some(doubt) = problem.doubt_about_start(text) {
        tell("note", &doubt);
    }
    problem.parse_start(text)
}

#[derive(clap::Args)]
pub struct BlockFlags {
    /// The most variables in a block, up to 20 [default: 8]
    #[arg(long, value_name = "D")]
    pub block_limit: Option<usize>,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Rule settings")]
pub struct RuleFlags {
    /// For shaken: the rule to follow between random steps [default: steepest]
    #[arg(long, value_name = "RULE", value_parser = rule_parser(), hide_possible_values = true)]
    inner: Option<Rule>,
    /// For shaken: the probability of a random step [default: 0.1]
    #[arg(long, value_name = "P")]
    epsilon: Option<f64>,
    /// For annealing: how the temperature falls [default: geometric]
    #[arg(long, value_parser = choice(&[
        ("geometric", ScheduleKind::Geometric), ("logarithmic", ScheduleKind::Logarithmic),
    ]))]
    schedule: Option<ScheduleKind>,
    /// For annealing: the first temperature if geometric, or K in K / ln(t + 2) [default: the mean gain at the start]
    #[arg(long, value_name = "K")]
    temperature: Option<f64>,
    /// For annealing: what each proposal multiplies a geometric temperature by [default: exp(-1 / 10n)]
    #[arg(long, value_name = "FACTOR")]
    cooling: Option<f64>,
}

impl RuleFlags {
    pub fn settings(&self) -> RuleSettings {
        RuleSettings::default()
            .inner(self.inner.clone())
            .epsilon(self.epsilon)
            .schedule(self.schedule)
            .temperature(self.temperature)
            .cooling(self.cooling)
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Family settings")]
pub struct ShapeFlags {
    /// For conditionally-smooth, oriented and block-smooth: the number of layers
    #[arg(long, value_name = "H")]
    height: Option<usize>,
    /// For conditionally-smooth and oriented: the size of the largest layer
    #[arg(long, value_name = "W")]
    width: Option<usize>,
    /// How many neighbours a variable has: at most this many in conditionally-smooth and oriented (4 by default), on average in random-qubo (10), and K in nk (2)
    #[arg(long, value_name = "D", visible_short_alias = 'k')]
    degree: Option<usize>,
    /// For random-qubo: the share of pairs that are coupled, instead of a degree
    #[arg(long, value_name = "P")]
    density: Option<f64>,
    /// For nk and conditionally-smooth: the values of each variable [default: 2]
    #[arg(long, value_name = "D")]
    values: Option<usize>,
    /// For block-smooth: the variables in a block [default: 4]
    #[arg(long, value_name = "D")]
    block_size: Option<usize>,
}

impl ShapeFlags {
    pub fn shape(&self) -> Shape {
        Shape::default()
            .height(self.height)
            .width(self.width)
            .degree(self.degree)
            .density(self.density)
            .values(self.values)
            .block_size(self.block_size)
    }
}
