//! The reductions of an instance with named values.

use vcsp_core::domains::{DomainBuilder, DomainInstance, Variables};
use vcsp_core::internal::{Setting, SharedSort};
use vcsp_core::petgraph::unionfind::UnionFind;
use vcsp_core::{Builder, Error, Literal, Weight};
use vcsp_recognize::domains::{Test, rounds};
use vcsp_search::internal::{CostTables, EliminationOptions, Factor, eliminate};

use super::lift::Lift;
use super::{Allowance, Reduced};
use crate::SolveError;
use crate::tuning::presolve::{DOMINANCE_BUDGET, LEAST_REMOVED_SHARE, SLOW_TO_REBUILD};
use crate::view::{View, with_costs};

/// Removes each value that another beats in every background, and so that no peak has.
pub(super) fn remove_dominated(
    reduced: &mut Reduced,
    allowance: &Allowance,
) -> Result<bool, SolveError> {
    let Some(rest) = reduced.rest().values() else {
        return Ok(false);
    };
    let mut limits = allowance.limits();
    limits.budget = Some(DOMINANCE_BUDGET[0] + DOMINANCE_BUDGET[1] * reduced.rest().items() as u64);
    let rounds = rounds(rest, Test::Dominance, &limits);
    let count = rest.variables().len();
    let sizes: Vec<usize> = (0..count)
        .map(|variable| rounds.left(variable).len())
        .collect();
    if (rounds.is_empty() && !sizes.contains(&1))
        || !is_worth_rebuilding(rest, sizes.iter().filter(|&&size| size > 1).sum())
    {
        return Ok(true);
    }
    let (mut builder, places) = on_open_variables(&sizes)?;
    let renumber = |&(variable, value): &Setting| {
        let number = rounds.left(variable).binary_search(&value).ok()?;
        Some(places[variable].map(|place| (place, number as u16)))
    };
    for (weight, settings) in rest.entries() {
        if let Some(settings) = settings.iter().map(renumber).collect::<Option<Vec<_>>>() {
            builder.add(weight, &Vec::from_iter(settings.into_iter().flatten()))?;
        }
    }
    let trimmed = builder.build()?.with_sense(rest.sense());
    reduced.replace(trimmed, Lift::Trimmed(rounds, count));
    Ok(true)
}

/// Eliminates thin components whole, and the variables with at most two neighbours from the others.
pub(super) fn eliminate_thin_parts(
    reduced: &mut Reduced,
    allowance: &Allowance,
) -> Result<bool, SolveError> {
    let Some(rest) = reduced.rest().values() else {
        return Ok(false);
    };
    let variables = rest.variables();
    let options = EliminationOptions {
        trims_fringes: true,
        ..allowance.elimination
    };
    let components = components(rest);
    let (smaller, lift) = with_costs!(rest, costs => {
        let (elimination, factors) = eliminate(&CostTables { variables, costs }, &components, options, &allowance.halt);
        let removed: usize = elimination.variables().map(|variable| variables.size(variable)).sum();
        if removed == 0 || !is_worth_rebuilding(rest, variables.slot_count() - removed) {
            return Ok(true);
        }
        let mut is_kept = vec![true; variables.len()];
        for variable in elimination.variables() {
            is_kept[variable] = false;
        }
        (with_factors(rest, &is_kept, &factors)?, Lift::Eliminated(elimination, is_kept))
    });
    reduced.replace(smaller, lift);
    Ok(true)
}

/// Makes an instance Boolean once each variable has two values, so that every engine for bits serves it.
pub(super) fn as_bits(reduced: &mut Reduced, _: &Allowance) -> Result<bool, SolveError> {
    let is_bits = |rest: &&DomainInstance| rest.variables().sizes().all(|size| size == 2);
    let Some(rest) = reduced.rest().values().filter(is_bits) else {
        return Ok(false);
    };
    let mut builder = Builder::new(rest.variables().len());
    builder.sense(rest.sense());
    for (weight, settings) in rest.entries() {
        let literal = |(variable, value): Setting| Literal::new(variable, value == 1);
        builder.add_product(weight, &Vec::from_iter(settings.into_iter().map(literal)))?;
    }
    reduced.rest = Some(builder.build()?.into());
    Ok(true)
}

/// Whether to make an instance again with only so many values. The dual bound prunes a large one more cheaply.
fn is_worth_rebuilding(instance: &DomainInstance, values_left: usize) -> bool {
    let view = View::Values(instance);
    view.items() <= SLOW_TO_REBUILD
        || values_left as f64 <= (1.0 - LEAST_REMOVED_SHARE) * view.value_count() as f64
}

/// A builder on the variables that have two values or more, and each variable's place among those.
fn on_open_variables(sizes: &[usize]) -> Result<(DomainBuilder, Vec<Option<usize>>), Error> {
    let mut open = Vec::new();
    let mut places = Vec::new();
    for &size in sizes {
        places.push((size > 1).then_some(open.len()));
        open.extend((size > 1).then_some(size));
    }
    Ok((DomainBuilder::derived(Variables::numbered(&open)?), places))
}

/// The instance on the kept variables, in which `factors` stand for all the parts on the others.
fn with_factors<W: Weight>(
    instance: &DomainInstance,
    is_kept: &[bool],
    factors: &[Factor<W>],
) -> Result<DomainInstance, Error> {
    let variables = instance.variables();
    let kept = (0..variables.len()).filter(|&variable| is_kept[variable]);
    let kept: Vec<usize> = kept.collect();
    let place = |variable: usize| kept.binary_search(&variable).ok();
    let sizes: Vec<usize> = kept
        .iter()
        .map(|&variable| variables.size(variable))
        .collect();
    let mut builder = DomainBuilder::derived(Variables::numbered(&sizes)?);
    for (weight, settings) in instance.entries() {
        let renumbered = settings
            .iter()
            .map(|&(variable, value)| Some((place(variable)?, value)));
        if let Some(settings) = renumbered.collect::<Option<Vec<Setting>>>() {
            builder.add(weight, &settings)?;
        }
    }
    for factor in factors {
        let scope: Vec<usize> = factor
            .scope
            .iter()
            .filter_map(|&variable| place(variable))
            .collect();
        builder.add_table(&scope, |tuple| {
            let settings = scope.iter().zip(tuple);
            let cell = settings.rfold(0, |cell, (&variable, &value)| {
                cell * sizes[variable] + usize::from(value)
            });
            instance.units().difference(&factor.values[cell])
        })?;
    }
    Ok(builder.build()?.with_sense(instance.sense()))
}

/// The connected sets of variables, each in order, the smallest first.
fn components(instance: &DomainInstance) -> Vec<Vec<usize>> {
    let count = instance.variables().len();
    let mut sets = UnionFind::<usize>::new(count);
    with_costs!(instance, costs => {
        for (variable, link) in costs.pairs() {
            sets.union(variable, link.to as usize);
        }
        for pair in costs.listed.iter().flat_map(|table| table.scope.windows(2)) {
            sets.union(pair[0] as usize, pair[1] as usize);
        }
    });
    let mut components = vec![Vec::new(); count];
    for (variable, root) in sets.into_labeling().into_iter().enumerate() {
        components[root].push(variable);
    }
    components.retain(|component| !component.is_empty());
    components.shared_sort_by_key(Vec::len);
    components
}
