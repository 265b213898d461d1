//! Choosing which variables to eliminate: any with two neighbours or fewer, and then whole components that are thin.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap};

use vcsp_core::{Halt, Weight};

use super::factors::Factors;

/// The most tuples of a variable with its neighbours: where it has at most two, and in a thin component.
const MOST_CHEAP: usize = 1 << 15;
const MOST_TUPLES: usize = 1 << 24;
/// The tuples that all thin components may take together, beyond some for each variable.
const BUDGET: usize = 1 << 27;
const BUDGET_PER_VARIABLE: usize = 1 << 10;

pub fn thin_parts<W: Weight>(factors: &mut Factors<W>, halt: &Halt) {
    let _span = tracing::debug_span!("eliminate").entered();
    let mut waiting: Vec<usize> = factors.open().collect();
    let mut budget = BUDGET + BUDGET_PER_VARIABLE * waiting.len();
    while let Some(variable) = waiting.pop().filter(|_| halt.check().is_ok()) {
        if let Some(neighbours) = &factors.neighbours[variable]
            && neighbours.len() <= 2
            && factors.tuple_count(neighbours.iter().copied().chain([variable])) <= MOST_CHEAP
        {
            waiting.extend(neighbours);
            factors.eliminate(variable);
        }
    }
    let mut is_seen = vec![false; factors.neighbours.len()];
    for first in factors.open().collect::<Vec<_>>() {
        let Some((order, cost)) = component(factors, first, &mut is_seen)
            .and_then(|graph| plan(factors, graph, budget, halt))
        else {
            continue;
        };
        budget -= cost;
        order
            .into_iter()
            .take_while(|_| halt.check().is_ok())
            .for_each(|variable| factors.eliminate(variable));
    }
}

type Graph = BTreeMap<usize, BTreeSet<usize>>;

/// The component of `first`. `None` if it was seen before, or has a variable that cannot be eliminated.
fn component<W: Weight>(factors: &Factors<W>, first: usize, is_seen: &mut [bool]) -> Option<Graph> {
    let (mut graph, mut waiting, mut is_whole) = (Graph::new(), vec![first], !is_seen[first]);
    while let Some(variable) = waiting.pop() {
        match &factors.neighbours[variable] {
            None => is_whole = false,
            Some(neighbours) if !std::mem::replace(&mut is_seen[variable], true) => {
                waiting.extend(neighbours);
                graph.insert(variable, neighbours.clone());
            }
            Some(_) => {}
        }
    }
    is_whole.then_some(graph)
}

/// An order by the fewest tuples, with what it costs. `None` if it would pass a limit.
fn plan<W: Weight>(
    factors: &Factors<W>,
    mut graph: Graph,
    budget: usize,
    halt: &Halt,
) -> Option<(Vec<usize>, usize)> {
    // Any 25 neighbours are too many, so a hub's are not all counted.
    let tuples = |variable: usize, neighbours: &BTreeSet<usize>| {
        factors.tuple_count(neighbours.iter().copied().take(25).chain([variable]))
    };
    let mut heap: BinaryHeap<_> = graph
        .iter()
        .map(|(&variable, neighbours)| Reverse((tuples(variable, neighbours), variable)))
        .collect();
    let (mut order, mut total) = (Vec::new(), 0);
    while let Some(Reverse((cost, variable))) = heap.pop() {
        if graph
            .get(&variable)
            .is_none_or(|neighbours| tuples(variable, neighbours) != cost)
        {
            continue;
        }
        if cost > MOST_TUPLES || total + cost > budget || halt.check().is_err() {
            return None;
        }
        total += cost;
        order.push(variable);
        let neighbours = graph.remove(&variable)?;
        for &other in &neighbours {
            let own = graph.get_mut(&other)?;
            own.remove(&variable);
            own.extend(neighbours.iter().filter(|&&third| third != other));
            heap.push(Reverse((tuples(other, own), other)));
        }
    }
    Some((order, total))
}
