//! Rows of `i j w` whose number a header gives, and two formats that are little more: `orlib` and `qpbo`.

use super::entries::Entries;
use super::formula::Formula;
use crate::formats::context::Context;
use crate::formats::text::{Comments, Lines, Span};
use crate::formats::{ProblemKind, ReadError};
use crate::instance::Instance;
use crate::number::units::Sense;

const COMMENTS: Comments = &['#', '%'];

pub fn read_orlib(lines: &mut Lines, context: &mut Context) -> Result<Instance, ReadError> {
    let line = lines.expect_line(COMMENTS, "its count of instances")?;
    let [count] = line.exactly("the number of instances")?;
    let count = count.count()?;
    let wanted = context.options.instance.unwrap_or(1);
    if !(1..=count).contains(&wanted) {
        return Err(line.error(format!(
            "there is no instance {wanted}: the file holds {count}, numbered from 1"
        )));
    }
    let mut chosen = Entries::numbered(1, 0);
    for number in 1..=count {
        let header = lines.expect_line(COMMENTS, "an `n m` header")?;
        let fields: Vec<_> = header.fields().take(4).collect();
        let ([variables, rows] | [variables, rows, _]) = fields[..] else {
            return Err(header.expected("the header `n m`"));
        };
        let mut entries = Entries::numbered(1, context.variable_count(variables)?);
        let rows = context.term_count(rows)?;
        read_rows(lines, COMMENTS, 1, rows, &mut entries, context)?;
        if number == wanted {
            chosen = entries;
        }
    }
    lines.expect_end(COMMENTS, format_args!("{count} instances"))?;
    if count > 1 && context.options.instance.is_none() {
        context.assume(format!(
            "this is instance {wanted} of {count}; the option `instance` picks another"
        ));
    }
    let mut formula = Formula::one_triangle(ProblemKind::Qubo);
    formula.sense = Sense::Maximize;
    formula.build(chosen, context)
}

/// A minus before `n` means spins, and one before `m` means to maximise.
pub fn read_qpbo(lines: &mut Lines, context: &mut Context) -> Result<Instance, ReadError> {
    let header = lines.expect_line(COMMENTS, "its `n m` header")?;
    let [(variables, is_spin), (rows, is_maximised)] =
        header.exactly("the header `n m`")?.map(Span::without_minus);
    let mut entries = Entries::numbered(1, context.variable_count(variables)?);
    let rows = context.term_count(rows)?;
    read_rows(lines, COMMENTS, 1, rows, &mut entries, context)?;
    lines.expect_end(COMMENTS, format_args!("{rows} entries"))?;
    let kind = if is_spin {
        ProblemKind::Ising
    } else {
        ProblemKind::Qubo
    };
    let mut formula = Formula::one_triangle(kind).adding_up();
    formula.is_zero_up = true;
    if is_maximised {
        formula.sense = Sense::Maximize;
    }
    formula.build(entries, context)
}

/// Adds `count` rows of `i j w`. Variables are numbered from `first`.
pub fn read_rows(
    lines: &mut Lines,
    comments: Comments,
    first: usize,
    count: usize,
    entries: &mut Entries,
    context: &mut Context,
) -> Result<(), ReadError> {
    let variables = entries.names.len();
    for found in 0..count {
        let Some(line) = lines.next_line(comments)? else {
            return Err(lines.error(ends_early(found, count)));
        };
        let [i, j, weight] = line.exactly("`i j weight`")?;
        let (i, j) = (i.index(first, variables)?, j.index(first, variables)?);
        line.locate(entries.push(i, j, context.weight(weight)?))?;
    }
    Ok(())
}

pub fn ends_early(found: usize, promised: usize) -> String {
    format!("the file ends after {found} of the {promised} entries that its header says")
}
