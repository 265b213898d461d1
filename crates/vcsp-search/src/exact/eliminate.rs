//! Exact optimisation by variable elimination.
//!
//! Eliminating a variable replaces the terms that hold it by one table: for each setting of its
//! neighbours, the best that it can do. The optimum is unchanged, and the recorded choices, read
//! backwards, attain it. The cost is exponential only in the largest such neighbourhood.

use std::collections::{BTreeMap, HashMap};

use vcsp_core::internal::{HigherTerm, Model, Terms};
use vcsp_core::{Assignment, Face, Halt, Instance, TermKind, Weight, at_width};

use super::ordering::{Bucket, order, traffic};

/// Table entries that all components share. Each may also spend `ALLOWANCE` for each of its variables.
const BUDGET: usize = 1 << 29;
const ALLOWANCE: usize = 1 << 8;
const MOST_TABLE_BYTES: usize = 1 << 26;

/// Fixes, to an optimum, every component that is small or thin enough to be solved exactly.
///
/// The variables of the other components are left free. So if none is free, the face's one
/// assignment is optimal. Components of about 24 variables are always within reach, and trees of any
/// size; the work is limited to about a second. A table is solved by looking, among its measured
/// genotypes.
///
/// ```
/// use vcsp_search::solve_exactly;
/// use vcsp_search::vcsp_core::{Builder, Halt};
///
/// let mut builder = Builder::new(3);
/// builder.add(-1, &[0])?.add(-1, &[1])?.add(3, &[0, 1])?.add(-1, &[2])?;
/// assert_eq!(solve_exactly(&builder.build()?, &Halt::default()).to_string(), "110");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn solve_exactly(instance: &Instance, halt: &Halt) -> Face {
    let _span = tracing::debug_span!("solve_exactly").entered();
    solve_within(instance, BUDGET, halt)
}

pub(crate) fn solve_within(instance: &Instance, budget: usize, halt: &Halt) -> Face {
    let count = instance.variable_count();
    at_width!(AnyModel, instance.model(), model => match model {
        Model::Terms(terms) => solve_components(terms, &instance.components(), budget, halt),
        Model::Table(table) => match table.measured().max_by_key(|&(cell, fitness)| (fitness, !cell.reverse_bits())) {
            Some((cell, _)) => Assignment::from_cell(cell, count).bits().iter().copied().map(Some).collect(),
            None => Face::whole(count),
        },
    })
}

fn solve_components<W: Weight>(
    terms: &Terms<W>,
    components: &[Vec<usize>],
    budget: usize,
    halt: &Halt,
) -> Face {
    // A big integer takes far longer than its size says.
    let slowness = if std::mem::needs_drop::<W>() { 16 } else { 1 };
    let most_neighbours = (MOST_TABLE_BYTES / size_of::<W>() / slowness).ilog2() as usize;
    let mut budget = budget / slowness;
    let mut face = Face::whole(terms.variable_count());
    let mut turns = vec![0; terms.variable_count()];
    for component in components.iter().take_while(|_| halt.check().is_ok()) {
        let allowance = ALLOWANCE * component.len();
        let Some((buckets, cost)) =
            order(terms, component, most_neighbours, budget + allowance, halt)
        else {
            continue;
        };
        buckets
            .iter()
            .enumerate()
            .for_each(|(turn, bucket)| turns[bucket.variable] = turn);
        let (passing_cost, most_waiting) = traffic(&buckets, &turns);
        let left = budget.checked_sub((cost + passing_cost).saturating_sub(allowance));
        let Some(left) = left.filter(|_| most_waiting <= (4 << most_neighbours) + allowance) else {
            continue;
        };
        budget = left;
        let Some(choices) = eliminate(terms, &buckets, &turns, halt) else {
            break;
        };
        for (bucket, choice) in buckets.iter().zip(choices).rev() {
            let cell = bucket.neighbours.iter().rfold(0, |cell, &other| {
                cell << 1 | usize::from(face.get(other) == Some(true))
            });
            face.fix(bucket.variable, choice[cell / 64] >> (cell % 64) & 1 == 1);
        }
    }
    face
}

