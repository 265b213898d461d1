//! QPLIB's binary, unconstrained problems: `½ x'Qx + b'x + c`, where each listed entry of Q counts half.

use super::counted::read_rows;
use super::entries::Entries;
use super::formula::Formula;
use crate::error::excerpt;
use crate::formats::context::Context;
use crate::formats::text::{Comments, Lines, Span};
use crate::formats::{ProblemKind, ReadError};
use crate::instance::Instance;
use crate::instance::names::Names;
use crate::number::units::Sense;
use crate::number::value::Value;

const COMMENTS: Comments = &['#', '!', '%'];

pub fn read(lines: &mut Lines, context: &mut Context) -> Result<Instance, ReadError> {
    lines.expect_line(COMMENTS, "the problem's name")?;
    let code = first_word(lines, "the problem's type")?;
    let is_quadratic = match code.text.to_ascii_uppercase().as_bytes() {
        [objective, b'B', b'N' | b'B'] => *objective != b'L',
        [_, b'B', _] => return Err(code.error(format!("this QPLIB problem has constraints (its type is {}); only unconstrained ones can be read", excerpt(code.text)))),
        _ => return Err(code.error(format!("this QPLIB problem has variables that are not binary (its type is {})", excerpt(code.text)))),
    };
    let mut formula = Formula::of(ProblemKind::Qubo).adding_up();
    formula.sense = match first_word(lines, "the sense")? {
        word if word.is("minimize") => Sense::Minimize,
        word if word.is("maximize") => Sense::Maximize,
        word => return Err(word.expected("minimize or maximize")),
    };
    let count = context.variable_count(first_word(lines, "the number of variables")?)?;
    let mut entries = Entries::numbered(1, count);
    if is_quadratic {
        let rows = context.term_count(first_word(lines, "the number of quadratic terms")?)?;
        read_rows(lines, COMMENTS, 1, rows, &mut entries, context)?;
        let half = Value::from_units(&5, 1);
        for (_, weight) in &mut entries.items {
            *weight = &*weight * &half;
            entries.digits.admit(weight)?;
        }
    }
    let default = context
        .numbers
        .parse(first_word(lines, "the default linear weight")?)?;
    let listed = exceptions(lines, count, "the linear weights", |word| {
        context.numbers.parse(word)
    })?;
    formula.offset = context.numbers.parse(first_word(lines, "the constant")?)?;
    first_word(lines, "the value for infinity")?;
    for what in ["the starting point", "the starting duals"] {
        first_word(lines, what)?;
        exceptions(lines, count, what, |_| Ok(()))?;
    }
    let names = exceptions(lines, count, "the variables' names", |word| {
        Ok(word.text.to_owned())
    })?;
    for variable in 0..count {
        let weight = listed.get(&variable).unwrap_or(&default);
        if !weight.is_zero() {
            entries.push(variable, variable, weight.clone())?;
        }
    }
    if !names.is_empty() {
        let name = |variable| {
            names
                .get(&variable)
                .cloned()
                .unwrap_or_else(|| format!("x{}", variable + 1))
        };
        entries.names = Names::checked((0..count).map(name))?;
    }
    let instance = formula.build(entries, context)?;
    context.formula =
        Some("x'Qx/2 + b'x + c over bits, where each listed entry of Q counts half".to_owned());
    Ok(instance)
}

/// The rest of each such line is a comment.
fn first_word<'a>(lines: &'a mut Lines, what: &str) -> Result<Span<'a>, ReadError> {
    let line = lines.expect_line(COMMENTS, what)?;
    line.words().next().ok_or_else(|| line.expected(what))
}

/// A count, and then that many rows of a variable and what it has in place of the default.
fn exceptions<T>(
    lines: &mut Lines,
    variables: usize,
    what: &str,
    mut parse: impl FnMut(Span) -> Result<T, ReadError>,
) -> Result<std::collections::HashMap<usize, T>, ReadError> {
    let count = first_word(lines, what)?.count()?;
    let mut read_row = |_| {
        let line = lines.expect_line(COMMENTS, what)?;
        let mut words = line.words();
        match (words.next(), words.next()) {
            (Some(variable), Some(word)) => Ok((variable.index(1, variables)?, parse(word)?)),
            _ => Err(line.expected(format!("a variable and its entry in {what}"))),
        }
    };
    (0..count).map(&mut read_row).collect()
}
