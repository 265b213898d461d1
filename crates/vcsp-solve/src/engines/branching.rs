//! Depth-first branch and bound in exact integers, which can be paused.
//!
//! Variables are given values in a fixed order. Invariant: an open variable's score at a value is its unary,
//! its pair tables with the variables that have values, and the best that each table with a later variable
//! can add. A listed table counts at its greatest until its last variable has a value. So what is settled, and
//! each open variable's best score, add up to a bound.

use vcsp_core::domains::{Point, Variables};
use vcsp_core::internal::{Costs, Link, SharedSort, Units};
use vcsp_core::{Value, Weight};

use super::{Effort, Engine, Outlook};

/// With more assignments than two to this power no tree would be finished.
const MOST_BITS: f64 = 256.0;

pub struct Brancher<'a, W> {
    variables: &'a Variables,
    costs: &'a Costs<W>,
    order: Vec<usize>,
    ranks: Vec<usize>,
    root_bound: W,
    /// Each listed table's greatest cost, and its last variable.
    ceilings: Vec<(W, usize)>,
    /// The nodes from the root down.
    path: Vec<Node<W>>,
    point: Point,
    /// The best fitness that is known.
    best: Option<W>,
    units: &'a Units,
    work: u64,
}

struct Node<W> {
    settled: W,
    scores: Vec<W>,
    /// The values of its variable that are still to be tried, best last.
    untried: Vec<u16>,
}

impl<'a, W: Weight> Brancher<'a, W> {
    pub fn suits(variables: &Variables) -> bool {
        variables
            .sizes()
            .map(|size| libm::log2(size as f64))
            .sum::<f64>()
            <= MOST_BITS
    }

    pub fn new(variables: &'a Variables, costs: &'a Costs<W>, units: &'a Units) -> Self {
        let mut order: Vec<usize> = (0..variables.len()).collect();
        order.shared_sort_by_key(|&variable| std::cmp::Reverse(costs.neighbours(variable).count()));
        let mut ranks = vec![0; order.len()];
        for (rank, &variable) in order.iter().enumerate() {
            ranks[variable] = rank;
        }
        let ceilings: Vec<(W, usize)> = costs
            .listed
            .iter()
            .map(|table| {
                (
                    table.greatest(),
                    table
                        .variables()
                        .max_by_key(|&variable| ranks[variable])
                        .unwrap_or(0),
                )
            })
            .collect();
        let settled = ceilings
            .iter()
            .fold(W::zero(), |sum, ceiling| sum.plus(&ceiling.0));
        let mut brancher = Self {
            variables,
            costs,
            order,
            ranks,
            root_bound: W::zero(),
            ceilings,
            path: Vec::new(),
            point: Point::zeros(variables.len()),
            best: None,
            units,
            work: 0,
        };
        let score = |((variable, value), unary): ((usize, u16), &W)| {
            brancher
                .later_links(variable)
                .fold(unary.clone(), |sum, link| {
                    sum + brancher.best_share(link, value)
                })
        };
        let scores: Vec<W> = variables
            .settings()
            .zip(&costs.unaries)
            .map(score)
            .collect();
        brancher.root_bound = brancher.node_bound(&settled, &scores, 0);
        brancher.descend(settled, scores);
        brancher
    }

    fn later_links(&self, variable: usize) -> impl Iterator<Item = &'a Link> {
        self.costs
            .links(variable)
            .iter()
            .filter(move |link| self.ranks[link.to as usize] > self.ranks[variable])
    }

    fn best_share(&self, link: &Link, own: u16) -> W {
        self.variables
            .values(link.to as usize)
            .map(|other| self.costs.pair_cost(link, own, other))
            .max()
            .cloned()
            .unwrap_or_default()
    }

    fn node_bound(&self, settled: &W, scores: &[W], depth: usize) -> W {
        let best_scores = self.order[depth..]
            .iter()
            .filter_map(|&variable| scores[self.variables.slots(variable)].iter().max());
        best_scores.fold(settled.clone(), |sum, score| sum.plus(score))
    }

    fn descend(&mut self, settled: W, scores: Vec<W>) {
        let variable = self.order[self.path.len()];
        let mut untried: Vec<u16> = self.variables.values(variable).collect();
        untried.sort_by_key(|&value| &scores[self.variables.slot(variable, value)]);
        self.path.push(Node {
            settled,
            scores,
            untried,
        });
    }

    /// The share of the tree that is behind it, if each node's subtrees were of one size.
    fn progress(&self) -> f64 {
        let mut share = 1.0;
        let mut done = 0.0;
        for (node, &variable) in self.path.iter().zip(&self.order) {
            let size = self.variables.size(variable);
            share /= size as f64;
            done += share * (size - node.untried.len()).saturating_sub(1) as f64;
        }
        done
    }

    fn assign(&mut self, variable: usize, value: u16, settled: &mut W, scores: &mut [W]) {
        self.point.set(variable, value);
        *settled += &scores[self.variables.slot(variable, value)];
        for link in self.later_links(variable) {
            *settled -= &self.best_share(link, value);
            for (other, score) in (0..).zip(&mut scores[self.variables.slots(link.to as usize)]) {
                *score += self.costs.pair_cost(link, value, other);
            }
        }
        for (table, (greatest, _)) in self
            .costs
            .listed
            .iter()
            .zip(&self.ceilings)
            .filter(|(_, ceiling)| ceiling.1 == variable)
        {
            *settled += &table.cost(|other| self.point[other]).minus(greatest);
        }
    }
}

impl<W: Weight> Engine for Brancher<'_, W> {
    fn advance(&mut self, effort: &mut Effort) -> Option<Point> {
        let node_work = (20 + 2 * self.variables.slot_count() + self.ceilings.len()) as u64;
        while effort.goes_on(0) {
            effort.spent += node_work;
            self.work += node_work;
            let node = self.path.last_mut()?;
            let Some(value) = node.untried.pop() else {
                self.path.pop();
                continue;
            };
            let mut settled = node.settled.clone();
            let mut scores = node.scores.clone();
            let depth = self.path.len();
            self.assign(self.order[depth - 1], value, &mut settled, &mut scores);
            if Some(self.node_bound(&settled, &scores, depth)) <= self.best {
                continue;
            }
            if depth == self.order.len() {
                self.best = Some(settled);
                return Some(self.point.clone());
            }
            self.descend(settled, scores);
        }
        None
    }

    fn hear(&mut self, point: &Point) {
        self.best = self
            .best
            .take()
            .max(Some(self.costs.fitness(self.variables, point)));
    }

    fn bound(&self) -> Option<Value> {
        let optimum = self.best.as_ref().filter(|_| self.path.is_empty());
        Some(self.units.value(optimum.unwrap_or(&self.root_bound)))
    }

    fn outlook(&self) -> Outlook {
        if self.path.is_empty() {
            return Outlook::Done;
        }
        Outlook::Proving {
            work_to_start: 0,
            work_to_go: (self.work + 1) as f64 * (1.0 / self.progress() - 1.0),
        }
    }
}
