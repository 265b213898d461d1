//! Annealing on the scale of the soft clauses, while each hard clause finds its own weight.
//!
//! One penalty above all soft weights freezes the search at its first feasible point. Here a hard
//! clause's weight grows while it is broken, and all decay while none is.

use vcsp_core::{Literal, Rng};

use super::cooling::{Cooling, Noise, quantile};
use super::record::Record;
use super::{Effort, Method};
use crate::kernels::vector::{Arch, Kernel, bit_for_each, dispatch};

/// The first and last temperatures over a typical variable's soft weight, a broken clause's raise over
/// the temperature, and the share of its weight that decays. Calibrated on `scp500x5000`, `tt200` and
/// `wpms3_1000`.
const HOT: f64 = 0.3;
const COLD: f64 = 0.003;
const RAISE: f64 = 0.3;
const DECAY: i64 = 50;
const SWEEPS_BETWEEN_DECAYS: u64 = 16;
/// Soft weights are scaled up, so that a raise can be much smaller than any of them.
const SCALE: i64 = 1 << 10;
const CHUNK: usize = 64;

/// Clauses, each given by the literals that break it when they all hold.
pub struct WeightedClauses {
    variables: usize,
    /// The hard clauses come first.
    hard_count: usize,
    costs: Vec<i64>,
    starts: Vec<usize>,
    literals: Vec<Literal>,
    /// At `2 * variable + bit`, the clauses that this value helps to break.
    occurrences: Vec<Vec<u32>>,
    typical_cost: f64,
}

impl WeightedClauses {
    /// The soft costs may have either sign, and their sizes must add up to less than 2^40.
    pub fn new<'a>(
        variables: usize,
        hard: impl Iterator<Item = &'a [Literal]>,
        soft: impl Iterator<Item = (i64, &'a [Literal])>,
    ) -> Self {
        let mut clauses = Self {
            variables,
            hard_count: 0,
            costs: Vec::new(),
            starts: vec![0],
            literals: Vec::new(),
            occurrences: vec![Vec::new(); 2 * variables],
            typical_cost: 1.0,
        };
        hard.for_each(|literals| clauses.push(0, literals));
        clauses.hard_count = clauses.costs.len();
        soft.for_each(|(cost, literals)| clauses.push(cost * SCALE, literals));
        let spread = |lists: &[Vec<u32>]| {
            lists
                .iter()
                .flatten()
                .map(|&clause| (clauses.costs[clause as usize] as f64).powi(2))
                .sum::<f64>()
                .sqrt()
        };
        let mut spreads: Vec<f64> = clauses
            .occurrences
            .chunks(2)
            .map(spread)
            .filter(|&spread| spread > 0.0)
            .collect();
        clauses.typical_cost = quantile(&mut spreads, 0.5).max(SCALE as f64);
        clauses
    }

    /// Leaves out a clause that no flip affects: an empty one, or one that cannot be broken.
    fn push(&mut self, cost: i64, literals: &[Literal]) {
        let mut literals = literals.to_vec();
        literals.sort_unstable();
        literals.dedup();
        if literals.is_empty()
            || literals
                .windows(2)
                .any(|pair| pair[0].variable() == pair[1].variable())
        {
            return;
        }
        for literal in &literals {
            self.occurrences[2 * literal.variable() + usize::from(literal.bit())]
                .push(self.costs.len() as u32);
        }
        self.literals.extend(literals);
        self.starts.push(self.literals.len());
        self.costs.push(cost);
    }

    #[inline(always)]
    fn literals(&self, clause: usize) -> &[Literal] {
        &self.literals[self.starts[clause]..self.starts[clause + 1]]
    }
}

#[derive(Clone, Copy, Default)]
struct Tally {
    /// How many variables keep the clause from being broken, and the xor of their indexes.
    keepers: u32,
    keeper: u32,
    weight: i64,
}

struct State<'a> {
    clauses: &'a WeightedClauses,
    bits: Vec<bool>,
    tallies: Vec<Tally>,
    /// Each flip's gain under the present weights.
    gains: Vec<i64>,
    broken: Vec<u32>,
    /// Each broken hard clause's place in `broken`.
    places: Vec<u32>,
    cost: i64,
    work: u64,
}

