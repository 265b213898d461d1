//! Exact answers by dynamic programming over every assignment.

use serde::ser::SerializeStruct;
use vcsp_core::internal::SharedSort;
use vcsp_core::{Assignment, Halt, Landscape, Position, Value, Weight, at_width};

use super::ascents::Ascents;
use crate::driver::search::Search;
use crate::error::{SearchError, require};

const MOST_VARIABLES: usize = 24;

/// The peaks of a small landscape, and the ascents from one start.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Survey {
    /// Where the ascents start.
    pub start: Assignment,
    /// The steps of the shortest ascent to a peak.
    pub shortest_ascent: u64,
    /// The steps of the longest.
    pub longest_ascent: u64,
    /// The mean steps of random ascent, rounded to 9 decimal places.
    pub random_ascent_mean: Value,
    /// That mean's numerator and denominator in lowest terms, unless they are too long to compute.
    pub random_ascent_fraction: Option<[Value; 2]>,
    states: u64,
    /// Cells, fittest first.
    peaks: Vec<u32>,
}

impl Survey {
    /// The most variables that [`survey`] takes. Beyond them, see [`explore`](crate::explore).
    pub const MOST_VARIABLES: usize = MOST_VARIABLES;

    /// The figures of the ascents from the start, in the form that [`explore`](crate::explore) gives too.
    pub fn ascents(&self) -> Ascents {
        Ascents {
            states: self.states,
            shortest: self.shortest_ascent,
            longest: self.longest_ascent,
            mean: self.random_ascent_mean.clone(),
            fraction: self.random_ascent_fraction.clone(),
        }
    }

    /// Every peak of the landscape, fittest first. Equals come in the order of their bit strings.
    pub fn peaks(&self) -> impl ExactSizeIterator<Item = Assignment> + '_ {
        self.peaks
            .iter()
            .map(|&cell| Assignment::from_cell(cell as usize, self.start.len()))
    }
}

impl serde::Serialize for Survey {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_struct("Survey", 6)?;
        fields.serialize_field("start", &self.start)?;
        fields.serialize_field("shortest_ascent", &self.shortest_ascent)?;
        fields.serialize_field("longest_ascent", &self.longest_ascent)?;
        fields.serialize_field("random_ascent_mean", &self.random_ascent_mean)?;
        fields.serialize_field("random_ascent_fraction", &self.random_ascent_fraction)?;
        fields.serialize_field("peaks", &self.peaks().collect::<Vec<_>>())?;
        fields.end()
    }
}

/// Works out a landscape of at most 24 variables, in O(n 2^n) time and O(2^n) space.
///
/// The ascents start where the first run of `search` would. Its halt ends the work with an error.
///
/// ```
/// use vcsp_search::vcsp_core::Builder;
/// use vcsp_search::{Search, survey};
///
/// let mut builder = Builder::new(2);
/// builder.add(3, &[0])?.add(1, &[1])?.add(-2, &[0, 1])?;
/// let found = survey(&builder.build()?, &Search::default())?;
/// assert_eq!((found.peaks().len(), found.shortest_ascent, found.longest_ascent), (1, 1, 3));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// If there are more than 24 variables, the start does not fit, or the halt stops the work.
pub fn survey(landscape: &dyn Landscape, search: &Search) -> Result<Survey, SearchError> {
    let _span = tracing::debug_span!("exact").entered();
    let count = landscape.variable_count();
    require(
        count <= MOST_VARIABLES,
        format!("exact answers are limited to {MOST_VARIABLES} variables, and there are {count}"),
    )?;
    let start = search.first_start(landscape)?;
    let (improving, peaks) = at_width!(AnySource, landscape.source(), source => {
        sweep(Position::new(source, start.clone()).map_err(SearchError::Start)?, &search.halt)?
    });
    let reached = Reached::from(improving, start.cell());
    let ascents = Ascents::of(
        reached.order.len(),
        &|place, next| reached.next(place, next),
        &search.halt,
    )?;
    Ok(Survey {
        start,
        states: ascents.states,
        shortest_ascent: ascents.shortest,
        longest_ascent: ascents.longest,
        random_ascent_mean: ascents.mean,
        random_ascent_fraction: ascents.fraction,
        peaks,
    })
}

/// For each cell, the mask of its improving flips; and the peaks, fittest first.
fn sweep<W: Weight>(
    mut position: Position<W>,
    halt: &Halt,
) -> Result<(Vec<u32>, Vec<u32>), SearchError> {
    let count = position.variable_count();
    let mut improving = vec![0; 1 << count];
    let mut peaks = Vec::new();
    let mut cell = position.assignment().cell();
    for step in 0..1usize << count {
        if step % 1024 == 0 {
            halt.check().map_err(SearchError::Halted)?;
        }
        if step > 0 {
            position.flip(step.trailing_zeros() as usize);
            cell ^= 1 << step.trailing_zeros();
        }
        improving[cell] = position
            .gains()
            .iter()
            .rfold(0, |mask, gain| mask << 1 | u32::from(gain.is_positive()));
        if position.is_peak() && position.can_reach(&[]) {
            peaks.push((-position.fitness().clone(), (cell as u32).reverse_bits()));
        }
    }
    peaks.shared_sort();
    Ok((
        improving,
        peaks
            .into_iter()
            .map(|(_, reversed)| reversed.reverse_bits())
            .collect(),
    ))
}

/// The cells that ascents from one start can reach.
struct Reached {
    improving: Vec<u32>,
    /// Each cell comes after all that it leads to, so the start is last.
    order: Vec<u32>,
    /// For each cell that is reached, its place in `order`.
    places: Vec<u32>,
}

impl Reached {
    fn from(improving: Vec<u32>, start: usize) -> Self {
        let mut order = Vec::new();
        let mut places = vec![u32::MAX; improving.len()];
        let mut stack = vec![(start as u32, improving[start])];
        while let Some((cell, untried)) = stack.pop() {
            if untried == 0 {
                places[cell as usize] = order.len() as u32;
                order.push(cell);
                continue;
            }
            stack.push((cell, untried & (untried - 1)));
            let next = cell ^ 1 << untried.trailing_zeros();
            if places[next as usize] == u32::MAX {
                stack.push((next, improving[next as usize]));
            }
        }
        Self {
            improving,
            order,
            places,
        }
    }

    /// Lists the places of the cells that one improving flip leads to.
    fn next(&self, place: usize, next: &mut Vec<u32>) {
        let cell = self.order[place];
        let mut untried = self.improving[cell as usize];
        while untried != 0 {
            next.push(self.places[(cell ^ 1 << untried.trailing_zeros()) as usize]);
            untried &= untried - 1;
        }
    }
}
