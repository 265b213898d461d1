//! Why a file could not be read or written.

use std::fmt;
use std::io;
use std::panic::AssertUnwindSafe;
use std::path::{Path, PathBuf};

/// Why a file could not be read. It prints as `file: line N: cause`.
///
/// Where a field of [`ReadOptions`](super::ReadOptions) would settle the matter, the cause names it,
/// as in "the option `fitness`".
#[derive(Debug)]
pub struct ReadError(Box<Details>);

/// Boxed, so that the readers' inner loops pass small results.
#[derive(Debug)]
struct Details {
    path: Option<PathBuf>,
    line: Option<u64>,
    cause: String,
    /// Never changed once made, so a panic cannot leave it half updated.
    io: Option<AssertUnwindSafe<io::Error>>,
}

impl ReadError {
    #[cold]
    pub(crate) fn new(cause: impl fmt::Display) -> Self {
        Self(Box::new(Details {
            path: None,
            line: None,
            cause: cause.to_string(),
            io: None,
        }))
    }

    #[cold]
    pub(crate) fn at(line: u64, cause: impl fmt::Display) -> Self {
        Self::new(cause).or_at(line)
    }

    pub(crate) fn or_at(mut self, line: u64) -> Self {
        self.0.line.get_or_insert(line.max(1));
        self
    }

    #[doc(hidden)]
    pub fn in_file(mut self, path: &Path) -> Self {
        self.0.path = Some(path.to_owned());
        self
    }

    /// The line at fault, from 1, if there is one.
    pub fn line(&self) -> Option<u64> {
        self.0.line
    }

    /// What is wrong, without the file and line.
    pub fn cause(&self) -> &str {
        &self.0.cause
    }

    /// The failure of the file or stream itself, such as a missing file. `None` if it was read,
    /// and its content is at fault.
    pub fn io_error(&self) -> Option<&io::Error> {
        self.0.io.as_deref()
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(path) = &self.0.path {
            write!(f, "{}: ", path.display())?;
        }
        if let Some(line) = self.0.line {
            write!(f, "line {line}: ")?;
        }
        f.write_str(&self.0.cause)
    }
}

impl std::error::Error for ReadError {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        Some(self.io_error()?)
    }
}

impl From<io::Error> for ReadError {
    fn from(error: io::Error) -> Self {
        // A decoder passes its own faults through `Read` inside an `io::Error`.
        error.downcast::<Self>().unwrap_or_else(|io| {
            let mut error = Self::new(&io);
            error.0.io = Some(AssertUnwindSafe(io));
            error
        })
    }
}

impl From<crate::Error> for ReadError {
    fn from(error: crate::Error) -> Self {
        Self::new(error)
    }
}

/// Why an instance could not be written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum WriteError {
    /// The format cannot hold the instance.
    #[error("{0}")]
    Unsupported(String),
    /// The output failed.
    #[error(transparent)]
    Io(#[from] io::Error),
}

impl From<crate::Error> for WriteError {
    fn from(error: crate::Error) -> Self {
        Self::Unsupported(error.to_string())
    }
}

/// The error for a file that this build has no decoder for.
#[cfg(not(feature = "containers"))]
pub(super) fn needs_containers(what: &str) -> ReadError {
    ReadError::new(format!(
        "reading {what} needs the `containers` feature of vcsp-core"
    ))
}
