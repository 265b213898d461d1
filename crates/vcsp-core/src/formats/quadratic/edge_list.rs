//! The formats of `n m` and then `i j w`: `maxcut`, `biqmac` and `orlib`.

use crate::formats::context::Context;
use crate::formats::text::{Comments, Lines};
use crate::formats::{Format, ReadError};
use crate::instance::Instance;
use crate::instance::builder::Builder;
use crate::number::units::Sense;

const COMMENTS: Comments = &['#', '%'];

/// Reads a cut or a Biq Mac QUBO. Unless the format is `settled`, diagonal entries decide which.
pub fn read(
    lines: &mut Lines,
    settled: Option<Format>,
    context: &mut Context,
) -> Result<(Instance, Format), ReadError> {
    let (mut builder, entries) = read_block(lines, context)?;
    expect_end(lines, COMMENTS, format!("{entries} entries"))?;
    let diagonal = builder.products.iter().filter(|([i, j], _)| i == j).count();
    let format = settled.unwrap_or(if diagonal > 0 {
        Format::BiqMac
    } else {
        Format::MaxCut
    });
    context.notes.extend(match (settled, diagonal) {
        (None, 0) => Some("with no diagonal entry this was taken for a cut; if it is a QUBO, use the option `format=biqmac`".into()),
        (None, _) => Some("this has diagonal entries, which a cut has not, so it was taken for a QUBO".into()),
        (Some(Format::MaxCut), 1..) => Some(format!(
            "loops, which no cut crosses, were left out ({diagonal} in all); if this is a QUBO, use the option `format=biqmac`"
        )),
        _ => None,
    });
    note_repeats(&mut builder, context);
    if format == Format::BiqMac {
        return Ok((symmetric_qubo(builder, Sense::Minimize)?, format));
    }
    builder.parities = std::mem::take(&mut builder.products);
    builder.parities.retain(|([i, j], _)| i != j);
    Ok((builder.build()?, format))
}

pub fn read_orlib(lines: &mut Lines, context: &mut Context) -> Result<Instance, ReadError> {
    let Some(line) = lines.next_line(COMMENTS)? else {
        return Err(lines.error("the file ends before its count of instances"));
    };
    let [count] = line.exactly("the number of instances")?;
    let (count, wanted) = (count.count()?, context.options.instance.unwrap_or(1));
    if !(1..=count).contains(&wanted) {
        return Err(line.error(format!(
            "there is no instance {wanted}: the file holds {count}, numbered from 1"
        )));
    }
    let mut chosen = Builder::new(0);
    for number in 1..=count {
        let (builder, _) = read_block(lines, context)?;
        if number == wanted {
            chosen = builder;
        }
    }
    expect_end(lines, COMMENTS, format!("{count} instances"))?;
    if count > 1 {
        context.notes.push(format!(
            "this is instance {wanted} of {count}; the option `instance` picks another"
        ));
    }
    note_repeats(&mut chosen, context);
    symmetric_qubo(chosen, Sense::Maximize)
}

fn read_block(lines: &mut Lines, context: &mut Context) -> Result<(Builder, usize), ReadError> {
    let Some(header) = lines.next_line(COMMENTS)? else {
        return Err(lines.error("the file ends before an `n m` header"));
    };
    let fields: Vec<_> = header.fields().take(4).collect();
    let ([variables, entries] | [variables, entries, _]) = fields[..] else {
        return Err(header.expected("the header `n m`"));
    };
    let mut builder = Builder::new(context.variable_count(variables)?);
    let entries = context.term_count(entries)?;
    read_entries(lines, COMMENTS, 1, entries, &mut builder, context)?;
    Ok((builder, entries))
}

/// Adds `count` rows of `i j w` as products. Variables are numbered from `first`.
pub fn read_entries(
    lines: &mut Lines,
    comments: Comments,
    first: usize,
    count: usize,
    builder: &mut Builder,
    context: &mut Context,
) -> Result<(), ReadError> {
    let variables = builder.names.len();
    for found in 0..count {
        let Some(line) = lines.next_line(comments)? else {
            return Err(lines.error(format!(
                "the file ends after {found} of the {count} entries that its header says"
            )));
        };
        let [i, j, weight] = line.exactly("`i j weight`")?;
        let (i, j) = (i.index(first, variables)?, j.index(first, variables)?);
        line.locate(builder.add_pair(context.weight(weight)?, i, j))?;
    }
    Ok(())
}

pub fn expect_end(
    lines: &mut Lines,
    comments: Comments,
    promised: String,
) -> Result<(), ReadError> {
    match lines.next_line(comments)? {
        Some(line) => Err(line.error(format!("the header says {promised}, but the file goes on"))),
        None => Ok(()),
    }
}

/// These formats list a pair once, so a repeat may mean that both triangles were written out.
pub fn note_repeats(builder: &mut Builder, context: &mut Context) {
    builder
        .products
        .sort_unstable_by_key(|([i, j], _)| u64::from(*i) << 32 | u64::from(*j));
    let repeats = builder
        .products
        .windows(2)
        .filter(|pair| pair[0].0 == pair[1].0)
        .count();
    if repeats > 0 {
        context.notes.push(format!("entries that repeat a pair were added up ({repeats} in all), though this format lists a pair once"));
    }
}

/// One triangle of a symmetric matrix, so each entry off the diagonal counts twice.
fn symmetric_qubo(mut builder: Builder, sense: Sense) -> Result<Instance, ReadError> {
    for (_, weight) in builder.products.iter_mut().filter(|([i, j], _)| i != j) {
        *weight = &*weight + weight;
    }
    builder.sense(sense);
    Ok(builder.build()?)
}
