//! A uniform improving flip, alone or mixed into another rule.

use vcsp_core::{Position, Rng, Weight};

use super::Pivot;
use super::prefetch::prefetch_variables;

/// Random words are drawn this many at a time, so that their likely picks can be fetched together.
const AHEAD: usize = 32;

/// Draws from a list that holds every improving variable once, and some that no longer improve.
///
/// Those are dropped when drawn. The draw stays uniform, and an update needs no search of the list.
pub(super) struct RandomAscent {
    words: Vec<u64>,
    candidates: Vec<u32>,
    is_listed: Vec<u64>,
}

impl RandomAscent {
    pub fn new<W: Weight>(position: &Position<W>) -> Self {
        let count = position.variable_count();
        let mut rule = Self {
            words: Vec::new(),
            candidates: Vec::new(),
            is_listed: vec![0; count.div_ceil(64)],
        };
        rule.enlist(position, 0..count);
        rule
    }

    /// A uniform place in the list, by masking and rejection, so that a word mostly means the same
    /// place however the list changes before its turn.
    #[inline]
    fn draw<W: Weight>(&mut self, position: &Position<W>, rng: &mut Rng) -> usize {
        let mask = self.candidates.len().next_power_of_two() - 1;
        loop {
            match self.words.pop().map(|word| word as usize & mask) {
                Some(place) if place < self.candidates.len() => return place,
                Some(_) => {}
                None => {
                    self.words.resize_with(AHEAD, || rng.next_u64());
                    let likely = |k: usize| {
                        self.candidates
                            [(self.words[k] as usize & mask).min(self.candidates.len() - 1)]
                            as usize
                    };
                    prefetch_variables(position, &std::array::from_fn::<_, AHEAD, _>(likely));
                }
            }
        }
    }

    /// Writes each variable after the list's end, and keeps it by counting, so as not to branch.
    #[inline]
    fn enlist<W: Weight>(
        &mut self,
        position: &Position<W>,
        variables: impl ExactSizeIterator<Item = usize>,
    ) {
        let mut length = self.candidates.len();
        self.candidates.resize(length + variables.len(), 0);
        for variable in variables {
            let word = &mut self.is_listed[variable / 64];
            let is_new = u64::from(position.improves(variable)) & !(*word >> (variable % 64));
            *word |= is_new << (variable % 64);
            self.candidates[length] = variable as u32;
            length += is_new as usize;
        }
        self.candidates.truncate(length);
    }
}

impl<W: Weight> Pivot<W> for RandomAscent {
    fn choose(&mut self, position: &Position<W>, rng: &mut Rng) -> usize {
        loop {
            let place = self.draw(position, rng);
            let variable = self.candidates.swap_remove(place) as usize;
            self.is_listed[variable / 64] &= !(1 << (variable % 64));
            if position.improves(variable) {
                return variable;
            }
        }
    }

    fn after_flip(&mut self, position: &Position<W>, _: usize, _: &mut Rng) {
        self.enlist(position, position.changed().iter().copied());
    }
}

pub(super) struct Shaken<W> {
    inner: Box<dyn Pivot<W>>,
    random: RandomAscent,
    epsilon: f64,
}

impl<W: Weight> Shaken<W> {
    pub fn new(inner: Box<dyn Pivot<W>>, epsilon: f64, position: &Position<W>) -> Self {
        Self {
            inner,
            random: RandomAscent::new(position),
            epsilon,
        }
    }
}

impl<W: Weight> Pivot<W> for Shaken<W> {
    fn choose(&mut self, position: &Position<W>, rng: &mut Rng) -> usize {
        if rng.unit() < self.epsilon {
            self.random.choose(position, rng)
        } else {
            self.inner.choose(position, rng)
        }
    }

    fn after_flip(&mut self, position: &Position<W>, variable: usize, rng: &mut Rng) {
        self.random.after_flip(position, variable, rng);
        self.inner.after_flip(position, variable, rng);
    }
}
