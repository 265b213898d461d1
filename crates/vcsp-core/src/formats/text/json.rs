//! JSON as other tools write it: exact numbers, Python's `NaN`, and counts such as `3.0`.
//!
//! This module knows no format. Each reader parses the text into a type of its own.

use std::collections::HashSet;
use std::fmt;

use serde::de::{self, DeserializeOwned, Visitor};
use serde::{Deserialize, Deserializer};
use serde_json::value::RawValue;

use super::{Lines, Span};
use crate::formats::ReadError;
use crate::number::value::Value;

const MAX_DEPTH: usize = 64;
/// Detection needs only the first few short keys.
const MOST_KEYS: usize = 256;
const LONGEST_KEY: usize = 64;

/// A document's text, held to the nesting limit and with `NaN` turned to `null`.
#[derive(Default)]
pub struct Json {
    text: Vec<u8>,
    /// The keys of the outermost object.
    keys: HashSet<Vec<u8>>,
}

impl Json {
    pub fn read(lines: &mut Lines) -> Result<Self, ReadError> {
        let mut scanner = Scanner::default();
        loop {
            match lines.next_piece()? {
                "" => return Ok(scanner.json),
                piece => scanner.take(piece.as_bytes())?,
            }
        }
    }

    pub fn has_key(&self, key: &str) -> bool {
        self.keys.contains(key.as_bytes())
    }

    pub fn parse<T: DeserializeOwned>(&self) -> Result<T, ReadError> {
        serde_json::from_slice(&self.text).map_err(|error| {
            let message = error.to_string();
            let cause = message
                .rsplit_once(" at line ")
                .map_or(&*message, |(cause, _)| cause);
            let cause: String = cause.chars().take(200).collect();
            let column = error.column();
            ReadError::at(
                error.line() as u64,
                format!("bad JSON at column {column}: {cause}"),
            )
        })
    }
}

pub fn required<T>(field: Option<T>, name: &str) -> Result<T, ReadError> {
    field.ok_or_else(|| ReadError::at(1, format!("the JSON has no `{name}`")))
}

/// A string's content, or any other value's compact JSON.
pub struct Text(pub String);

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
pub struct Number(pub Value);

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
pub struct Count(pub usize);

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

#[derive(Default)]
struct Scanner {
    json: Json,
    newlines: u64,
    depth: usize,
    state: State,
    /// Where the latest string's content starts and ends in the text.
    string: std::ops::Range<usize>,
}

#[derive(Clone, Copy, Default)]
enum State {
    #[default]
    Outside,
    InString,
    AfterBackslash,
    AfterN,
    AfterNa,
}

impl Scanner {
    fn take(&mut self, mut rest: &[u8]) -> Result<(), ReadError> {
        loop {
            if matches!(self.state, State::Outside) {
                let numbers = rest.split_off(..numeric_prefix(rest));
                self.json.text.extend(numbers.unwrap_or_default());
            }
            let Some(&byte) = rest.split_off_first() else {
                return Ok(());
            };
            let at = self.json.text.len();
            let (state, passed): (State, &[u8]) = match (self.state, byte) {
                (State::Outside, b'N') => (State::AfterN, b"n"),
                (State::AfterN, b'a') => (State::AfterNa, b"u"),
                (State::AfterNa, b'N') => (State::Outside, b"ll"),
                (State::InString, b'\\') => (State::AfterBackslash, &[byte]),
                (State::InString, b'"') => {
                    self.string.end = at;
                    (State::Outside, &[byte])
                }
                (State::InString | State::AfterBackslash, _) => (State::InString, &[byte]),
                (_, b'"') => {
                    self.string = at + 1..at + 1;
                    (State::InString, &[byte])
                }
                _ => {
                    self.take_punctuation(byte)?;
                    (State::Outside, &[byte])
                }
            };
            self.newlines += u64::from(byte == b'\n');
            self.state = state;
            self.json.text.extend(passed);
        }
    }

    fn take_punctuation(&mut self, byte: u8) -> Result<(), ReadError> {
        let Json { text, keys } = &mut self.json;
        match byte {
            b'[' | b'{' if self.depth == MAX_DEPTH => {
                let cause = format!("the JSON is over the limit of {MAX_DEPTH} levels of nesting");
                return Err(ReadError::at(self.newlines + 1, cause));
            }
            b'[' | b'{' => self.depth += 1,
            b']' | b'}' => self.depth = self.depth.saturating_sub(1),
            b':' if self.depth == 1
                && keys.len() < MOST_KEYS
                && self.string.len() <= LONGEST_KEY =>
            {
                keys.insert(text[self.string.clone()].to_vec());
            }
            _ => {}
        }
        Ok(())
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
