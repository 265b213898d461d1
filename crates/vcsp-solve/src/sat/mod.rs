//! Clauses by way of a SAT solver: a feasible point or a proof that there is none, better points, and a bound.

mod cores;
mod oracle;

use std::collections::BTreeMap;

use batsat::Lit;
use vcsp_core::internal::{Clauses, Units};
use vcsp_core::num_bigint::BigInt;
use vcsp_core::num_traits::Signed;
use vcsp_core::{Literal, Rng, Value};
use vcsp_search::internal::{Effort, Rounding};

use cores::Cores;
use oracle::{Answer, Oracle};

/// The soft costs as integers whose sizes add up to less than 2^40, and whether they are exact.
pub fn soft_costs(clauses: &Clauses, units: &Units) -> (Vec<i64>, bool) {
    let costs: Vec<BigInt> = clauses.costs.iter().map(|cost| units.count(cost)).collect();
    let rounding = Rounding::new(costs.iter(), &costs.iter().map(Signed::abs).sum(), 40);
    (
        costs.iter().map(|cost| rounding.apply(cost)).collect(),
        rounding.is_exact(),
    )
}

pub struct SatSearch<'a> {
    clauses: &'a Clauses,
    units: &'a Units,
    costs: Vec<i64>,
    is_exact: bool,
    variables: usize,
    /// Made at the first step, which a large instance may never get.
    encoding: Option<Encoding>,
    /// The best feasible point, with its cost.
    best: Option<(Vec<bool>, i64)>,
    /// The work of the two uses of the solver, which share it equally.
    core_work: u64,
    repair_work: u64,
    rng: Rng,
    pub is_infeasible: bool,
}

struct Encoding {
    oracle: Oracle,
    /// For each soft clause, a literal that keeps it at the lower of its two costs.
    goals: Vec<Lit>,
    cores: Cores,
}

impl<'a> SatSearch<'a> {
    pub fn new(clauses: &'a Clauses, variables: usize, units: &'a Units, rng: Rng) -> Self {
        let (costs, is_exact) = soft_costs(clauses, units);
        Self {
            clauses,
            units,
            costs,
            is_exact,
            variables,
            encoding: None,
            best: None,
            core_work: 0,
            repair_work: 0,
            rng,
            is_infeasible: false,
        }
    }

    pub fn has_feasible_point(&self) -> bool {
        self.best.is_some()
    }

    /// No assignment has a better value. A hard clause's penalty outweighs all soft costs, so that holds
    /// of the infeasible ones too.
    pub fn bound(&self) -> Option<Value> {
        let cores = self
            .encoding
            .as_ref()
            .map_or(0, |encoding| encoding.cores.bound);
        let least = cores + self.costs.iter().filter(|&&cost| cost < 0).sum::<i64>();
        self.is_exact.then(|| self.units.difference(&-least))
    }

    /// Returns a feasible point, if it found a better one.
    pub fn step(&mut self, effort: &mut Effort) -> Option<Vec<bool>> {
        let Some(mut encoding) = self.encoding.take() else {
            self.encoding = self.encode(effort);
            return None;
        };
        let model = if self.best.is_none() {
            let (answer, work) = encoding.oracle.ask(
                &[],
                2 * self.variables as u64 + 5000 + self.core_work / 20_000,
                effort.halt,
            );
            self.core_work += work;
            effort.spent += work;
            self.is_infeasible = matches!(answer, Answer::Core(_));
            if let Answer::Model(model) = answer {
                Some(model)
            } else {
                None
            }
        } else if self.core_work <= self.repair_work && !encoding.cores.is_finished {
            let (model, work) = encoding.cores.step(&mut encoding.oracle, effort.halt);
            self.core_work += work;
            effort.spent += work;
            model
        } else {
            let before = effort.spent;
            let model = self.repair(&mut encoding, effort);
            self.repair_work += effort.spent - before;
            model
        };
        self.encoding = Some(encoding);
        effort.spent += 1000 + 3 * self.costs.len() as u64;
        let model = model?;
        self.adopt(&model).then_some(model)
    }

    /// Takes another search's point as its own, if that is feasible and no worse.
    pub fn hear(&mut self, bits: &[bool]) {
        if !breaks_hard(self.clauses, bits) {
            self.adopt(bits);
        }
    }

    /// Returns whether the point is better than the best. An equal one replaces it, so that the search drifts.
    fn adopt(&mut self, bits: &[bool]) -> bool {
        let cost = self
            .clauses
            .soft
            .iter()
            .zip(&self.costs)
            .filter(|(clause, _)| all_hold(clause, bits))
            .map(|(_, cost)| cost)
            .sum();
        let least = self.best.as_ref().map_or(i64::MAX, |best| best.1);
        if cost <= least {
            self.best = Some((bits.to_vec(), cost));
        }
        cost < least
    }

