//! The part of a page that shows how the chance of success grows with time, for each method.

use std::time::Duration;

use vcsp_core::internal::SharedSort;

use super::charts::{self, Axis, Series, Spacing};
use crate::document::Document;
use crate::error::Result;
use crate::{EffortOptions, Method, MethodEffort, Problem};

/// A page should not keep its reader waiting as long as `effort` does.
pub const DEFAULT_TIME: Duration = Duration::from_secs(3);
/// As many as there are colours.
const MOST_CURVES: usize = 7;
const POINTS: u32 = 48;

pub fn add(page: &mut Document, problem: &Problem, options: &EffortOptions) -> Result<()> {
    let effort = crate::effort(problem, options)?;
    page.heading("How much search it takes");
    page.paragraph(effort.headline());
    effort.describe_findings(page);
    let mut rows: Vec<&MethodEffort> = effort.methods.iter().collect();
    while rows.len() > MOST_CURVES {
        // The shortest anneals say least.
        rows.remove(1);
    }
    let series: Vec<Series> = rows.into_iter().enumerate().map(curve).collect();
    let axes = [
        Axis {
            label: "time",
            spacing: Spacing::Time,
        },
        Axis {
            label: "chance of success (%)",
            spacing: Spacing::Linear,
        },
    ];
    let caption = format!(
        "The chance of reaching {} in a given time. A curve for restarts or annealing follows from the share of runs \
         that succeeded, and that for solve joins its runs' own times. With too few hits, a curve goes no further than \
         the time that was spent on it.",
        effort.target
    );
    if !series.is_empty() {
        page.figure(&charts::lines(&series, axes, false)?, &caption);
    }
    Ok(())
}

fn curve((style, row): (usize, &MethodEffort)) -> Series {
    let chances = if row.method == Method::Solve {
        observed(row)
    } else {
        by_restarting(row)
    };
    let name = match row.sweeps {
        Some(sweeps) => format!("{sweeps} sweeps"),
        None => row.method.to_string(),
    };
    let caveat = match row.hits {
        0 => " (no hits)",
        _ if !row.is_reliable => " (few hits)",
        _ => "",
    };
    let line = chances
        .into_iter()
        .map(|(seconds, chance)| (1e6 * seconds, 100.0 * chance));
    Series {
        label: name + caveat,
        style,
        line: line.collect(),
        ..Series::default()
    }
}

/// The share of `solve`'s runs that had succeeded by each time.
fn observed(row: &MethodEffort) -> Vec<(f64, f64)> {
    let mut times = row.hit_seconds.clone();
    times.shared_sort_by(f64::total_cmp);
    let mut points = vec![(times.first().copied().unwrap_or(row.seconds_per_run), 0.0)];
    for (hits, seconds) in (1..).zip(times) {
        points.push((seconds, f64::from(hits) / row.runs as f64));
    }
    points
}

/// The chance of a hit among the runs that fit each time, from one run up.
fn by_restarting(row: &MethodEffort) -> Vec<(f64, f64)> {
    let most_runs = match row.seconds_for_99 {
        Some(seconds) if row.is_reliable => 2.0 * seconds / row.seconds_per_run,
        _ => row.runs as f64,
    };
    let point = |step: u32| {
        let runs = most_runs.powf(f64::from(step) / f64::from(POINTS));
        (
            runs * row.seconds_per_run,
            1.0 - (1.0 - row.chance()).powf(runs),
        )
    };
    (0..=POINTS).map(point).collect()
}
