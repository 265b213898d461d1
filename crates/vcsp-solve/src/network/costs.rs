//! A sum of tables whose costs are machine words, to minimise.

use std::cmp::Reverse;
use std::ops::Range;

use vcsp_core::Rng;
use vcsp_core::internal::Lists;

use super::table::{Table, add_costs};

/// A sum of costs. Each forbidden tuple outweighs all else, so totals rank by how many there are first.
pub type Total = i128;

/// The values that one variable may take.
pub struct Choice {
    pub variable: usize,
    pub values: Vec<u16>,
}

/// A table that holds a variable, and the variable's position in its scope.
#[derive(Clone, Copy, Default)]
pub struct Membership {
    pub table: usize,
    pub position: usize,
}

pub struct Network {
    pub constant: i64,
    /// Where each variable's slots start, and where the last one's end. A slot is a variable's value.
    starts: Vec<usize>,
    /// By slot.
    pub unaries: Vec<i64>,
    /// Each is on two variables or more.
    pub tables: Vec<Table>,
    memberships: Lists<Membership>,
    /// The numbers that it stores.
    pub stored: usize,
}

impl Network {
    /// A table on some of another's variables is added to that, which makes moves quicker and the bound tighter.
    pub fn new(
        sizes: &mut dyn Iterator<Item = usize>,
        mut constant: i64,
        mut unaries: Vec<i64>,
        mut parts: Vec<Table>,
    ) -> Self {
        let mut starts = vec![0];
        for size in sizes {
            starts.push(starts[starts.len() - 1] + size);
        }
        parts.sort_by(|one, other| {
            (Reverse(one.scope.len()), &one.scope).cmp(&(Reverse(other.scope.len()), &other.scope))
        });
        let mut tables: Vec<Table> = Vec::with_capacity(parts.len());
        let mut longer_with = vec![Vec::new(); starts.len() - 1];
        for part in parts {
            match (&part.scope[..], part.whole()) {
                ([], Some(&[cost])) => constant = add_costs(constant, cost),
                (&[variable], Some(costs)) => {
                    for (unary, &cost) in unaries[starts[variable]..].iter_mut().zip(costs) {
                        *unary = add_costs(*unary, cost);
                    }
                }
                (scope, _) => {
                    let lists = scope.iter().map(|&variable| &longer_with[variable]);
                    let hosts = lists
                        .min_by_key(|hosts| hosts.len())
                        .into_iter()
                        .flatten()
                        .copied();
                    if hosts
                        .chain(tables.len().checked_sub(1))
                        .any(|host: usize| tables[host].absorb(&part))
                    {
                        continue;
                    }
                    for &variable in scope.iter().filter(|_| scope.len() > 2) {
                        longer_with[variable].push(tables.len());
                    }
                    tables.push(part);
                }
            }
        }
        let memberships = tables.iter().enumerate().flat_map(|(table, own)| {
            let positions = own.scope.iter().enumerate();
            positions.map(move |(position, &variable)| (variable, Membership { table, position }))
        });
        let stored: usize = tables
            .iter()
            .map(|table| {
                table
                    .whole()
                    .map_or_else(|| table.stored().count(), <[i64]>::len)
            })
            .sum();
        Self {
            constant,
            memberships: Lists::grouped(starts.len() - 1, memberships),
            stored: stored + unaries.len(),
            starts,
            unaries,
            tables,
        }
    }

    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline]
    pub fn slots(&self, variable: usize) -> Range<usize> {
        self.starts[variable]..self.starts[variable + 1]
    }

    #[inline]
    pub fn size(&self, variable: usize) -> usize {
        self.slots(variable).len()
    }

    #[inline]
    pub fn memberships(&self, variable: usize) -> &[Membership] {
        self.memberships.get(variable)
    }

    /// The variables that share a table with this one, with repeats.
    pub fn around(&self, variable: usize) -> impl Iterator<Item = usize> {
        let memberships = self.memberships(variable).iter();
        let scopes = memberships.flat_map(|membership| &self.tables[membership.table].scope);
        scopes.copied().filter(move |&other| other != variable)
    }

    /// The number of its unaries and tables, and its constant.
    pub fn part_count(&self) -> usize {
        1 + self.len() + self.tables.len()
    }

    /// What each part costs at a point.
    pub fn costs(&self, point: &[u16]) -> impl Iterator<Item = i64> {
        let unaries = self
            .starts
            .iter()
            .zip(point)
            .map(|(start, &value)| self.unaries[start + usize::from(value)]);
        let tables = self.tables.iter().map(|table| table.cost(point));
        unaries.chain(tables).chain([self.constant])
    }

    pub fn total(&self, point: &[u16]) -> Total {
        self.costs(point).map(Total::from).sum()
    }

    /// The network on some variables' choices, which are in order, while the others stay as in `point`.
    /// It leaves out the parts that hold none of them.
    pub fn restricted(&self, point: &[u16], choices: &[Choice]) -> Self {
        let mut numbers = vec![u32::MAX; self.len()];
        for (number, choice) in (0..).zip(choices) {
            numbers[choice.variable] = number;
        }
        let kept = |variable: usize| {
            let number = numbers[variable] as usize;
            (
                number,
                choices
                    .get(number)
                    .map_or(&point[variable..=variable], |choice| &choice.values),
            )
        };
        let mut unaries = Vec::new();
        let mut tables = Vec::new();
        for Choice { variable, values } in choices {
            let own = &self.unaries[self.slots(*variable)];
            unaries.extend(values.iter().map(|&value| own[usize::from(value)]));
            for membership in self.memberships(*variable) {
                let table = &self.tables[membership.table];
                if table.scope[..membership.position]
                    .iter()
                    .all(|&earlier| numbers[earlier] == u32::MAX)
                {
                    tables.push(table.restricted(kept));
                }
            }
        }
        Self::new(
            &mut choices.iter().map(|choice| choice.values.len()),
            0,
            unaries,
            tables,
        )
    }

    pub fn random_point(&self, rng: &mut Rng) -> Vec<u16> {
        (0..self.len())
            .map(|variable| rng.below(self.size(variable)) as u16)
            .collect()
    }

    /// Up to `count` connected variables, grown at random from `first`.
    pub fn region(&self, first: usize, count: usize, rng: &mut Rng) -> Vec<usize> {
        let mut is_seen = vec![false; self.len()];
        is_seen[first] = true;
        let mut border = vec![first];
        let mut region = Vec::new();
        while !border.is_empty() && region.len() < count {
            let variable = border.swap_remove(rng.below(border.len()));
            region.push(variable);
            for other in self.around(variable) {
                if !std::mem::replace(&mut is_seen[other], true) {
                    border.push(other);
                }
            }
        }
        region
    }
}
