//! Recognising linear orders: a bit for each pair of items, and rows that forbid every cycle of three.

use std::collections::{BTreeMap, BTreeSet};

use vcsp_core::Literal;
use vcsp_core::internal::BitRow;

/// `[i][j]` is the literal that holds where item `i` comes before item `j`.
pub type Order = Vec<Vec<Literal>>;

/// For two bits that share an item: the third bit of their triangle, and the values of all three in one of its cycles.
type Triangles = BTreeMap<(usize, usize), [Literal; 3]>;

/// The orders, if every row is a part of one.
pub fn find(rows: &[BitRow], bit_count: usize) -> Option<Vec<Order>> {
    let mut triangles = Triangles::new();
    let mut cycles = BTreeSet::new();
    for row in rows {
        for [a, b, c] in forbidden(row)? {
            cycles.insert([a, b, c]);
            for cycle in [
                [a, b, c],
                [a, c, b],
                [b, a, c],
                [b, c, a],
                [c, a, b],
                [c, b, a],
            ] {
                triangles.insert((cycle[0].variable(), cycle[1].variable()), cycle);
            }
        }
    }
    let mut is_placed = vec![false; bit_count];
    let mut orders = Vec::new();
    for &(bit, _) in triangles.keys() {
        if !is_placed[bit] {
            let order = order_around(Literal::new(bit, true), &triangles)?;
            for (i, j) in (0..order.len()).flat_map(|i| (0..i).map(move |j| (i, j))) {
                (!std::mem::replace(&mut is_placed[order[i][j].variable()], true)).then_some(())?;
            }
            orders.push(order);
        }
    }
    for order in &orders {
        for (i, j, k) in
            (0..order.len()).flat_map(|i| (0..i).flat_map(move |j| (0..j).map(move |k| (i, j, k))))
        {
            for mut cycle in [
                [order[i][j], order[j][k], order[k][i]],
                [order[j][i], order[k][j], order[i][k]],
            ] {
                cycle.sort_unstable();
                cycles.remove(&cycle).then_some(())?;
            }
        }
    }
    (cycles.is_empty() && !orders.is_empty()).then_some(orders)
}

/// The one or two assignments that a row on three bits forbids, if it is of that kind.
fn forbidden(row: &BitRow) -> Option<Vec<[Literal; 3]>> {
    let terms: &[_; 3] = row.terms.as_slice().try_into().ok()?;
    let assignments = (0..8)
        .map(|cell| [0, 1, 2].map(|place| Literal::new(terms[place].0, cell >> place & 1 == 1)));
    let is_forbidden = |literals: &[Literal; 3]| {
        let ones = terms
            .iter()
            .zip(literals)
            .filter(|(_, literal)| literal.bit());
        !(&row.range[0]..=&row.range[1]).contains(&&ones.map(|(term, _)| &term.1).sum())
    };
    Some(assignments.filter(is_forbidden).collect::<Vec<_>>()).filter(|found| found.len() <= 2)
}

fn negated(literal: Literal) -> Literal {
    Literal::new(literal.variable(), !literal.bit())
}

/// The cycle through two bits in which the first has this value.
fn cycle_with(first: Literal, second: usize, triangles: &Triangles) -> Option<[Literal; 3]> {
    let cycle = *triangles.get(&(first.variable(), second))?;
    Some(if cycle[0] == first {
        cycle
    } else {
        cycle.map(negated)
    })
}

/// The order in which `first` says that item 0 comes before item 1.
fn order_around(first: Literal, triangles: &Triangles) -> Option<Order> {
    let bit = first.variable();
    let mut beside = triangles
        .range((bit, 0)..(bit + 1, 0))
        .map(|(&(_, other), _)| other)
        .peekable();
    // Each other item has a bit with item 0 and a bit with item 1. Those with one same item share triangles.
    let anchor = *beside.peek()?;
    let anchor_partner = triangles[&(bit, anchor)][2].variable();
    let with_zero = beside.filter(|&other| {
        other == anchor || (other != anchor_partner && triangles.contains_key(&(anchor, other)))
    });
    // In a cycle that has 0 before 1, the third item comes before 0.
    let mut zero_before = vec![first, first];
    for other in with_zero {
        zero_before.push(negated(cycle_with(first, other, triangles)?[1]));
    }
    let before = |i: usize, j: usize| match (i, j) {
        _ if i == j => Some(first),
        (0, _) => Some(zero_before[j]),
        (_, 0) => Some(negated(zero_before[i])),
        _ => Some(cycle_with(zero_before[i], zero_before[j].variable(), triangles)?[2]),
    };
    (0..zero_before.len())
        .map(|i| (0..zero_before.len()).map(|j| before(i, j)).collect())
        .collect()
}
