//! Numbers with either decimal mark.
//!
//! `1,234` is read as a decimal for the time being. That stands only if the rest of the file bears
//! it out, and otherwise the read fails, so a thousands separator is never taken for a decimal mark.

use super::Span;
use crate::error::{Error, excerpt};
use crate::formats::{DecimalMark, ReadError};
use crate::number::value::Value;

const ADVICE: &str = "say which with the option `decimal=comma` or the option `decimal=point`";

pub struct Numbers {
    given: Option<DecimalMark>,
    /// Semicolons between cells are the sign of a locale with decimal commas.
    pub expects_commas: bool,
    first_point: Option<u64>,
    first_comma: Option<u64>,
    first_doubt: Option<(u64, String)>,
    /// Where commas are expected: whether any number had no mark, and whether any point cannot group thousands.
    has_bare_integer: bool,
    has_sure_point: bool,
}

impl Numbers {
    pub fn new(given: Option<DecimalMark>) -> Self {
        Self {
            given,
            expects_commas: false,
            first_point: None,
            first_comma: None,
            first_doubt: None,
            has_bare_integer: false,
            has_sure_point: false,
        }
    }

    #[inline]
    pub fn parse(&mut self, word: Span) -> Result<Value, ReadError> {
        if self.expects_commas && !self.has_sure_point {
            self.has_bare_integer |= !word.text.contains(['.', ',']);
            self.has_sure_point =
                word.text.contains('.') && parse_with(word.text, DecimalMark::Comma).is_err();
        }
        if self.given != Some(DecimalMark::Comma)
            && let Some(value) = Value::parse_plain(word.text)
        {
            if self.first_point.is_none() && word.text.as_bytes().contains(&b'.') {
                self.first_point = Some(word.line);
            }
            return Ok(value);
        }
        self.parse_unusual(word)
    }

    /// Appends a row of plain numbers between spaces or between commas, which is how large matrices
    /// come. For any other row, it appends nothing and returns false.
    pub fn parse_plain_row(&mut self, row: Span, values: &mut Vec<Value>) -> bool {
        let text = row.text.as_bytes().trim_ascii();
        let has_commas = memchr::memchr(b',', text).is_some();
        if self.given == Some(DecimalMark::Comma) || self.expects_commas {
            return false;
        }
        let kept = values.len();
        let mut rest = text;
        while let Some((value, length)) = Value::parse_start(rest) {
            values.push(value);
            rest = match (&rest[length..], has_commas) {
                ([], _) => {
                    if memchr::memchr(b'.', text).is_some() {
                        self.first_point.get_or_insert(row.line);
                    }
                    return true;
                }
                ([b',', after @ ..], true) | ([b' ' | b'\t', after @ ..], false) => {
                    after.trim_ascii_start()
                }
                _ => break,
            };
        }
        values.truncate(kept);
        false
    }

    fn parse_unusual(&mut self, word: Span) -> Result<Value, ReadError> {
        let text = word.text;
        let mark = self.given.unwrap_or_else(|| own_mark(text));
        let value = word.locate(parse_with(text, mark))?;
        if self.given.is_some() || !text.contains(['.', ',']) {
            return Ok(value);
        }
        if mark == DecimalMark::Point {
            self.first_point.get_or_insert(word.line);
        } else if parse_with(text, DecimalMark::Point).is_ok() {
            self.first_doubt
                .get_or_insert_with(|| (word.line, excerpt(text)));
        } else {
            self.first_comma.get_or_insert(word.line);
        }
        Ok(value)
    }

    /// Checks that the marks agree, and returns a note if they were commas.
    pub fn finish(self) -> Result<Option<String>, ReadError> {
        let borne_out =
            self.first_point.is_none() && (self.first_comma.is_some() || self.expects_commas);
        match (self.first_point, self.first_comma, self.first_doubt) {
            (Some(point), Some(comma), _) => Err(ReadError::at(
                point.max(comma),
                format!(
                    "line {point} has a decimal point, and line {comma} a decimal comma; use one, or {ADVICE}"
                ),
            )),
            (_, _, Some((line, text))) if !borne_out => Err(ReadError::at(
                line,
                format!(
                    "the comma in {text:?} could be a decimal mark or a thousands separator; {ADVICE}"
                ),
            )),
            (Some(line), _, _)
                if self.given.is_none() && self.has_bare_integer && !self.has_sure_point =>
            {
                Err(ReadError::at(
                    line,
                    format!(
                        "the points in this table could be decimal marks or thousands separators; {ADVICE}"
                    ),
                ))
            }
            (_, None, None) => Ok(None),
            _ => Ok(Some("read commas as decimal marks".to_owned())),
        }
    }
}

/// Whether the text is a number with one mark or the other.
pub fn looks_numeric(text: &str) -> bool {
    // A failed parse is slow, and a column of sequences would make one for each row.
    let is_unusual_number = || {
        !text.starts_with(|first: char| first.is_ascii_alphabetic())
            && !matches!(parse_with(text, own_mark(text)), Err(Error::NotANumber(_)))
    };
    Value::parse_plain(text).is_some() || is_unusual_number()
}

/// The last mark in a number is its decimal mark, unless it repeats.
fn own_mark(text: &str) -> DecimalMark {
    let comma_is_last = text.rfind(',') > text.rfind('.');
    let repeats = text.matches(if comma_is_last { ',' } else { '.' }).count() > 1;
    if comma_is_last != repeats {
        DecimalMark::Comma
    } else {
        DecimalMark::Point
    }
}

fn parse_with(text: &str, mark: DecimalMark) -> Result<Value, Error> {
    let (decimal, thousands) = match mark {
        DecimalMark::Point => ('.', ','),
        DecimalMark::Comma => (',', '.'),
    };
    let separators = [thousands, ' ', '\u{a0}', '\u{202f}', '\'', '\u{2019}'];
    if mark == DecimalMark::Point && !text.contains(separators) {
        return text.parse();
    }
    let not_a_number = || Error::NotANumber(excerpt(text));
    let (whole, fraction) = text.split_once(decimal).unwrap_or((text, ""));
    let mut groups = whole
        .trim_start_matches(['+', '-', '\u{2212}'])
        .split(separators);
    let lead = groups.next().unwrap_or("");
    let may_lead = (1..=3).contains(&lead.len()) && !lead.starts_with('0');
    if !groups
        .all(|group| may_lead && group.len() == 3 && group.bytes().all(|b| b.is_ascii_digit()))
    {
        return Err(not_a_number());
    }
    let point = if fraction.is_empty() { "" } else { "." };
    format!("{}{point}{fraction}", whole.replace(separators, ""))
        .parse()
        .map_err(|error| match error {
            Error::NotANumber(_) => not_a_number(),
            other => other,
        })
}
