//! Pictures of a measured landscape: fitness against distance from the wild type, and the peaks by their chance.

use vcsp_core::Rng;
use vcsp_core::domains::{DomainInstance, Moves, Point};
use vcsp_core::internal::SharedSort;
use vcsp_search::{Chances, PeakChance, Rule, Search, likeliest_paths};

use super::charts::tick;
use super::plot::{self, BOTTOM, KEY, LEFT, Plot, TOP, WIDTH, padded, plotted};
use super::svg::{self, BLUE, Drawing, GREEN, GREY, INK, ORANGE, Stroke, VERMILION, clip, shade};
use crate::error::{Result, invalid};
use crate::text::{count, percent};
use crate::{Problem, TableAnalysis};

/// With more genotypes than this, their number is shaded in bins.
const MOST_DOTS: usize = 1500;
const BINS: usize = 70;
const MOST_MARKED_PEAKS: usize = 200;
const MOST_BARS: usize = 12;
const PATH_STROKES: [(&str, &str); 3] = [(VERMILION, "none"), (GREEN, "8 4"), (ORANGE, "2 4")];

/// The best peak, and then the others from the likeliest down.
fn ranked(walks: &Chances) -> Vec<&PeakChance> {
    let mut peaks: Vec<&PeakChance> = walks.peaks.iter().collect();
    peaks[1..].shared_sort_by(|a, b| {
        b.chance
            .total_cmp(&a.chance)
            .then(b.basin.total_cmp(&a.basin))
    });
    peaks
}

/// Where genotypes go in the picture of fitness against distance.
struct Axes<'a> {
    table: &'a DomainInstance,
    origin: Point,
    frame: Plot,
}

fn distance(table: &DomainInstance, one: &Point, other: &Point) -> usize {
    let longest = if table.moves() == Moves::Any {
        1
    } else {
        u16::MAX
    };
    let moves = |(&own, &other): (&u16, &u16)| usize::from(own.abs_diff(other).min(longest));
    one.values().iter().zip(other.values()).map(moves).sum()
}

impl Axes<'_> {
    fn column(&self) -> f64 {
        self.frame.x(1.0) - self.frame.x(0.0)
    }

    /// A genotype is set a little to one side, always the same, so that those at one distance can be told apart.
    fn place(&self, point: &Point) -> svg::Point {
        let seed = point.values().iter().fold(0u64, |seed, &value| {
            seed.wrapping_mul(1_000_003).wrapping_add(value.into())
        });
        let aside = if *point == self.origin {
            0.0
        } else {
            Rng::new(seed, 0).unit() - 0.5
        };
        let value = self.table.value(point).map_or(0.0, |value| plotted(&value));
        let (x, y) = self
            .frame
            .place([distance(self.table, point, &self.origin) as f64, value]);
        (x + aside * (0.6 * self.column()).min(90.0), y)
    }
}

