//! Undoing gzip, xz, bzip2 and zstd, all under one limit on size.

use std::io::{self, BufRead, BufReader, Read};

use flate2::bufread::GzDecoder;

use crate::formats::ReadError;

const MAX_DECOMPRESSED: u64 = 8 << 30;

#[derive(Clone, Copy)]
pub enum Compression {
    Gzip,
    Xz,
    Bzip2,
    Zstd,
}

impl Compression {
    pub fn of(head: &[u8]) -> Option<Self> {
        match head {
            [0x1f, 0x8b, ..] => Some(Self::Gzip),
            [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => Some(Self::Xz),
            [b'B', b'Z', b'h', b'1'..=b'9', 0x31 | 0x17, 0x41 | 0x72, ..] => Some(Self::Bzip2),
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => Some(Self::Zstd),
            _ => None,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Gzip => "gzip",
            Self::Xz => "xz",
            Self::Bzip2 => "bzip2",
            Self::Zstd => "zstd",
        }
    }

    pub fn undo<'a>(self, packed: impl Read + 'a) -> Result<Box<dyn Read + 'a>, ReadError> {
        let packed = BufReader::new(packed);
        let decoder: Box<dyn Read + 'a> = match self {
            Self::Gzip => Box::new(GzipMembers(Some(GzDecoder::new(packed)))),
            #[cfg(feature = "containers")]
            Self::Xz => {
                // Four times what `xz -9` needs, so that a forged header cannot claim gigabytes.
                const MOST_KIBIBYTES: u32 = 1 << 18;
                Box::new(lzma_rust2::XzReader::new_mem_limit(
                    packed,
                    true,
                    MOST_KIBIBYTES,
                ))
            }
            #[cfg(feature = "containers")]
            Self::Bzip2 => Box::new(bzip2::bufread::MultiBzDecoder::new(packed)),
            #[cfg(feature = "containers")]
            Self::Zstd => Box::new(zstd::Frames::new(packed)),
            #[cfg(not(feature = "containers"))]
            _ => return Err(crate::formats::error::needs_containers(self.name())),
        };
        Ok(Box::new(Limited {
            decoder,
            name: self.name(),
            allowance: MAX_DECOMPRESSED,
        }))
    }
}

struct Limited<R> {
    decoder: R,
    name: &'static str,
    allowance: u64,
}

impl<R: Read> Read for Limited<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let fault = |cause: String| io::Error::other(ReadError::new(cause));
        let count = self
            .decoder
            .read(buffer)
            .map_err(|error| match error.raw_os_error() {
                Some(_) => error,
                None => fault(format!(
                    "the {} data is truncated or corrupt ({error})",
                    self.name
                )),
            })?;
        let left = self.allowance.checked_sub(count as u64);
        self.allowance = left.ok_or_else(|| {
            fault("the file is over the limit of 8 GiB after decompression".to_owned())
        })?;
        Ok(count)
    }
}

/// gzip's members end to end. Like `gzip` itself, it accepts zeros as padding after one.
struct GzipMembers<R>(Option<GzDecoder<R>>);

impl<R: BufRead> Read for GzipMembers<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.0 {
            let count = member.read(buffer)?;
            if count > 0 || buffer.is_empty() {
                return Ok(count);
            }
            let has_more = skip_zeros(member.get_mut())?;
            let rest = self
                .0
                .take()
                .filter(|_| has_more)
                .map(GzDecoder::into_inner);
            self.0 = rest.map(GzDecoder::new);
        }
        Ok(0)
    }
}

/// Returns whether anything follows the zeros.
fn skip_zeros(input: &mut impl BufRead) -> io::Result<bool> {
    loop {
        let bytes = input.fill_buf()?;
        match bytes.iter().take_while(|&&byte| byte == 0).count() {
            0 => return Ok(!bytes.is_empty()),
            zeros => input.consume(zeros),
        }
    }
}

#[cfg(feature = "containers")]
mod zstd {
    use std::io::{self, BufRead, Read};

    use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
    use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

    /// zstd's frames end to end. The library decodes one, and leaves its checksum to the caller.
    pub struct Frames<R> {
        packed: R,
        frame: FrameDecoder,
        is_in_frame: bool,
    }

    impl<R: BufRead> Frames<R> {
        pub fn new(packed: R) -> Self {
            Self {
                packed,
                frame: FrameDecoder::new(),
                is_in_frame: false,
            }
        }

        fn start_frame(&mut self) -> io::Result<()> {
            match self.frame.reset(&mut self.packed) {
                Ok(()) => self.is_in_frame = true,
                Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame {
                    length,
                    ..
                })) => {
                    _ = io::copy(
                        &mut self.packed.by_ref().take(length.into()),
                        &mut io::sink(),
                    )?
                }
                Err(error) => return Err(io::Error::other(error)),
            }
            Ok(())
        }
    }

    impl<R: BufRead> Read for Frames<R> {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            loop {
                if !self.is_in_frame {
                    if self.packed.fill_buf()?.is_empty() {
                        return Ok(0);
                    }
                    self.start_frame()?;
                } else if self.frame.can_collect() > 0 {
                    return self.frame.read(buffer);
                } else if !self.frame.is_finished() {
                    self.frame
                        .decode_blocks(&mut self.packed, BlockDecodingStrategy::UptoBlocks(1))
                        .map_err(io::Error::other)?;
                } else {
                    let stored = self.frame.get_checksum_from_data();
                    if stored.is_some() && stored != self.frame.get_calculated_checksum() {
                        return Err(io::Error::other("its checksum is wrong"));
                    }
                    self.is_in_frame = false;
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn decompression_stops_at_its_allowance() {
        let mut limited = Limited {
            decoder: &[b' '; 1000][..],
            name: "gzip",
            allowance: 999,
        };
        let error = limited.read_to_end(&mut Vec::new()).unwrap_err();
        assert!(error.to_string().contains("8 GiB"));
    }
}
