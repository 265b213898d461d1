//! Regrowing a trace: keep a stretch of it as demands, and extend its ends by a beam search.
//!
//! Among traces of one length, the beam keeps those whose least weights are smallest, since they
//! leave the most room for further steps.

use std::collections::VecDeque;

use vcsp_core::internal::SharedSort;
use vcsp_core::{Halt, Rng};

use super::class::InstanceClass;
use super::demands::{Demand, Frame, MOST_SQUARED_NORM, Solution};
use super::history::History;
use super::measure::{Candidate, Measure, flipped};
use super::weights::{Cell, Weights, members};

#[derive(Clone, Copy)]
enum End {
    Start,
    Finish,
}

struct Stretch {
    cells: VecDeque<Cell>,
    history: Option<History>,
    solution: Solution,
    /// Its squared norm, times any noise. The beam keeps the least.
    rank: f64,
}

/// How many stretches are kept at each length, and how they are chosen.
#[derive(Clone, Copy)]
pub(super) struct Beam {
    pub width: usize,
    /// Each norm is multiplied by a random factor of up to e to this power.
    pub noise: f64,
}

pub(super) struct Regrower<'a> {
    measure: &'a Measure,
    frame: Frame,
    halt: &'a Halt,
}

impl Measure {
    /// Whether a trace, and so its length, can be kept by linear inequalities.
    pub(super) fn can_regrow(&self) -> bool {
        matches!(self, Self::Longest | Self::Steepest | Self::Ordered(_))
    }

    /// Whether a step depends on the steps before it, so that a trace must keep its start.
    pub(super) fn has_memory(&self) -> bool {
        matches!(self, Self::Ordered(priority) if priority.has_memory())
    }
}

impl<'a> Regrower<'a> {
    pub fn new(
        measure: &'a Measure,
        weights: &Weights,
        class: InstanceClass,
        halt: &'a Halt,
    ) -> Option<Self> {
        let frame = Frame::around(weights, class)?;
        Some(Self {
            measure,
            frame,
            halt,
        })
    }

    /// The least weights with the candidate's trace, or where that cannot be kept, with its whole fitness graph.
    pub fn shrink(&self, candidate: &Candidate, rng: &mut Rng) -> Option<Weights> {
        if self.measure.can_regrow() {
            return self.finish(self.keep(&candidate.trace)?, rng);
        }
        let weights = &candidate.weights;
        let mut demands = Vec::new();
        for cell in 0..=weights.all() {
            let losing = (0..weights.size).filter(|&i| weights.gain(cell, i) < 0.0);
            demands.extend(losing.map(|variable| self.frame.stays(cell, variable)));
        }
        let mut least = Solution::new(&self.frame, &demands)?.finish(&self.frame, rng)?;
        least.start = weights.start;
        Some(least)
    }

    /// Weights whose trace has these cells in it, and is as long as this beam can make it.
    pub fn regrow(&self, cells: &[Cell], shape: Beam, rng: &mut Rng) -> Option<Weights> {
        let mut beam = vec![self.keep(cells)?];
        let mut ends = vec![End::Finish];
        if !self.measure.has_memory() {
            ends.push(End::Start);
        }
        let prefers_one_end = rng.coin();
        rng.shuffle(&mut ends);
        while !ends.is_empty() && self.halt.check().is_ok() {
            let place = if prefers_one_end {
                0
            } else {
                rng.below(ends.len())
            };
            let longer = self.extend(&beam, ends[place], shape, rng);
            if longer.is_empty() {
                ends.remove(place);
            } else {
                beam = longer;
            }
        }
        beam.into_iter()
            .find_map(|stretch| self.finish(stretch, rng))
    }

    fn finish(&self, stretch: Stretch, rng: &mut Rng) -> Option<Weights> {
        let mut weights = stretch.solution.finish(&self.frame, rng)?;
        weights.start = stretch.cells[0];
        Some(weights)
    }

    fn keep(&self, cells: &[Cell]) -> Option<Stretch> {
        let mut history = match self.measure {
            &Measure::Ordered(priority) => Some(History::new(priority)),
            _ => None,
        };
        let mut demands = Vec::new();
        for step in cells.windows(2) {
            let variable = flipped(step[0], step[1]);
            demands.extend(self.demands(history.as_ref(), step[0], variable));
            if let Some(history) = &mut history {
                history.record(variable);
            }
        }
        Some(Stretch {
            cells: cells.iter().copied().collect(),
            history,
            rank: 0.0,
            solution: Solution::new(&self.frame, &demands)?,
        })
    }

    /// What makes the rule flip this variable at this cell.
    fn demands(&self, history: Option<&History>, cell: Cell, variable: usize) -> Vec<Demand> {
        let size = self.frame.size();
        let mut demands = vec![self.frame.improves(cell, variable)];
        if let Some(history) = history {
            let ahead = members(history.ahead_of(variable, size));
            demands.extend(ahead.map(|other| self.frame.stays(cell, other)));
        } else if matches!(self.measure, Measure::Steepest) {
            demands.extend((0..size).filter(|&other| other != variable).map(|other| {
                Demand::Beats {
                    winner: variable as u8,
                    loser: other as u8,
                    cell: cell as u16,
                }
            }));
        }
        demands
    }

    /// The best stretches that are one step longer at this end, least first.
    fn extend(
        &self,
        beam: &[Stretch],
        end: End,
        Beam { width, noise }: Beam,
        rng: &mut Rng,
    ) -> Vec<Stretch> {
        let mut steps = Vec::new();
        for stretch in beam {
            let weights = stretch.solution.weights(&self.frame);
            for variable in 0..weights.size {
                let (from, new) = match end {
                    End::Start => (
                        stretch.cells[0] ^ 1 << variable,
                        stretch.cells[0] ^ 1 << variable,
                    ),
                    End::Finish => {
                        let last = stretch.cells[stretch.cells.len() - 1];
                        (last, last ^ 1 << variable)
                    }
                };
                if stretch.cells.contains(&new) {
                    continue;
                }
                let demands = self.demands(stretch.history.as_ref(), from, variable);
                if let Some(estimate) = stretch.solution.estimate(&weights, &demands) {
                    let handicap = if noise > 0.0 {
                        libm::exp(noise * rng.unit())
                    } else {
                        1.0
                    };
                    steps.push((
                        estimate * handicap,
                        handicap,
                        stretch,
                        variable,
                        new,
                        demands,
                    ));
                }
            }
        }
        rng.shuffle(&mut steps);
        steps.shared_sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut longer: Vec<Stretch> = Vec::new();
        for (estimate, handicap, stretch, variable, new, demands) in steps {
            let last = longer.get(width - 1);
            let limit = last.map_or(MOST_SQUARED_NORM, |last| last.rank);
            if estimate >= limit {
                break;
            }
            let Some(solution) = stretch
                .solution
                .with(&self.frame, &demands, limit / handicap)
            else {
                continue;
            };
            let rank = solution.squared_norm() * handicap;
            let mut child = Stretch {
                cells: stretch.cells.clone(),
                history: stretch.history,
                solution,
                rank,
            };
            match end {
                End::Start => child.cells.push_front(new),
                End::Finish => child.cells.push_back(new),
            }
            if let Some(history) = &mut child.history {
                history.record(variable);
            }
            let place = longer.partition_point(|other| other.rank <= rank);
            longer.insert(place, child);
            longer.truncate(width);
        }
        longer
    }
}
