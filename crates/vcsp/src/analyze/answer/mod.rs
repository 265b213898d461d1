//! Does every peak have the best value? A guarantee proves that it does, and a trap that it does not.
//!
//! A table or a small sum is looked at whole. Anything else gets a short trial, which looks for a trap.

mod explanation;
mod trial;

use vcsp_core::domains::{AnyAssignment, AnyInstance, DomainInstance};
use vcsp_core::{Face, Halt, Value};
use vcsp_search::{Chances, Rule, Solution, chances};

use crate::Problem;
use crate::error::Result;
pub use trial::Trial;

/// A sum with at most this many assignments is looked at whole.
const MOST_LISTED_BITS: usize = 16;

/// A peak and a better assignment, which together prove that local search can stop short.
///
/// Their values are the instance's, so those of an integer program have a penalty for any broken constraint.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Trap {
    /// An assignment that no move improves.
    pub peak: Solution<AnyAssignment>,
    /// One with a strictly better value.
    pub better: Solution<AnyAssignment>,
}

/// The answer, and what it rests on.
#[derive(Clone, Debug, Default)]
pub(crate) struct Answer {
    pub is_effective: Option<bool>,
    pub trap: Option<Trap>,
    pub trial: Option<Trial>,
    pub listing: Option<Listing>,
}

/// How random ascent fares from a random start, worked out over every assignment.
#[derive(Clone, Debug)]
pub(crate) struct Listing {
    peaks: usize,
    best_value: Value,
    best_chance: f64,
    mean_steps: f64,
    /// Empty unless the best assignment breaks hard constraints.
    warning: String,
}

impl Answer {
    pub fn guaranteed() -> Self {
        Self {
            is_effective: Some(true),
            ..Self::default()
        }
    }

    /// `walks` are the table's, unless the halt came first.
    pub fn of_table(
        problem: &Problem,
        table: &DomainInstance,
        walks: Option<&Chances>,
    ) -> Result<Self> {
        Ok(match walks {
            Some(walks) => Self::of_peaks(problem.instance(), walks),
            None => Self::of_peaks(problem.instance(), &every_peak(table)?),
        })
    }

    /// `fixed` has the bits that every peak of a Boolean instance has.
    pub fn of_sum(problem: &Problem, fixed: Option<&Face>, seed: u64, halt: &Halt) -> Result<Self> {
        if let Some(table) = problem.listed(1 << MOST_LISTED_BITS)? {
            let walks = every_peak(&table)?;
            let listing = walks.peaks.first().map(|best| Listing {
                peaks: walks.peaks.len(),
                best_value: problem.reported(&best.value),
                best_chance: walks.best_chance,
                mean_steps: walks.mean_steps,
                warning: problem.warning_if_infeasible(&problem.assignment(&best.point), true),
            });
            return Ok(Self {
                listing,
                ..Self::of_peaks(problem.instance(), &walks)
            });
        }
        let of_core = Self::of_small_core(problem.instance(), fixed)?;
        if of_core.is_effective == Some(true) {
            return Ok(of_core);
        }
        let (trial, trap) = trial::run(problem, seed, halt)?;
        let trap = trap.or(of_core.trap);
        Ok(Self {
            is_effective: trap.is_some().then_some(false),
            trap,
            trial,
            listing: None,
        })
    }

    /// The trap is the likeliest peak that falls short.
    fn of_peaks(instance: &AnyInstance, walks: &Chances) -> Self {
        let solution = |peak: &vcsp_search::PeakChance| {
            Solution::new(instance.assignment(peak.point.clone()), peak.value.clone())
        };
        let trap = walks.peaks.first().and_then(|best| {
            let worse = walks.peaks.iter().filter(|peak| peak.value != best.value);
            let likeliest = worse
                .min_by(|a, b| (b.chance.total_cmp(&a.chance)).then(b.basin.total_cmp(&a.basin)))?;
            Some(Trap {
                peak: solution(likeliest),
                better: solution(best),
            })
        });
        Self {
            is_effective: Some(trap.is_none()),
            trap,
            ..Self::default()
        }
    }

    /// The layers' variables cannot improve once they are all set, so the core's peaks are the instance's.
    fn of_small_core(instance: &AnyInstance, fixed: Option<&Face>) -> Result<Self> {
        let (Some(instance), Some(fixed)) = (instance.as_boolean(), fixed) else {
            return Ok(Self::default());
        };
        if fixed.free().count() > MOST_LISTED_BITS {
            return Ok(Self::default());
        }
        let core = Problem::from(instance.restrict(fixed)?);
        let Some(table) = core.listed(1 << MOST_LISTED_BITS)? else {
            return Ok(Self::default());
        };
        let mut answer = Self::of_peaks(core.instance(), &every_peak(&table)?);
        if let Some(Trap { peak, better }) = &mut answer.trap {
            for end in [peak, better] {
                end.assignment = fixed.complete(&end.assignment.to_bits()?)?.into();
            }
        }
        Ok(answer)
    }
}

fn every_peak(table: &DomainInstance) -> Result<Chances> {
    Ok(chances(table, &Rule::RandomAscent, None, &Halt::default())?)
}