pub fn fitness_by_distance(
    problem: &Problem,
    analysis: &TableAnalysis,
    walks: &Chances,
) -> Result<(String, String)> {
    let table = problem
        .table()
        .ok_or_else(|| invalid("only a table has this picture"))?;
    let origin = analysis
        .start
        .clone()
        .map_or_else(|| Search::default().first_point(table), Ok)?;
    let rows: Vec<(usize, f64)> = table
        .measurements()
        .map(|(genotype, value)| (distance(table, &genotype, &origin), plotted(&value)))
        .collect();
    let farthest = rows.iter().map(|row| row.0).max().unwrap_or(0);
    let frame = Plot {
        across: [-0.5, farthest as f64 + 0.5],
        up: padded(rows.iter().map(|row| row.1)),
    };
    let marks: Vec<f64> = (0..=farthest)
        .step_by(farthest / 20 + 1)
        .map(|distance| distance as f64)
        .collect();
    let title = format!("mutations from {}", clip(&problem.show_point(&origin), 60));
    let mut drawing = frame.axes_marked(&marks, [&title, "fitness"]);
    let axes = Axes {
        table,
        origin,
        frame,
    };
    draw_genotypes(&mut drawing, &axes, &rows);

    let mut peaks = ranked(walks);
    let mut caption = format!(
        "Fitness against distance, with the paths of random ascent. The fittest genotype is {}.",
        problem.show_point(&peaks[0].point)
    );
    // In a scan, a mutant passes for a peak only because nothing beyond it was measured.
    let marked = if analysis.scan.is_some() {
        1
    } else {
        MOST_MARKED_PEAKS
    };
    if peaks.len() > marked && analysis.scan.is_none() {
        caption += &format!(
            " Of its {} peaks, the {marked} likeliest are marked.",
            peaks.len()
        );
    }
    peaks.truncate(marked);
    draw_peaks(&mut drawing, &axes, problem, &peaks);

    peaks.retain(|peak| peak.chance > 0.0);
    peaks.truncate(PATH_STROKES.len());
    let ends: Vec<Point> = peaks.iter().map(|peak| peak.point.clone()).collect();
    let mut paths = match &analysis.start {
        Some(start) => likeliest_paths(table, &Rule::RandomAscent, start, &ends)?,
        None => Vec::new(),
    };
    paths.retain(|(path, _)| path.len() > 1);
    let mut y = KEY;
    let mut labelled = Vec::new();
    let mut labels = Vec::new();
    for ((path, _), (colour, dashes)) in paths.iter().zip(PATH_STROKES) {
        let stroke = Stroke {
            dashes,
            heads: [false, true],
            ..Stroke::solid(colour, 2.2)
        };
        for step in path.windows(2) {
            drawing.line(axes.place(&step[0]), axes.place(&step[1]), 0.0, 2.0, stroke);
            if !labelled.contains(&&step[1]) {
                labelled.push(&step[1]);
                labels.push((
                    axes.place(&step[1]),
                    clip(&problem.show_step(&step[0], &step[1]), 20),
                ));
            }
        }
        y += 24.0;
        let end = &path[path.len() - 1];
        let chance = peaks
            .iter()
            .find(|peak| peak.point == *end)
            .map_or(0.0, |peak| peak.chance);
        drawing.line((LEFT, y), (LEFT + 44.0, y), 0.0, 0.0, stroke);
        let key = format!(
            "the likeliest path to {} ({}), where {} of walks end",
            clip(&problem.show_point(end), 30),
            count(path.len() - 1, "step"),
            percent(chance)
        );
        drawing.text((LEFT + 54.0, y), 14.0, "start", &key);
    }
    plot::label(&mut drawing, &labels);
    if !labels.is_empty() {
        caption += " A label is the change that leads to its genotype.";
    }
    Ok((drawing.finish(WIDTH, y + 20.0), caption))
}

fn draw_genotypes(drawing: &mut Drawing, axes: &Axes, rows: &[(usize, f64)]) {
    if rows.len() > MOST_DOTS {
        let most = draw_bins(drawing, axes, rows);
        return drawing.shade_key(
            (LEFT, KEY),
            0.75,
            ["genotypes in a bin", "1", &most.to_string()],
        );
    }
    for (genotype, _) in axes.table.measurements() {
        drawing.dot(
            axes.place(&genotype),
            if rows.len() > 200 { 2.0 } else { 3.5 },
            GREY,
        );
    }
    drawing.dot((LEFT + 6.0, KEY), 3.5, GREY);
    drawing.text((LEFT + 18.0, KEY), 14.0, "start", "a genotype");
}

fn draw_peaks(drawing: &mut Drawing, axes: &Axes, problem: &Problem, peaks: &[&PeakChance]) {
    drawing.triangle((560.0, KEY), 6.0, INK, "");
    drawing.text((574.0, KEY), 14.0, "start", "a peak");
    drawing.triangle((670.0, KEY), 9.0, VERMILION, "");
    drawing.text((686.0, KEY), 14.0, "start", "the fittest");
    for peak in peaks.iter().rev() {
        let (size, fill) = if peak.value == peaks[0].value {
            (9.0, VERMILION)
        } else {
            (if peaks.len() > 30 { 4.0 } else { 6.0 }, INK)
        };
        let tooltip = format!("{}: {}", problem.show_point(&peak.point), peak.value);
        drawing.triangle(axes.place(&peak.point), size, fill, &tooltip);
    }
}