    fn encode(&self, effort: &mut Effort) -> Option<Encoding> {
        let mut oracle = Oracle::new(self.variables);
        let mut goals = Vec::new();
        let mut weights = BTreeMap::new();
        let soft = self.clauses.soft.iter().zip(self.costs.iter().map(Some));
        for (number, (clause, cost)) in self
            .clauses
            .hard
            .iter()
            .map(|clause| (clause, None))
            .chain(soft)
            .enumerate()
        {
            if number.is_multiple_of(1 << 12) {
                effort.halt.check().ok()?;
            }
            effort.spent += 150 + 20 * clause.len() as u64;
            let breakers: Vec<Lit> = clause.iter().map(|&literal| oracle.lit(literal)).collect();
            let Some(&cost) = cost else {
                oracle.add(breakers.into_iter().map(|lit| !lit));
                continue;
            };
            let goal = match breakers[..] {
                [only] if cost < 0 => only,
                [only] => !only,
                _ => oracle.fresh(),
            };
            if breakers.len() != 1 && cost < 0 {
                breakers
                    .into_iter()
                    .for_each(|lit| oracle.add([!goal, lit]));
            } else if breakers.len() != 1 {
                oracle.add(breakers.into_iter().chain([goal]).map(|lit| !lit));
            }
            goals.push(goal);
            *weights.entry(goal).or_insert(0) += cost.abs();
        }
        Some(Encoding {
            oracle,
            goals,
            cores: Cores::new(weights.into_iter().filter(|goal| goal.1 > 0).collect()),
        })
    }

    /// Meets one goal that the best point misses, giving up as few others as the solver's conflicts demand.
    fn repair(&mut self, encoding: &mut Encoding, effort: &mut Effort) -> Option<Vec<bool>> {
        const MOST_GIVEN_UP: usize = 6;
        let bits = &self.best.as_ref()?.0;
        let (mut met, mut missed) = (Vec::new(), Vec::new());
        for ((clause, &cost), &goal) in self
            .clauses
            .soft
            .iter()
            .zip(&self.costs)
            .zip(&encoding.goals)
        {
            if all_hold(clause, bits) == (cost < 0) {
                &mut met
            } else {
                &mut missed
            }
            .push(goal);
        }
        let wanted = *missed.get(self.rng.below(missed.len()))?;
        self.rng.shuffle(&mut met);
        met.insert(0, wanted);
        for _ in 0..=MOST_GIVEN_UP {
            let (answer, work) = encoding.oracle.ask(
                &met,
                2 * self.variables as u64 + 3 * met.len() as u64,
                effort.halt,
            );
            effort.spent += work;
            match answer {
                Answer::Model(model) => return Some(model),
                Answer::Unknown => return None,
                Answer::Core(mut core) => {
                    core.retain(|&lit| lit != wanted);
                    let given_up = *core.get(self.rng.below(core.len()))?;
                    met.retain(|&lit| lit != given_up);
                }
            }
        }
        None
    }
}

pub fn breaks_hard(clauses: &Clauses, bits: &[bool]) -> bool {
    clauses.hard.iter().any(|clause| all_hold(clause, bits))
}

fn all_hold(literals: &[Literal], bits: &[bool]) -> bool {
    literals
        .iter()
        .all(|literal| literal.holds(bits[literal.variable()]))
}

#[cfg(test)]
mod tests {
    use vcsp_core::{Assignment, Halt, Instance};

    use super::*;

    #[test]
    fn its_points_bounds_and_verdicts_agree_with_brute_force() {
        let (mut proved, mut infeasible) = (0, 0);
        for seed in 0..150 {
            let mut rng = Rng::new(seed, 0);
            let mut text = "p wcnf 8 40 99\n".to_owned();
            for number in 0..40 {
                let weight = if number < seed % 25 {
                    99
                } else {
                    rng.below(12) as i64 - 2
                };
                let literals: Vec<String> = (0..1 + rng.below(3))
                    .map(|_| format!("{}{}", ["", "-"][rng.below(2)], 1 + rng.below(8)))
                    .collect();
                text += &format!("{weight} {} 0\n", literals.join(" "));
            }
            let instance: Instance = text.parse().unwrap();
            let clauses = instance.clauses().unwrap();
            let all = || (0..256).map(|cell| Assignment::from_cell(cell, 8));
            let least = all()
                .map(|bits| instance.value(&bits).unwrap())
                .min()
                .unwrap();
            let mut search = SatSearch::new(clauses, 8, instance.units(), rng);
            let mut found = None;
            for _ in 0..400 {
                found = search
                    .step(&mut Effort {
                        halt: &Halt::default(),
                        spent: 0,
                        left: 0,
                    })
                    .or(found);
                assert!(search.bound().unwrap() <= least, "seed {seed}");
            }
            assert_eq!(
                search.is_infeasible,
                all().all(|bits| clauses
                    .hard
                    .iter()
                    .any(|clause| all_hold(clause, bits.bits())))
            );
            assert!(
                found.is_none_or(
                    |bits| instance.value(&bits.into_iter().collect()).unwrap() == least
                ),
                "seed {seed}"
            );
            proved += usize::from(search.bound().unwrap() == least);
            infeasible += usize::from(search.is_infeasible);
        }
        assert!(proved > 50 && infeasible > 20, "{proved} and {infeasible}");
    }
}
