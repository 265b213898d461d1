//! A list's variables: numbers while every label is one, and otherwise names in order of appearance.

use crate::error::excerpt;
use crate::formats::context::{Context, MAX_VARIABLES};
use crate::formats::quadratic::entries::Entries;
use crate::formats::text::{NameTable, Span, looks_numeric};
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

    /// The indexes for a row's ends. The first label that is no number renumbers the earlier `entries`.
    #[inline]
    pub fn indexes(
        &mut self,
        ends: [Span; 2],
        entries: &mut Entries,
        context: &mut Context,
    ) -> Result<[usize; 2], ReadError> {
        if self.named.names.is_empty() {
            let error = match ends[0].count().and_then(|i| Ok([i, ends[1].count()?])) {
                Ok(pair) if pair[0].max(pair[1]) <= self.greatest && pair[0].min(pair[1]) > 0 => {
                    return Ok(pair);
                }
                Ok(pair) => match self.admit(pair, ends[0], context) {
                    Ok(()) => return Ok(pair),
                    Err(error) if self.declared.is_some() => return Err(error),
                    Err(error) => error,
                },
                Err(error) => error,
            };
            if self.must_be_numbers || (self.declared.is_some() && !entries.items.is_empty()) {
                return Err(error);
            }
            if !entries.items.is_empty() {
                context.notes.push(format!(
                    "the labels were read as names and not as numbers, because of line {}",
                    ends[0].line
                ));
            }
            for end in entries.items.iter_mut().flat_map(|(pair, _)| pair) {
                *end = self.named.place(&end.to_string());
            }
        }
        for end in ends {
            let is_fraction = end.text.contains(['.', ','])
                && looks_numeric(end.text)
                && !end
                    .text
                    .parse()
                    .is_ok_and(|number: Value| number.places() == 0);
            if is_fraction || end.text.is_empty() || end.text.starts_with('#') {
                return Err(end.expected("a variable's number or name"));
            }
        }
        let pair = ends.map(|end| self.named.place(end.text) as usize);
        ends[0].locate(context.check_variables(self.named.names.len()))?;
        Ok(pair)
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
        if first == 0
            && count.is_some()
            && format != Format::Qubist
            && context.options.first_index.is_none()
        {
            context.assume("a variable is numbered 0, so all were taken to count from 0; the option `first_index=1` refuses it instead");
        }
        entries.names = Names::Numbered {
            first,
            count: context.check_variables(variables)?,
        };
        Ok(())
    }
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
