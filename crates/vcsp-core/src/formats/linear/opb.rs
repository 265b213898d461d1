//! Pseudo-Boolean problems: an objective, linear constraints, or both.

use std::collections::HashMap;

use super::draft::{UNDER_CONSTRAINTS, refuse_quadratic};
use crate::Builder;
use crate::domains::program::Integers;
use crate::domains::{AnyInstance, ProgramBuilder};
use crate::formats::ReadError;
use crate::formats::context::Context;
use crate::formats::text::{Comments, Lines, Span};
use crate::instance::names::{Names, default_index};
use crate::instance::term::Literal;
use crate::number::units::Sense;
use crate::number::value::Value;
use crate::sort::SharedSort;

const COMMENTS: Comments = &['*'];
/// The grammar has no constant, so ours goes in a comment.
pub(super) const CONSTANT: &str = "#objective_constant=";

pub fn read(lines: &mut Lines, context: &mut Context) -> Result<AnyInstance, ReadError> {
    let variables = declared(lines.head(), "#variable=")
        .map_or(Ok(0), |count| context.variable_count(count))?;
    let constraints = declared(lines.head(), "#constraint=").map_or(Ok(0), Span::count)?;
    let constant = declared(lines.head(), CONSTANT)
        .map(|constant| context.numbers.parse(constant))
        .transpose()?;
    warn_of_scaling(lines.head(), context);
    let mut problem = Problem::default();
    while let Some(word) = lines.next_word(COMMENTS)? {
        let mut rest = word.text;
        // A `;`, a `:` or a relation needs no space around it.
        while !rest.is_empty() {
            let length = match rest
                .bytes()
                .position(|byte| matches!(byte, b';' | b':' | b'<' | b'>' | b'='))
            {
                Some(0)
                    if rest.starts_with("<=")
                        || rest.starts_with(">=")
                        || rest.starts_with("==") =>
                {
                    2
                }
                Some(place) => place.max(1),
                None => rest.len(),
            };
            problem.take(word.with(&rest[..length]), context)?;
            rest = &rest[length..];
        }
    }
    if problem.open.is_some() {
        return Err(lines.error("the file ends before a closing `;`"));
    }
    if problem.statements.is_empty() {
        return Err(
            lines.error("the file ends before its objective (`min:` or `max:`) or its constraints")
        );
    }
    let found = problem.statements.len() - usize::from(problem.sense.is_some());
    if found < constraints {
        return Err(lines.error(format!("the file ends after {found} of its constraints, of which its header says there are {constraints}")));
    }
    let instance = problem
        .build(variables, constant)
        .map_err(|error| error.or_at(1))?;
    context.formula = Some(
        if found == 0 {
            "the objective, over bits"
        } else {
            UNDER_CONSTRAINTS
        }
        .to_owned(),
    );
    Ok(instance)
}

/// SCIP writes a model as a minimisation in integers, and says in comments how to undo that.
fn warn_of_scaling(head: &str, context: &mut Context) {
    let stated = |key: &str| {
        let comments = head
            .lines()
            .filter(|line| line.trim_start().starts_with('*'));
        let mut numbers =
            comments.filter_map(|line| Span::new(line.trim_start(), 0).after_key(key));
        numbers.find_map(|number| number.text.parse::<Value>().ok())
    };
    let scale = stated("Obj. scale").unwrap_or(1.into());
    let offset = stated("Obj. offset").unwrap_or_default();
    if scale != 1.into() || !offset.is_zero() {
        context.warn(format!(
            "values are those of the objective as written; by SCIP's comments, the model's own value is {scale} * (value + {offset})"
        ));
    }
}

/// A count in the customary `* #variable= n #constraint= m` comment.
fn declared<'a>(head: &'a str, key: &str) -> Option<Span<'a>> {
    let mut comments = (1..)
        .zip(head.lines())
        .filter(|(_, text)| text.trim_start().starts_with('*'));
    comments.find_map(|(line, text)| {
        Span::new(
            &text[text.to_ascii_lowercase().find(key)? + key.len()..],
            line,
        )
        .words()
        .next()
    })
}

/// The objective, or a constraint.
#[derive(Default)]
struct Statement {
    line: u64,
    first_term: usize,
    is_objective: bool,
    /// `<`, `>` or `=`, once it has come.
    relation: Option<u8>,
    right_side: Option<Value>,
}

#[derive(Default)]
struct Problem {
    /// Empty while every name is `x` and a number, which is then its place. After any other name,
    /// places go by order of appearance.
    indexes: HashMap<String, usize>,
    count: usize,
    literals: Vec<Literal>,
    /// Each term's weight, and where its literals start.
    terms: Vec<(Value, usize)>,
    /// A sign that stood apart from its weight, and whether it was a minus.
    sign: Option<bool>,
    sense: Option<Sense>,
    statements: Vec<Statement>,
    open: Option<Statement>,
}