/// Shades each bin by the logarithm of its count, and returns the greatest count.
fn draw_bins(drawing: &mut Drawing, axes: &Axes, rows: &[(usize, f64)]) -> u32 {
    let height = (BOTTOM - TOP) / BINS as f64;
    let mut counts = std::collections::BTreeMap::new();
    for &(distance, value) in rows {
        *counts
            .entry((distance, ((axes.frame.y(value) - TOP) / height) as usize))
            .or_insert(0u32) += 1;
    }
    let most = counts.values().copied().max().unwrap_or(1);
    let width = (0.8 * axes.column()).min(120.0);
    for ((distance, bin), count) in counts {
        let share = 0.08 + 0.67 * f64::from(count).ln() / f64::from(most.max(2)).ln();
        let corner = (
            axes.frame.x(distance as f64) - width / 2.0,
            TOP + height * bin as f64,
        );
        drawing.tile(corner, (width, height), shade(share), "");
    }
    most
}

pub fn peaks_by_chance(problem: &Problem, walks: &Chances, has_start: bool) -> String {
    /// Where the bars start, and the length of the longest.
    const BARS: [f64; 2] = [400.0, 400.0];
    let peaks = ranked(walks);
    let (shown, rest) = peaks.split_at(peaks.len().min(MOST_BARS));
    let label = |peak: &PeakChance| {
        format!(
            "{}{} ({})",
            if peak.value == peaks[0].value {
                "★ "
            } else {
                ""
            },
            clip(&problem.show_point(&peak.point), 26),
            tick(plotted(&peak.value))
        )
    };
    let mut rows: Vec<(String, [f64; 2])> = shown
        .iter()
        .map(|peak| (label(peak), [peak.chance, peak.basin]))
        .collect();
    rows.extend((!rest.is_empty()).then(|| {
        (
            count(rest.len(), "other peak"),
            [
                rest.iter().map(|peak| peak.chance).sum(),
                rest.iter().map(|peak| peak.basin).sum(),
            ],
        )
    }));
    let most = rows
        .iter()
        .flat_map(|row| row.1)
        .fold(f64::MIN_POSITIVE, f64::max);
    let series: &[(usize, &'static str, &str)] = &[
        (0, BLUE, "from the start"),
        (1, ORANGE, "from a random genotype"),
    ][usize::from(!has_start)..];
    let mut drawing = Drawing::default();
    let mut y = 50.0;
    drawing.text(
        (BARS[0] - 10.0, 18.0),
        14.0,
        "end",
        "peak (fitness); ★ is the fittest",
    );
    for (place, (_, colour, name)) in series.iter().enumerate() {
        drawing.tile(
            (BARS[0] + 170.0 * place as f64, 12.0),
            (22.0, 12.0),
            *colour,
            "",
        );
        drawing.text(
            (BARS[0] + 170.0 * place as f64 + 28.0, 18.0),
            14.0,
            "start",
            name,
        );
    }
    for (label, shares) in &rows {
        drawing.text(
            (BARS[0] - 10.0, y + 7.5 * (series.len() - 1) as f64),
            14.0,
            "end",
            label,
        );
        for &(kind, colour, _) in series {
            let length = BARS[1] * shares[kind] / most;
            drawing.tile((BARS[0], y - 6.0), (length, 12.0), colour, "");
            drawing.text(
                (BARS[0] + length + 6.0, y),
                12.0,
                "start",
                &percent(shares[kind].min(1.0)),
            );
            y += 15.0;
        }
        y += 9.0;
    }
    drawing.finish(WIDTH, y)
}
