//! toulbar2's cost functions in extension, on Boolean domains.

use std::collections::BTreeMap;
use std::io::Write;

use super::context::Context;
use super::hard::Costs;
use super::text::{Comments, Lines, Span};
use super::{Format, Output, ReadError, WriteError, adapt};
use crate::builder::Builder;
use crate::error::excerpt;
use crate::instance::Instance;
use crate::names::Names;
use crate::term::Literal;
use crate::value::Value;

const COMMENTS: Comments = &['#'];

/// toulbar2 keeps costs in 64 bits, and reserves some headroom.
const MAX_COST: i64 = 1 << 58;

#[derive(Clone)]
struct CostTable {
    arity: usize,
    default: Value,
    tuples: BTreeMap<Vec<bool>, Value>,
}

struct Reader<'a, 'b, 'c> {
    lines: &'a mut Lines<'b>,
    context: &'a mut Context<'c>,
    shared: Vec<CostTable>,
}

pub(super) fn read(lines: &mut Lines, context: &mut Context) -> Result<Instance, ReadError> {
    let mut reader = Reader {
        lines,
        context,
        shared: Vec::new(),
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
            costs.broken.add(1, &[variable])?;
            costs.hard_count += 1;
        }
    }
    for number in 1..=functions {
        let (scope, table) =
            reader.function(&format!("function {number} of {functions}"), count)?;
        add_function(&mut costs, &scope, &table, &top)
            .map_err(|error| reader.lines.error(error))?;
    }
    if let Some(word) = lines.next_word(COMMENTS)? {
        return Err(word.error(format!(
            "the header says {functions} functions, but the file goes on"
        )));
    }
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
    let digits = word.text.strip_prefix(['-', '\u{2212}']);
    Ok((
        word.with(digits.unwrap_or(word.text)).count()?,
        digits.is_some(),
    ))
}

impl Reader<'_, '_, '_> {
    fn next<T>(
        &mut self,
        what: &str,
        parse: impl FnOnce(Span, &mut Context) -> Result<T, ReadError>,
    ) -> Result<T, ReadError> {
        match self.lines.next_word(COMMENTS)? {
            Some(word) => parse(word, self.context),
            None => Err(self
                .lines
                .error(format!("the file ends where {what} should be"))),
        }
    }

    fn function(
        &mut self,
        what: &str,
        variables: usize,
    ) -> Result<(Vec<usize>, CostTable), ReadError> {
        let (arity, is_shared) = self.next(what, marked_count)?;
        let scope = (0..arity).map(|_| self.next(what, |word, _| word.index(0, variables)));
        let scope = scope.collect::<Result<Vec<_>, _>>()?;
        let default = self.next(what, |word, context| {
            (word.text != "-1").then(|| cost(word, context)).transpose()
        })?;
        let Some(default) = default else {
            let name = self.next(what, |word, _| Ok(excerpt(word.text)))?;
            return Err(self.lines.error(format!(
                "{what} is the global function {name:?}; only tables of costs can be read"
            )));
        };
        let table = match self.next(what, marked_count)? {
            (number, true) => {
                let table = self.shared.get(number.wrapping_sub(1));
                let table = table
                    .filter(|table| table.arity == arity && table.default == default)
                    .cloned();
                table.ok_or_else(|| {
                    self.lines.error(format!(
                        "there is no shared table {number} with this arity and default"
                    ))
                })?
            }
            (count, false) => CostTable {
                arity,
                default,
                tuples: self.tuples(what, arity, count)?,
            },
        };
        if is_shared {
            self.shared.push(table.clone());
        }
        Ok((scope, table))
    }

    fn tuples(
        &mut self,
        what: &str,
        arity: usize,
        count: usize,
    ) -> Result<BTreeMap<Vec<bool>, Value>, ReadError> {
        let bit = |word: Span, _: &mut Context| match word.count() {
            Ok(value @ 0..=1) => Ok(value == 1),
            _ => Err(word.expected("the value 0 or 1")),
        };
        let mut tuples = BTreeMap::new();
        for _ in 0..count {
            let tuple = (0..arity)
                .map(|_| self.next(what, bit))
                .collect::<Result<Vec<_>, _>>()?;
            let cost = self.next(what, cost)?;
            if *tuples.entry(tuple).or_insert(cost.clone()) != cost {
                return Err(self
                    .lines
                    .error(format!("{what} gives one tuple two costs")));
            }
        }
        Ok(tuples)
    }
}

/// The default everywhere, and at each listed tuple its difference from the default.
fn add_function(
    costs: &mut Costs,
    scope: &[usize],
    table: &CostTable,
    top: &Value,
) -> Result<(), crate::Error> {
    let split = |cost: &Value| {
        if cost >= top {
            (Value::ZERO, 1)
        } else {
            (cost.clone(), 0)
        }
    };
    let (default_soft, default_hard) = split(&table.default);
    costs.soft.add(default_soft.clone(), &[])?;
    costs.broken.add(default_hard, &[])?;
    costs.soft_total = &costs.soft_total + &default_soft;
    let mut is_hard = default_hard == 1;
    for (tuple, cost) in &table.tuples {
        let literals: Vec<Literal> = scope
            .iter()
            .zip(tuple)
            .map(|(&i, &bit)| Literal::new(i, bit))
            .collect();
        let (soft, hard) = split(cost);
        if soft != default_soft {
            costs.soft.add_product(&soft - &default_soft, &literals)?;
        }
        if hard != default_hard {
            costs.broken.add_product(hard - default_hard, &literals)?;
        }
        costs.soft_total = &costs.soft_total + &soft;
        is_hard |= hard == 1;
    }
    costs.hard_count += usize::from(is_hard);
    Ok(())
}

pub(super) fn write(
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
