//! Steepest ascent with a bucket for each gain.
//!
//! The buckets lie end to end in one set of bits, greatest gain first, so its first member is the
//! step to take. Variables that do not improve share the last bucket, which spares a branch.

use vcsp_core::Assignment;
use vcsp_core::internal::{Terms, Units};

use super::Steepest;
use crate::driver::run::{Run, Stop};
use crate::driver::{Engine, Limits, QUICK_STEPS, drive};
use crate::kernels::fields::ones;
use crate::kernels::vector::Lane;
use crate::rules::queues::BitTree;

/// Beyond this many buckets, clearing them for each run costs more than a tree does.
const MOST_GAIN: i32 = 127;

pub(super) struct Buckets<'a> {
    terms: &'a Terms<i32>,
    reach: i32,
    /// A bucket has `2^shift` places.
    shift: u32,
}

impl<'a> Buckets<'a> {
    /// `reach` bounds every gain.
    pub fn new(terms: &'a Terms<i32>, reach: i32) -> Option<Self> {
        let shift = terms.variable_count().next_power_of_two().ilog2();
        (reach <= MOST_GAIN).then_some(Self {
            terms,
            reach,
            shift,
        })
    }

    #[inline(always)]
    fn place(&self, variable: usize, gain: i16) -> usize {
        ((self.reach - i32::from(gain.max(0))) as usize) << self.shift | variable
    }
}

impl Steepest for Buckets<'_> {
    fn run(&self, start: Assignment, units: &Units, limits: Limits) -> Run {
        let mut states: Vec<State> = self
            .terms
            .unaries()
            .iter()
            .map(|&unary| State {
                gain: unary as i16,
                mask: 0,
            })
            .collect();
        let mut fitness = 0;
        for variable in ones(&start) {
            fitness += i64::from(states[variable as usize].gain);
            for edge in self.terms.edges(variable as usize) {
                states[edge.to as usize].gain += edge.weight as i16;
            }
        }
        let mut members = BitTree::new((self.reach as usize + 1) << self.shift);
        for (variable, (state, &bit)) in states.iter_mut().zip(start.bits()).enumerate() {
            state.mask = i16::mask(bit);
            state.gain = state.gain.negated_where(state.mask);
            members.insert(self.place(variable, state.gain));
        }
        let mut climber = Climber {
            buckets: self,
            states,
            members,
            fitness,
            best: 0,
        };
        let (steps, stop) = drive(&mut climber, limits, QUICK_STEPS);
        let assignment = climber.states.iter().map(|state| state.mask != 0).collect();
        Run {
            start,
            assignment,
            value: units.value(&climber.fitness),
            steps,
            stop,
        }
    }
}

#[derive(Clone, Copy)]
struct State {
    gain: i16,
    /// -1 if the variable is 1.
    mask: i16,
}

struct Climber<'a> {
    buckets: &'a Buckets<'a>,
    states: Vec<State>,
    members: BitTree,
    fitness: i64,
    best: usize,
}

impl Engine for Climber<'_> {
    #[inline(always)]
    fn is_peak(&mut self) -> bool {
        let first = self
            .members
            .first()
            .filter(|&place| place < self.buckets.place(0, 0));
        self.best = first.unwrap_or(0) & ((1 << self.buckets.shift) - 1);
        first.is_none()
    }

    #[inline(always)]
    fn step(&mut self) -> Result<(), Stop> {
        let State { gain, mask } = self.states[self.best];
        self.fitness += i64::from(gain);
        self.states[self.best] = State {
            gain: -gain,
            mask: !mask,
        };
        self.members.remove(self.buckets.place(self.best, gain));
        for edge in self.buckets.terms.edges(self.best) {
            let other = edge.to as usize;
            let state = &mut self.states[other];
            self.members.remove(self.buckets.place(other, state.gain));
            state.gain += (edge.weight as i16).negated_where(mask ^ state.mask);
            self.members.insert(self.buckets.place(other, state.gain));
        }
        Ok(())
    }
}
