//! What every reader keeps beside its position: options, limits, number style and notes.

use super::text::{Numbers, Span};
use super::{Format, Loaded, ReadError, ReadOptions};
use crate::instance::Instance;
use crate::instance::builder::Builder;
use crate::instance::names::Names;
use crate::instance::term::MAX_INDEX;
use crate::number::units::Sense;
use crate::number::value::Value;

const MAX_VARIABLES: usize = 20_000_000;
const MAX_TERMS: usize = 200_000_000;

pub(super) struct Context<'a> {
    pub options: &'a ReadOptions,
    pub notes: Vec<String>,
    pub numbers: Numbers,
    pub violations: Option<Instance>,
    terms: usize,
}

impl<'a> Context<'a> {
    pub fn new(options: &'a ReadOptions) -> Self {
        let numbers = Numbers::new(options.decimal);
        Self {
            options,
            notes: Vec::new(),
            numbers,
            violations: None,
            terms: 0,
        }
    }

    #[inline]
    fn within(&self, count: usize, limit: usize, what: &str) -> Result<usize, ReadError> {
        if count <= limit || (self.options.allow_large && count < MAX_INDEX) {
            return Ok(count);
        }
        let millions = limit / 1_000_000;
        Err(ReadError::new(if self.options.allow_large {
            format!("{count} {what} is over the limit of {MAX_INDEX}")
        } else {
            format!(
                "{count} {what} is over the limit of {millions} million; the option `allow_large` raises it"
            )
        }))
    }

    pub fn check_variables(&self, count: usize) -> Result<usize, ReadError> {
        self.within(count, MAX_VARIABLES, "variables")
    }

    pub fn check_terms(&self, count: usize) -> Result<usize, ReadError> {
        self.within(count, MAX_TERMS, "terms")
    }

    /// A header's count of variables.
    pub fn variable_count(&self, word: Span) -> Result<usize, ReadError> {
        word.locate(self.check_variables(word.count()?))
    }

    /// A header's count of terms.
    pub fn term_count(&self, word: Span) -> Result<usize, ReadError> {
        word.locate(self.check_terms(word.count()?))
    }

    /// The weight of one more term.
    #[inline]
    pub fn weight(&mut self, word: Span) -> Result<Value, ReadError> {
        self.terms += 1;
        word.locate(self.check_terms(self.terms))?;
        self.numbers.parse(word)
    }

    /// An index in a format with no header, where the greatest index sets the count of variables.
    #[inline]
    pub fn growing_index(
        &self,
        word: Span,
        first: usize,
        builder: &mut Builder,
    ) -> Result<usize, ReadError> {
        let index = word.count()?.checked_sub(first);
        let index = index.ok_or_else(|| word.error("variables count from 1 in this format"))?;
        if index >= builder.names.len() {
            let count = word.locate(self.check_variables(index.saturating_add(1)))?;
            builder.names = Names::Numbered { first, count };
        }
        Ok(index)
    }

    pub fn finish(self, mut instance: Instance, format: Format) -> Result<Loaded, ReadError> {
        let Self {
            options,
            mut notes,
            numbers,
            violations,
            ..
        } = self;
        notes.extend(numbers.finish()?);
        if options.instance.is_some_and(|number| number != 1) && format != Format::OrLib {
            return Err(ReadError::new(format!(
                "the option `instance` is for orlib files; a {format} file holds one"
            )));
        }
        if options.sense == Some(Sense::Maximize) && violations.is_some() {
            return Err(ReadError::new(
                "the file has hard constraints, and maximising would reward breaking them",
            ));
        }
        if let Some(sense) = options.sense {
            instance = instance.with_sense(sense);
        }
        if let Some(tolerance) = &options.tolerance {
            instance = instance.with_tolerance(tolerance.clone())?;
        }
        Ok(Loaded {
            instance,
            format,
            notes,
            violations,
        })
    }
}