impl<'a> State<'a> {
    fn zeros(clauses: &'a WeightedClauses) -> Self {
        let mut state = Self {
            clauses,
            bits: vec![false; clauses.variables],
            tallies: vec![Tally::default(); clauses.costs.len()],
            gains: vec![0; clauses.variables.next_multiple_of(CHUNK)],
            broken: Vec::new(),
            places: vec![0; clauses.hard_count],
            cost: 0,
            work: 0,
        };
        for (clause, &cost) in clauses.costs.iter().enumerate() {
            for literal in clauses
                .literals(clause)
                .iter()
                .filter(|literal| literal.bit())
            {
                state.tallies[clause].keepers += 1;
                state.tallies[clause].keeper ^= literal.variable() as u32;
            }
            state.add_weight(clause, cost);
            if state.tallies[clause].keepers == 0 {
                state.note_broken(clause);
            }
        }
        state
    }

    /// Fewer broken hard clauses come first, and then a lower cost.
    #[inline(always)]
    fn fitness(&self) -> (i64, i64) {
        (-(self.broken.len() as i64), -self.cost)
    }

    #[inline(always)]
    fn add_weight(&mut self, clause: usize, change: i64) {
        let tally = &mut self.tallies[clause];
        tally.weight += change;
        match tally.keepers {
            0 => self.add_to_gains(clause, change),
            1 => self.gains[tally.keeper as usize] -= change,
            _ => {}
        }
    }

    #[inline(always)]
    fn add_to_gains(&mut self, clause: usize, change: i64) {
        let literals = self.clauses.literals(clause);
        for literal in literals {
            self.gains[literal.variable()] += change;
        }
        self.work += 6 + literals.len() as u64 / 2;
    }

    #[inline(always)]
    fn note_broken(&mut self, clause: usize) {
        if let Some(place) = self.places.get_mut(clause) {
            *place = self.broken.len() as u32;
            self.broken.push(clause as u32);
        } else {
            self.cost += self.tallies[clause].weight;
        }
    }

    #[inline(always)]
    fn note_mended(&mut self, clause: usize) {
        if let Some(&place) = self.places.get(clause) {
            self.broken.swap_remove(place as usize);
            if let Some(&moved) = self.broken.get(place as usize) {
                self.places[moved as usize] = place;
            }
        } else {
            self.cost -= self.tallies[clause].weight;
        }
    }

    #[inline(always)]
    fn flip(&mut self, variable: usize) {
        let gain = self.gains[variable];
        let old = 2 * variable + usize::from(self.bits[variable]);
        let (kept, dropped) = (
            &self.clauses.occurrences[old],
            &self.clauses.occurrences[old ^ 1],
        );
        self.bits[variable] ^= true;
        for clause in kept.iter().map(|&clause| clause as usize) {
            let Tally {
                keepers,
                keeper,
                weight,
            } = self.tallies[clause];
            if keepers == 0 {
                self.add_to_gains(clause, -weight);
                self.note_mended(clause);
            } else {
                self.gains[if keepers == 1 {
                    keeper as usize
                } else {
                    variable
                }] += weight;
            }
            self.tallies[clause] = Tally {
                keepers: keepers + 1,
                keeper: keeper ^ variable as u32,
                weight,
            };
        }
        for clause in dropped.iter().map(|&clause| clause as usize) {
            let tally = &mut self.tallies[clause];
            tally.keepers -= 1;
            tally.keeper ^= variable as u32;
            let Tally {
                keepers,
                keeper,
                weight,
            } = *tally;
            if keepers == 0 {
                self.add_to_gains(clause, weight);
                self.note_broken(clause);
            } else {
                self.gains[if keepers == 1 {
                    keeper as usize
                } else {
                    variable
                }] -= weight;
            }
        }
        // The loops above used this gain as a place for changes that belong nowhere, to save a branch.
        self.gains[variable] = -gain;
        self.work += 20 + 2 * (kept.len() + dropped.len()) as u64;
    }

    fn adapt_weights(&mut self, temperature: f64, may_decay: bool) {
        // The cap keeps a variable's gain from overflowing, even if a clause can never be mended.
        let most = (1 << 62) / (self.clauses.hard_count as i64 + 1);
        for place in 0..self.broken.len() {
            let clause = self.broken[place] as usize;
            let raise = ((RAISE * temperature) as i64).max(1);
            self.add_weight(clause, raise.min(most - self.tallies[clause].weight));
        }
        if may_decay && self.broken.is_empty() {
            for clause in 0..self.clauses.hard_count {
                self.add_weight(clause, -self.tallies[clause].weight / DECAY);
            }
            self.work += 2 * self.clauses.hard_count as u64;
        }
    }
}

