//! The text of `walks`.

use std::fmt;

use vcsp_search::restarts_for;

use super::Walked;
use crate::text::{MOST_ROWS, count, percent, remainder, steps, table};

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
        let interval = self
            .interval
            .filter(|[low, high]| low < high)
            .map(|[low, high]| format!(" (95% interval: {} to {})", percent(low), percent(high)));
        let goal = if self.is_best_proved {
            "the best value"
        } else {
            "the best value found"
        };
        let pace = self
            .mean_steps
            .map(|mean| format!(" A walk takes {} on average.", steps(mean)));
        format!(
            "From {origin}, {} of {} walks{} reach {goal}, {}.{}",
            percent(self.best_chance),
            self.rule,
            interval.unwrap_or_default(),
            self.best_value,
            pace.unwrap_or_default()
        )
    }

    fn write_method(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Some(runs) = self.runs else {
            let has_gaps = self.problem.0.table().is_some_and(|table| table.has_gaps());
            return writeln!(
                f,
                "These chances are exact{}.",
                if has_gaps {
                    ", on the measured genotypes"
                } else {
                    ""
                }
            );
        };
        let proof = if self.is_best_proved {
            "is proved to be the best"
        } else {
            "is the best that `vcsp solve` found, and is not proved optimal"
        };
        writeln!(
            f,
            "Sampled from {}. The value {} {proof}.",
            count(runs, "walk"),
            self.best_value
        )?;
        if self.cut_short > 0 {
            writeln!(
                f,
                "{} stopped before a peak, and count as misses; `--max-steps` sets the limit.",
                count(self.cut_short, "walk")
            )?;
        }
        Ok(())
    }

    fn write_restarts(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let at_best = self.interval.and_then(|[_, high]| restarts_for(high));
        match (self.restarts, at_best) {
            (Some(1), _) => Ok(()),
            (Some(restarts), _) => writeln!(f, "With {restarts} restarts, success is 99% likely."),
            (None, Some(restarts)) => writeln!(
                f,
                "No walk got there, so success at 99% likely takes more than {restarts} restarts, if it can be had."
            ),
            (None, None) if self.start.is_some() => {
                writeln!(f, "No restart from there can help. Try `--start random`.")
            }
            (None, None) => Ok(()),
        }
    }
}

impl fmt::Display for Walked {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let problem = &self.problem.0;
        writeln!(f, "{}\n\n{}", problem.summary(), self.headline())?;
        self.write_restarts(f)?;
        self.write_method(f)?;
        let Some(best) = self.peaks.first() else {
            return Ok(());
        };
        let mut likeliest: Vec<_> = self.peaks.iter().skip(1).collect();
        likeliest.sort_by(|a, b| b.chance.total_cmp(&a.chance));
        let mut rows = vec![
            ["value", "chance", "basin", "peak"]
                .map(String::from)
                .to_vec(),
        ];
        rows.extend(
            [best]
                .into_iter()
                .chain(likeliest)
                .take(MOST_ROWS)
                .map(|peak| {
                    vec![
                        peak.value.to_string(),
                        percent(peak.chance),
                        peak.basin.map_or_else(|| "-".to_owned(), percent),
                        problem.show(&peak.assignment),
                    ]
                }),
        );
        writeln!(
            f,
            "\nThe best peak{}, and then the likeliest:",
            if self.is_exact {
                ""
            } else {
                " that was reached"
            }
        )?;
        table(f, &rows, &[0, 1, 2])?;
        remainder(f, self.peaks.len(), MOST_ROWS)
    }
}
