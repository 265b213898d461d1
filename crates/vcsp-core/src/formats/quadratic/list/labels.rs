//! A list's variables: numbers if every label is one, and otherwise names in order of appearance.
//!
//! A label is text, so `01` and `1` are two variables.

use crate::error::excerpt;
use crate::formats::context::{Context, MAX_VARIABLES};
use crate::formats::quadratic::entries::Entries;
use crate::formats::text::{
    NameTable, Span, inside_quotes, is_padded, looks_numeric, trimmed, unquoted,
};
use crate::formats::{Format, ReadError};
use crate::instance::names::Names;
use crate::number::value::Value;

/// Numbers up to this always keep their places, however few of them are used.
const ALWAYS_KEPT: usize = 1 << 20;

#[derive(Default)]
pub struct Labels {
    /// What a header gave as the number of variables.
    declared: Option<usize>,
    must_be_numbers: bool,
    /// Empty while the labels are numbers, which then serve as indexes.
    named: NameTable,
    greatest: usize,
    line_of_greatest: u64,
    line_of_zero: Option<u64>,
    /// Where names took over, if there were numbers before them.
    line_of_first_name: Option<u64>,
}

impl Labels {
    pub fn new(declared: Option<usize>, claimed: Option<Format>) -> Self {
        Self {
            declared,
            must_be_numbers: !matches!(claimed, None | Some(Format::EdgeList)),
            ..Self::default()
        }
    }

    pub fn are_words(&self) -> bool {
        !self.named.names.is_empty()
    }

    /// The indexes for a row's ends. The first label that is no plain number renumbers the earlier `entries`.
    #[inline]
    pub fn indexes(
        &mut self,
        ends: [Span; 2],
        entries: &mut Entries,
        context: &mut Context,
    ) -> Result<[usize; 2], ReadError> {
        if self.named.names.is_empty() {
            let is_bound = self.must_be_numbers || self.declared.is_some();
            let [u, v] = ends.map(|end| end.with(trimmed(inside_quotes(end.text))));
            let are_plain = is_plain_number(u.text) && is_plain_number(v.text);
            let error = match u.count().and_then(|i| Ok([i, v.count()?])) {
                Ok(_) if !is_bound && !are_plain => None,
                Ok(pair) if pair[0].max(pair[1]) <= self.greatest && pair[0].min(pair[1]) > 0 => {
                    return Ok(pair);
                }
                Ok(pair) => match self.admit(pair, u, context) {
                    Ok(()) => return Ok(pair),
                    Err(error) if self.declared.is_some() => return Err(error),
                    Err(error) => Some(error),
                },
                Err(error) => Some(error),
            };
            if let Some(error) = error
                && (self.must_be_numbers || (self.declared.is_some() && !entries.items.is_empty()))
            {
                return Err(error);
            }
            self.line_of_first_name = Some(u.line).filter(|_| !entries.items.is_empty());
            for end in entries.items.iter_mut().flat_map(|(pair, _)| pair) {
                *end = self.named.place(&end.to_string());
            }
        }
        let mut pair = [0; 2];
        for (index, end) in pair.iter_mut().zip(ends) {
            let label = unquoted(end.text);
            let label = trimmed(&label);
            let is_fraction = label.contains(['.', ','])
                && looks_numeric(label)
                && !label
                    .parse()
                    .is_ok_and(|number: Value| number.places() == 0);
            if is_fraction || label.is_empty() || end.with(label).is_formula_error() {
                return Err(end.expected("a variable's number or name"));
            }
            *index = self.named.place(label) as usize;
        }
        ends[0].locate(context.check_variables(self.named.names.len()))?;
        Ok(pair)
    }

    /// Once every label is known, turns them back into numbers if they only spell those unusually.
    ///
    /// `3.0` is always 3. Labels such as `01` are numbers only if no two are then the same and none is skipped.
    pub fn settle(
        &mut self,
        entries: &mut Entries,
        context: &mut Context,
    ) -> Result<(), ReadError> {
        let names = &self.named.names;
        let number = |name: &String| {
            Span::new(name, 0)
                .count()
                .ok()
                .filter(|&number| number < MAX_VARIABLES)
        };
        let numbers: Option<Vec<usize>> = names.iter().map(number).collect();
        let are_consecutive = |numbers: &Vec<usize>| {
            let mut sorted = numbers.clone();
            sorted.sort_unstable();
            sorted[0] <= 1 && sorted.windows(2).all(|pair| pair[0] + 1 == pair[1])
        };
        let has_padding = names.iter().any(|name| is_padded(name));
        match numbers.filter(|numbers| !has_padding || are_consecutive(numbers)) {
            Some(numbers) if !numbers.is_empty() => {
                self.named = NameTable::default();
                for (pair, _) in &mut entries.items {
                    let numbered = pair.map(|end| numbers[end as usize]);
                    self.admit(numbered, Span::new("", 1), context)?;
                    *pair = numbered.map(|end| end as u32);
                }
            }
            _ if let [word] = Vec::from_iter(names.iter().filter(|name| !looks_numeric(name)))[..] && names.len() > 3 => context.warn(format!(
 "{:?} is the only label that is not a number; it was taken for a variable, and so all labels were read as names", excerpt(word)
 )),
 _ => context.notes.extend(self.line_of_first_name.map(|line| {
                format!("the labels were read as names and not as numbers, because of line {line}")
            })),
        }
        Ok(())
    }

