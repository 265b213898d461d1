//! The rules that make one improving move a step. Each keeps a queue up to date from the changed variables.

use vcsp_core::internal::DomainPosition;
use vcsp_core::{Rng, Weight};

use crate::Rule;
use crate::rules::history::Key;
use crate::rules::queues::{BitTree, GainScale, MaxTree, SumTree};

pub(super) trait Pivot<W> {
    /// A variable and its new value. Called only where some move improves.
    fn choose(&mut self, position: &DomainPosition<W>, rng: &mut Rng) -> (usize, u16);

    /// Takes note that `variable` has left a value.
    fn after_move(&mut self, position: &DomainPosition<W>, _variable: usize, _left: u16) {
        self.update(position);
    }

    /// Takes note of the position's changed variables, which at the start are all of them.
    fn update(&mut self, position: &DomainPosition<W>);
}

/// The state of a rule that makes one improving move a step.
pub(super) fn pivot<W: Weight>(rule: &Rule, position: &DomainPosition<W>) -> Box<dyn Pivot<W>> {
    let variables = position.variables;
    let history = |key| Box::new(History::new(key, position));
    let mut pivot: Box<dyn Pivot<W>> = match rule {
        Rule::Steepest => Box::new(Ranked::new(position, |_, gain| gain)),
        Rule::Shallowest => {
            let ceiling = position.gain_bound();
            Box::new(Ranked::new(position, move |_, gain| ceiling.minus(&gain)))
        }
        Rule::LowestIndex => Box::new(Ranked::new(position, |_, _| 1u8)),
        Rule::HighestIndex => Box::new(Ranked::new(position, |slot, _| slot + 1)),
        Rule::LeastRecentlyConsidered => Box::new(Cyclic {
            improving: BitTree::new(variables.slot_count()),
            settings: variables.settings().collect(),
            next: 0,
        }),
        Rule::RandomAscent => Box::new(Drawn::new(position, |gain| {
            f64::from(u8::from(gain.is_positive()))
        })),
        Rule::Proportional => {
            let scale = GainScale::up_to(position.gain_bound());
            Box::new(Drawn::new(position, move |gain| scale.weight(gain)))
        }
        Rule::RandomBestResponse => Box::new(BestResponse(SumTree::new(variables.len()))),
        Rule::Shaken { inner, epsilon } => Box::new(Shaken {
            rules: [inner, &Rule::RandomAscent].map(|rule| pivot(rule, position)),
            epsilon: *epsilon,
        }),
        Rule::Zadeh => history(Key::TimesTaken),
        Rule::LeastUsedDirection => history(Key::TimesFlipped),
        Rule::LeastRecentlyBasic => history(Key::LastHeld),
        Rule::LeastRecentlyEntered => history(Key::LastEntered),
        Rule::LeastIterationsInBasis => history(Key::TimeHeld),
        other => unreachable!("{other} is refused before a run starts, or is not a pivot rule"),
    };
    pivot.update(position);
    pivot
}

/// A variable's improving move with the greatest rank; among equals, the first.
fn top<W: Weight, K: Ord + Default>(
    position: &DomainPosition<W>,
    variable: usize,
    rank: impl Fn(usize, W) -> K,
) -> (u16, K) {
    let ranked = position
        .improving(variable)
        .map(|(value, gain)| (value, rank(position.variables.slot(variable, value), gain)));
    ranked.fold(
        (0, K::default()),
        |top, next| if next.1 > top.1 { next } else { top },
    )
}

/// Takes the first improving move of greatest rank. A rank comes from a slot and its gain, and is above the default.
struct Ranked<K, F> {
    queue: MaxTree<K>,
    rank: F,
}

impl<K: Ord + Clone + Default, F> Ranked<K, F> {
    fn new<W: Weight>(position: &DomainPosition<W>, rank: F) -> Self
    where
        F: Fn(usize, W) -> K,
    {
        Self {
            queue: MaxTree::new((0..position.variables.len()).map(|_| K::default())),
            rank,
        }
    }
}

impl<W: Weight, K: Ord + Clone + Default, F: Fn(usize, W) -> K> Pivot<W> for Ranked<K, F> {
    fn choose(&mut self, position: &DomainPosition<W>, _: &mut Rng) -> (usize, u16) {
        let variable = self.queue.first_greatest().0;
        (variable, top(position, variable, &self.rank).0)
    }

    fn update(&mut self, position: &DomainPosition<W>) {
        for &variable in position.changed().iter().rev() {
            self.queue
                .set(variable, top(position, variable, &self.rank).1);
        }
    }
}

/// Takes the improving move with the least key. Under `TimesFlipped` the variable takes its best value.
struct History {
    key: Key,
    /// The start is time 1.
    time: u64,
    /// By slot.
    keys: Vec<u64>,
    /// When each variable got the value that it has.
    since: Vec<u64>,
    queue: MaxTree<u64>,
}

impl History {
    fn new<W: Weight>(key: Key, position: &DomainPosition<W>) -> Self {
        let (variables, point) = (position.variables, position.point());
        let keys = variables.settings().map(|(variable, value)| {
            u64::from(matches!(key, Key::LastEntered) && point[variable] == value)
        });
        Self {
            key,
            time: 1,
            keys: keys.collect(),
            since: vec![1; variables.len()],
            queue: MaxTree::new((0..variables.len()).map(|_| 0)),
        }
    }
}

