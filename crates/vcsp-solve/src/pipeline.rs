//! Reduce the instance, search what is left while trying to prove it, and lift the result.

use std::time::{Duration, Instant};

use vcsp_core::domains::AnyAssignment;
use vcsp_core::{Assignment, Halt, Instance};
use vcsp_search::internal::climb;
use vcsp_search::{AnnealOptions, AnnealProgress, SearchError, Solution, anneal};

use crate::first_look::look_first;
use crate::portfolio::{Budget, Portfolio, Shared, size};
use crate::proof::termwise_bound;
use crate::reduce::{Reduced, Space};
use crate::sat::breaks_hard;
use crate::standing::Standing;
use crate::structure;
use crate::{Outcome, SolveError, SolveOptions, SolveStop};

/// On more variables and literals than this, reducing takes long enough that a short search goes first.
const LARGE: usize = 1 << 21;
/// Lifting and climbing take about as long as this many evaluations, so the search stops that much early.
const CLOSING_EVALUATIONS: u32 = 8;

/// Finds the best assignment that it can, of a sum of terms or of a table, and a bound on the optimum.
///
/// # Errors
///
/// If the options ask for no runs, the start has the wrong length, or a table has no measurements.
pub fn solve(instance: &Instance, options: &SolveOptions) -> Result<Outcome, SolveError> {
    let began = Instant::now();
    if options.runs == Some(0) {
        return Err(SearchError::Setting("there must be at least one run".into()).into());
    }
    let start = options
        .start
        .as_ref()
        .map(AnyAssignment::to_bits)
        .transpose()?;
    let mut reduced = Reduced::new(instance);
    if instance.is_table() {
        start
            .iter()
            .try_for_each(|start| instance.value(start).map(drop))?;
        reduced.fix_layers(&options.halt)?;
        reduced.solve_thin_components(&options.halt)?;
        return settled(&reduced, options);
    }
    let start = start.unwrap_or_else(|| Assignment::zeros(instance.variable_count()));
    let start = Solution::of(instance, start)?;
    let closing = CLOSING_EVALUATIONS * began.elapsed();
    let halt = &options
        .halt
        .with_time_limit(options.run_for.unwrap_or(Duration::MAX))
        .earlier_by(closing);
    let mut standing = Standing::new(start, termwise_bound(instance), instance.sense(), options);

    let is_plain = options.runs.is_some() || options.sweeps.is_some();
    let is_large = size(instance) > LARGE;
    if is_large && !is_plain {
        look_first(&reduced, None, &mut standing, options.seed, halt)?;
    }
    if !is_large || halt.check().is_ok() {
        reduced.fix_layers(halt)?;
    }
    // Where a model has penalties, the other reductions take long and seldom fix anything.
    let searched_for_structure = (!is_large && !is_plain).then_some(reduced.shares.annealed);
    let mut constraints = searched_for_structure.and_then(|_| structure::find(&reduced, halt));
    if constraints.is_some() {
        look_first(
            &reduced,
            constraints.as_ref(),
            &mut standing,
            options.seed,
            halt,
        )?;
    }
    // Only a penalty model skips them for a target, since another may yet be proved by them.
    let is_met = constraints.is_some() && standing.is_finished();
    let goes_on = || !is_met && halt.check().is_ok();
    if !is_plain && goes_on() {
        reduced.fix_blocks(halt)?;
    }
    if !is_plain && goes_on() {
        reduced.fix_by_roof_duality(halt)?;
    }
    if !is_large && !is_plain && constraints.is_none() && reduced.shares.annealed > 0 {
        look_first(&reduced, None, &mut standing, options.seed, halt)?;
    }
    if goes_on() {
        reduced.solve_thin_components(halt)?;
    }
    if reduced.shares.annealed == 0 {
        return settled(&reduced, options);
    }
    standing.tighten(termwise_bound(&reduced.rest));
    reduced
        .roof_bound
        .clone()
        .into_iter()
        .for_each(|bound| standing.tighten(bound));

    let mut outcome = Outcome::of(standing.best.clone(), reduced.shares);
    if is_plain {
        run_plainly(&reduced, &mut standing, &mut outcome, options, halt)?;
    }
    if !is_plain || options.run_for.is_some() {
        if goes_on() {
            reduced.reduce_spins(halt);
        }
        if searched_for_structure != Some(reduced.shares.annealed) {
            constraints = structure::find(&reduced, halt);
        }
        let shared = Shared::new(&reduced, constraints, halt);
        let time_left = options
            .run_for
            .map(|length| length.saturating_sub(began.elapsed() + closing));
        run_portfolio(
            &shared,
            &mut standing,
            &mut outcome,
            time_left,
            options,
            halt,
        )?;
    }
    let was_cut_short = options.halt.earlier_by(closing).check().err();
    finish(
        &reduced,
        &standing,
        outcome,
        was_cut_short.map(SolveStop::from),
        options,
    )
}

