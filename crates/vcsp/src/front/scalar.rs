//! The types whose value is one piece of text.

use std::path::PathBuf;
use std::time::Duration;

use vcsp_core::formats::{BothWays, DecimalMark, Repeats};

use super::flag::{Choice, Form};
use crate::error::{Error, invalid};
use crate::{
    CurveKind, Family, Format, InstanceClass, Length, Moves, OwnRule, Percentage, ProblemKind,
    Rule, ScheduleKind, Sense, Shard, Sizes, Value,
};

/// A type that an option may have, alone, in an `Option` or in a `Vec`.
pub trait Scalar: Sized {
    /// How a flag of this type is written.
    const FORM: Form = Form::Value;

    /// Every text that it takes, if those can be listed.
    fn choices() -> Vec<Choice> {
        Vec::new()
    }

    /// The value that a text stands for.
    ///
    /// # Errors
    /// What is wrong with the text.
    fn from_text(text: &str) -> Result<Self, String>;

    /// The value that a rule of the user's own stands for, if this type can hold one.
    fn from_own_rule(_: &OwnRule) -> Option<Self> {
        None
    }
}

/// The value of the option `name`.
///
/// # Errors
/// If the text is not one of that type.
pub fn parse<T: Scalar>(name: &str, text: &str) -> Result<T, Error> {
    T::from_text(text).map_err(|cause| refusal(name, text, &cause))
}

pub(super) fn refusal(name: &str, text: &str, cause: &str) -> Error {
    invalid(format!("the option `{name}` is {text:?}; {cause}"))
}

/// Types that implement `FromStr`, each with any choices after `=>`.
macro_rules! parsed {
    ($($type:ty $(=> $choices:expr)?,)*) => {$(
        impl Scalar for $type {
            $(fn choices() -> Vec<Choice> {
                $choices.collect()
            })?

            fn from_text(text: &str) -> Result<Self, String> {
                text.parse::<Self>().map_err(|error| error.to_string())
            }
        }
    )*};
}

parsed! {
    u16, u64, u128, usize, f64, String, Value, Percentage, Shard, Sizes,
    Family => Family::catalogue().map(|family| family.name().into()),
    Format => Format::ALL.iter().map(|&format| format.into()),
}

impl Scalar for Rule {
    fn choices() -> Vec<Choice> {
        Self::catalogue()
            .iter()
            .map(|rule| rule.name().into())
            .collect()
    }

    fn from_text(text: &str) -> Result<Self, String> {
        text.parse::<Self>().map_err(|error| error.to_string())
    }

    fn from_own_rule(rule: &OwnRule) -> Option<Self> {
        Some(Self::Own(rule.clone()))
    }
}

impl Scalar for Length {
    fn choices() -> Vec<Choice> {
        let is_exact = |rule: &Rule| !rule.is_random() || matches!(rule, Rule::RandomAscent);
        let names = Rule::catalogue()
            .into_iter()
            .filter(is_exact)
            .map(|rule| rule.name());
        names.chain(["longest"]).map(Choice::from).collect()
    }

    fn from_text(text: &str) -> Result<Self, String> {
        text.parse::<Self>().map_err(|error| error.to_string())
    }

    fn from_own_rule(rule: &OwnRule) -> Option<Self> {
        Rule::from_own_rule(rule).map(Self::Rule)
    }
}

/// Enums, with the text of each variant.
macro_rules! chosen {
    ($($type:ty { $($name:literal => $variant:ident),* })*) => {$(
        impl Scalar for $type {
            fn choices() -> Vec<Choice> {
                vec![$($name.into()),*]
            }

            fn from_text(text: &str) -> Result<Self, String> {
                match text {
                    $($name => Ok(Self::$variant),)*
                    _ => Err(expected(&Self::choices())),
                }
            }
        }
    )*};
}

chosen! {
    BothWays { "once" => Once, "add" => Add }
    CurveKind { "none" => None, "sigmoid" => Sigmoid }
    DecimalMark { "point" => Point, "comma" => Comma }
    InstanceClass { "any" => Any, "conditionally-smooth" => ConditionallySmooth, "oriented" => Oriented, "tree" => Tree }
    Moves { "any" => Any, "adjacent" => Adjacent }
    ProblemKind { "cut" => Cut, "qubo" => Qubo, "ising" => Ising }
    Repeats { "mean" => Mean, "median" => Median, "min" => Min, "max" => Max, "first" => First }
    ScheduleKind { "geometric" => Geometric, "logarithmic" => Logarithmic }
}

fn expected(choices: &[Choice]) -> String {
    let names: Vec<&str> = choices.iter().map(|choice| choice.name).collect();
    format!("expected one of {}", names.join(", "))
}

impl From<Format> for Choice {
    fn from(format: Format) -> Self {
        Self {
            name: format.name(),
            alias: (format == Format::Native).then_some("native"),
            help: None,
        }
    }
}

impl Scalar for Sense {
    const FORM: Form = Form::Switches;

    fn choices() -> Vec<Choice> {
        let spelled = |name, alias, help| Choice {
            name,
            alias: Some(alias),
            help: Some(help),
        };
        vec![
            spelled(
                "maximize",
                "maximise",
                "Seek the greatest value, whatever the format says",
            ),
            spelled(
                "minimize",
                "minimise",
                "Seek the least value, whatever the format says",
            ),
        ]
    }

    fn from_text(text: &str) -> Result<Self, String> {
        match text {
            "maximize" => Ok(Self::Maximize),
            "minimize" => Ok(Self::Minimize),
            _ => Err(expected(&Self::choices())),
        }
    }
}

/// In seconds.
impl Scalar for Duration {
    fn from_text(text: &str) -> Result<Self, String> {
        Self::try_from_secs_f64(f64::from_text(text)?).map_err(|error| error.to_string())
    }
}

impl Scalar for PathBuf {
    const FORM: Form = Form::Input;

    fn from_text(text: &str) -> Result<Self, String> {
        Ok(text.into())
    }
}
