//! qbsolv's `.qubo`.

use std::io::Write;

use super::edge_list;
use crate::formats::context::Context;
use crate::formats::text::{Comments, Lines};
use crate::formats::{Format, Output, ReadError, WriteError, adapt};
use crate::instance::Instance;
use crate::instance::builder::Builder;
use crate::instance::names::Names;
use crate::number::units::Sense;

const COMMENTS: Comments = &['c', 'C', '#'];
const HEADER: &str = "the header `p qubo 0 maxNodes nNodes nCouplers`";

pub fn read(lines: &mut Lines, context: &mut Context) -> Result<Instance, ReadError> {
    let Some(header) = lines.next_line(COMMENTS)? else {
        return Err(lines.error(format!("the file ends before {HEADER}")));
    };
    let [p, qubo, topology, variables, nodes, couplers] = header.exactly(HEADER)?;
    if !(p.is("p") && qubo.is("qubo") && (topology.is("0") || topology.is("unconstrained"))) {
        return Err(header.expected(HEADER));
    }
    let mut builder = Builder::with_names(Names::Numbered {
        first: 0,
        count: context.variable_count(variables)?,
    });
    let entries = context.term_count(nodes)? + context.term_count(couplers)?;
    header.locate(context.check_terms(entries))?;
    edge_list::read_entries(lines, COMMENTS, 0, entries, &mut builder, context)?;
    edge_list::expect_end(lines, COMMENTS, format!("{entries} entries"))?;
    edge_list::note_repeats(&mut builder, context);
    builder.sense(Sense::Minimize);
    Ok(builder.build()?)
}

pub fn write(
    instance: &Instance,
    output: &mut Output,
    notes: &mut Vec<String>,
) -> Result<(), WriteError> {
    let qubo = adapt::Qubo::of(instance, Format::Qbsolv, notes)?;
    qubo.note_lost_constant(notes);
    adapt::note_lost_names(instance, 0, notes);
    let nodes = || {
        qubo.unaries
            .iter()
            .enumerate()
            .filter(|(_, weight)| !weight.is_zero())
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