/// The search.
pub struct ClauseSearch<'a> {
    state: State<'a>,
    record: Record<(i64, i64)>,
    cooling: Cooling,
    swept: u64,
    noise: Noise,
    rng: Rng,
}

impl<'a> ClauseSearch<'a> {
    /// A search from all zeros.
    pub fn new(clauses: &'a WeightedClauses, mut rng: Rng) -> Self {
        let state = State::zeros(clauses);
        Self {
            record: Record::new(&state.bits, state.fitness()),
            state,
            cooling: Cooling::new(HOT * clauses.typical_cost, COLD * clauses.typical_cost, 250),
            swept: 0,
            noise: Noise::new(&mut rng),
            rng,
        }
    }
}

impl Method for ClauseSearch<'_> {
    fn step(&mut self, effort: &mut Effort) -> Option<Vec<bool>> {
        let size = self.state.clauses.literals.len();
        while effort.goes_on(size) && (size < 1 << 16 || !effort.is_halted()) {
            dispatch(Arch::new(), Sweep(self));
            self.swept += 1;
            self.state.adapt_weights(
                self.cooling.temperature(),
                self.swept.is_multiple_of(SWEEPS_BETWEEN_DECAYS),
            );
            let work =
                std::mem::take(&mut self.state.work) + 20 + self.state.gains.len() as u64 / 5;
            effort.spent += work;
            self.cooling
                .advance(work, effort.left.saturating_sub(effort.spent));
        }
        self.record.take_if_new()
    }

    fn sweeps(&self) -> u64 {
        self.cooling.length
    }
}

struct Sweep<'a, 'b>(&'a mut ClauseSearch<'b>);

impl Kernel for Sweep<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn run(self) {
        let ClauseSearch {
            state,
            record,
            cooling,
            noise,
            rng,
            ..
        } = self.0;
        let (count, temperature) = (state.bits.len(), cooling.temperature() as f32);
        for block in (0..count).step_by(Noise::RUN) {
            for (first, variates) in (block..count)
                .step_by(CHUNK)
                .zip(noise.run(rng).as_chunks::<CHUNK>().0)
            {
                let mut waiting = u64::MAX >> (CHUNK - CHUNK.min(count - first));
                while waiting != 0 {
                    let gains = &state.gains.as_chunks::<CHUNK>().0[first / CHUNK];
                    let accepted =
                        waiting & bit_for_each(|k| -gains[k] as f32 <= temperature * variates[k]);
                    if accepted == 0 {
                        break;
                    }
                    waiting &= !(accepted ^ (accepted - 1));
                    let variable = first + accepted.trailing_zeros() as usize;
                    state.flip(variable);
                    record.flipped(variable, &state.bits, state.fitness());
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn gains_and_tallies_match_a_count_from_scratch() {
        let mut rng = Rng::new(0, 0);
        let lists: Vec<Vec<Literal>> = (0..60)
            .map(|_| {
                (0..rng.below(4))
                    .map(|_| Literal::new(rng.below(9), rng.coin()))
                    .collect()
            })
            .collect();
        let soft = (-10..).zip(lists[20..].iter().map(Vec::as_slice));
        let clauses = WeightedClauses::new(9, lists[..20].iter().map(Vec::as_slice), soft);
        let mut state = State::zeros(&clauses);
        for step in 0..500 {
            state.flip(rng.below(9));
            state.adapt_weights(1000.0, step % 2 == 0);
            let broken = |bits: &[bool]| -> Vec<usize> {
                let is_broken = |clause: &usize| {
                    clauses
                        .literals(*clause)
                        .iter()
                        .all(|literal| literal.holds(bits[literal.variable()]))
                };
                (0..clauses.costs.len()).filter(is_broken).collect()
            };
            let weighed = |bits: &[bool]| {
                broken(bits)
                    .iter()
                    .map(|&clause| state.tallies[clause].weight)
                    .sum::<i64>()
            };
            for variable in 0..9 {
                let mut flipped = state.bits.clone();
                flipped[variable] ^= true;
                assert_eq!(
                    state.gains[variable],
                    weighed(&state.bits) - weighed(&flipped)
                );
            }
            let now = broken(&state.bits);
            let hard = now
                .iter()
                .filter(|&&clause| clause < clauses.hard_count)
                .count() as i64;
            assert_eq!(
                state.fitness(),
                (
                    -hard,
                    -now.iter().map(|&clause| clauses.costs[clause]).sum::<i64>()
                )
            );
        }
    }
}
