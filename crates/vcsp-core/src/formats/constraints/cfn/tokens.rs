//! The loose JSON of `.cfn`: quotes, commas and colons are optional, and both kinds of bracket are alike.

use std::ops::Range;

use crate::formats::ReadError;
use crate::formats::text::{Lines, Span, is_space};

#[derive(Clone, Copy)]
pub enum Token<'a> {
    Open,
    Close,
    Word(Span<'a>),
}

/// A whole file's text, and a place in it.
pub struct Tokens<'a> {
    rest: Span<'a>,
}

/// The text without its comment lines.
pub fn gather(lines: &mut Lines) -> Result<String, ReadError> {
    let mut text = String::new();
    while let Some(line) = lines.next_raw()? {
        if !line.content().starts_with('#') {
            text.push_str(line.text);
        }
        text.push('\n');
    }
    Ok(text)
}

impl<'a> Tokens<'a> {
    /// Starts at the first bracket, past any title.
    pub fn new(text: &'a str) -> Self {
        let (title, rest) = text.split_at(text.find('{').unwrap_or(0));
        Self {
            rest: Span::new(rest, 1 + title.matches('\n').count() as u64),
        }
    }

    pub fn error(&self, cause: impl std::fmt::Display) -> ReadError {
        self.rest.error(cause)
    }

    pub fn line(&self) -> u64 {
        self.rest.line
    }

    pub fn is_at_end(&mut self) -> bool {
        let is_filler = |c: char| is_space(c) || c == ',' || c == ':';
        let rest = self.rest.text.trim_start_matches(is_filler);
        let skipped = &self.rest.text[..self.rest.text.len() - rest.len()];
        self.rest = Span::new(
            rest,
            self.rest.line + skipped.bytes().filter(|&byte| byte == b'\n').count() as u64,
        );
        rest.is_empty()
    }

    pub fn peek(&mut self) -> Result<Token<'a>, ReadError> {
        Ok(self.locate()?.0)
    }

    pub fn next(&mut self) -> Result<Token<'a>, ReadError> {
        let (token, length) = self.locate()?;
        self.rest.text = &self.rest.text[length..];
        Ok(token)
    }

    /// The next token, and its length.
    fn locate(&mut self) -> Result<(Token<'a>, usize), ReadError> {
        if self.is_at_end() {
            return Err(self.error("the file ends before its brackets are closed"));
        }
        let text = self.rest.text;
        let word = |range: Range<usize>| Token::Word(self.rest.with(&text[range]));
        Ok(match text.as_bytes()[0] {
            b'{' | b'[' => (Token::Open, 1),
            b'}' | b']' => (Token::Close, 1),
            b'"' => {
                let end = text[1..]
                    .find(['"', '\n'])
                    .filter(|&end| text[1 + end..].starts_with('"'));
                let end = end.ok_or_else(|| self.error("a quote is not closed"))?;
                (word(1..1 + end), end + 2)
            }
            _ => {
                let end = text
                    .find(|c| is_space(c) || "{}[],:\"".contains(c))
                    .unwrap_or(text.len());
                (word(0..end), end)
            }
        })
    }

    pub fn open(&mut self, what: &str) -> Result<(), ReadError> {
        match self.next()? {
            Token::Open => Ok(()),
            _ => Err(self.error(format!("expected a bracket that opens {what}"))),
        }
    }

    pub fn close(&mut self, what: &str) -> Result<(), ReadError> {
        match self.next()? {
            Token::Close => Ok(()),
            _ => Err(self.error(format!("expected a bracket that closes {what}"))),
        }
    }

    pub fn word(&mut self, what: &str) -> Result<Span<'a>, ReadError> {
        match self.next()? {
            Token::Word(word) => Ok(word),
            _ => Err(self.error(format!("expected {what}, but found a bracket"))),
        }
    }

    /// Passes a field's tag, if it is there.
    pub fn tag(&mut self, tag: &str) -> Result<bool, ReadError> {
        let is_there = matches!(self.peek()?, Token::Word(word) if word.is(tag));
        if is_there {
            self.next()?;
        }
        Ok(is_there)
    }

    /// The words between a pair of brackets.
    pub fn list(&mut self, what: &str) -> Result<Vec<Span<'a>>, ReadError> {
        self.open(what)?;
        let mut words = Vec::new();
        while let Token::Word(word) = self.peek()? {
            words.push(word);
            self.next()?;
        }
        self.close(what).map(|()| words)
    }
}
