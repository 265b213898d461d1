//! Is there an assignment that meets some inequalities over products and parities?
//!
//! The search decides whole atoms, heaviest first, so a heavy parity on 100 variables is one branch
//! and not 2^99. What is decided is always some fixed bits and some parity equations, and Gaussian
//! elimination says whether those can hold together. Every real branch halves the assignments left,
//! so the search is never much worse than enumerating them.

use std::collections::BTreeMap;

use vcsp_core::internal::SharedSort;
use vcsp_core::{Literal, TermKind, Weight};

use super::parity;
use crate::budget::{Exhausted, Meter};
use crate::classes::verdict::Background;
use crate::oracle::Answer;

/// Each inequality says that a constant plus weighted atoms is at least 0.
pub(crate) struct Inequalities<W> {
    constants: Vec<W>,
    /// Each atom's weight in each inequality. Missing ones are 0.
    atoms: BTreeMap<(TermKind, Vec<Literal>), Vec<W>>,
}

struct Atom<W> {
    kind: TermKind,
    literals: Vec<Literal>,
    weights: Vec<W>,
    /// The truth value to try first.
    helps: bool,
}

/// One way to decide an atom. A false product has a way for each literal that can be its first false.
#[derive(Clone, Copy, Default)]
struct Choice {
    is_second_truth: bool,
    way: usize,
    trail_length: usize,
}

enum Outcome {
    Taken,
    NextWay,
    NextTruth,
}

struct Search<'a, W> {
    atoms: &'a [Atom<W>],
    /// For each inequality, the most that its left side can still come to.
    slacks: Vec<W>,
    bits: Vec<Option<bool>>,
    trail: Vec<usize>,
    equations: Vec<(&'a [Literal], bool)>,
}

impl<W: Weight> Inequalities<W> {
    pub fn new() -> Self {
        Self {
            constants: Vec::new(),
            atoms: BTreeMap::new(),
        }
    }

    /// Starts an inequality: what is added from now on must sum to `least` or more.
    pub fn at_least(&mut self, least: i32) -> &mut Self {
        self.constants.push(W::from(-least));
        self
    }

    pub fn add_constant(&mut self, constant: &W) {
        if let Some(last) = self.constants.last_mut() {
            *last += constant;
        }
    }

    pub fn add_atom(
        &mut self,
        mut weight: W,
        mut kind: TermKind,
        literals: impl Iterator<Item = Literal>,
        pinned: impl Fn(usize) -> Option<bool>,
    ) {
        let mut free = Vec::new();
        let mut is_inverted = false;
        for literal in literals {
            match pinned(literal.variable()).map(|bit| literal.holds(bit)) {
                None => free.push(literal),
                Some(false) if kind == TermKind::Product => return,
                Some(truth) => is_inverted ^= truth && kind == TermKind::Parity,
            }
        }
        if let [only] = &mut free[..] {
            is_inverted ^= !only.bit();
            *only = Literal::new(only.variable(), true);
            kind = TermKind::Product;
        }
        if is_inverted || (free.is_empty() && kind == TermKind::Product) {
            self.add_constant(&weight);
            weight = -weight;
        }
        if !free.is_empty() {
            let weights = self.atoms.entry((kind, free)).or_default();
            weights.resize(self.constants.len(), W::zero());
            weights[self.constants.len() - 1] += &weight;
        }
    }

    pub fn solve(self, meter: &mut Meter) -> Answer {
        let mut slacks = self.constants;
        // Rounding each constant down to a multiple of its weights' divisor loses no solution.
        for (k, slack) in slacks.iter_mut().enumerate() {
            let weights = || self.atoms.values().filter_map(|weights| weights.get(k));
            let divisor = weights().fold(
                W::zero(),
                |d, weight| if d.is_one() { d } else { d.gcd(weight) },
            );
            if !divisor.is_zero() {
                *slack -= &slack.mod_floor(&divisor);
            }
            for weight in weights().filter(|weight| weight.is_positive()) {
                *slack += weight;
            }
        }
        if slacks.iter().any(W::is_negative) || contradicts_itself(&slacks, &self.atoms) {
            return Ok(None);
        }
        let mut variables: Vec<usize> = self
            .atoms
            .keys()
            .flat_map(|key| key.1.iter().map(|l| l.variable()))
            .collect();
        variables.sort_unstable();
        variables.dedup();
        let local =
            |l: &Literal| Literal::new(variables.partition_point(|&v| v < l.variable()), l.bit());
        let mut atoms: Vec<Atom<W>> = (self.atoms.into_iter())
            .filter(|(_, weights)| !weights.iter().all(W::is_zero))
            .map(|((kind, literals), weights)| {
                let helps = weights.iter().map(W::approximate).sum::<f64>() > 0.0;
                Atom {
                    kind,
                    literals: literals.iter().map(local).collect(),
                    weights,
                    helps,
                }
            })
            .collect();
        atoms.shared_sort_by_key(|atom| atom.weights.iter().map(|weight| -weight.abs()).min());
        let bits = vec![None; variables.len()];
        let mut search = Search {
            atoms: &atoms,
            slacks,
            bits,
            trail: Vec::new(),
            equations: Vec::new(),
        };
        Ok(search
            .run(meter)?
            .map(|ones| Background::new(ones.into_iter().map(|one| variables[one]))))
    }
}

