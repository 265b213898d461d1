//! The bounds on reaching a peak where every variable is in a block. They are this project's own, and not the paper's.

use vcsp_core::internal::BlockLevel;

use super::Guarantee;
use crate::rules::rule::Rule;

impl Rule {
    /// The rule's guarantee, given a start's levels.
    #[doc(hidden)]
    pub fn guarantee_by_blocks(
        &self,
        levels: &[BlockLevel],
        is_semismooth: bool,
    ) -> Option<Guarantee> {
        self.check().ok()?;
        // While j blocks of a layer can move, each of their flips waits for at most `later / j` others on average.
        let mean = |lengths: fn(&BlockLevel) -> &[f64]| {
            let costs = levels.iter().flat_map(|level| {
                (1..)
                    .zip(lengths(level))
                    .map(|(j, length)| length * (1.0 + level.later as f64 / f64::from(j)))
            });
            costs.fold(0.0, |total, cost| total + cost)
        };
        let total = |of_level: fn(&BlockLevel) -> Option<f64>| {
            levels
                .iter()
                .try_fold(0.0, |total, level| Some(total + of_level(level)?))
        };
        let rounds = total(|level| Some(level.longest.first().copied().unwrap_or(0.0)))?;
        let steps = match self {
            Self::RandomAscent | Self::RandomBestResponse => mean(|level| &level.means),
            Self::Shaken { epsilon, .. } => mean(|level| &level.longest) / epsilon,
            Self::Zadeh
            | Self::LeastUsedDirection
            | Self::LeastRecentlyConsidered
            | Self::LeastRecentlyBasic
            | Self::LeastRecentlyEntered => {
                2.0 * total(|level| Some(level.moving as f64))? * rounds
            }
            Self::AntipodalJump => total(|level| level.jumps)?,
            Self::RandomJump => total(|level| level.random_jumps)?,
            Self::JumpToBest if is_semismooth => rounds,
            _ => return None,
        };
        Some(Guarantee {
            steps,
            on_average: self.is_random(),
        })
    }
}
