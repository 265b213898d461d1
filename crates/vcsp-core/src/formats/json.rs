//! The JSON formats. One pass reads the fields of both, and those present tell which it is.

use std::fmt;
use std::io::{self, BufReader, Cursor, Read};

use serde::de::{self, Visitor};
use serde::{Deserialize, Deserializer};
use serde_json::value::RawValue;

use super::context::Context;
use super::text::{Lines, Span};
use super::{Format, ReadError, bqm, table};
use crate::instance::Instance;
use crate::value::Value;

const MAX_DEPTH: usize = 64;
/// The parser is twice as quick on memory as on a stream, so only a larger file is streamed.
const MOST_BUFFERED: usize = 1 << 26;

#[derive(Default, Deserialize)]
#[serde(default)]
pub(super) struct Document {
    pub version: Option<serde_json::Value>,
    pub num_variables: Option<Count>,
    pub num_interactions: Option<Count>,
    pub variable_labels: Option<Vec<Text>>,
    pub variable_type: Option<String>,
    pub offset: Number,
    pub linear_biases: Option<Vec<Number>>,
    pub quadratic_biases: Option<Vec<Number>>,
    pub quadratic_head: Option<Vec<Count>>,
    pub quadratic_tail: Option<Vec<Count>>,
    wildtype: Option<Text>,
    data: Option<Measurements>,
}

#[derive(Deserialize)]
struct Measurements {
    genotypes: Vec<Text>,
    phenotypes: Vec<Option<Number>>,
}

/// A string's content, or any other value's compact JSON.
pub(super) struct Text(pub String);

impl<'de> Deserialize<'de> for Text {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let raw = Box::<RawValue>::deserialize(deserializer)?;
        if !raw.get().starts_with(['"', '[', '{']) {
            return Ok(Self(raw.get().to_owned()));
        }
        match serde_json::from_str(raw.get()).map_err(de::Error::custom)? {
            serde_json::Value::String(text) => Ok(Self(text)),
            other => Ok(Self(other.to_string())),
        }
    }
}

/// A number read from its text, and never through a float.
#[derive(Default)]
pub(super) struct Number(pub Value);

impl<'de> Deserialize<'de> for Number {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let raw = Box::<RawValue>::deserialize(deserializer)?;
        raw.get()
            .trim_matches('"')
            .parse()
            .map(Self)
            .map_err(de::Error::custom)
    }
}

/// A count or an index, which other tools may write as `3.0` or `"3"`.
#[derive(Clone, Copy)]
pub(super) struct Count(pub usize);

impl<'de> Deserialize<'de> for Count {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(CountVisitor)
    }
}

struct CountVisitor;

impl Visitor<'_> for CountVisitor {
    type Value = Count;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a count")
    }

    #[inline]
    fn visit_u64<E: de::Error>(self, count: u64) -> Result<Count, E> {
        usize::try_from(count).map(Count).map_err(E::custom)
    }

    fn visit_f64<E: de::Error>(self, count: f64) -> Result<Count, E> {
        self.visit_str(&format!("{count:?}"))
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Count, E> {
        let count = Span::new(text, 0).count();
        count.map(Count).map_err(|error| E::custom(error.cause()))
    }
}

