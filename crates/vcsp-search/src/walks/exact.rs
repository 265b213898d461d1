//! The chance of each peak, by one pass over a table from its least fit genotype to its fittest.
//!
//! Every improving move goes to a later row. So when the pass reaches a row, it knows the chance that a
//! walk visits it, and can hand that on. Which moves improve is decided exactly; only the chances are floats.

use vcsp_core::domains::{DomainInstance, Point};
use vcsp_core::internal::{SharedSort, Units};
use vcsp_core::{Halt, Value, Weight, at_domain_width};

use super::by_lines;
use super::chain::{Chain, row_of};
use super::ends::{Ends, Visits};
use crate::{Rule, SearchError};

/// Where the walks of one rule end.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Chances {
    /// The chance of ending at the best value.
    pub best_chance: f64,
    /// The mean steps to a peak.
    pub mean_steps: f64,
    /// The mean steps of the walks that end at the best value, if any do.
    pub steps_to_best: Option<f64>,
    /// Every peak, fittest first.
    pub peaks: Vec<PeakChance>,
}

/// One peak, and how many walks end there.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PeakChance {
    row: usize,
    /// Its chance times the mean steps of the walks that end there.
    steps: f64,
    /// The peak.
    pub point: Point,
    /// Its value.
    pub value: Value,
    /// The chance that a walk from the start ends there.
    pub chance: f64,
    /// The same from a uniform measured genotype: its basin's share of the table.
    pub basin: f64,
}

/// Works out where a rule's walks on a table end, from `start` or else from a uniform measured genotype.
///
/// It takes a sort, and time linear in the pairs of neighbours.
///
/// # Errors
/// If the instance is a sum, the rule [has no exact chances](Rule::has_exact_chances), the start is not a
/// measured genotype, or the halt stops the work.
pub fn chances(
    table: &DomainInstance,
    rule: &Rule,
    start: Option<&Point>,
    halt: &Halt,
) -> Result<Chances, SearchError> {
    let _span = tracing::debug_span!("chances").entered();
    let first = start.map(|start| row_of(table, start)).transpose()?;
    at_domain_width!(table.model(), model => Chain::new(table, model, rule)?.chances(first, table.units(), halt))
}

impl<W: Weight> Chain<'_, W> {
    fn ends(
        &mut self,
        first_visits: impl Fn(usize) -> Visits,
        halt: &Halt,
    ) -> Result<Ends, SearchError> {
        if self.is_even_on_lines() && by_lines::suits(self.rows) {
            return by_lines::ends(self.rows, first_visits, halt);
        }
        let mut visits: Vec<Visits> = (0..self.rows.fitness.len()).map(first_visits).collect();
        let mut ends = Ends::default();
        for (number, row) in self
            .rows
            .ascending()
            .into_iter()
            .map(|row| row as usize)
            .enumerate()
        {
            if number % 4096 == 0 {
                halt.check().map_err(SearchError::Halted)?;
            }
            let own = visits[row];
            if self.step(row, |other, share| {
                visits[other] = visits[other].and(own.stepped(share))
            }) {
                ends.mean_steps += own.chance;
            } else {
                ends.peaks.push((row, own));
            }
        }
        Ok(ends)
    }

    fn chances(
        mut self,
        first: Option<usize>,
        units: &Units,
        halt: &Halt,
    ) -> Result<Chances, SearchError> {
        let rows = self.rows;
        let even = 1.0 / rows.fitness.len() as f64;
        let first_visits = |row| Visits {
            chance: first.map_or(even, |first| f64::from(first == row)),
            basin: even,
            steps: 0.0,
        };
        let Ends { mean_steps, peaks } = self.ends(first_visits, halt)?;
        let peak = |(
            row,
            Visits {
                chance,
                basin,
                steps,
            },
        ): (usize, Visits)| PeakChance {
            row,
            steps,
            point: rows.genotypes.point(row),
            value: units.value(&rows.fitness[row]),
            chance: chance.min(1.0),
            basin: basin.min(1.0),
        };
        let mut peaks: Vec<PeakChance> = peaks.into_iter().map(peak).collect();
        peaks.shared_sort_by(|a, b| {
            rows.fitness[b.row]
                .cmp(&rows.fitness[a.row])
                .then_with(|| a.point.cmp(&b.point))
        });
        let (best, others) = peaks.split_at(
            peaks
                .iter()
                .take_while(|peak| peak.value == peaks[0].value)
                .count(),
        );
        // Rounding must not turn a certainty into 0.9999999.
        let is_sure = others.iter().all(|peak| peak.chance == 0.0);
        let best_chance = if is_sure {
            1.0
        } else {
            best.iter().map(|peak| peak.chance).sum::<f64>().min(1.0)
        };
        let best_steps: f64 = best.iter().map(|peak| peak.steps).sum();
        Ok(Chances {
            best_chance,
            steps_to_best: (best_chance > 0.0).then(|| best_steps / best_chance),
            mean_steps,
            peaks,
        })
    }
}
