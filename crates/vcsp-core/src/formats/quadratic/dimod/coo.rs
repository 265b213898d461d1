//! Writing dimod's coordinate list. It is read as any other list of pairs is.

use std::io::Write;

use crate::formats::{Format, Output, WriteError, adapt};
use crate::instance::Instance;

pub fn write(
    instance: &Instance,
    output: &mut Output,
    notes: &mut Vec<String>,
) -> Result<(), WriteError> {
    let qubo = adapt::Qubo::of(instance, Format::Coo, notes)?;
    qubo.note_lost_constant(notes);
    adapt::note_lost_names(instance, 0, notes);
    writeln!(output, "# vartype=BINARY")?;
    // Zeros too, because a variable exists only by being mentioned.
    for (i, weight) in qubo.unaries.iter().enumerate() {
        writeln!(output, "{i} {i} {weight}")?;
    }
    Ok(qubo.write_pairs(output)?)
}
