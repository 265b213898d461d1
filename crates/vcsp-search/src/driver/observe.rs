//! Watching a run, step by step.

use std::ops::ControlFlow;

use vcsp_core::internal::Units;
use vcsp_core::{Assignment, Position, Value, Weight};

/// Watches a run: it sees the start, as step 0, and then every step.
///
/// A closure is an observer, `()` is one that does nothing, and a pair of observers is one too.
///
/// ```
/// use std::ops::ControlFlow;
/// use vcsp_search::vcsp_core::FnLandscape;
/// use vcsp_search::{Rule, Search, Step};
///
/// let ones = FnLandscape::new(3, |x| x.bits().iter().filter(|&&bit| bit).count() as i64);
/// let mut trace = Vec::new();
/// Search::default().run_observed(&ones, &Rule::HighestIndex, &mut |step: &Step| {
///     trace.push(step.assignment().to_string());
///     ControlFlow::Continue(())
/// })?;
/// assert_eq!(trace, ["000", "001", "011", "111"]);
/// # Ok::<(), vcsp_search::SearchError>(())
/// ```
pub trait Observer {
    /// Sees one step. Breaking stops the run as [`Interrupted`](crate::Stop::Interrupted).
    fn observe(&mut self, step: &Step) -> ControlFlow<()>;
}

impl<F: FnMut(&Step) -> ControlFlow<()>> Observer for F {
    fn observe(&mut self, step: &Step) -> ControlFlow<()> {
        self(step)
    }
}

impl Observer for () {
    fn observe(&mut self, _: &Step) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }
}

impl<A: Observer, B: Observer> Observer for (A, B) {
    fn observe(&mut self, step: &Step) -> ControlFlow<()> {
        let first = self.0.observe(step);
        self.1.observe(step)?;
        first
    }
}

/// A step that was just taken, and where it led.
pub struct Step<'a> {
    pub(crate) number: u64,
    pub(crate) flipped: &'a [usize],
    pub(crate) changed: &'a [usize],
    pub(crate) position: &'a dyn AnyPosition,
    pub(crate) units: &'a Units,
}

/// A position with its weight type hidden.
pub(crate) trait AnyPosition {
    fn assignment(&self) -> &Assignment;
    fn improves(&self, variable: usize) -> bool;
    fn value(&self, units: &Units) -> Value;
}

impl<W: Weight> AnyPosition for Position<'_, W> {
    fn assignment(&self) -> &Assignment {
        self.assignment()
    }

    fn improves(&self, variable: usize) -> bool {
        self.improves(variable)
    }

    fn value(&self, units: &Units) -> Value {
        units.value(self.fitness())
    }
}

impl Step<'_> {
    /// The number of steps so far.
    pub fn number(&self) -> u64 {
        self.number
    }

    /// The variables that the step flipped. A rejected proposal or an empty jump has none.
    pub fn flipped(&self) -> &[usize] {
        self.flipped
    }

    /// The assignment after the step.
    pub fn assignment(&self) -> &Assignment {
        self.position.assignment()
    }

    /// Its value, in the instance's own sense and units.
    pub fn value(&self) -> Value {
        self.position.value(self.units)
    }

    /// Whether flipping `variable` would now improve.
    pub fn improves(&self, variable: usize) -> bool {
        self.position.improves(variable)
    }
}

/// Measures the most consecutive assignments of a run at which one same variable improves.
///
/// On a conditionally smooth landscape an ascent takes at most the height times this many steps.
#[derive(Clone, Debug, Default)]
pub struct LongestBypass {
    /// For each variable that improves, the step since which it has.
    since: Vec<Option<u64>>,
    longest_ended: u64,
    latest: u64,
}

impl LongestBypass {
    /// The longest bypass of the latest run.
    pub fn length(&self) -> u64 {
        self.since
            .iter()
            .flatten()
            .map(|since| self.latest + 1 - since)
            .fold(self.longest_ended, u64::max)
    }
}

impl Observer for LongestBypass {
    fn observe(&mut self, step: &Step) -> ControlFlow<()> {
        if step.number == 0 {
            self.since = (0..step.assignment().len())
                .map(|i| step.improves(i).then_some(0))
                .collect();
            self.longest_ended = 0;
        }
        self.latest = step.number;
        for &variable in step.changed {
            if step.improves(variable) {
                self.since[variable].get_or_insert(step.number);
            } else if let Some(since) = self.since[variable].take() {
                self.longest_ended = self.longest_ended.max(step.number - since);
            }
        }
        ControlFlow::Continue(())
    }
}
