//! toulbar2's cost functions in extension, on Boolean domains.

use std::fmt::Display;
use std::io::Write;

use super::cost_table::CostTable;
use super::hard::Costs;
use crate::error::excerpt;
use crate::formats::context::Context;
use crate::formats::text::{Comments, Lines, Span};
use crate::formats::{Format, Output, ReadError, WriteError, adapt};
use crate::instance::Instance;
use crate::instance::builder::Builder;
use crate::instance::names::Names;
use crate::instance::term::Literal;
use crate::number::value::Value;

const COMMENTS: Comments = &['#'];

/// toulbar2 keeps costs in 64 bits, and reserves some headroom.
const MAX_COST: i64 = 1 << 58;

struct Reader<'a, 'b, 'c> {
    lines: &'a mut Lines<'b>,
    context: &'a mut Context<'c>,
    shared: Vec<CostTable>,
    /// The latest function, whose memory the next one reuses.
    scope: Vec<Literal>,
    table: CostTable,
}

pub fn read(lines: &mut Lines, context: &mut Context) -> Result<Instance, ReadError> {
    let mut reader = Reader {
        lines,
        context,
        shared: Vec::new(),
        scope: Vec::new(),
        table: CostTable::default(),
    };
    reader.next("the problem's name", |_, _| Ok(()))?;
    let count = reader.next("the number of variables", |word, context| {
        context.variable_count(word)
    })?;
    reader.next("the largest domain size", |word, _| word.count())?;
    let functions = reader.next("the number of functions", |word, context| {
        context.term_count(word)
    })?;
    let top = reader.next("the upper bound", cost)?;
    let mut costs = Costs::new(Builder::with_names(Names::Numbered { first: 0, count }));
    for variable in 0..count {
        if reader.next("a domain size", |word, _| domain_size(word, variable))? == 1 {
            costs.forbid(&[Literal::new(variable, true)])?;
        }
    }
    for number in 1..=functions {
        reader.function(format_args!("function {number} of {functions}"), count)?;
        reader
            .table
            .add_to(&mut costs, &mut reader.scope, |cost| *cost >= top)
            .map_err(|error| reader.lines.error(error))?;
    }
    if let Some(word) = lines.next_word(COMMENTS)? {
        return Err(word.error(format!(
            "the header says {functions} functions, but the file goes on"
        )));
    }
    if costs.soft_total >= top {
        context.notes.push(format!(
            "toulbar2 calls a total of {top} or more infeasible; here it is only a poor value"
        ));
    }
    context.formula = Some("the sum of the cost tables".to_owned());
    costs.build(context)
}

fn cost(word: Span, context: &mut Context) -> Result<Value, ReadError> {
    let cost = context.weight(word)?;
    if cost.is_negative() {
        Err(word.expected("a cost that is not negative"))
    } else {
        Ok(cost)
    }
}

fn domain_size(word: Span, variable: usize) -> Result<usize, ReadError> {
    word.count()
        .ok()
        .filter(|size| (1..=2).contains(size))
        .ok_or_else(|| {
            let size = excerpt(word.text);
            word.error(format!(
                "variable {variable} has a domain of size {size}; only Boolean domains can be read"
            ))
        })
}

/// A count, and whether it had the minus that marks a shared table.
fn marked_count(word: Span, _: &mut Context) -> Result<(usize, bool), ReadError> {
    let (digits, is_marked) = word.without_minus();
    Ok((digits.count()?, is_marked))
}

