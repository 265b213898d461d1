//! Blocks, in words and in JSON.

use std::collections::BTreeMap;
use std::fmt;

use serde::Serialize;
use vcsp_core::Face;
use vcsp_recognize::{Block, Blocks};
use vcsp_search::Guarantee;

use super::streamed::List;
use crate::Problem;
use crate::compare::guarantor::{Guarantees, by_name};
use crate::text::{MOST_ROWS, count, remainder, some_of, table};

pub fn headline(size: usize, has_one_peak: Option<bool>) -> String {
    let blocks = format!("blocks of at most {}", count(size, "variable"));
    match has_one_peak {
        Some(true) => format!(
            "Local search is sure to find the best assignment, and {blocks} bound the steps of many rules."
        ),
        Some(false) => format!(
            "There are several peaks, so local search may stop short of the best assignment, but {blocks} bound its steps."
        ),
        None => format!(
            "It is undecided whether local search is sure to find the best assignment, but {blocks} bound its steps."
        ),
    }
}

/// A block's variables, with the bits of those that are fixed.
pub fn members(problem: &Problem, blocks: &Blocks, block: Block) -> Vec<String> {
    let member = |variable| match blocks.fixed().get(variable) {
        Some(bit) => format!(
            "{}={}",
            problem.variable(variable),
            problem.allele(variable, bit)
        ),
        None => problem.variable(variable),
    };
    block.variables().map(member).collect()
}

pub fn write(f: &mut fmt::Formatter, problem: &Problem, blocks: &Blocks) -> fmt::Result {
    let (size, fixed) = (
        blocks.size().unwrap_or(0),
        blocks.fixed().len() - blocks.fixed().free().count(),
    );
    let caveat = if blocks.is_size_least() {
        ""
    } else {
        " or less"
    };
    writeln!(
        f,
        "\nBlocks (size {size}{caveat}; {} fixed):",
        count(fixed, "variable")
    )?;
    let row = |(number, layer): (usize, _)| {
        vec![
            number.to_string(),
            some_of(layer, (12 / size.max(1)).max(1), |block| {
                format!("[{}]", members(problem, blocks, block).join(" "))
            }),
        ]
    };
    table(
        f,
        &(1..)
            .zip(blocks.layers())
            .take(MOST_ROWS)
            .map(row)
            .collect::<Vec<_>>(),
        &[0],
    )?;
    remainder(f, blocks.layers().len(), MOST_ROWS)?;
    blocks.peak().map_or(Ok(()), |peak| {
        writeln!(f, "\nPeak: {}", problem.show_valued(&peak.into()))
    })
}

#[derive(Serialize)]
struct Document<'a, L> {
    size: usize,
    size_is_least: bool,
    layers: L,
    fixed: &'a Face,
    one_peak: Option<bool>,
    peak: Option<serde_json::Value>,
    guarantees: BTreeMap<&'static str, Guarantee>,
}

/// `None` unless every variable is in a block.
pub fn document<'a>(
    problem: &'a Problem,
    blocks: &'a Blocks,
    guarantees: &Guarantees,
) -> Option<impl Serialize + 'a> {
    let names = move |block: Block<'a>| {
        List(move || {
            block
                .variables()
                .map(move |variable| problem.instance().name(variable))
        })
    };
    Some(Document {
        size: blocks.size()?,
        size_is_least: blocks.is_size_least(),
        layers: List(move || {
            blocks
                .layers()
                .map(move |layer| List(move || layer.clone().map(names)))
        }),
        fixed: blocks.fixed(),
        one_peak: blocks.has_one_peak(),
        peak: blocks.peak().map(|peak| problem.to_json(&peak.into())),
        guarantees: by_name(guarantees),
    })
}
