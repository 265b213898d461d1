//! The text of `search`, in parts that `stream` can also write one at a time.

use std::fmt;

use vcsp_core::domains::AnyAssignment;
use vcsp_search::Stop;

use super::{Searched, TracedStep};
use crate::Statistics;
use crate::text::{count, remainder, rounded, safe, table};

const MOST_RUNS_SHOWN: usize = 20;

impl fmt::Display for Searched {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}\n", self.problem.summary())?;
        for (number, searched) in self.runs.iter().enumerate() {
            let Some(trace) = &searched.trace else {
                continue;
            };
            writeln!(f, "{}", self.start_line(number, &searched.run.start))?;
            for (number, step) in (1..).zip(trace) {
                writeln!(f, "{}", self.step_line(number, step))?;
            }
            writeln!(f)?;
        }
        self.summarise(f)
    }
}

impl Searched {
    pub(super) fn start_line(&self, run: usize, start: &AnyAssignment) -> String {
        let value = self.problem.instance().value(start).unwrap_or_default();
        format!(
            "Run {} starts with value {value} at {}",
            run + 1,
            self.problem.show(start)
        )
    }

    pub(super) fn step_line(&self, number: u64, step: &TracedStep) -> String {
        let names: Vec<_> = self.names(step).iter().map(|name| safe(name)).collect();
        let moves = if names.is_empty() {
            "nothing".to_owned()
        } else {
            names.join(" ")
        };
        let verb = if self.problem.instance().as_boolean().is_some() {
            "flips"
        } else {
            "sets"
        };
        format!("{number:>6}  {verb} {moves}, to {}", step.value)
    }

    pub(super) fn summarise(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        table(f, &self.rows(), &[0, 1, 3, 4])?;
        remainder(f, self.runs.len(), MOST_RUNS_SHOWN)?;
        let runs = || self.runs.iter().map(|searched| &searched.run);
        let peaks = runs().filter(|run| run.stop == Stop::Peak).count();
        write!(
            f,
            "\n{} reached a peak in {peaks} of {}",
            self.rule,
            count(self.runs.len(), "run")
        )?;
        let steps = Statistics::of_finished(runs().map(|run| (run.steps, run.stop)));
        if let Some(steps) = steps.filter(|_| peaks > 1) {
            write!(f, ", in {} steps on average", rounded(steps.mean))?;
        }
        writeln!(f, " ({:.3} s).", self.seconds)?;
        if let Some(burn_in) = self.runs.iter().filter_map(|run| run.burn_in).max() {
            writeln!(f, "The schedule's burn-in takes {burn_in} proposals.")?;
        }
        let sense = self.problem.instance().sense();
        let best = runs().reduce(|best, run| {
            if sense.prefers(&run.value, &best.value) {
                run
            } else {
                best
            }
        });
        if let Some(best) = best {
            writeln!(
                f,
                "Best: {}",
                self.problem.show_result(&best.value, &best.assignment)
            )?;
        }
        Ok(())
    }

    fn rows(&self) -> Vec<Vec<String>> {
        let mut rows = vec![["run", "steps", "stop", "value"].map(String::from).to_vec()];
        if self.runs.iter().any(|run| run.longest_bypass.is_some()) {
            rows[0].push("longest bypass".to_owned());
        }
        for (number, searched) in (1..).zip(&self.runs).take(MOST_RUNS_SHOWN) {
            let run = &searched.run;
            let mut row = vec![
                number.to_string(),
                run.steps.to_string(),
                run.stop.to_string(),
                run.value.to_string(),
            ];
            row.extend(searched.longest_bypass.map(|length| length.to_string()));
            rows.push(row);
        }
        rows
    }
}
