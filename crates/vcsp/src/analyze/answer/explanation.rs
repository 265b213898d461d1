//! What a listing and a trial found, in words.

use vcsp_core::Sense;

use super::{Listing, Trial};
use crate::text::{count, percent, steps};

impl Listing {
    pub(in crate::analyze) fn finding(&self, has_trap: bool) -> String {
        if has_trap {
            return format!(
                "There are {} peaks. From a random start, {} of walks reach the best value, {}.{}",
                self.peaks,
                percent(self.best_chance),
                self.best_value,
                self.warning
            );
        }
        let peaks = match self.peaks {
            1 => "its one peak has".to_owned(),
            peaks => format!("all {peaks} peaks have"),
        };
        format!(
            "Local search is sure to find the best assignment: {peaks} the best value, {}. From a random start, walks take {} on average.{}",
            self.best_value,
            steps(self.mean_steps),
            self.warning
        )
    }
}

impl Trial {
    pub(in crate::analyze) fn finding(&self, sense: Sense) -> String {
        let walks = count(self.walks, "walk");
        if !self.is_best_feasible {
            return format!("None of {walks} met the constraints, and nor did a short search.");
        }
        let share = match (self.best_share * self.walks as f64).round() as usize {
            0 => format!("None of {walks}"),
            hits if hits == self.walks => format!("Each of {walks}"),
            hits => format!("{hits} of {walks}"),
        };
        let side = match sense {
            Sense::Maximize => "below",
            Sense::Minimize => "above",
        };
        let typical =
            if let Some(feasible) = self.feasible_share.filter(|_| !self.is_median_feasible) {
                format!(", and {} met the constraints", percent(feasible))
            } else if self.median_value == self.best_value {
                String::new()
            } else {
                format!(", and half ended at {} or {side}", self.median_value)
            };
        format!(
            "{share} reached the best value seen, {}{typical}.",
            self.best_value
        )
    }
}