/// Whether the first two inequalities add up to one that fails, as a tie's do when no multiple of
/// the divisor gives 0.
fn contradicts_itself<W: Weight, K>(slacks: &[W], atoms: &BTreeMap<K, Vec<W>>) -> bool {
    let [first, second] = slacks else {
        return false;
    };
    let mut total = first.plus(second);
    for weights in atoms.values() {
        if let [one, other] = &weights[..]
            && one.is_positive() != other.is_positive()
        {
            total -= &one.abs().min(other.abs());
        }
    }
    total.is_negative()
}

impl<'a, W: Weight> Search<'a, W> {
    fn run(&mut self, meter: &mut Meter) -> Answer<Vec<usize>> {
        let mut taken = Vec::<Choice>::new();
        let mut choice = Choice::default();
        while let Some(atom) = self.atoms.get(taken.len()) {
            choice.trail_length = self.trail.len();
            let mut outcome = self.take(atom, choice, meter)?;
            if let Outcome::Taken = outcome {
                taken.push(std::mem::take(&mut choice));
                continue;
            }
            self.undo(atom, choice);
            if matches!(outcome, Outcome::NextTruth) && choice.is_second_truth {
                let Some(earlier) = taken.pop() else {
                    return Ok(None);
                };
                self.undo(&self.atoms[taken.len()], earlier);
                choice = earlier;
                outcome = Outcome::NextWay;
            }
            choice = match outcome {
                Outcome::NextWay => Choice {
                    way: choice.way + 1,
                    ..choice
                },
                _ => Choice {
                    is_second_truth: true,
                    way: 0,
                    ..choice
                },
            };
        }
        let fixed_ones = (0..self.bits.len()).filter(|&variable| self.bits[variable] == Some(true));
        Ok(self
            .solve_equations(meter)?
            .map(|ones| ones.into_iter().chain(fixed_ones).collect()))
    }

    /// Applies a choice. Whatever the outcome, `undo` takes it back.
    fn take(
        &mut self,
        atom: &'a Atom<W>,
        choice: Choice,
        meter: &mut Meter,
    ) -> Result<Outcome, Exhausted> {
        meter.spend(4 + atom.literals.len() + atom.weights.len())?;
        let truth = atom.helps != choice.is_second_truth;
        self.shift_slacks(atom, truth, false);
        let is_possible = if atom.kind == TermKind::Parity {
            self.equations.push((&atom.literals, truth));
            choice.way == 0
        } else {
            self.fix_product(&atom.literals, truth, choice.way)
        };
        if !is_possible || self.slacks.iter().any(W::is_negative) {
            return Ok(Outcome::NextTruth);
        }
        let is_consistent = self.equations.is_empty() || self.solve_equations(meter)?.is_some();
        Ok(if is_consistent {
            Outcome::Taken
        } else {
            Outcome::NextWay
        })
    }

    fn undo(&mut self, atom: &Atom<W>, choice: Choice) {
        self.shift_slacks(atom, atom.helps != choice.is_second_truth, true);
        if atom.kind == TermKind::Parity {
            self.equations.pop();
        }
        for variable in self.trail.drain(choice.trail_length..) {
            self.bits[variable] = None;
        }
    }

    fn shift_slacks(&mut self, atom: &Atom<W>, truth: bool, restore: bool) {
        for (slack, weight) in self.slacks.iter_mut().zip(&atom.weights) {
            if weight.is_positive() != truth {
                *slack -= &weight.abs().negated_if(restore);
            }
        }
    }

    /// Fixes bits so that a product has this truth value. False if there is no such way.
    fn fix_product(&mut self, literals: &[Literal], truth: bool, way: usize) -> bool {
        if literals
            .iter()
            .any(|literal| self.bits[literal.variable()] == Some(!literal.bit()))
        {
            return !truth && way == 0;
        }
        let mut passed = 0;
        for literal in literals {
            if self.bits[literal.variable()].is_none() {
                let is_first_false = !truth && passed == way;
                self.bits[literal.variable()] = Some(literal.bit() != is_first_false);
                self.trail.push(literal.variable());
                if is_first_false {
                    return true;
                }
                passed += 1;
            }
        }
        truth && way == 0
    }

    fn solve_equations(&self, meter: &mut Meter) -> Answer<Vec<usize>> {
        let reduced = self.equations.iter().map(|&(literals, odd)| {
            let variables = || literals.iter().map(|literal| literal.variable());
            let ones = variables()
                .filter(|&variable| self.bits[variable] == Some(true))
                .count();
            (
                variables()
                    .filter(|&variable| self.bits[variable].is_none())
                    .collect(),
                odd != (ones % 2 == 1),
            )
        });
        parity::solve(reduced, meter)
    }
}
