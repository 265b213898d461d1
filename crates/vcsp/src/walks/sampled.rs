//! Chances from a sample of walks, against the best value that `solve` finds or proves.

use vcsp_core::Value;
use vcsp_core::domains::AnyAssignment;
use vcsp_search::{Rule, Search, Stop, restarts_for, wilson_interval};
use vcsp_solve::SolveOptions;

use super::{Walked, WalkedPeak, WalksOptions};
use crate::Problem;
use crate::compare::step_limit::StepLimit;
use crate::error::{Result, ensure};
use crate::reading::Described;
use crate::settings::goal::{Goal, meets};

/// By default the walks together have about this many variables, within a range of their number.
const VARIABLES_IN_ALL: usize = 20_000_000;
const DEFAULT_RUNS: [usize; 2] = [100, 1000];
/// Walks are made this many at a time, so that memory does not grow with their number.
const BATCH: usize = 20;
const MOST_PEAKS: usize = 100;
/// Of any time that is left, the walks take at most this share, which leaves the rest for `solve`.
const WALKING_SHARE: f64 = 0.6;

#[derive(Default)]
struct Tally {
    runs: usize,
    /// The value and the steps of each walk that reached a peak.
    finished: Vec<(Value, u64)>,
    /// The best peaks, best first, with how many walks ended at each.
    peaks: Vec<(Value, AnyAssignment, usize)>,
}

pub(super) fn sample(
    problem: &Problem,
    options: &WalksOptions,
    goal: &Goal,
    rule: &Rule,
    search: &Search,
    start: Option<AnyAssignment>,
) -> Result<Walked> {
    let instance = problem.instance();
    let can_differ = rule.is_random() || start.is_none();
    let usual = (VARIABLES_IN_ALL / instance.variable_count().max(1))
        .clamp(DEFAULT_RUNS[0], DEFAULT_RUNS[1]);
    let wanted = if can_differ {
        options.runs.unwrap_or(usual)
    } else {
        1
    };
    problem.check_room_for(BATCH + MOST_PEAKS.min(wanted))?;
    let search = search
        .clone()
        .max_steps(StepLimit::new(options.max_steps, instance).of(rule))
        .halt(options.halt.share(WALKING_SHARE));
    let Tally {
        runs,
        finished,
        peaks,
    } = walk(problem, options, rule, &search, wanted)?;
    ensure!(runs > 0, "the work was stopped before any walks had ended");
    options.progress.show(wanted, wanted, "solving");
    let mut settings = SolveOptions::default()
        .seed(options.seed)
        .halt(options.halt.clone());
    if let Some((_, best, _)) = peaks.first() {
        settings = settings.start(best.clone());
    }
    let solved = crate::solve(problem, &settings)?;
    let best_value = &solved.ranked_value;
    let hits_of = |target: &Value| {
        let hits = finished
            .iter()
            .filter(|(value, _)| meets(value, target, instance.sense()));
        hits.count()
    };
    let share = |count: usize| count as f64 / runs as f64;
    // The only walk that there can be is no sample, if it ran to its end.
    let is_exact = !can_differ && !options.sample && finished.len() == runs;
    let interval = |hits: usize| match can_differ {
        true => Some(wilson_interval(hits, runs)),
        false => (!is_exact).then_some([share(hits); 2]),
    };
    let hits = hits_of(best_value);
    let mean_steps = mean_steps_of(finished.iter());
    let steps_to_best = mean_steps_of(finished.iter().filter(|walk| walk.0 == *best_value));
    let target = goal.stated_target(best_value, problem)?;
    let target_hits = target.as_ref().map(hits_of);
    let peak = |(value, assignment, count): (Value, AnyAssignment, usize)| WalkedPeak {
        meaning: problem.meaning(&assignment),
        assignment,
        value: problem.reported(&value),
        chance: share(count),
        basin: start.is_none().then(|| share(count)),
    };
    Ok(Walked {
        rule: rule.name(),
        is_exact,
        best_chance: share(hits),
        interval: interval(hits),
        target,
        target_chance: target_hits.map(share),
        target_interval: target_hits.and_then(interval),
        mean_steps,
        steps_to_best,
        paths: None,
        best_value: problem.reported(best_value),
        is_best_proved: solved.outcome.is_optimal || instance.is_table(),
        restarts: restarts_for(share(hits)),
        runs: (!is_exact).then_some(runs),
        cut_short: runs - finished.len(),
        seed: options.seed,
        peaks: peaks.into_iter().map(peak).collect(),
        start,
        warning: problem
            .warning_if_infeasible(&solved.outcome.best.assignment, solved.outcome.is_optimal),
        problem: Described(problem.clone()),
    })
}

fn mean_steps_of<'a>(walks: impl Iterator<Item = &'a (Value, u64)> + Clone) -> Option<f64> {
    let count = walks.clone().count();
    (count > 0).then(|| walks.map(|walk| walk.1 as f64).sum::<f64>() / count as f64)
}

fn walk(
    problem: &Problem,
    options: &WalksOptions,
    rule: &Rule,
    search: &Search,
    wanted: usize,
) -> Result<Tally> {
    let sense = problem.instance().sense();
    let mut tally = Tally::default();
    while tally.runs < wanted {
        options.progress.show(tally.runs, wanted, rule.name());
        let batch = problem.run_many(
            &search.clone().first_run(tally.runs as u64),
            rule,
            BATCH.min(wanted - tally.runs),
        )?;
        // To keep the walks that beat the halt would favour short ones.
        if batch
            .iter()
            .any(|run| matches!(run.stop, Stop::TimeLimit | Stop::Interrupted))
        {
            break;
        }
        tally.runs += batch.len();
        for run in batch.into_iter().filter(|run| run.stop == Stop::Peak) {
            tally.finished.push((run.value.clone(), run.steps));
            match tally
                .peaks
                .iter_mut()
                .find(|peak| peak.0 == run.value && peak.1 == run.assignment)
            {
                Some(peak) => peak.2 += 1,
                None => {
                    let place = tally
                        .peaks
                        .partition_point(|peak| !sense.prefers(&run.value, &peak.0));
                    tally.peaks.insert(place, (run.value, run.assignment, 1));
                    tally.peaks.truncate(MOST_PEAKS);
                }
            }
        }
    }
    Ok(tally)
}
