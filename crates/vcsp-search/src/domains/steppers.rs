//! One step of each kind of rule: an improving move, a proposal, or a jump.

use std::sync::Arc;

use vcsp_core::domains::Point;
use vcsp_core::internal::{DomainPosition, Units};
use vcsp_core::{Rng, Weight};

use super::pivots::{Pivot, pivot};
use crate::{Rule, Stop};

/// A run in progress.
pub(super) struct Walker<'a, W> {
    pub position: DomainPosition<'a, W>,
    pub rng: Rng,
    /// The moves of the latest step.
    pub moves: Vec<(usize, u16)>,
}

pub(super) enum Stepper<W> {
    Pivot(Box<dyn Pivot<W>>),
    Annealing(Annealing),
    Jump(AntipodalJump),
}

impl<W: Weight> Stepper<W> {
    pub fn new(rule: &Rule, position: &DomainPosition<W>, units: &Units) -> Self {
        match rule {
            Rule::Annealing(schedule) => {
                let settings = || position.variables.settings();
                let gains =
                    || settings().filter_map(|(variable, value)| position.gain(variable, value));
                let (count, unit) = (
                    (settings().count() - position.variables.len()).max(1) as f64,
                    units.unit(),
                );
                let moves = gains().count() as f64;
                let typical = || {
                    gains()
                        .map(|gain| gain.approximate().abs() / moves)
                        .sum::<f64>()
                        .min(f64::MAX)
                        * unit
                };
                Self::Annealing(Annealing {
                    temperature: schedule.with_defaults(count, typical),
                    unit,
                    time: 0,
                })
            }
            Rule::AntipodalJump => Self::Jump(AntipodalJump {
                improvable: (0..position.variables.len()).collect(),
                landmark: position.point().clone(),
                distance: 0,
                steps: 0,
                undoing: Vec::new(),
                has_cycled: false,
            }),
            ascent => Self::Pivot(pivot(ascent, position)),
        }
    }

    pub fn step(&mut self, walker: &mut Walker<W>) -> Result<(), Stop> {
        match self {
            Self::Pivot(pivot) => {
                let (variable, value) = pivot.choose(&walker.position, &mut walker.rng);
                let left = walker.position.point()[variable];
                walker.position.apply(variable, value);
                walker.moves.push((variable, value));
                pivot.after_move(&walker.position, variable, left);
            }
            Self::Annealing(annealing) => annealing.propose(walker),
            Self::Jump(jump) => jump.jump(walker)?,
        }
        Ok(())
    }
}

/// Proposes a uniform variable, and a uniform value within one move of its own.
pub(super) struct Annealing {
    temperature: Arc<dyn Fn(u64) -> f64 + Send + Sync>,
    unit: f64,
    time: u64,
}

impl Annealing {
    fn propose<W: Weight>(
        &mut self,
        Walker {
            position,
            rng,
            moves,
        }: &mut Walker<W>,
    ) {
        let variable = rng.below(position.variables.len());
        let reach = position.reach(variable);
        let drawn = reach.start + rng.below(reach.len() - 1) as u16;
        let value = drawn + u16::from(drawn >= position.point()[variable]);
        if reach.contains(&value)
            && let Some(gain) = position.gain(variable, value)
        {
            let acceptance = || {
                libm::exp(gain.approximate() * self.unit / (self.temperature)(self.time).max(0.0))
            };
            if !gain.is_negative() || rng.unit() < acceptance() {
                position.apply(variable, value);
                moves.push((variable, value));
            }
        }
        self.time += 1;
    }
}

/// Every variable that can improve takes its best value. Cycles are found as in the Boolean rule.
pub(super) struct AntipodalJump {
    /// Holds every variable that can improve.
    improvable: Vec<usize>,
    /// The point after the latest power-of-two step, and the current distance from it.
    landmark: Point,
    distance: usize,
    steps: u64,
    /// The moves that would undo the latest jump.
    undoing: Vec<(usize, u16)>,
    has_cycled: bool,
}

impl AntipodalJump {
    fn jump<W: Weight>(
        &mut self,
        Walker {
            position, moves, ..
        }: &mut Walker<W>,
    ) -> Result<(), Stop> {
        moves.extend(
            self.improvable
                .iter()
                .filter_map(|&variable| Some((variable, position.best_response(variable)?.0))),
        );
        let undoing: Vec<_> = moves
            .iter()
            .map(|&(variable, _)| (variable, position.point()[variable]))
            .collect();
        // A jump into a table's gap is not taken, and would be tried again for ever.
        if self.has_cycled || !position.jump(moves) {
            return Err(Stop::Cycle);
        }
        let away = |settings: &[(usize, u16)]| {
            settings
                .iter()
                .filter(|&&(variable, value)| value != self.landmark[variable])
                .count()
        };
        self.distance = self.distance + away(moves) - away(&undoing);
        self.has_cycled = self.distance == 0 || *moves == self.undoing;
        self.undoing = undoing;
        self.steps += 1;
        if self.steps.is_power_of_two() {
            (self.landmark, self.distance) = (position.point().clone(), 0);
        }
        self.improvable = position.changed().to_vec();
        self.improvable.sort_unstable();
        self.improvable.dedup();
        Ok(())
    }
}
