//! Which step bound holds for which rule.

mod blocks;
pub mod bounds;
pub mod rounds;

use vcsp_core::{Assignment, Landscape};

use crate::rules::rule::Rule;

/// The annealing bound holds for any positive alpha. 1 keeps both of its parts small.
const ALPHA: f64 = 1.0;

/// A bound on the steps that a rule takes to the peak.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Guarantee {
    /// The bound.
    pub steps: f64,
    /// Whether it bounds the mean over runs, rather than every run.
    pub on_average: bool,
}

impl Rule {
    /// The rule's guarantee from `start` on a conditionally smooth landscape, if it has one.
    ///
    /// `levels` are that start's [level sizes](crate::bounds), which `vcsp-recognize` computes.
    pub fn guarantee(
        &self,
        landscape: &dyn Landscape,
        start: &Assignment,
        levels: &[usize],
        is_semismooth: bool,
    ) -> Option<Guarantee> {
        self.check().ok()?;
        let steps = match self {
            Self::RandomAscent | Self::RandomBestResponse => bounds::random_ascent(levels),
            Self::Shaken { epsilon, .. } => bounds::shaken(levels, *epsilon),
            Self::Annealing(schedule) => bounds::annealing(
                start.len(),
                schedule.burn_in(landscape, start, ALPHA).ok()??,
                ALPHA,
            ),
            Self::Zadeh
            | Self::LeastUsedDirection
            | Self::LeastRecentlyConsidered
            | Self::LeastRecentlyBasic
            | Self::LeastRecentlyEntered => bounds::history(levels),
            Self::AntipodalJump | Self::JumpToBest => bounds::jumps(levels),
            Self::KernighanLin if is_semismooth => bounds::jumps(levels),
            Self::RandomJump => bounds::random_jump(levels),
            _ => return None,
        };
        Some(Guarantee {
            steps,
            on_average: self.is_random(),
        })
    }
}
