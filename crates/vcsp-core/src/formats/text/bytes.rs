//! Bytes: undoing compression, and refusing containers that cannot be read.

use std::io::{self, Cursor, Read};

use flate2::read::MultiGzDecoder;

use crate::formats::ReadError;

const MAX_DECOMPRESSED: u64 = 8 << 30;
const HEAD: u64 = 512;

/// A file's bytes, decompressed, with the first few on view.
pub struct Bytes<'a> {
    head: Cursor<Vec<u8>>,
    rest: Box<dyn Read + 'a>,
}

impl<'a> Bytes<'a> {
    pub fn open(input: &'a mut dyn Read, notes: &mut Vec<String>) -> Result<Self, ReadError> {
        let mut bytes = Self::peek(Box::new(input))?;
        if bytes.head().starts_with(b"\x1f\x8b") {
            notes.push("decompressed with gzip".to_owned());
            let decoder = MultiGzDecoder::new(bytes);
            bytes = Self::peek(Box::new(Gunzip {
                decoder,
                allowance: MAX_DECOMPRESSED,
            }))?;
        }
        let foreign: [(&[u8], &str); 6] = [
            (
                b"PK\x03\x04",
                "a zip archive or a workbook; unpack it, or save the sheet as CSV",
            ),
            (
                b"\xd0\xcf\x11\xe0",
                "an Excel workbook; save the sheet as CSV",
            ),
            (b"\xfd7zXZ\0", "compressed with xz; unpack it first"),
            (b"\x28\xb5\x2f\xfd", "compressed with zstd; unpack it first"),
            (b"BZh91AY", "compressed with bzip2; unpack it first"),
            (b"\x1f\x8b", "gzipped twice; unpack it once"),
        ];
        match foreign
            .iter()
            .find(|(magic, _)| bytes.head().starts_with(magic))
        {
            Some((_, what)) => Err(ReadError::new(format!("the file is {what}"))),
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
}

impl Read for Bytes<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self.head.read(buffer)? {
            0 => self.rest.read(buffer),
            count => Ok(count),
        }
    }
}

struct Gunzip<R> {
    decoder: MultiGzDecoder<R>,
    allowance: u64,
}

impl<R: Read> Read for Gunzip<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let corrupt =
            |error| io::Error::other(format!("the gzip data is truncated or corrupt ({error})"));
        let count = self.decoder.read(buffer).map_err(corrupt)?;
        let left = self.allowance.checked_sub(count as u64);
        self.allowance = left.ok_or_else(|| {
            io::Error::other("the file is over the limit of 8 GiB after decompression")
        })?;
        Ok(count)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn decompression_stops_at_its_allowance() {
        let packed = flate2::read::GzEncoder::new(&[b' '; 1000][..], flate2::Compression::fast());
        let mut gunzip = Gunzip {
            decoder: MultiGzDecoder::new(packed),
            allowance: 999,
        };
        let error = gunzip.read_to_end(&mut Vec::new()).unwrap_err();
        assert!(error.to_string().contains("8 GiB"));
    }
}
