//! Text: any encoding and line ending becomes UTF-8 with `\n`.

use std::io::Read;

use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::Bytes;
use crate::formats::ReadError;

const CHUNK: u64 = 1 << 16;

/// Turns bytes into text with `\n` line ends and no byte-order mark.
pub struct Decoder<'a> {
    bytes: Bytes<'a>,
    /// `None` for unmarked text, which is UTF-8 except where it cannot be.
    known: Option<encoding_rs::Decoder>,
    pending: Vec<u8>,
    after_carriage_return: bool,
    guessed_code_page: bool,
    ended: bool,
}

impl<'a> Decoder<'a> {
    pub fn new(bytes: Bytes<'a>, label: Option<&str>) -> Result<Self, ReadError> {
        let head = bytes.head();
        if head.starts_with(b"\xff\xfe\0\0") || head.starts_with(b"\0\0\xfe\xff") {
            return Err(ReadError::at(1, "the file is in UTF-32; save it as UTF-8"));
        }
        let named = label.map(|label| {
            Encoding::for_label_no_replacement(label.as_bytes()).ok_or_else(|| {
                ReadError::new(format!(
                    "the option `encoding` is {label:?}, which is not a known encoding"
                ))
            })
        });
        let marked = Encoding::for_bom(head).map(|(encoding, _)| encoding);
        let encoding = marked
            .or(named.transpose()?)
            .or_else(|| unmarked_utf16(head));
        Ok(Self {
            bytes,
            known: encoding.map(Encoding::new_decoder_with_bom_removal),
            pending: Vec::new(),
            after_carriage_return: false,
            guessed_code_page: false,
            ended: false,
        })
    }

    pub fn has_ended(&self) -> bool {
        self.ended
    }

    pub fn note(&self) -> Option<String> {
        if self.guessed_code_page {
            return Some(
                "the text is not UTF-8, so it was read as Windows-1252; the option `encoding` names another"
                    .into(),
            );
        }
        let encoding = self.known.as_ref()?.encoding();
        (encoding != UTF_8).then(|| format!("decoded as {}", encoding.name()))
    }

    /// Appends the next piece of text. On an error, what came before the fault is still appended.
    pub fn append_to(&mut self, text: &mut String) -> Result<(), ReadError> {
        let start = text.len();
        self.ended = self
            .bytes
            .by_ref()
            .take(CHUNK)
            .read_to_end(&mut self.pending)?
            < CHUNK as usize;
        let decoded = self.decode(text);
        self.unify_line_ends(text, start);
        if let Some(at) = memchr::memchr(0, &text.as_bytes()[start..]) {
            text.truncate(start + at);
            return Err(ReadError::new(
                "there is a NUL byte, so this is not a text file",
            ));
        }
        decoded
    }

    fn decode(&mut self, text: &mut String) -> Result<(), ReadError> {
        if let Some(decoder) = &mut self.known {
            let mut piece = String::with_capacity(3 * self.pending.len() + 16);
            let (result, _) =
                decoder.decode_to_string_without_replacement(&self.pending, &mut piece, self.ended);
            text.push_str(&piece);
            self.pending.clear();
            return match result {
                DecoderResult::InputEmpty => Ok(()),
                _ => Err(ReadError::new(format!(
                    "the text is not valid {}",
                    decoder.encoding().name()
                ))),
            };
        }
        let mut rest = &self.pending[..];
        if let Ok(valid) = std::str::from_utf8(rest) {
            text.push_str(valid);
            rest = &[];
        }
        while let Some(chunk) = rest.utf8_chunks().next() {
            text.push_str(chunk.valid());
            rest = &rest[chunk.valid().len()..];
            if rest.len() < 4 && !self.ended {
                break; // The next chunk may complete the character.
            }
            self.guessed_code_page |= !chunk.invalid().is_empty();
            text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
            rest = &rest[chunk.invalid().len()..];
        }
        self.pending.drain(..self.pending.len() - rest.len());
        Ok(())
    }

    fn unify_line_ends(&mut self, text: &mut String, start: usize) {
        if !self.after_carriage_return && memchr::memchr(b'\r', &text.as_bytes()[start..]).is_none()
        {
            return;
        }
        let piece = text.split_off(start);
        let mut from = usize::from(self.after_carriage_return && piece.starts_with('\n'));
        for at in memchr::memchr_iter(b'\r', piece.as_bytes()) {
            text.push_str(&piece[from..at]);
            text.push('\n');
            from = at + 1 + usize::from(piece.as_bytes().get(at + 1) == Some(&b'\n'));
        }
        text.push_str(&piece[from..]);
        self.after_carriage_return = piece.ends_with('\r');
    }
}

/// Mostly-ASCII text in UTF-16 has a zero in every other byte.
fn unmarked_utf16(head: &[u8]) -> Option<&'static Encoding> {
    let share_of = |pattern: [bool; 2]| {
        let units = head
            .chunks_exact(2)
            .filter(|unit| [unit[0] == 0, unit[1] == 0] == pattern);
        4 * units.count() > head.len()
    };
    if share_of([false, true]) {
        Some(UTF_16LE)
    } else {
        share_of([true, false]).then_some(UTF_16BE)
    }
}