/// The result where the reductions left nothing.
fn settled(reduced: &Reduced, options: &SolveOptions) -> Result<Outcome, SolveError> {
    let best = Solution::of(reduced.original, reduced.lift(Space::Rest, &[]))?;
    let mut outcome = Outcome::of(best.clone(), reduced.shares);
    outcome.is_optimal = reduced.original.missing_count() == 0;
    outcome.bound = outcome.is_optimal.then(|| best.value.clone());
    outcome.is_infeasible = breaks_a_hard_clause(reduced.original, &best);
    outcome.runs = vec![best; options.runs.unwrap_or(1)];
    Ok(outcome)
}

/// An optimum does so only if every assignment does.
fn breaks_a_hard_clause(instance: &Instance, solution: &Solution) -> bool {
    instance
        .clauses()
        .is_some_and(|clauses| breaks_hard(clauses, solution.assignment.bits()))
}

/// So many annealing runs of so many sweeps, and nothing else.
fn run_plainly(
    reduced: &Reduced,
    standing: &mut Standing,
    outcome: &mut Outcome,
    options: &SolveOptions,
    halt: &Halt,
) -> Result<(), SolveError> {
    let mut settings = AnnealOptions::default();
    settings.seed = options.seed;
    settings.runs = options.runs;
    settings.sweeps = options.sweeps;
    settings.target = options.target.clone();
    settings.halt = halt.clone();
    let show = |progress: AnnealProgress| standing.show_at(progress.done, &progress.value);
    let annealed = anneal(
        &reduced.rest,
        &settings,
        options.progress.as_ref().map(|_| &show as _),
    )?;
    let lift = |run: &Solution| {
        // Evaluating every run again would add a tenth to the time on a dense instance.
        if run.assignment.len() == reduced.original.variable_count() {
            return Ok(run.clone());
        }
        Solution::of(
            reduced.original,
            reduced.lift(Space::Rest, run.assignment.bits()),
        )
    };
    outcome.runs = annealed.runs.iter().map(lift).collect::<Result<_, _>>()?;
    outcome.sweeps = Some(annealed.sweeps);
    let best = lift(&annealed.best)?;
    if !standing.offer(&best) && options.start.is_none() && options.run_for.is_none() {
        standing.best = best;
    }
    Ok(())
}

fn run_portfolio(
    shared: &Shared,
    standing: &mut Standing,
    outcome: &mut Outcome,
    time: Option<Duration>,
    options: &SolveOptions,
    halt: &Halt,
) -> Result<(), SolveError> {
    let reduced = shared.reduced;
    if let Some(spins) = reduced
        .spins
        .as_ref()
        .filter(|spins| spins.steering.edges.is_empty())
    {
        standing.offer(&Solution::of(
            reduced.original,
            reduced.tidy(&standing.best.assignment),
        )?);
        standing.tighten(spins.value_bound(&0.into()));
    }
    let budget = time.map_or_else(|| Budget::by_default(size(&reduced.rest)), Budget::on_clock);
    let mut portfolio = Portfolio::new(shared, budget, options.seed, halt);
    portfolio.run(
        standing,
        options.start.is_some() || !outcome.runs.is_empty(),
    );
    outcome.sweeps.get_or_insert(portfolio.sweeps());
    polish(reduced, standing, &options.halt)?;
    outcome.structure = shared.constraints.as_ref().map(|(constraints, space)| {
        constraints.describe(&reduced.project(*space, &standing.best.assignment))
    });
    Ok(())
}

/// Makes the best assignment a peak of the exact instance.
fn polish(reduced: &Reduced, standing: &mut Standing, halt: &Halt) -> Result<(), SolveError> {
    standing.best = climb(
        reduced.original,
        reduced.tidy(&standing.best.assignment),
        halt,
    )?;
    Ok(())
}

fn finish(
    reduced: &Reduced,
    standing: &Standing,
    mut outcome: Outcome,
    halted: Option<SolveStop>,
    options: &SolveOptions,
) -> Result<Outcome, SolveError> {
    outcome.best = standing.best.clone();
    if options.start.is_some() && !outcome.runs.contains(&outcome.best) {
        outcome.best = climb(reduced.original, outcome.best.assignment, &options.halt)?;
    }
    if !outcome.runs.contains(&outcome.best) {
        outcome.runs.pop();
        outcome.runs.insert(0, outcome.best.clone());
    }
    outcome.is_optimal = outcome.best.value == standing.bound;
    outcome.bound = Some(standing.bound.clone());
    outcome.is_infeasible = standing.is_infeasible
        || (outcome.is_optimal && breaks_a_hard_clause(reduced.original, &outcome.best));
    outcome.stop = match halted {
        _ if standing.meets_target(&outcome.best.value) => SolveStop::Target,
        Some(reason) if !outcome.is_optimal => reason,
        _ => SolveStop::Done,
    };
    Ok(outcome)
}
