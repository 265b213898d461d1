//! The text of `walks`.

use vcsp_core::internal::SharedSort;
use vcsp_search::restarts_for;

use super::{Walked, WalkedPath, WalkedPeak};
use crate::document::{Document, prints_as_document};
use crate::text::{MOST_ROWS, count, percent, steps};

prints_as_document!(Walked);

impl Walked {
    /// The answer in one sentence.
    pub fn headline(&self) -> String {
        let problem = &self.problem.0;
        let origin = match &self.start {
            None if problem.instance().is_table() => "a random measured genotype".to_owned(),
            None => "a random start".to_owned(),
            Some(start) if problem.instance().variable_count() <= 40 => problem.show(start),
            Some(_) => "the start".to_owned(),
        };
        let best = if self.is_best_proved {
            "the best value"
        } else {
            "the best value found"
        };
        let goal = match &self.target {
            Some(target) => format!(
                "{target} or better, and {} reach {best}, {}",
                percent(self.best_chance),
                self.best_value
            ),
            None => format!("{best}, {}", self.best_value),
        };
        let (chance, interval) = self.chance_of_success();
        let interval = interval
            .filter(|[low, high]| low < high)
            .map(|[low, high]| format!(" (95% interval: {} to {})", percent(low), percent(high)));
        let pace = self.mean_steps.map(steps).map(|mean| match self.steps_to_best.map(steps) {
            Some(to_best) if to_best != mean => format!(" A walk takes {mean} on average, and one that reaches the best takes {to_best}."),
            _ => format!(" A walk takes {mean} on average."),
        });
        format!(
            "From {origin}, {} of {} walks{} reach {goal}.{}{}",
            percent(chance),
            self.rule,
            interval.unwrap_or_default(),
            pace.unwrap_or_default(),
            self.warning
        )
    }

    /// The chance of any target, or else of the best value, with its interval.
    fn chance_of_success(&self) -> (f64, Option<[f64; 2]>) {
        match self.target_chance {
            Some(chance) => (chance, self.target_interval),
            None => (self.best_chance, self.interval),
        }
    }

    fn describe(&self, document: &mut Document) {
        self.problem.0.describe(document);
        document.lead(self.headline());
        self.describe_restarts(document);
        self.describe_method(document);
        self.describe_peaks(document);
        self.describe_paths(document);
    }

    fn describe_paths(&self, document: &mut Document) {
        let Some(paths) = &self.paths else { return };
        if paths.is_empty() {
            return document.paragraph("No walk succeeds, so there are no paths to list.");
        }
        let total = paths.iter().map(|path| path.chance).sum();
        document.heading(format!(
            "The likeliest walks that succeed ({} in all, with {} of the chance)",
            paths.len(),
            percent(total)
        ));
        let row = |path: &WalkedPath| {
            let genotypes: Vec<String> = path
                .assignments
                .iter()
                .map(|genotype| self.problem.0.show(genotype))
                .collect();
            vec![percent(path.chance), genotypes.join(" > ")]
        };
        document.table(&["chance", "walk"], paths.iter().map(row), &[0]);
    }

    fn describe_restarts(&self, document: &mut Document) {
        let (chance, interval) = self.chance_of_success();
        let at_best = interval.and_then(|[_, high]| restarts_for(high));
        match (restarts_for(chance), at_best) {
            (Some(1), _) => {}
            (Some(restarts), _) => document.line(format!("With {restarts} restarts, success is 99% likely.")),
            (None, Some(restarts)) => document.line(format!(
                "No walk got there, so success at 99% likely takes more than {restarts} restarts, if it can be had."
            )),
            (None, None) if self.start.is_some() => {
                document.line("No restart from there can help. Try `--start random`.");
            }
            (None, None) => {}
        }
    }

    fn describe_method(&self, document: &mut Document) {
        let proof = if self.is_best_proved {
            "is proved to be the best"
        } else {
            "is the best that `vcsp solve` found, and is not proved optimal"
        };
        let best = format!("The value {} {proof}.", self.best_value);
        let has_gaps = self.problem.0.table().is_some_and(|table| table.has_gaps());
        document.line(match self.runs {
            Some(runs) => format!("Sampled from {}. {best}", count(runs, "walk")),
            None if self.is_only_walk() => {
                format!("This is exact, as the rule makes no random choice. {best}")
            }
            None if has_gaps => "These chances are exact, on the measured genotypes.".to_owned(),
            None => "These chances are exact.".to_owned(),
        });
        if self.cut_short > 0 {
            document.line(format!(
                "{} stopped before a peak, and count as misses; `--max-steps` sets the limit.",
                count(self.cut_short, "walk")
            ));
        }
        if self.best_chance == 0.0 && self.runs.is_some() && self.target.is_none() {
            document.line(
                "`--within 5%` sets a nearer goal, and `vcsp effort` tries stronger methods.",
            );
        }
    }

    /// Whether the answer comes from the one walk that there can be, and not from a list of all assignments.
    fn is_only_walk(&self) -> bool {
        self.is_exact && self.peaks.iter().any(|peak| peak.basin.is_none())
    }

    fn describe_peaks(&self, document: &mut Document) {
        let Some((best, others)) = self.peaks.split_first() else {
            return;
        };
        let mut likeliest: Vec<_> = others.iter().collect();
        likeliest.shared_sort_by(|a, b| b.chance.total_cmp(&a.chance));
        let row = |peak: &WalkedPeak| {
            vec![
                peak.value.to_string(),
                percent(peak.chance),
                peak.basin.map_or_else(|| "-".to_owned(), percent),
                self.problem.0.show(&peak.assignment),
            ]
        };
        document.heading(if self.is_only_walk() {
            "Where the walk ends"
        } else if self.is_exact {
            "The best peak, and then the likeliest"
        } else {
            "The best peak that was reached, and then the likeliest"
        });
        let rows = [best].into_iter().chain(likeliest).take(MOST_ROWS).map(row);
        document.table(&["value", "chance", "basin", "peak"], rows, &[0, 1, 2]);
        document.remainder(self.peaks.len(), MOST_ROWS);
    }
}
