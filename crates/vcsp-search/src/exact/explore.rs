//! Following every ascent from one start, where the whole space may be far too large to list.

use std::collections::HashMap;

use vcsp_core::domains::{AnyAssignment, AnyInstance, Point};
use vcsp_core::internal::{DomainPosition, SharedSort};
use vcsp_core::{Halt, Landscape, Position, Weight, at_domain_width, at_width};

use super::ascents::Ascents;
use crate::driver::search::Search;
use crate::error::SearchError;
use crate::rules::walker::Move;

/// The most assignments that are kept, if they are short.
const MOST_STATES: usize = 1 << 21;
/// The most values in all of the assignments that are kept. It bounds the moves that are kept too.
const MOST_VALUES: usize = 1 << 27;

/// What [`explore`] found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Explored {
    /// Where the ascents start.
    pub start: AnyAssignment,
    /// Their lengths.
    pub ascents: Ascents,
    /// The peaks that they end at, fittest first. The landscape may have others.
    pub peaks: Vec<AnyAssignment>,
}

/// Measures the ascents from one start exactly, on an instance of any kind and size.
///
/// The work is in proportion to the assignments that they reach. They start where the first run of
/// `search` would.
///
/// # Errors
/// If they reach over 2²¹ assignments (fewer, past 64 variables), the start does not fit, or the
/// halt stops the work.
pub fn explore(instance: &AnyInstance, search: &Search) -> Result<Explored, SearchError> {
    let _span = tracing::debug_span!("explore").entered();
    let start;
    let mut cursor: Box<dyn Cursor> = match instance {
        AnyInstance::Boolean(instance) => {
            let bits = search.first_start(instance)?;
            instance.value(&bits).map_err(SearchError::Start)?;
            start = Point::from(&bits);
            at_width!(AnySource, instance.source(), source => {
                Box::new(Position::new(source, bits).map_err(SearchError::Start)?)
            })
        }
        AnyInstance::Domains(instance) => {
            start = search.first_point(instance)?;
            at_domain_width!(instance.model(), model => {
                Box::new(DomainPosition::new(instance, model, start.clone()).map_err(SearchError::Start)?)
            })
        }
    };
    let reached = Reached::from(&mut *cursor, start.clone(), &search.halt)?;
    let successors = |state: usize, next: &mut Vec<u32>| {
        next.extend(&reached.successors[reached.firsts[state]..reached.firsts[state + 1]]);
    };
    let ascents = Ascents::of(reached.firsts.len() - 1, &successors, &search.halt)?;
    let mut peaks = Vec::new();
    for point in reached.peaks {
        let value = instance
            .value(&instance.assignment(point.clone()))
            .map_err(SearchError::Start)?;
        let loss = if instance.sense() == vcsp_core::Sense::Minimize {
            value
        } else {
            -&value
        };
        peaks.push((loss, point));
    }
    peaks.shared_sort();
    Ok(Explored {
        start: instance.assignment(start),
        ascents,
        peaks: peaks
            .into_iter()
            .map(|(_, point)| instance.assignment(point))
            .collect(),
    })
}

/// A position of any kind and width.
trait Cursor {
    fn improving_moves(&self) -> Vec<Move>;

    fn make(&mut self, step: Move);
}

impl<W: Weight> Cursor for Position<'_, W> {
    fn improving_moves(&self) -> Vec<Move> {
        let improving = (0..self.variable_count()).filter(|&variable| self.improves(variable));
        improving
            .map(|variable| (variable, u16::from(!self.assignment()[variable])))
            .collect()
    }

    fn make(&mut self, (variable, _): Move) {
        self.flip(variable);
    }
}

impl<W: Weight> Cursor for DomainPosition<'_, W> {
    fn improving_moves(&self) -> Vec<Move> {
        let of = |variable| {
            self.improving(variable)
                .map(move |(value, _)| (variable, value))
        };
        (0..self.point().len()).flat_map(of).collect()
    }

    fn make(&mut self, (variable, value): Move) {
        self.apply(variable, value);
    }
}

/// The states that ascents reach, numbered so that each comes after all that it leads to.
struct Reached {
    /// Where each state's part of `successors` begins, and then where the last one's ends.
    firsts: Vec<usize>,
    successors: Vec<u32>,
    peaks: Vec<Point>,
}

/// A state on the path of the depth-first search.
struct Visit {
    untried: Vec<Move>,
    successors: Vec<u32>,
    /// The move back to the state before it.
    back: Option<Move>,
}

impl Reached {
    fn from(cursor: &mut dyn Cursor, mut point: Point, halt: &Halt) -> Result<Self, SearchError> {
        let most_states = MOST_STATES.min(MOST_VALUES / point.len().max(1)).max(1);
        let mut reached = Self {
            firsts: vec![0],
            successors: Vec::new(),
            peaks: Vec::new(),
        };
        let mut numbers: HashMap<Point, u32> = HashMap::new();
        let visit = |cursor: &dyn Cursor, back| Visit {
            untried: cursor.improving_moves(),
            successors: Vec::new(),
            back,
        };
        let mut path = vec![visit(cursor, None)];
        while let Some(mut last) = path.pop() {
            if let Some((variable, value)) = last.untried.pop() {
                let back = (variable, point[variable]);
                point.set(variable, value);
                if let Some(&number) = numbers.get(&point) {
                    last.successors.push(number);
                    point.set(variable, back.1);
                    path.push(last);
                } else {
                    cursor.make((variable, value));
                    path.extend([last, visit(cursor, Some(back))]);
                    halt.check().map_err(SearchError::Halted)?;
                    if numbers.len() + path.len() > most_states
                        || reached.successors.len() > MOST_VALUES
                    {
                        return Err(too_many(numbers.len() + path.len() - 1));
                    }
                }
                continue;
            }
            let number = numbers.len() as u32;
            numbers.insert(point.clone(), number);
            if last.successors.is_empty() {
                reached.peaks.push(point.clone());
            }
            reached.successors.extend(last.successors);
            reached.firsts.push(reached.successors.len());
            if let Some(((variable, value), before)) = last.back.zip(path.last_mut()) {
                before.successors.push(number);
                point.set(variable, value);
                cursor.make((variable, value));
            }
        }
        Ok(reached)
    }
}

fn too_many(states: usize) -> SearchError {
    SearchError::Setting(format!(
        "the ascents from the start reach over {states} assignments, which is too many for exact answers"
    ))
}
