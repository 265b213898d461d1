//! The settings of the two rules that have any.

use vcsp_search::{Rule, Schedule};

use super::{Named, named};
use crate::error::{Result, ensure};

/// Settings for `shaken` and `annealing`. One that is left unset keeps the rule's own value.
#[derive(Clone, Debug, Default)]
pub struct RuleSettings {
    inner: Option<Rule>,
    epsilon: Option<f64>,
    schedule: Option<ScheduleKind>,
    temperature: Option<f64>,
    cooling: Option<f64>,
}

/// How the annealing rule's temperature falls.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ScheduleKind {
    /// By one factor at each proposal.
    Geometric,
    /// As `1 / ln(t + 2)`.
    Logarithmic,
}

impl RuleSettings {
    vcsp_core::setters! {
        /// Sets the rule that `shaken` follows between its random steps.
        inner: impl Into<Option<Rule>>,
        /// Sets the probability that a step of `shaken` is random.
        epsilon: impl Into<Option<f64>>,
        /// Sets how the temperature of `annealing` falls.
        schedule: impl Into<Option<ScheduleKind>>,
        /// Sets the first temperature if geometric, or `c` in `c / ln(t + 2)`.
        temperature: impl Into<Option<f64>>,
        /// Sets the geometric schedule's factor.
        cooling: impl Into<Option<f64>>,
    }

    /// The rules with these settings. A setting that none of them takes is an error.
    #[doc(hidden)]
    pub fn apply(&self, mut rules: Vec<Rule>) -> Result<Vec<Rule>> {
        let has_schedule =
            self.schedule.is_some() || self.temperature.is_some() || self.cooling.is_some();
        ensure!(
            (self.inner.is_none() && self.epsilon.is_none())
                || rules.iter().any(|rule| matches!(rule, Rule::Shaken { .. })),
            "the option `inner` and the option `epsilon` are for the shaken rule"
        );
        ensure!(
            !has_schedule || rules.iter().any(|rule| matches!(rule, Rule::Annealing(_))),
            "the option `schedule`, the option `temperature` and the option `cooling` are for the annealing rule"
        );
        for rule in &mut rules {
            match rule {
                Rule::Shaken { inner, epsilon } => {
                    if let Some(given) = &self.inner {
                        **inner = given.clone();
                    }
                    *epsilon = self.epsilon.unwrap_or(*epsilon);
                }
                Rule::Annealing(schedule) if has_schedule => *schedule = self.temperatures()?,
                _ => {}
            }
        }
        Ok(rules)
    }

    fn temperatures(&self) -> Result<Schedule> {
        if self.schedule != Some(ScheduleKind::Logarithmic) {
            return Ok(Schedule::Geometric {
                initial: self.temperature,
                cooling: self.cooling,
            });
        }
        ensure!(
            self.cooling.is_none(),
            "the option `cooling` is for the geometric schedule"
        );
        Ok(Schedule::Logarithmic {
            scale: self.temperature,
        })
    }

    pub(crate) fn list(&self) -> [Named; 5] {
        let schedule = self.schedule.map(|kind| match kind {
            ScheduleKind::Geometric => "geometric",
            ScheduleKind::Logarithmic => "logarithmic",
        });
        [
            named("inner", self.inner.as_ref()),
            named("epsilon", self.epsilon),
            named("schedule", schedule),
            named("temperature", self.temperature),
            named("cooling", self.cooling),
        ]
    }
}
