//! Depth-first branch and bound in exact integers, which can be paused.
//!
//! Variables are given values in a fixed order. Invariant: an open variable's score at a value is its unary,
//! its pair tables with the variables that have values, and the best that each table with a later variable
//! can add. A listed table counts at its greatest until its last variable has a value. So what is settled, and
//! each open variable's best score, add up to a bound.

use vcsp_core::domains::{Point, Variables};
use vcsp_core::internal::{Costs, Link};
use vcsp_core::{Halt, Weight};

/// With more variables than this no tree would be finished, and only the first bound is used.
const MOST_VARIABLES: usize = 200;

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
    best: Option<(W, Point)>,
}

struct Node<W> {
    settled: W,
    scores: Vec<W>,
    /// The values of its variable that are still to be tried, best last.
    untried: Vec<u16>,
}

impl<'a, W: Weight> Brancher<'a, W> {
    pub fn new(variables: &'a Variables, costs: &'a Costs<W>) -> Self {
        let mut order: Vec<usize> = (0..variables.len()).collect();
        order.sort_by_cached_key(|&variable| std::cmp::Reverse(costs.neighbours(variable).count()));
        let mut ranks = vec![0; order.len()];
        order
            .iter()
            .enumerate()
            .for_each(|(rank, &variable)| ranks[variable] = rank);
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
        brancher.root_bound = brancher.bound(&settled, &scores, 0);
        brancher.descend(settled, scores);
        brancher
    }

    pub fn root_bound(&self) -> &W {
        &self.root_bound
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

    fn bound(&self, settled: &W, scores: &[W], depth: usize) -> W {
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

    /// Searches on for about this much work, given the best point that is known. Returns an optimum once there is a proof.
    pub fn advance(&mut self, known: &Point, quota: u64, halt: &Halt) -> Option<Point> {
        if self.order.len() > MOST_VARIABLES {
            return None;
        }
        let offered = (self.costs.fitness(self.variables, known), known.clone());
        let mut best = self
            .best
            .take()
            .filter(|best| best.0 >= offered.0)
            .unwrap_or(offered);
        for visited in
            0..=quota / (20 + 2 * self.variables.slot_count() + self.ceilings.len()) as u64
        {
            if visited % 256 == 0 && halt.check().is_err() {
                break;
            }
            let Some(node) = self.path.last_mut() else {
                return Some(best.1);
            };
            let Some(value) = node.untried.pop() else {
                self.path.pop();
                continue;
            };
            let (mut settled, mut scores, depth) =
                (node.settled.clone(), node.scores.clone(), self.path.len());
            self.assign(self.order[depth - 1], value, &mut settled, &mut scores);
            match self.bound(&settled, &scores, depth) > best.0 {
                true if depth == self.order.len() => best = (settled, self.point.clone()),
                true => self.descend(settled, scores),
                false => {}
            }
        }
        self.best = Some(best);
        None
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
