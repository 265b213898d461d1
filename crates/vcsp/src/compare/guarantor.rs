//! Which rule is sure to be quick, from which start. Every command takes its guarantees from here.

use std::borrow::Cow;
use std::cell::OnceCell;

use vcsp_core::{Assignment, Instance};
use vcsp_recognize::{Analysis, Class, Layers, Limits, analyze, layers};
use vcsp_search::{Guarantee, Rule};

use crate::text::rounded;

/// The facts about an instance that guarantees rest on.
pub struct Guarantor<'a> {
    instance: &'a Instance,
    limits: &'a Limits,
    pub layers: Cow<'a, Layers>,
    /// Hard to decide, and only Kernighan-Lin's guarantee needs it, so it is found on demand.
    is_semismooth: OnceCell<bool>,
}

impl<'a> Guarantor<'a> {
    pub fn new(instance: &'a Instance, limits: &'a Limits) -> Self {
        Self {
            instance,
            limits,
            layers: Cow::Owned(layers(instance, limits)),
            is_semismooth: OnceCell::new(),
        }
    }

    pub fn from_analysis(
        instance: &'a Instance,
        analysis: &'a Analysis,
        limits: &'a Limits,
    ) -> Self {
        Self {
            instance,
            limits,
            layers: Cow::Borrowed(analysis.layers()),
            is_semismooth: is_semismooth(analysis).into(),
        }
    }

    pub fn guarantee(&self, rule: &Rule, start: &Assignment) -> Option<Guarantee> {
        let levels = self.layers.level_sizes(start)?;
        let decide = || is_semismooth(&analyze(self.instance, self.limits));
        let is_semismooth =
            matches!(rule, Rule::KernighanLin) && *self.is_semismooth.get_or_init(decide);
        rule.guarantee(self.instance, start, &levels, is_semismooth)
    }
}

fn is_semismooth(analysis: &Analysis) -> bool {
    analysis.verdict(Class::Semismooth).holds() == Some(true)
}

pub fn show_guarantee(guarantee: Option<Guarantee>) -> String {
    let Some(bound) = guarantee else {
        return "none".to_owned();
    };
    // Rounded up, so that it is still a bound.
    let steps = rounded((bound.steps * 10.0).ceil() / 10.0);
    if bound.on_average {
        format!("{steps} on average")
    } else {
        steps
    }
}
