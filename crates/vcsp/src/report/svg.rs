//! Nodes and arrows, which the chart library does not draw.

use super::page::escape;

pub const INK: &str = "#1A1A1A";
pub const PAPER: &str = "#FFFFFF";
pub const GREY: &str = "#8A8A8A";
pub const BLUE: &str = "#0072B2";
pub const VERMILION: &str = "#D55E00";
pub const ORANGE: &str = "#E69F00";

pub type Point = (f64, f64);

/// A line's look. Kinds differ by more than colour.
#[derive(Clone, Copy)]
pub struct Stroke {
    pub colour: &'static str,
    pub width: f64,
    pub dashes: &'static str,
    /// Whether there is an arrowhead at the start, and at the end.
    pub heads: [bool; 2],
}

#[derive(Default)]
pub struct Drawing(String);

impl Drawing {
    /// A line that bows sideways by `bend`, and stops `margin` short of each end.
    pub fn line(&mut self, from: Point, to: Point, bend: f64, margin: f64, stroke: Stroke) {
        let (across, _) = direction(from, to);
        let control = (
            (from.0 + to.0) / 2.0 - across.1 * bend,
            (from.1 + to.1) / 2.0 + across.0 * bend,
        );
        let mut ends = [from, to];
        for (end, has_head) in ends.iter_mut().zip(stroke.heads) {
            let (inward, _) = direction(*end, control);
            let along = |distance: f64, aside: f64| {
                (
                    end.0 + inward.0 * distance - inward.1 * aside,
                    end.1 + inward.1 * distance + inward.0 * aside,
                )
            };
            let size = 6.0 + 1.5 * stroke.width;
            if has_head {
                let corners = [
                    along(margin, 0.0),
                    along(margin + size, size / 2.4),
                    along(margin + size, -size / 2.4),
                ];
                let points: Vec<String> = corners
                    .iter()
                    .map(|(x, y)| format!("{x:.1},{y:.1}"))
                    .collect();
                self.0 += &format!(
                    "<polygon points=\"{}\" fill=\"{}\"/>\n",
                    points.join(" "),
                    stroke.colour
                );
            }
            *end = along(
                if has_head {
                    margin + size - 1.0
                } else {
                    margin
                },
                0.0,
            );
        }
        let (
            [(x1, y1), (x2, y2)],
            (cx, cy),
            Stroke {
                colour,
                width,
                dashes,
                ..
            },
        ) = (ends, control, stroke);
        self.0 += &format!(
            "<path d=\"M{x1:.1} {y1:.1}Q{cx:.1} {cy:.1} {x2:.1} {y2:.1}\" fill=\"none\" stroke=\"{colour}\" stroke-width=\"{width}\" stroke-dasharray=\"{dashes}\"/>\n"
        );
    }

    /// A rounded box around `centre`. With a tooltip it is opaque, and without one it only encloses.
    pub fn frame(
        &mut self,
        (x, y): Point,
        (width, height): Point,
        rounding: f64,
        stroke: Stroke,
        tooltip: Option<&str>,
    ) {
        let (left, top, fill) = (
            x - width / 2.0,
            y - height / 2.0,
            tooltip.map_or("none", |_| PAPER),
        );
        self.0 += &format!(
            "<rect x=\"{left:.1}\" y=\"{top:.1}\" width=\"{width:.1}\" height=\"{height:.1}\" rx=\"{rounding}\" fill=\"{fill}\" stroke=\"{}\" stroke-width=\"{}\" stroke-dasharray=\"{}\">{}</rect>\n",
            stroke.colour,
            stroke.width,
            stroke.dashes,
            tooltip
                .map(|text| format!("<title>{}</title>", escape(text)))
                .unwrap_or_default()
        );
    }

    /// Text that is centred vertically. `anchor` is `start` or `middle`.
    pub fn text(&mut self, (x, y): Point, size: f64, anchor: &str, text: &str) {
        let (baseline, text) = (y + 0.35 * size, escape(text));
        self.0 += &format!(
            "<text x=\"{x:.1}\" y=\"{baseline:.1}\" font-size=\"{size:.1}\" text-anchor=\"{anchor}\" fill=\"{INK}\" pointer-events=\"none\">{text}</text>\n"
        );
    }

    pub fn finish(self, width: f64, height: f64) -> String {
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width:.0}\" height=\"{height:.0}\" viewBox=\"0 0 {width:.0} {height:.0}\" font-family=\"sans-serif\">\n\
             <rect width=\"100%\" height=\"100%\" fill=\"{PAPER}\"/>\n{}</svg>",
            self.0
        )
    }
}

impl Stroke {
    pub const fn solid(colour: &'static str, width: f64) -> Self {
        Self {
            colour,
            width,
            dashes: "none",
            heads: [false; 2],
        }
    }
}

/// The unit vector from one point to another, and the distance.
pub fn direction(from: Point, to: Point) -> (Point, f64) {
    let (dx, dy) = (to.0 - from.0, to.1 - from.1);
    let length = (dx * dx + dy * dy).sqrt().max(1e-9);
    ((dx / length, dy / length), length)
}

/// At most `most` characters of a label.
pub fn clip(label: &str, most: usize) -> String {
    if label.chars().count() <= most {
        label.to_owned()
    } else {
        label.chars().take(most - 1).chain(['…']).collect()
    }
}
