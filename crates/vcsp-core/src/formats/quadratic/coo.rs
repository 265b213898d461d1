//! dimod's coordinate list.

use std::io::Write;

use crate::formats::context::Context;
use crate::formats::text::{Lines, Span};
use crate::formats::{Format, Output, ReadError, WriteError, adapt};
use crate::instance::Instance;
use crate::instance::builder::Builder;
use crate::number::units::Sense;
use crate::number::value::Value;

pub fn read(lines: &mut Lines, context: &mut Context) -> Result<Instance, ReadError> {
    let mut builder = Builder::new(0);
    let mut is_spin = None;
    while let Some(line) = lines.next_line(&[])? {
        if line.text.starts_with('#') {
            if let Some(spin) = vartype(line)?
                && is_spin.replace(spin) == Some(!spin)
            {
                return Err(line.error("this vartype contradicts an earlier one"));
            }
            continue;
        }
        let [i, j, bias] = line.exactly("`i j bias`")?;
        let i = context.growing_index(i, 0, &mut builder)?;
        let j = context.growing_index(j, 0, &mut builder)?;
        line.locate(builder.add_pair(context.weight(bias)?, i, j))?;
    }
    if is_spin.is_none() {
        context
            .notes
            .push("with no `# vartype=` line, the variables were taken to be BINARY".to_owned());
    }
    finish(builder, is_spin == Some(true), context)
}

/// Whether a comment says that the variables are spins, if it says.
fn vartype(comment: Span) -> Result<Option<bool>, ReadError> {
    let squeezed = comment
        .text
        .split_whitespace()
        .collect::<String>()
        .to_lowercase();
    let Some((_, kind)) = squeezed
        .split_once("vartype=")
        .or_else(|| squeezed.split_once("vartype:"))
    else {
        return Ok(None);
    };
    match kind.trim_end_matches([',', ';']) {
        "binary" => Ok(Some(false)),
        "spin" => Ok(Some(true)),
        _ => Err(comment.expected("the vartype BINARY or SPIN")),
    }
}

/// Makes the instance of a dimod model whose biases were added as if its variables were bits.
pub fn finish(
    mut builder: Builder,
    is_spin: bool,
    context: &mut Context,
) -> Result<Instance, ReadError> {
    if is_spin {
        context
            .notes
            .push("spins became bits: +1 is 1, and -1 is 0; energies are unchanged".to_owned());
        // With s = 2x - 1, h s is 2h x - h, and J s t is J - 2J (x xor y).
        let mut constant = Value::ZERO;
        for ([i, j], bias) in std::mem::take(&mut builder.products) {
            let doubled = &bias + &bias;
            if i == j {
                constant = &constant - &bias;
                builder.products.push(([i, j], doubled));
            } else {
                constant = &constant + &bias;
                builder.parities.push(([i, j], -&doubled));
            }
        }
        builder.add(constant, &[])?;
    }
    builder.sense(Sense::Minimize);
    Ok(builder.build()?)
}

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
