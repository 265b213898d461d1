//! Pairs of variables as a shaded matrix, which stays readable where a graph would not.

use vcsp_core::domains::AnyInstance;
use vcsp_core::internal::SharedSort;
use vcsp_recognize::Epistasis;

use super::charts::tick;
use super::svg::{Drawing, GREY, PALE, Stroke, clip, shade};
use crate::Problem;
use crate::text::percent;

const WIDTH: f64 = 860.0;
const MARGIN: f64 = 112.0;
const SIDE: f64 = 640.0;
const LARGEST_CELL: f64 = 56.0;
/// With more rows than this, only some are labelled.
const MOST_LABELS: usize = 40;
/// With more variables than this, a cell stands for several.
const MOST_ROWS: usize = 100;
/// A term on more variables than this is left out, as its pairs would fill the matrix.
const MOST_ARITY: usize = 32;
/// Cells with no tooltip are rounded to this many steps of shade, and each step is drawn as one shape.
const SHADES: usize = 32;

/// A cell's row and column, its shade from 0 to 1, and its tooltip.
type Cell = ([usize; 2], f64, String);

/// The share of each pair's squares in which a sign changes. `None` if there are no squares.
pub fn sign_epistasis(
    problem: &Problem,
    pairs: &[([usize; 2], Epistasis)],
) -> Option<(String, String)> {
    let pairs: Vec<_> = pairs
        .iter()
        .filter(|(_, squares)| squares.total() > 0)
        .collect();
    let mut changes = vec![None; problem.instance().variable_count()];
    for (pair, squares) in &pairs {
        for &locus in pair {
            *changes[locus].get_or_insert(0) += squares.reversing()
        }
    }
    let mut loci: Vec<usize> = (0..changes.len())
        .filter(|&locus| changes[locus].is_some())
        .collect();
    let which = if loci.len() > MOST_LABELS {
        format!(" These are the {MOST_LABELS} loci with most changes of sign.")
    } else {
        String::new()
    };
    loci.shared_sort_by_key(|&locus| std::cmp::Reverse(changes[locus]));
    loci.truncate(MOST_LABELS);
    loci.sort_unstable();
    let mut cells = Vec::new();
    for (pair, squares) in &pairs {
        let [Ok(first), Ok(second)] = pair.map(|locus| loci.binary_search(&locus)) else {
            continue;
        };
        let kinds = [
            ([first, second], squares.reversing(), "a change of sign"),
            (
                [second, first],
                squares.strict_reciprocal_sign,
                "reciprocal sign epistasis",
            ),
        ];
        cells.extend(kinds.map(|(place, count, kind)| {
            (
                place,
                count as f64 / squares.total() as f64,
                format!(
                    "{}: {count} of {} squares have {kind}",
                    problem.variables(pair.iter().copied()),
                    squares.total()
                ),
            )
        }));
    }
    let most = cells.iter().map(|cell| cell.1).reduce(f64::max)?;
    let most = if most > 0.0 { most } else { 1.0 };
    for cell in &mut cells {
        cell.1 /= most;
    }
    let labels: Vec<String> = loci.iter().map(|&locus| problem.variable(locus)).collect();
    let caption = format!(
        "Above the diagonal, the share of each pair's squares in which a change goes from a gain to a loss. Below it, the share in which both \
         do. Grey has no square.{which}"
    );
    Some((
        draw(&labels, &cells, ["share of squares", "0%", &percent(most)]),
        caption,
    ))
}