    fn admit(&mut self, pair: [usize; 2], at: Span, context: &Context) -> Result<(), ReadError> {
        let greater = pair[0].max(pair[1]);
        match self.declared {
            Some(count) if greater > count => {
                return Err(out_of_range(
                    greater,
                    count,
                    context.options.first_index.unwrap_or(1),
                    at.line,
                ));
            }
            Some(_) => {}
            None if greater < MAX_VARIABLES => {}
            None => _ = at.locate(context.check_variables(greater.saturating_add(1)))?,
        }
        if greater > self.greatest {
            (self.greatest, self.line_of_greatest) = (greater, at.line);
        }
        if pair.contains(&0) {
            self.line_of_zero.get_or_insert(at.line);
        }
        Ok(())
    }

    /// Gives the entries their names and their final indexes. `count` is from the list's header.
    pub fn number(
        self,
        entries: &mut Entries,
        count: Option<usize>,
        format: Format,
        context: &mut Context,
    ) -> Result<(), ReadError> {
        if self.are_words() {
            let names = self.named.names;
            if let Some(extra) = count.and_then(|count| names.get(count)) {
                return Err(ReadError::new(format!(
                    "{:?} is one variable more than the header says",
                    excerpt(extra)
                )));
            }
            entries.names = Names::distinct(names);
            return Ok(());
        }
        let has_zero = self.line_of_zero.is_some();
        let first = match (context.options.first_index, format) {
            (Some(first @ 0..=1), _) => first,
            (Some(_), _) => return Err(ReadError::new("the option `first_index` must be 0 or 1")),
            (None, Format::Coo | Format::Qubist) => 0,
            (None, _) => usize::from(!has_zero || count == Some(self.greatest)),
        };
        let spanned = if entries.items.is_empty() {
            0
        } else {
            (self.greatest + 1).saturating_sub(first)
        };
        let variables = count.unwrap_or(spanned);
        if let Some(line) = self.line_of_zero.filter(|_| first == 1) {
            return Err(out_of_range(0, variables, first, line));
        }
        if self.declared.is_some() && spanned > variables {
            return Err(out_of_range(
                self.greatest,
                variables,
                first,
                self.line_of_greatest,
            ));
        }
        if count.is_none() && variables > ALWAYS_KEPT.max(16 * entries.items.len()) {
            keep_only_used(entries, context);
            return Ok(());
        }
        for end in entries.items.iter_mut().flat_map(|(pair, _)| pair) {
            *end -= first as u32;
            if *end as usize >= variables {
                return Err(out_of_range(
                    *end as usize + first,
                    variables,
                    first,
                    self.line_of_greatest,
                ));
            }
        }
        if first == 0 && context.options.first_index.is_none() {
            if count.is_some() && format != Format::Qubist {
                context.assume("a variable is numbered 0, so all were taken to count from 0; the option `first_index=1` refuses it instead");
            }
            if format == Format::Coo && !has_zero && variables > 0 {
                context.assume("the variables were taken to count from 0, as dimod's do, although x0 is in no row; the option `first_index=1` leaves it out");
            }
        }
        entries.names = Names::Numbered {
            first,
            count: context.check_variables(variables)?,
        };
        Ok(())
    }
}

/// Whether a number's text is the one that it would be printed as.
#[inline]
fn is_plain_number(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit()) && !is_padded(text)
}

/// Numbers that are far apart are labels, and the gaps between them are not variables.
fn keep_only_used(entries: &mut Entries, context: &mut Context) {
    let mut used: Vec<u32> = entries.items.iter().flat_map(|(pair, _)| *pair).collect();
    used.sort_unstable();
    used.dedup();
    for end in entries.items.iter_mut().flat_map(|(pair, _)| pair) {
        *end = used.partition_point(|number| number < end) as u32;
    }
    entries.names = Names::distinct(used.iter().map(|number| format!("x{number}")));
    context.notes.push(format!(
        "the numbers are far apart, so only the {} that occur are variables",
        used.len()
    ));
}

fn out_of_range(number: usize, count: usize, first: usize, line: u64) -> ReadError {
    ReadError::at(
        line,
        format!("variable {number} is out of range: there are {count}, numbered from {first}"),
    )
}