impl<W: Weight> Pivot<W> for History {
    fn choose(&mut self, position: &DomainPosition<W>, _: &mut Rng) -> (usize, u16) {
        let variable = self.queue.first_greatest().0;
        match self.key {
            Key::TimesFlipped => (variable, top(position, variable, |_, gain| gain).0),
            _ => (
                variable,
                top(position, variable, |slot, _| !self.keys[slot]).0,
            ),
        }
    }

    fn after_move(&mut self, position: &DomainPosition<W>, variable: usize, left: u16) {
        let [old, new] = [left, position.point()[variable]]
            .map(|value| position.variables.slot(variable, value));
        self.time += 1;
        match self.key {
            Key::TimesTaken => self.keys[new] += 1,
            Key::TimesFlipped => self.keys[position.variables.slots(variable)]
                .iter_mut()
                .for_each(|key| *key += 1),
            Key::LastHeld => self.keys[old] = self.time - 1,
            Key::LastEntered => self.keys[new] = self.time,
            Key::TimeHeld => self.keys[old] += self.time - self.since[variable],
        }
        self.since[variable] = self.time;
        self.update(position);
    }

    fn update(&mut self, position: &DomainPosition<W>) {
        for &variable in position.changed().iter().rev() {
            self.queue.set(
                variable,
                top(position, variable, |slot, _| !self.keys[slot]).1,
            );
        }
    }
}

/// Takes the next improving move in the cycle of all slots.
struct Cyclic {
    improving: BitTree,
    settings: Vec<(usize, u16)>,
    next: usize,
}

impl<W: Weight> Pivot<W> for Cyclic {
    fn choose(&mut self, _: &DomainPosition<W>, _: &mut Rng) -> (usize, u16) {
        self.settings[self
            .improving
            .first_from(self.next)
            .or_else(|| self.improving.first())
            .unwrap_or(0)]
    }

    fn after_move(&mut self, position: &DomainPosition<W>, variable: usize, _: u16) {
        self.next = position
            .variables
            .slot(variable, position.point()[variable])
            + 1;
        self.update(position);
    }

    fn update(&mut self, position: &DomainPosition<W>) {
        for &variable in position.changed() {
            for (value, slot) in (0..).zip(position.variables.slots(variable)) {
                self.improving.set(slot, position.improves(variable, value));
            }
        }
    }
}

/// Draws an improving move in proportion to a weight that comes from its gain: first its variable, then its value.
struct Drawn<F> {
    totals: SumTree,
    weight: F,
}

impl<F> Drawn<F> {
    fn new<W: Weight>(position: &DomainPosition<W>, weight: F) -> Self
    where
        F: Fn(&W) -> f64,
    {
        Self {
            totals: SumTree::new(position.variables.len()),
            weight,
        }
    }
}

impl<W: Weight, F: Fn(&W) -> f64> Pivot<W> for Drawn<F> {
    fn choose(&mut self, position: &DomainPosition<W>, rng: &mut Rng) -> (usize, u16) {
        let variable = self.totals.draw(rng);
        let (mut chosen, mut total) = (0, 0.0);
        for (value, gain) in position.improving(variable) {
            let weight = (self.weight)(&gain);
            total += weight;
            if weight == total || rng.unit() * total < weight {
                chosen = value;
            }
        }
        (variable, chosen)
    }

    fn update(&mut self, position: &DomainPosition<W>) {
        for &variable in position.changed() {
            self.totals.set(
                variable,
                position
                    .improving(variable)
                    .map(|(_, gain)| (self.weight)(&gain))
                    .sum(),
            );
        }
    }
}

struct BestResponse(SumTree);

impl<W: Weight> Pivot<W> for BestResponse {
    fn choose(&mut self, position: &DomainPosition<W>, rng: &mut Rng) -> (usize, u16) {
        let variable = self.0.draw(rng);
        (variable, top(position, variable, |_, gain| gain).0)
    }

    fn update(&mut self, position: &DomainPosition<W>) {
        for &variable in position.changed() {
            self.0.set(
                variable,
                f64::from(u8::from(position.is_improvable(variable))),
            );
        }
    }
}

struct Shaken<W> {
    /// The inner rule, and random ascent.
    rules: [Box<dyn Pivot<W>>; 2],
    epsilon: f64,
}

impl<W: Weight> Pivot<W> for Shaken<W> {
    fn choose(&mut self, position: &DomainPosition<W>, rng: &mut Rng) -> (usize, u16) {
        self.rules[usize::from(rng.unit() < self.epsilon)].choose(position, rng)
    }

    fn after_move(&mut self, position: &DomainPosition<W>, variable: usize, left: u16) {
        self.rules
            .iter_mut()
            .for_each(|rule| rule.after_move(position, variable, left));
    }

    fn update(&mut self, position: &DomainPosition<W>) {
        self.rules.iter_mut().for_each(|rule| rule.update(position));
    }
}
