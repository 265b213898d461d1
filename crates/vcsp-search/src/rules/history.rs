//! The history rules that take the improving move with the least key.
//!
//! A variable has one move open to it, to the bit that it does not have. That move's key cannot
//! change until the variable flips, so a step updates one key and the changed gains' entries.

use vcsp_core::{Position, Rng, Weight};

use super::Pivot;
use super::prefetch::Lookahead;
use crate::rules::queues::MaxTree;

#[derive(Clone, Copy)]
pub(crate) enum Key {
    TimesTaken,
    TimesFlipped,
    LastHeld,
    LastEntered,
    TimeHeld,
}

pub(super) struct History {
    key: Key,
    /// The start is time 1.
    time: u64,
    records: Vec<Record>,
    /// The complement of each improving move's key, and 0 for the rest.
    queue: MaxTree<u64>,
    lookahead: Lookahead,
}

#[derive(Clone, Copy)]
struct Record {
    /// The key of the open move.
    open: u64,
    /// What the key of the opposite move will be worked out from.
    opposite: u64,
}

impl History {
    pub fn new<W: Weight>(key: Key, position: &Position<W>) -> Self {
        let count = position.variable_count();
        let record = Record {
            open: 0,
            opposite: u64::from(matches!(key, Key::LastEntered)),
        };
        let queue = MaxTree::new(
            (0..count).map(|variable| if position.improves(variable) { !0 } else { 0 }),
        );
        Self {
            key,
            time: 1,
            records: vec![record; count],
            queue,
            lookahead: Lookahead::default(),
        }
    }
}

impl<W: Weight> Pivot<W> for History {
    fn choose(&mut self, position: &Position<W>, _: &mut Rng) -> usize {
        let chosen = self.queue.first_greatest().0;
        self.lookahead.follow(position, &self.queue, chosen);
        chosen
    }

    fn after_flip(&mut self, position: &Position<W>, variable: usize, _: &mut Rng) {
        let (before, Record { open, opposite }) = (self.time, self.records[variable]);
        self.time += 1;
        self.records[variable] = match self.key {
            Key::TimesTaken => Record {
                open: opposite,
                opposite: open + 1,
            },
            Key::TimesFlipped => Record {
                open: open + 1,
                opposite,
            },
            Key::LastHeld => Record {
                open: before,
                opposite,
            },
            Key::LastEntered => Record {
                open: opposite,
                opposite: self.time,
            },
            // Each assignment so far had one bit or the other.
            Key::TimeHeld => Record {
                open: before - open,
                opposite,
            },
        };
        for &other in position.changed().iter().rev() {
            self.queue.set(
                other,
                if position.improves(other) {
                    !self.records[other].open
                } else {
                    0
                },
            );
        }
    }
}