impl Reader<'_, '_, '_> {
    fn next<T>(
        &mut self,
        what: impl Display,
        parse: impl FnOnce(Span, &mut Context) -> Result<T, ReadError>,
    ) -> Result<T, ReadError> {
        match self.lines.next_word(COMMENTS)? {
            Some(word) => parse(word, self.context),
            None => Err(self
                .lines
                .error(format!("the file ends where {what} should be"))),
        }
    }

    fn function(&mut self, what: impl Display + Copy, variables: usize) -> Result<(), ReadError> {
        let (arity, is_shared) = self.next(what, marked_count)?;
        self.scope.clear();
        for _ in 0..arity {
            let variable = self.next(what, |word, _| word.index(0, variables))?;
            self.scope.push(Literal::new(variable, true));
        }
        let default = self.next(what, |word, context| {
            (word.text != "-1").then(|| cost(word, context)).transpose()
        })?;
        let Some(default) = default else {
            let name = self.next(what, |word, _| Ok(excerpt(word.text)))?;
            return Err(self.lines.error(format!(
                "{what} is the global function {name:?}; only tables of costs can be read"
            )));
        };
        match self.next(what, marked_count)? {
            (number, true) => {
                let table = self
                    .shared
                    .get(number.wrapping_sub(1))
                    .filter(|table| table.arity == arity && table.default == default);
                let missing = || {
                    self.lines.error(format!(
                        "there is no shared table {number} with this arity and default"
                    ))
                };
                self.table = table.ok_or_else(missing)?.clone();
            }
            (count, false) => {
                (self.table.arity, self.table.default) = (arity, default);
                self.tuples(what, count)?;
            }
        }
        self.shared.extend(is_shared.then(|| self.table.clone()));
        Ok(())
    }

    fn tuples(&mut self, what: impl Display + Copy, count: usize) -> Result<(), ReadError> {
        let read_bit = |word: Span, _: &mut Context| match word.count() {
            Ok(value @ 0..=1) => Ok(value == 1),
            _ => Err(word.expected("the value 0 or 1")),
        };
        self.table.bits.clear();
        self.table.costs.clear();
        for _ in 0..count {
            let start = self.table.bits.len();
            for _ in 0..self.table.arity {
                let bit = self.next(what, read_bit)?;
                self.table.bits.push(bit);
            }
            let cost = self.next(what, cost)?;
            self.table.costs.push((cost, start));
        }
        if !self.table.drop_repeats() {
            return Err(self
                .lines
                .error(format!("{what} gives one tuple two costs")));
        }
        Ok(())
    }
}

pub fn write(
    instance: &Instance,
    output: &mut Output,
    notes: &mut Vec<String>,
) -> Result<(), WriteError> {
    let (constants, terms): (Vec<_>, Vec<_>) =
        adapt::integer_products(instance, Format::Wcsp, notes)?
            .into_iter()
            .partition(|term| term.literals.is_empty());
    adapt::note_lost_names(instance, 0, notes);
    // Costs cannot be negative, so a weight of -w is written as w everywhere else, less a constant.
    let mut constant = constants
        .first()
        .map_or(Value::ZERO, |term| term.weight.clone());
    let mut top = Value::from(1);
    for term in &terms {
        if term.weight.is_negative() {
            constant = &constant + &term.weight;
            top = &top - &term.weight;
        } else {
            top = &top + &term.weight;
        }
    }
    if constant.is_negative() {
        notes.push(format!(
            "wcsp costs cannot be negative, so the constant {} was added to every value",
            -&constant
        ));
        constant = Value::ZERO;
    }
    top = &top + &constant;
    if top > Value::from(MAX_COST) {
        return Err(WriteError::Unsupported(
            "the costs add up to more than the 2^58 that toulbar2 holds".to_owned(),
        ));
    }
    let count = instance.variable_count();
    writeln!(
        output,
        "instance {count} 2 {} {top}\n{}",
        terms.len() + 1,
        vec!["2"; count].join(" ")
    )?;
    for term in &terms {
        let (default, cost) = if term.weight.is_negative() {
            (-&term.weight, Value::ZERO)
        } else {
            (Value::ZERO, term.weight.clone())
        };
        write!(output, "{}", term.literals.len())?;
        term.literals
            .iter()
            .try_for_each(|literal| write!(output, " {}", literal.variable()))?;
        writeln!(output, " {default} 1")?;
        term.literals
            .iter()
            .try_for_each(|literal| write!(output, "{} ", u8::from(literal.bit())))?;
        writeln!(output, "{cost}")?;
    }
    Ok(writeln!(output, "0 {constant} 0")?)
}