/// The size of the weights that each two variables of a sum share. `None` if there are none.
pub fn couplings(problem: &Problem) -> Option<(String, String)> {
    let count = problem.instance().variable_count();
    let per_row = count.div_ceil(MOST_ROWS).max(1);
    let side = count.div_ceil(per_row);
    let mut sums = vec![0.0; side * side];
    let mut add = |weight: &vcsp_core::Value, scope: &[usize]| {
        let size = if (2..=MOST_ARITY).contains(&scope.len()) {
            weight.to_f64().abs().min(1e300)
        } else {
            return;
        };
        for (one, other) in scope
            .iter()
            .flat_map(|one| scope.iter().map(move |other| (one, other)))
            .filter(|(one, other)| one != other)
        {
            sums[one / per_row * side + other / per_row] += size;
        }
    };
    match problem.instance() {
        AnyInstance::Boolean(instance) => instance.terms().for_each(|term| {
            add(
                &term.weight,
                &term
                    .literals
                    .iter()
                    .map(|literal| literal.variable())
                    .collect::<Vec<_>>(),
            )
        }),
        AnyInstance::Domains(instance) => instance.entries().for_each(|(weight, settings)| {
            add(
                &weight,
                &settings.iter().map(|setting| setting.0).collect::<Vec<_>>(),
            )
        }),
    }
    let shared = || {
        sums.iter()
            .copied()
            .enumerate()
            .filter(|(_, sum)| *sum > 0.0)
    };
    let least = shared().map(|cell| cell.1).reduce(f64::min)?;
    let most = shared().map(|cell| cell.1).fold(0.0, f64::max);
    let strength = |sum: f64| {
        if most > least {
            (sum.ln() - least.ln()) / (most.ln() - least.ln())
        } else {
            1.0
        }
    };
    let cells: Vec<Cell> = shared()
        .map(|(place, sum)| ([place / side, place % side], strength(sum), String::new()))
        .collect();
    let labels: Vec<String> = (0..side)
        .map(|row| problem.variable(row * per_row))
        .collect();
    let grouping = if per_row > 1 {
        format!(" Each row and column is {per_row} variables.")
    } else {
        String::new()
    };
    let caption = format!(
        "The sum of the sizes of the weights that two variables share, on a logarithmic scale. Grey shares none.{grouping}"
    );
    Some((
        draw(
            &labels,
            &cells,
            ["size of weights", &tick(least), &tick(most)],
        ),
        caption,
    ))
}

fn draw(labels: &[String], cells: &[Cell], key: [&str; 3]) -> String {
    let size = (SIDE / labels.len() as f64).min(LARGEST_CELL);
    let side = size * labels.len() as f64;
    let left = (WIDTH - side) / 2.0 + 30.0;
    let top = 20.0
        + (8.0
            * labels
                .iter()
                .map(|label| label.chars().count())
                .max()
                .unwrap_or(0) as f64)
            .min(MARGIN - 10.0);
    let mut drawing = Drawing::default();
    drawing.tile((left, top), (side, side), PALE, "");
    let mut by_shade = vec![Vec::new(); SHADES + 1];
    for ([row, column], share, tooltip) in cells {
        if tooltip.is_empty() {
            by_shade[(share.clamp(0.0, 1.0) * SHADES as f64).round() as usize]
                .push([*row, *column]);
            continue;
        }
        drawing.tile(
            (left + size * *column as f64, top + size * *row as f64),
            (size, size),
            shade(*share),
            tooltip,
        );
    }
    for (level, cells) in by_shade
        .iter()
        .enumerate()
        .filter(|(_, cells)| !cells.is_empty())
    {
        drawing.grid_cells(
            (left, top),
            size,
            cells,
            shade(level as f64 / SHADES as f64),
        );
    }
    drawing.frame(
        (left + side / 2.0, top + side / 2.0),
        (side, side),
        0.0,
        Stroke::solid(GREY, 1.0),
        None,
    );
    for (row, label) in labels
        .iter()
        .enumerate()
        .step_by(labels.len().div_ceil(MOST_LABELS))
    {
        let middle = size * (row as f64 + 0.5);
        let label = clip(label, 12);
        drawing.text((left - 6.0, top + middle), 12.0, "end", &label);
        drawing.upright_text((left + middle, top - 6.0), 12.0, "start", &label);
    }
    drawing.shade_key((WIDTH / 2.0 - 150.0, top + side + 26.0), 1.0, key);
    drawing.finish(WIDTH, top + side + 48.0)
}
