//! qbsolv's `.qubo`.

use std::io::Write;

use super::counted::read_rows;
use super::entries::Entries;
use super::formula::Formula;
use crate::formats::context::Context;
use crate::formats::text::{Comments, Lines, looks_numeric};
use crate::formats::{Format, Output, ProblemKind, ReadError, WriteError, adapt};
use crate::instance::Instance;

const COMMENTS: Comments = &['c', 'C', '#'];
const HEADER: &str = "the header `p qubo 0 maxNodes nNodes nCouplers`";

pub fn read(lines: &mut Lines, context: &mut Context) -> Result<Instance, ReadError> {
    let mut formula = Formula::of(context.options.problem.unwrap_or(ProblemKind::Qubo));
    let header = loop {
        let line = lines.expect_line(&[], HEADER)?;
        if !line.text.starts_with(COMMENTS) {
            break line;
        }
        // bqpjson's export keeps these two in comments.
        for (key, field) in [
            ("scale", &mut formula.scale),
            ("offset", &mut formula.offset),
        ] {
            if let Some(number) = line
                .after_key(key)
                .filter(|number| looks_numeric(number.text))
            {
                *field = context.numbers.parse(number)?;
            }
        }
    };
    let [p, qubo, topology, variables, nodes, couplers] = header.exactly(HEADER)?;
    if !(p.is("p") && qubo.is("qubo") && (topology.is("0") || topology.is("unconstrained"))) {
        return Err(header.expected(HEADER));
    }
    let mut entries = Entries::numbered(0, context.variable_count(variables)?);
    let rows = context.term_count(nodes)? + context.term_count(couplers)?;
    header.locate(context.check_terms(rows))?;
    read_rows(lines, COMMENTS, 0, rows, &mut entries, context)?;
    lines.expect_end(COMMENTS, format_args!("{rows} entries"))?;
    formula.build(entries, context)
}

pub fn write(
    instance: &Instance,
    output: &mut Output,
    notes: &mut Vec<String>,
) -> Result<(), WriteError> {
    let qubo = adapt::Qubo::of(instance, Format::Qbsolv, notes)?;
    qubo.note_lost_constant(notes);
    adapt::note_lost_names(instance, 0, notes);
    // The specification wants a line for each node that a coupler uses, even if its weight is 0.
    let mut is_declared: Vec<bool> = qubo
        .unaries
        .iter()
        .map(|weight| !weight.is_zero())
        .collect();
    for &(i, j, _) in &qubo.pairs {
        is_declared[i] = true;
        is_declared[j] = true;
    }
    let nodes = || {
        qubo.unaries
            .iter()
            .enumerate()
            .filter(|&(i, _)| is_declared[i])
    };
    writeln!(
        output,
        "p qubo 0 {} {} {}",
        qubo.unaries.len(),
        nodes().count(),
        qubo.pairs.len()
    )?;
    for (i, weight) in nodes() {
        writeln!(output, "{i} {i} {weight}")?;
    }
    Ok(qubo.write_pairs(output)?)
}
