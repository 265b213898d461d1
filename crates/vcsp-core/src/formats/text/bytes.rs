//! Bytes: a file's content, decompressed, with its start on view.

use std::io::{self, Cursor, Read};

use super::decompress::Compression;
use crate::formats::ReadError;

const HEAD: u64 = 512;

pub struct Bytes<'a> {
    head: Cursor<Vec<u8>>,
    rest: Box<dyn Read + 'a>,
}

impl<'a> Bytes<'a> {
    pub fn open(input: &'a mut dyn Read, notes: &mut Vec<String>) -> Result<Self, ReadError> {
        let bytes = Self::peek(Box::new(input))?;
        let Some(compression) = Compression::of(bytes.head()) else {
            return Ok(bytes);
        };
        notes.push(format!("decompressed with {}", compression.name()));
        let bytes = Self::peek(compression.undo(bytes)?)?;
        match Compression::of(bytes.head()) {
            Some(_) => Err(ReadError::new(
                "the file is compressed twice; unpack it once",
            )),
            None => Ok(bytes),
        }
    }

    fn peek(mut rest: Box<dyn Read + 'a>) -> io::Result<Self> {
        let mut head = Vec::new();
        rest.by_ref().take(HEAD).read_to_end(&mut head)?;
        Ok(Self {
            head: Cursor::new(head),
            rest,
        })
    }

    pub fn head(&self) -> &[u8] {
        self.head.get_ref()
    }

    /// The next `length` bytes. Memory grows with what is there, and not with what a header claims.
    pub fn next(&mut self, length: usize, what: &str) -> Result<Vec<u8>, ReadError> {
        let mut bytes = Vec::new();
        self.by_ref().take(length as u64).read_to_end(&mut bytes)?;
        if bytes.len() < length {
            return Err(ReadError::new(format!("the file ends inside {what}")));
        }
        Ok(bytes)
    }

    /// Reaching the end also makes a decompressor verify its checksum.
    pub fn expect_end(&mut self) -> Result<(), ReadError> {
        match self.read(&mut [0])? {
            0 => Ok(()),
            _ => Err(ReadError::new(
                "the file goes on after the data that its header describes",
            )),
        }
    }
}

impl Read for Bytes<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self.head.read(buffer)? {
            0 => self.rest.read(buffer),
            count => Ok(count),
        }
    }
}
