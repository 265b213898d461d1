//! The objective of a pseudo-Boolean problem.

use std::collections::HashMap;
use std::io::Write;

use super::context::Context;
use super::text::{Comments, Lines, Span};
use super::{Format, Output, ReadError, WriteError, adapt};
use crate::builder::Builder;
use crate::error::excerpt;
use crate::instance::Instance;
use crate::names::Names;
use crate::term::Literal;
use crate::units::Sense;
use crate::value::Value;

const COMMENTS: Comments = &['*'];

pub(super) fn read(lines: &mut Lines, context: &mut Context) -> Result<Instance, ReadError> {
    let declared = declared_variables(lines.head(), context)?;
    let mut objective = Objective::default();
    let sense = read_sense(lines, &mut objective, context)?;
    while !objective.is_closed {
        let Some(word) = lines.next_word(COMMENTS)? else {
            return Err(lines.error("the file ends before the objective's closing `;`"));
        };
        objective.take(word, context)?;
    }
    if let Some(word) = lines.next_word(COMMENTS)? {
        return Err(refuse_constraint(word));
    }
    objective
        .build(sense, declared, context)
        .map_err(|error| error.or_at(1))
}

fn refuse_constraint(word: Span) -> ReadError {
    let start = excerpt(word.text);
    word.error(format!(
        "the line from {start:?} is a constraint; only an objective (`min:` or `max:`) can be read"
    ))
}

/// The count in the customary `* #variable= n` comment, which keeps unused variables.
fn declared_variables(head: &str, context: &Context) -> Result<usize, ReadError> {
    let mut comments = (1..)
        .zip(head.lines())
        .filter(|(_, text)| text.trim_start().starts_with('*'));
    let count = comments.find_map(|(line, text)| {
        let at = text.to_ascii_lowercase().find("#variable=")?;
        Span::new(&text[at + "#variable=".len()..], line)
            .words()
            .next()
    });
    count.map_or(Ok(0), |count| context.variable_count(count))
}

fn read_sense(
    lines: &mut Lines,
    objective: &mut Objective,
    context: &mut Context,
) -> Result<Sense, ReadError> {
    let mut sense = None;
    while let Some(word) = lines.next_word(COMMENTS)? {
        let (keyword, rest) = word
            .text
            .split_once(':')
            .map_or((word.text, None), |(a, b)| (a, Some(b)));
        let found = match (sense, keyword.to_ascii_lowercase().as_str()) {
            (None, "min") => Sense::Minimize,
            (None, "max") => Sense::Maximize,
            (Some(sense), "") => sense,
            _ => return Err(refuse_constraint(word)),
        };
        if let Some(rest) = rest {
            objective.take(word.with(rest), context)?;
            return Ok(found);
        }
        sense = Some(found);
    }
    Err(lines.error("the file ends before its objective (`min:` or `max:`)"))
}

/// Literals hold each name's order of appearance until every name is known.
#[derive(Default)]
struct Objective {
    indexes: HashMap<Box<str>, usize>,
    literals: Vec<Literal>,
    /// Each term's weight, and where its literals start.
    terms: Vec<(Value, usize)>,
    /// A sign that stood apart from its weight, and whether it was a minus.
    sign: Option<bool>,
    is_closed: bool,
}

impl Objective {
    fn take(&mut self, word: Span, context: &mut Context) -> Result<(), ReadError> {
        let text = word.text.strip_suffix(';').unwrap_or(word.text);
        self.is_closed = text.len() < word.text.len();
        let name = text.strip_prefix('~').unwrap_or(text);
        match text {
            "" if self.sign.is_none() => {}
            "+" | "-" | "\u{2212}" if self.sign.is_none() && !self.is_closed => {
                self.sign = Some(text != "+")
            }
            _ if text.contains(['=', '<', '>']) => return Err(refuse_constraint(word)),
            _ if !name.starts_with(|c: char| c.is_alphabetic() || c == '_') => {
                let weight = context.weight(word.with(text))?;
                let weight = if self.sign.take() == Some(true) {
                    -&weight
                } else {
                    weight
                };
                self.terms.push((weight, self.literals.len()));
            }
            _ if self.terms.is_empty() || self.sign.is_some() => {
                return Err(word.expected("a weight"));
            }
            _ if name.contains(['+', '-', '*', ';', '~']) => {
                return Err(word.expected("a variable's name"));
            }
            _ => {
                let index = match self.indexes.get(name) {
                    Some(&index) => index,
                    None => {
                        let index =
                            word.locate(context.check_variables(self.indexes.len() + 1))? - 1;
                        *self.indexes.entry(name.into()).or_insert(index)
                    }
                };
                self.literals
                    .push(Literal::new(index, name.len() == text.len()));
            }
        }
        Ok(())
    }

    fn build(
        self,
        sense: Sense,
        declared: usize,
        context: &Context,
    ) -> Result<Instance, ReadError> {
        let mut names: Vec<(&str, usize)> = self
            .indexes
            .iter()
            .map(|(name, &index)| (&**name, index))
            .collect();
        names.sort_unstable_by_key(|&(_, index)| index);
        let number = |name: &str| {
            name.strip_prefix(['x', 'X'])?
                .parse::<usize>()
                .ok()?
                .checked_sub(1)
        };
        let (mut builder, indexes) = match names
            .iter()
            .map(|(name, _)| number(name))
            .collect::<Option<Vec<_>>>()
        {
            Some(indexes) => {
                let count = indexes
                    .iter()
                    .map(|index| index + 1)
                    .fold(declared, usize::max);
                (Builder::new(context.check_variables(count)?), indexes)
            }
            None => (
                Builder::with_names(Names::distinct(names.iter().map(|name| name.0))),
                (0..names.len()).collect(),
            ),
        };
        let mut literals = self.literals;
        literals.iter_mut().for_each(|literal| {
            *literal = Literal::new(indexes[literal.variable()], literal.bit())
        });
        let mut end = literals.len();
        for (weight, start) in self.terms.into_iter().rev() {
            builder.add_product(weight, &literals[start..end])?;
            end = start;
        }
        builder.sense(sense);
        Ok(builder.build()?)
    }
}

pub(super) fn write(
    instance: &Instance,
    output: &mut Output,
    notes: &mut Vec<String>,
) -> Result<(), WriteError> {
    let terms = adapt::integer_products(instance, Format::Opb, notes)?;
    adapt::note_lost_names(instance, 1, notes);
    write!(
        output,
        "* #variable= {} #constraint= 0",
        instance.variable_count()
    )?;
    let sizes = || {
        terms
            .iter()
            .map(|term| term.literals.len())
            .filter(|&size| size > 1)
    };
    if sizes().count() > 0 {
        write!(
            output,
            " #product= {} sizeproduct= {}",
            sizes().count(),
            sizes().sum::<usize>()
        )?;
    }
    write!(output, "\nmin:")?;
    for term in &terms {
        let weight = &term.weight;
        write!(output, " {weight:+}")?;
        if term.literals.is_empty() && instance.variable_count() > 0 {
            // The grammar has no constants, but x + ~x is 1.
            write!(output, " x1 {weight:+} ~x1")?;
        }
        for literal in &term.literals {
            write!(
                output,
                " {}x{}",
                if literal.bit() { "" } else { "~" },
                literal.variable() + 1
            )?;
        }
    }
    Ok(writeln!(output, " ;")?)
}