pub(super) fn read(
    lines: &mut Lines,
    given: Option<Format>,
    context: &mut Context,
) -> Result<(Instance, Format), ReadError> {
    let mut screen = Screen {
        lines,
        passed: Cursor::default(),
        line: 1,
        depth: 0,
        state: State::Outside,
    };
    let mut start = Vec::new();
    let parsed = if screen
        .by_ref()
        .take(MOST_BUFFERED as u64)
        .read_to_end(&mut start)?
        < MOST_BUFFERED
    {
        serde_json::from_slice(&start)
    } else {
        serde_json::from_reader(BufReader::new(start.chain(screen)))
    };
    drop(start);
    let document: Document = parsed.map_err(|error| {
        if error.is_io() {
            return io::Error::from(error).into();
        }
        let message = error.to_string();
        let cause = message
            .rsplit_once(" at line ")
            .map_or(&*message, |(cause, _)| cause);
        let cause: String = cause.chars().take(200).collect();
        ReadError::at(
            error.line() as u64,
            format!("bad JSON at column {}: {cause}", error.column()),
        )
    })?;
    let is_gpmap = given.map_or(document.variable_labels.is_none(), |format| {
        format == Format::GpMap
    });
    if !is_gpmap {
        return Ok((
            bqm::build(document, context).map_err(|error| error.or_at(1))?,
            Format::Bqm,
        ));
    }
    let neither = "the JSON has neither dimod's `variable_labels` nor gpmap's `data.genotypes`";
    let data = document.data.ok_or_else(|| ReadError::at(1, neither))?;
    let genotypes: Vec<String> = data.genotypes.into_iter().map(|text| text.0).collect();
    let values = data
        .phenotypes
        .into_iter()
        .map(|number| number.map(|number| number.0))
        .collect();
    let instance = table::from_lists(
        document.wildtype.map(|text| text.0),
        &genotypes,
        values,
        context,
    );
    Ok((instance?, Format::GpMap))
}

/// Passes text to the parser, holding it to the nesting limit and turning Python's `NaN` to `null`.
struct Screen<'a, 'b> {
    lines: &'a mut Lines<'b>,
    passed: Cursor<Vec<u8>>,
    line: u64,
    depth: usize,
    state: State,
}

#[derive(Clone, Copy)]
enum State {
    Outside,
    InString,
    AfterBackslash,
    AfterN,
    AfterNa,
}

impl Read for Screen<'_, '_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if let count @ 1.. = self.passed.read(buffer)? {
            return Ok(count);
        }
        let mut rest = self
            .lines
            .next_piece()
            .map_err(io::Error::other)?
            .as_bytes();
        self.passed = Cursor::new(Vec::with_capacity(rest.len()));
        loop {
            if matches!(self.state, State::Outside) {
                let numbers = numeric_prefix(rest);
                self.passed
                    .get_mut()
                    .extend(rest.split_off(..numbers).unwrap_or_default());
            }
            let Some(&byte) = rest.split_off_first() else {
                break;
            };
            let (state, passed): (State, &[u8]) = match (self.state, byte) {
                (State::Outside, b'N') => (State::AfterN, b"n"),
                (State::AfterN, b'a') => (State::AfterNa, b"u"),
                (State::AfterNa, b'N') => (State::Outside, b"ll"),
                (State::InString, b'\\') => (State::AfterBackslash, &[byte]),
                (State::InString, b'"') => (State::Outside, &[byte]),
                (State::InString | State::AfterBackslash, _) | (_, b'"') => {
                    (State::InString, &[byte])
                }
                _ => {
                    self.depth += usize::from(matches!(byte, b'[' | b'{'));
                    self.depth = self
                        .depth
                        .saturating_sub(usize::from(matches!(byte, b']' | b'}')));
                    (State::Outside, &[byte])
                }
            };
            if self.depth > MAX_DEPTH {
                let cause = format!("the JSON is over the limit of {MAX_DEPTH} levels of nesting");
                return Err(io::Error::other(ReadError::at(self.line, cause)));
            }
            self.line += u64::from(byte == b'\n');
            self.state = state;
            self.passed.get_mut().extend(passed);
        }
        self.passed.read(buffer)
    }
}

/// The length of the leading run of numbers and commas, which is nearly all of a large file.
fn numeric_prefix(bytes: &[u8]) -> usize {
    const BLOCK: usize = 32;
    let is_numeric = |byte: &u8| matches!(byte, b' ' | b','..=b'9');
    // A block is tested with no early exit, so that the test can use vectors.
    let blocks = bytes.as_chunks::<BLOCK>().0.iter();
    let whole = BLOCK
        * blocks
            .take_while(|block| block.iter().fold(true, |all, byte| all & is_numeric(byte)))
            .count();
    whole
        + bytes[whole..]
            .iter()
            .take_while(|byte| is_numeric(byte))
            .count()
}
