//! Standard output, messages, and files that appear whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, IsTerminal, Stdout, Write};
use std::path::Path;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use flate2::Compression;
use flate2::write::GzEncoder;
use serde::Serialize;
use vcsp_core::formats::WriteError;

use crate::control::remove_if_interrupted;
use crate::text::safe;

/// Buffered standard output.
pub struct Printer {
    pub is_json: bool,
    has_colour: bool,
    stdout: BufWriter<Stdout>,
    /// The time spent in [`Printer::aside`].
    pub time_aside: Duration,
}

impl Printer {
    pub fn new(is_json: bool) -> Self {
        let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
        let is_dumb = std::env::var_os("TERM").is_some_and(|term| term == "dumb");
        let has_colour = io::stdout().is_terminal() && !is_set("NO_COLOR") && !is_dumb;
        Self {
            is_json,
            has_colour,
            stdout: BufWriter::with_capacity(1 << 16, io::stdout()),
            time_aside: Duration::ZERO,
        }
    }

    pub fn json(&mut self, document: &impl Serialize) -> Result<()> {
        serde_json::to_writer(&mut *self, document).map_err(io::Error::from)?;
        Ok(writeln!(self)?)
    }

    /// Prints `document` if JSON was asked for, and otherwise the line.
    pub fn either(&mut self, document: &impl Serialize, line: &str) -> Result<()> {
        if self.is_json {
            self.json(document)
        } else {
            Ok(writeln!(self, "{}", safe(line))?)
        }
    }

    pub fn bold(&self, text: &str) -> String {
        if self.has_colour {
            format!("\x1b[1m{text}\x1b[0m")
        } else {
            text.to_owned()
        }
    }

    /// Prints in the middle of timed work, and keeps count of the time that took.
    pub fn aside(&mut self, print: impl FnOnce(&mut Self) -> io::Result<()>) -> io::Result<()> {
        let began = Instant::now();
        let printed = print(self);
        self.time_aside += began.elapsed();
        printed
    }
}

impl Write for Printer {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.stdout.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.stdout.flush()
    }
}

/// A line on standard error. There is nowhere to report its failure.
pub fn tell(label: &str, message: &str) {
    _ = writeln!(io::stderr(), "{label}: {}", safe(message));
}

pub fn is_standard_stream(path: &Path) -> bool {
    path == Path::new("-")
}

pub fn is_closed_pipe(error: &anyhow::Error) -> bool {
    error.chain().any(|cause| {
        let io = match cause.downcast_ref() {
            Some(WriteError::Io(io)) => Some(io),
            _ => cause.downcast_ref::<io::Error>(),
        };
        io.is_some_and(|io| io.kind() == io::ErrorKind::BrokenPipe)
    })
}

/// Writes a temporary file beside `path` and renames it, so a failure leaves the old file whole.
///
/// `-` is standard output, and a name that ends in `.gz` is compressed.
pub fn write_file<T>(path: &Path, write: impl FnOnce(&mut dyn Write) -> Result<T>) -> Result<T> {
    let fill = |file: &mut dyn Write| {
        let mut buffered = BufWriter::new(file);
        let written = if path.extension().is_some_and(|extension| extension == "gz") {
            let mut encoder = GzEncoder::new(&mut buffered, Compression::default());
            let written = write(&mut encoder)?;
            encoder.finish()?;
            written
        } else {
            write(&mut buffered)?
        };
        buffered.flush()?;
        Ok(written)
    };
    let existing = fs::metadata(path).ok();
    let written = if is_standard_stream(path) {
        fill(&mut io::stdout())
    } else if existing
        .as_ref()
        .is_some_and(|metadata| !metadata.is_file())
    {
        // A device or a pipe must be written to, never replaced.
        File::create(path)
            .map_err(Into::into)
            .and_then(|mut file| fill(&mut file))
    } else {
        replace(
            &fs::canonicalize(path).unwrap_or_else(|_| path.to_owned()),
            existing,
            fill,
        )
    };
    written.with_context(|| format!("cannot write {}", path.display()))
}

fn replace<T>(
    path: &Path,
    existing: Option<fs::Metadata>,
    fill: impl FnOnce(&mut dyn Write) -> Result<T>,
) -> Result<T> {
    let folder = path
        .parent()
        .filter(|folder| !folder.as_os_str().is_empty())
        .unwrap_or(Path::new("."));
    // Made as any new file is, since tempfile's own are private to their owner.
    let mut temporary = tempfile::Builder::new()
        .prefix(".vcsp-")
        .make_in(folder, |path| File::create_new(path))?;
    remove_if_interrupted(Some(temporary.path().to_owned()));
    if let Some(metadata) = existing {
        temporary
            .as_file()
            .set_permissions(metadata.permissions())?;
    }
    let written = fill(temporary.as_file_mut())?;
    temporary.as_file().sync_all()?;
    temporary.persist(path).map_err(|failure| failure.error)?;
    remove_if_interrupted(None);
    Ok(written)
}
