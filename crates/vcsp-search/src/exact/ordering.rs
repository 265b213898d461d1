//! An order in which to eliminate a component's variables, by least degree.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet};

use vcsp_core::internal::Terms;
use vcsp_core::{Halt, Weight};

const BETWEEN_CHECKS: usize = 1 << 10;

/// A variable, and its neighbours at the time that it is eliminated.
pub(super) struct Bucket {
    pub variable: usize,
    pub neighbours: Vec<usize>,
}

impl Bucket {
    /// The turn of the first neighbour to go, which takes this bucket's table.
    pub fn receiver(&self, turns: &[usize]) -> Option<usize> {
        self.neighbours.iter().map(|&other| turns[other]).min()
    }
}

/// The buckets in order, with the table entries that they will cost. `None` if a bucket would have
/// more than `most_neighbours`, or the cost would pass `budget`, or it is halted.
pub(super) fn order<W: Weight>(
    terms: &Terms<W>,
    component: &[usize],
    most_neighbours: usize,
    budget: usize,
    halt: &Halt,
) -> Option<(Vec<Bucket>, usize)> {
    let is_narrow = |&(index, _): &(u32, _)| {
        terms.higher()[index as usize].literals.len() <= most_neighbours + 1
    };
    if !component
        .iter()
        .all(|&variable| terms.memberships(variable).iter().all(is_narrow))
        || component
            .iter()
            .all(|&variable| terms.edges(variable).len() > most_neighbours)
    {
        return None;
    }
    let is_whole = component.len() == terms.variable_count();
    let local = |variable| if is_whole { variable } else { component.partition_point(|&other| other < variable) } as u32;
    // Lists only grow, and hold eliminated variables too. The degrees count those that are left.
    let mut lists: Vec<Vec<u32>> = component
        .iter()
        .map(|&variable| {
            let goes_on = !variable.is_multiple_of(BETWEEN_CHECKS) || halt.check().is_ok();
            goes_on.then(|| terms.neighbours(variable).into_iter().map(local).collect())
        })
        .collect::<Option<_>>()?;
    let mut degrees: Vec<Option<u32>> = lists.iter().map(|list| Some(list.len() as u32)).collect();
    let mut heap: BinaryHeap<_> = (0..)
        .zip(&degrees)
        .map(|(node, &degree)| Reverse((degree, node)))
        .collect();
    let (mut buckets, mut cost) = (Vec::new(), 0);
    while let Some(Reverse((degree, node))) = heap.pop() {
        let node: usize = node;
        if degree != degrees[node] {
            continue;
        }
        degrees[node] = None;
        let mut neighbours: Vec<usize> = std::mem::take(&mut lists[node])
            .into_iter()
            .map(|other| other as usize)
            .collect();
        neighbours.retain(|&other| degrees[other].is_some());
        if neighbours.len() > most_neighbours {
            return None;
        }
        // Its own tables, and a pass for each of its higher terms.
        cost += (3 + terms.memberships(component[node]).len()) << neighbours.len();
        for (k, &one) in neighbours.iter().enumerate() {
            for &other in &neighbours[..k] {
                let (short, long) = if lists[one].len() < lists[other].len() {
                    (one, other)
                } else {
                    (other, one)
                };
                let found = lists[short]
                    .iter()
                    .rev()
                    .position(|&listed| listed as usize == long);
                cost += found.unwrap_or(lists[short].len());
                for (from, to) in [(one, other), (other, one)]
                    .into_iter()
                    .filter(|_| found.is_none())
                {
                    lists[from].push(to as u32);
                    degrees[from] = degrees[from].map(|degree| degree + 1);
                }
            }
        }
        if cost > budget || (buckets.len().is_multiple_of(BETWEEN_CHECKS) && halt.check().is_err())
        {
            return None;
        }
        for &other in &neighbours {
            degrees[other] = degrees[other].map(|degree| degree - 1);
            heap.push(Reverse((degrees[other], other)));
        }
        neighbours
            .iter_mut()
            .for_each(|other| *other = component[*other]);
        neighbours.sort_unstable();
        buckets.push(Bucket {
            variable: component[node],
            neighbours,
        });
    }
    Some((buckets, cost))
}

/// The cost of adding the tables that buckets pass on, and the most entries that wait at one time.
/// Tables on one scope are added up as they arrive, and count once.
pub(super) fn traffic(buckets: &[Bucket], turns: &[usize]) -> (usize, usize) {
    let (mut scopes, mut arrivals) = (HashSet::new(), vec![0; buckets.len()]);
    let (mut cost, mut waiting, mut most_waiting) = (0, 0usize, 0);
    for (turn, bucket) in buckets.iter().enumerate() {
        if let Some(next) = bucket
            .receiver(turns)
            .filter(|_| scopes.insert(&bucket.neighbours))
        {
            cost += 1 << buckets[next].neighbours.len();
            arrivals[next] += 1 << bucket.neighbours.len();
            waiting += 1 << bucket.neighbours.len();
        }
        most_waiting = most_waiting.max(waiting);
        waiting -= arrivals[turn];
    }
    (cost, most_waiting)
}
