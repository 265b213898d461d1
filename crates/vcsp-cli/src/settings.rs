//! Flags that several commands share. Names are offered to clap as lists, so that it can complete
//! them and suggest one for a typo.

use anyhow::{Context, Result, ensure};
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use vcsp_core::Halt;
use vcsp_core::formats::Format;
use vcsp_gen::{Family, Parameters};
use vcsp_recognize::Limits;
use vcsp_search::{Rule, Schedule, Search, Start};

pub fn choice<T: Copy + Send + Sync>(
    choices: &'static [(&'static str, T)],
) -> impl TypedValueParser<Value = T> {
    let find = |name: String| {
        choices
            .iter()
            .find(|choice| choice.0 == name)
            .map(|choice| choice.1)
            .ok_or("not a choice")
    };
    PossibleValuesParser::new(choices.iter().map(|choice| choice.0)).try_map(find)
}

pub fn format_parser(formats: &[Format]) -> impl TypedValueParser<Value = Format> + use<> {
    let value = |format: &Format| {
        PossibleValue::new(format.name()).aliases((*format == Format::Native).then_some("native"))
    };
    PossibleValuesParser::new(formats.iter().map(value)).try_map(|name| name.parse::<Format>())
}

pub fn rule_parser() -> impl TypedValueParser<Value = Rule> {
    PossibleValuesParser::new(Rule::all().iter().map(Rule::name))
        .try_map(|name| name.parse::<Rule>())
}

pub fn family_parser() -> impl TypedValueParser<Value = Family> {
    PossibleValuesParser::new(Family::ALL.iter().map(|family| family.name()))
        .try_map(|name| name.parse::<Family>())
}

pub fn recognition(budget: Option<u64>, halt: &Halt) -> Limits {
    let mut options = Limits::default();
    options.budget = budget;
    options.halt = halt.clone();
    options
}

#[derive(clap::Args)]
pub struct Launch {
    /// zeros, ones, random or a bit string [default: the instance's start, else zeros]
    #[arg(long, value_name = "S", value_parser = start)]
    start: Option<Start>,
    /// The seed of every random choice
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
}

fn start(text: &str) -> Result<Start> {
    Ok(match text {
        "zeros" => Start::Zeros,
        "ones" => Start::Ones,
        "random" => Start::Random,
        bits => Start::At(
            bits.parse()
                .ok()
                .context("expected zeros, ones, random or a bit string")?,
        ),
    })
}

impl Launch {
    pub fn start(&self) -> Start {
        self.start.clone().unwrap_or_default()
    }

    pub fn search(&self, halt: &Halt) -> Search {
        Search::default()
            .start(self.start())
            .seed(self.seed)
            .halt(halt.clone())
    }

    /// The start as it is written on the command line, if one was given.
    pub fn start_flag(&self) -> Option<String> {
        Some(match self.start.as_ref()? {
            Start::At(bits) => bits.to_string(),
            named => format!("{named:?}").to_lowercase(),
        })
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Rule settings")]
pub struct RuleSettings {
    /// shaken: the rule that is shaken [default: steepest]
    #[arg(long, value_name = "RULE", value_parser = rule_parser(), hide_possible_values = true)]
    inner: Option<Rule>,
    /// shaken: the probability of a random step [default: 0.1]
    #[arg(long, value_name = "P")]
    epsilon: Option<f64>,
    /// annealing: how the temperature falls [default: geometric]
    #[arg(long, value_parser = ["geometric", "logarithmic"])]
    schedule: Option<String>,
    /// annealing: K(0) if geometric, or c in c / ln(t + 2) [default: the mean gain at the start]
    #[arg(long, value_name = "K")]
    temperature: Option<f64>,
    /// annealing: the geometric factor for each proposal [default: exp(-1 / 10n)]
    #[arg(long, value_name = "FACTOR")]
    cooling: Option<f64>,
}

impl RuleSettings {
    /// The rules with these settings. A setting that none of them takes is an error.
    pub fn apply(&self, mut rules: Vec<Rule>) -> Result<Vec<Rule>> {
        let mut shaken_unused = self.inner.is_some() || self.epsilon.is_some();
        let mut annealing_unused =
            self.schedule.is_some() || self.temperature.is_some() || self.cooling.is_some();
        for rule in &mut rules {
            match rule {
                Rule::Shaken { inner, epsilon } => {
                    **inner = self.inner.clone().unwrap_or(Rule::Steepest);
                    *epsilon = self.epsilon.unwrap_or(*epsilon);
                    shaken_unused = false;
                }
                Rule::Annealing(schedule) => {
                    *schedule = self.schedule()?;
                    annealing_unused = false;
                }
                _ => {}
            }
        }
        ensure!(
            !shaken_unused,
            "--inner and --epsilon are for the shaken rule"
        );
        ensure!(
            !annealing_unused,
            "--schedule, --temperature and --cooling are for the annealing rule"
        );
        Ok(rules)
    }

    fn schedule(&self) -> Result<Schedule> {
        if self.schedule.as_deref() != Some("logarithmic") {
            return Ok(Schedule::Geometric {
                initial: self.temperature,
                cooling: self.cooling,
            });
        }
        ensure!(
            self.cooling.is_none(),
            "--cooling is for the geometric schedule"
        );
        Ok(Schedule::Logarithmic {
            scale: self.temperature,
        })
    }

    pub fn flags(&self) -> [(&'static str, Option<String>); 5] {
        [
            ("inner", shown(self.inner.as_ref())),
            ("epsilon", shown(self.epsilon)),
            ("schedule", self.schedule.clone()),
            ("temperature", shown(self.temperature)),
            ("cooling", shown(self.cooling)),
        ]
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Family settings")]
pub struct Shape {
    /// conditionally-smooth, oriented: the number of layers
    #[arg(long, value_name = "H")]
    pub height: Option<usize>,
    /// conditionally-smooth, oriented: the size of the largest layer
    #[arg(long, value_name = "W")]
    pub width: Option<usize>,
    /// Their greatest degree [4], random-qubo's mean degree [10], or nk's K [2]
    #[arg(long, value_name = "D", visible_short_alias = 'k')]
    degree: Option<usize>,
    /// random-qubo: the share of pairs that are coupled, instead of a degree
    #[arg(long, value_name = "P")]
    density: Option<f64>,
}

impl Shape {
    /// A setting that the family does not take is an error.
    pub fn parameters(&self, family: Family, size: usize, seed: u64) -> Result<Parameters> {
        let taken: &[&str] = match family {
            Family::ConditionallySmooth | Family::Oriented => &["height", "width", "degree"],
            Family::RandomQubo => &["degree", "density"],
            Family::Nk => &["degree"],
            _ => &[],
        };
        for (flag, value) in self.flags() {
            ensure!(
                value.is_none() || taken.contains(&flag),
                "{family} takes no --{flag}"
            );
        }
        let mut parameters = Parameters::of_size(size).with_seed(seed);
        (parameters.height, parameters.width) = (self.height, self.width);
        (parameters.degree, parameters.density) = (self.degree, self.density);
        Ok(parameters)
    }

    pub fn flags(&self) -> [(&'static str, Option<String>); 4] {
        [
            ("height", shown(self.height)),
            ("width", shown(self.width)),
            ("degree", shown(self.degree)),
            ("density", shown(self.density)),
        ]
    }
}

fn shown(value: Option<impl ToString>) -> Option<String> {
    value.map(|value| value.to_string())
}