impl Problem {
    fn take(&mut self, word: Span, context: &mut Context) -> Result<(), ReadError> {
        let is_first_word = self.open.is_none() && self.statements.is_empty();
        let first_term = self.terms.len();
        let open = self.open.get_or_insert_with(|| Statement {
            line: word.line,
            first_term,
            ..Statement::default()
        });
        let has_term = self.terms.len() > open.first_term;
        let name = word.text.strip_prefix('~').unwrap_or(word.text);
        let numbered = default_index(name).filter(|_| self.indexes.is_empty());
        let is_name =
            numbered.is_some() || name.starts_with(|c: char| c.is_alphabetic() || c == '_');
        match word.text {
            _ if is_first_word && (word.is("min") || word.is("max")) => {
                self.sense = super::lp::sense(&word.text.to_lowercase());
                open.is_objective = true;
            }
            _ if is_first_word && word.is("soft") => {
                return Err(word.error("a WBO file has soft constraints, which cannot be read"));
            }
            ":" if open.is_objective && !has_term => {}
            ";" if self.sign.is_none() && (open.is_objective || open.right_side.is_some()) => {
                self.statements.extend(self.open.take())
            }
            ";" if self.sign.is_none() => {
                return Err(word.error("the constraint ends before its relation and right side"));
            }
            _ if open.right_side.is_some() => return Err(word.expected("`;`")),
            "+" | "-" | "\u{2212}" if self.sign.is_none() => self.sign = Some(word.text != "+"),
            ">=" | "<=" | "=" | "==" if open.is_objective => {
                return Err(
                    word.error("the objective has a relation, so its closing `;` is missing")
                );
            }
            ">=" | "<=" | "=" | "==" if open.relation.is_none() && self.sign.is_none() => {
                open.relation = word.text.bytes().next()
            }
            _ if !is_name => {
                let weight = context.weight(word)?;
                let weight = if self.sign.take() == Some(true) {
                    -&weight
                } else {
                    weight
                };
                match open.relation {
                    Some(_) => open.right_side = Some(weight),
                    None => self.terms.push((weight, self.literals.len())),
                }
            }
            _ if !has_term || self.sign.is_some() || open.relation.is_some() => {
                return Err(word.expected("a weight"));
            }
            _ => {
                let index = numbered.map_or_else(|| self.named_index(word.with(name)), Ok)?;
                self.count =
                    word.locate(context.check_variables(self.count.max(index.saturating_add(1))))?;
                self.literals
                    .push(Literal::new(index, name.len() == word.text.len()));
            }
        }
        Ok(())
    }

    fn named_index(&mut self, name: Span) -> Result<usize, ReadError> {
        if let Some(&index) = self.indexes.get(name.text) {
            return Ok(index);
        }
        if name.text.contains(['+', '-', '*', '~']) {
            return Err(name.expected("a variable's name"));
        }
        let is_first_name = self.indexes.is_empty();
        let mut place = |name: String| {
            let next = self.indexes.len();
            *self.indexes.entry(name).or_insert(next)
        };
        if is_first_name {
            self.count = 0;
            for literal in &mut self.literals {
                *literal =
                    Literal::new(place(format!("x{}", literal.variable() + 1)), literal.bit());
            }
        }
        Ok(place(name.text.to_owned()))
    }

    /// A statement's terms, each with its literals.
    fn terms_of(&self, statement: usize) -> impl Iterator<Item = (&Value, &[Literal])> {
        let end = self
            .statements
            .get(statement + 1)
            .map_or(self.terms.len(), |next| next.first_term);
        (self.statements[statement].first_term..end).map(|term| {
            let end = self
                .terms
                .get(term + 1)
                .map_or(self.literals.len(), |next| next.1);
            (&self.terms[term].0, &self.literals[self.terms[term].1..end])
        })
    }

    fn build(self, declared: usize, constant: Option<Value>) -> Result<AnyInstance, ReadError> {
        let mut named: Vec<(&usize, &String)> = self
            .indexes
            .iter()
            .map(|(name, index)| (index, name))
            .collect();
        named.shared_sort();
        let names = match named.len() {
            0 => Names::numbered(self.count.max(declared)),
            _ => Names::distinct(named.iter().map(|(_, name)| name)),
        };
        let sense = self.sense.unwrap_or(Sense::Minimize);
        // An objective alone may be huge, and need not be copied into a program first.
        if self
            .statements
            .iter()
            .all(|statement| statement.is_objective)
        {
            let mut builder = Builder::with_names(names);
            builder
                .sense(sense)
                .add(constant.unwrap_or_default(), &[])?;
            for (weight, literals) in self.terms_of(0) {
                builder.add_product(weight.clone(), literals)?;
            }
            return Ok(builder.build()?.into());
        }
        let bits = vec![Integers::BIT; names.len()];
        let mut builder = ProgramBuilder::with_names(names, bits);
        builder
            .sense(sense)
            .add(constant.unwrap_or_default(), &[])?;
        let mut quadratic = Vec::new();
        for (place, statement) in self.statements.iter().enumerate() {
            let Some(mut side) = statement.right_side.clone() else {
                for (weight, literals) in self.terms_of(place) {
                    builder.add_product(weight.clone(), literals)?;
                }
                continue;
            };
            let name = format!("c{}", place + usize::from(self.sense.is_none()));
            if self.terms_of(place).any(|(_, literals)| literals.len() > 1) {
                quadratic.push((name, statement.line));
                continue;
            }
            let mut terms = Vec::new();
            for (weight, literals) in self.terms_of(place) {
                let is_plain = literals.first().is_some_and(|literal| literal.bit());
                if !is_plain {
                    side = &side - weight;
                }
                terms.extend(literals.first().map(|literal| {
                    (
                        literal.variable(),
                        if is_plain { weight.clone() } else { -weight },
                    )
                }));
            }
            let [lower, upper] =
                [b'<', b'>'].map(|open| (statement.relation != Some(open)).then(|| side.clone()));
            builder.constrain(name, terms, lower, upper)?;
        }
        refuse_quadratic(quadratic.iter().map(|(name, line)| (&**name, Some(*line))))?;
        Ok(builder.build_simplest()?)
    }
}