/// A function of `scope`, whose `k`th variable is bit `k` of an index into `values`.
struct Factor<W> {
    scope: Vec<usize>,
    values: Vec<W>,
}

/// For each bucket, its variable's best bit for each setting of its neighbours. `None` if halted.
fn eliminate<W: Weight>(
    terms: &Terms<W>,
    buckets: &[Bucket],
    turns: &[usize],
    halt: &Halt,
) -> Option<Vec<Vec<u64>>> {
    let mut waiting: HashMap<usize, BTreeMap<&[usize], Vec<W>>> = HashMap::new();
    let mut choices = Vec::with_capacity(buckets.len());
    for (
        turn,
        Bucket {
            variable,
            neighbours,
        },
    ) in buckets.iter().enumerate()
    {
        halt.check().ok()?;
        let mut with_one = vec![terms.unaries()[*variable].clone()];
        for &other in neighbours {
            let (half, coupling) = (with_one.len(), terms.coupling(*variable, other));
            with_one.extend_from_within(..);
            coupling.into_iter().for_each(|coupling| {
                with_one[half..]
                    .iter_mut()
                    .for_each(|value| *value += coupling)
            });
        }
        let mut with_zero = vec![W::zero(); with_one.len()];
        let higher = terms
            .memberships(*variable)
            .iter()
            .map(|&(index, _)| &terms.higher()[index as usize]);
        let own = higher
            .filter(|term| {
                term.literals
                    .iter()
                    .all(|literal| turns[literal.variable()] >= turn)
            })
            .map(Factor::of);
        let arrived = waiting
            .remove(&turn)
            .into_iter()
            .flatten()
            .map(|(scope, values)| Factor {
                scope: scope.to_vec(),
                values,
            });
        for factor in own.chain(arrived) {
            halt.check().ok()?;
            factor.add_to([&mut with_zero, &mut with_one], *variable, neighbours);
        }
        let mut choice = vec![0u64; with_one.len().div_ceil(64)];
        for (cell, (best, other)) in with_zero.iter_mut().zip(with_one).enumerate() {
            choice[cell / 64] |= u64::from(other > *best) << (cell % 64);
            *best = other.max(best.clone());
        }
        choices.push(choice);
        if let Some(next) = buckets[turn].receiver(turns) {
            let table = waiting
                .entry(next)
                .or_default()
                .entry(neighbours)
                .or_default();
            with_zero
                .iter_mut()
                .zip(&*table)
                .for_each(|(value, earlier)| *value += earlier);
            *table = with_zero;
        }
    }
    Some(choices)
}

impl<W: Weight> Factor<W> {
    fn of(term: &HigherTerm<W>) -> Self {
        let all_true = term.literals.iter().rfold(0usize, |cell, literal| {
            cell << 1 | usize::from(literal.bit())
        });
        let holds = |cell: usize| {
            if term.kind == TermKind::Parity {
                cell.count_ones() % 2 == 1
            } else {
                cell == all_true
            }
        };
        let values = (0..1 << term.literals.len()).map(|cell| {
            if holds(cell) {
                term.weight.clone()
            } else {
                W::zero()
            }
        });
        Self {
            scope: term
                .literals
                .iter()
                .map(|literal| literal.variable())
                .collect(),
            values: values.collect(),
        }
    }

    /// Adds this to the tables over `neighbours` in which `variable` is 0, and 1.
    fn add_to(&self, [with_zero, with_one]: [&mut [W]; 2], variable: usize, neighbours: &[usize]) {
        let bit_of = |other| {
            self.scope
                .iter()
                .position(|&own| own == other)
                .map_or(0, |k| 1usize << k)
        };
        // Counting up toggles the lowest `k + 1` bits, where `k` is the number of trailing ones.
        let mut toggled = 0;
        let toggles: Vec<usize> = (neighbours.iter().map(|&other| bit_of(other)).chain([0]))
            .map(|bit| {
                toggled |= bit;
                toggled
            })
            .collect();
        let (own_bit, mut index) = (bit_of(variable), 0);
        for (cell, (zero, one)) in with_zero.iter_mut().zip(with_one).enumerate() {
            *zero += &self.values[index];
            *one += &self.values[index | own_bit];
            index ^= toggles[cell.trailing_ones() as usize];
        }
    }
}
