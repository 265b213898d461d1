//! A small landscape itself: every assignment, with an arrow for each improving flip.

use vcsp_core::internal::SharedSort;
use vcsp_core::{Assignment, Instance, Sense, Value};

use super::svg::{BLUE, Drawing, GREY, INK, PAPER, Point, Stroke, VERMILION, clip, shade};

pub const MOST_VARIABLES: usize = 6;
/// Dark text stays readable up to this shade.
const DARKEST: f64 = 0.5;
const WIDTH: f64 = 900.0;
const NODE: Point = (74.0, 36.0);

struct Node {
    bits: Assignment,
    /// `None` for a gap.
    value: Option<Value>,
    place: Point,
}

pub fn draw(instance: &Instance) -> String {
    let count = instance.variable_count();
    let (nodes, height) = lay_out(instance);
    let is_uphill = |from: &Node, to: &Node| {
        let (from, to) = (from.value.as_ref()?, to.value.as_ref()?);
        let gain = if instance.sense() == Sense::Maximize {
            to - from
        } else {
            from - to
        };
        Some(gain > *instance.tolerance())
    };
    let mut drawing = Drawing::default();
    for (cell, left) in nodes.iter().enumerate() {
        for right in (0..count)
            .filter(|i| cell >> i & 1 == 0)
            .map(|i| &nodes[cell | 1 << i])
        {
            let stroke = match is_uphill(right, left).zip(is_uphill(left, right)) {
                None => continue,
                Some((false, false)) => Stroke {
                    dashes: "3 3",
                    ..Stroke::solid(GREY, 1.2)
                },
                Some((back, on)) => Stroke {
                    heads: [back, on],
                    ..Stroke::solid(if on { BLUE } else { VERMILION }, 0.9)
                },
            };
            drawing.line(
                (left.place.0 + NODE.0 / 2.0, left.place.1),
                (right.place.0 - NODE.0 / 2.0, right.place.1),
                0.0,
                1.0,
                stroke,
            );
        }
    }
    let numbers = || {
        nodes
            .iter()
            .filter_map(|node| Some(node.value.as_ref()?.to_f64()))
    };
    let least = numbers().fold(f64::INFINITY, f64::min);
    let greatest = numbers().fold(f64::NEG_INFINITY, f64::max);
    let [worst, best] = if instance.sense() == Sense::Maximize {
        [least, greatest]
    } else {
        [greatest, least]
    };
    let fill = |value: &Value| shade(DARKEST * (value.to_f64() - worst) / (best - worst));
    for (cell, node) in nodes.iter().enumerate() {
        let is_peak = (0..count).all(|i| is_uphill(node, &nodes[cell ^ 1 << i]) != Some(true));
        let (stroke, star) = match node.value {
            None => (
                Stroke {
                    dashes: "3 3",
                    ..Stroke::solid(GREY, 1.0)
                },
                "",
            ),
            Some(_) if is_peak => (Stroke::solid(INK, 3.0), "★"),
            Some(_) => (Stroke::solid(GREY, 1.0), ""),
        };
        let name = instance.spell(&node.bits);
        let value = node
            .value
            .as_ref()
            .map_or_else(|| "missing".to_owned(), Value::to_string);
        let short_value = node.value.as_ref().filter(|_| value.len() > 9).map_or_else(
            || value.clone(),
            |value| super::charts::tick(value.to_f64()),
        );
        drawing.frame(
            node.place,
            NODE,
            6.0,
            stroke,
            Some((
                node.value.as_ref().map_or(PAPER.into(), fill),
                &format!("{name}: {value}"),
            )),
        );
        drawing.text(
            (node.place.0, node.place.1 - 7.0),
            13.0,
            "middle",
            &format!("{star}{}", clip(&name, 8)),
        );
        drawing.text(
            (node.place.0, node.place.1 + 8.0),
            11.0,
            "middle",
            &short_value,
        );
    }
    draw_key(&mut drawing, height + 16.0, [worst, best]);
    drawing.finish(WIDTH, height + 62.0)
}

fn draw_key(drawing: &mut Drawing, y: f64, ends: [f64; 2]) {
    let [worst, best] = ends.map(super::charts::tick);
    drawing.shade_key((20.0, y), DARKEST, ["value", &worst, &best]);
    drawing.text((520.0, y), 14.0, "start", "★ a peak");
    let arrow = |colour, heads| Stroke {
        heads,
        ..Stroke::solid(colour, 1.2)
    };
    let lines = [
        (arrow(BLUE, [false, true]), "a change to 1 improves"),
        (arrow(VERMILION, [true, false]), "a change to 0 improves"),
        (
            Stroke {
                dashes: "3 3",
                ..Stroke::solid(GREY, 1.2)
            },
            "a tie",
        ),
    ];
    for (left, (stroke, label)) in [20.0, 270.0, 520.0].into_iter().zip(lines) {
        drawing.line((left, y + 26.0), (left + 44.0, y + 26.0), 0.0, 0.0, stroke);
        drawing.text((left + 52.0, y + 26.0), 14.0, "start", label);
    }
}

/// The nodes by cell, in columns by their number of 1s with the best on top; and the height.
fn lay_out(instance: &Instance) -> (Vec<Node>, f64) {
    let count = instance.variable_count();
    let node = |cell: usize| {
        let bits: Assignment = (0..count).map(|i| cell >> i & 1 == 1).collect();
        Node {
            value: instance.value(&bits).ok(),
            bits,
            place: (0.0, 0.0),
        }
    };
    let mut nodes: Vec<Node> = (0..1 << count).map(node).collect();
    let column =
        |ones: usize| (0..1usize << count).filter(move |cell| cell.count_ones() as usize == ones);
    let height = 20.0 + column(count / 2).count() as f64 * if count > 4 { 48.0 } else { 66.0 };
    let gap = ((WIDTH - NODE.0 - 8.0) / count.max(1) as f64).min(220.0);
    for ones in 0..=count {
        let mut cells: Vec<usize> = column(ones).collect();
        cells.shared_sort_by_key(|&cell| {
            let rank = nodes[cell].value.as_ref().map(|value| {
                if instance.sense() == Sense::Maximize {
                    -value
                } else {
                    value.clone()
                }
            });
            (rank.is_none(), rank)
        });
        for (k, &cell) in cells.iter().enumerate() {
            nodes[cell].place = (
                WIDTH / 2.0 + gap * (ones as f64 - count as f64 / 2.0),
                height * (k as f64 + 0.5) / cells.len() as f64,
            );
        }
    }
    (nodes, height)
}
