//! Writing files so that nothing is lost: each appears whole or not at all.

mod target;

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use flate2::Compression;
use flate2::write::GzEncoder;

use crate::error::{Error, Result, ensure};
pub(crate) use target::Target;

/// The temporary files that are being filled.
static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// Fills a temporary file beside `path` and renames it, so a failure leaves the old file whole.
///
/// A link is followed, even to a file that does not exist yet. A device, a pipe, or a descriptor
/// such as `/dev/stdout` is written to and never replaced. `-` is standard output, and a name that
/// ends in `.gz` is compressed.
///
/// # Errors
///
/// If `fill` fails, or the file is read-only or cannot be written.
pub fn write<T>(path: &Path, fill: impl FnOnce(&mut dyn Write) -> Result<T>) -> Result<T> {
    let fill = |file: &mut dyn Write| {
        let mut buffered = BufWriter::new(file);
        let filled = if is_compressed(path) {
            let mut encoder = GzEncoder::new(&mut buffered, Compression::default());
            let filled = fill(&mut encoder)?;
            encoder.finish()?;
            filled
        } else {
            fill(&mut buffered)?
        };
        buffered.flush()?;
        Ok(filled)
    };
    let written = Target::of(path)
        .map_err(Error::from)
        .and_then(|target| match target {
            Target::StandardOutput => fill(&mut io::stdout()),
            Target::StandardError => fill(&mut io::stderr()),
            Target::Stream => fill(&mut File::options().append(true).open(path)?),
            Target::File(resolved) => replace(&resolved, fill),
        });
    written.map_err(|error| cannot_write(path, error))
}

/// Checks, before any work, that each output can be written and none would replace another or an input.
///
/// # Errors
///
/// If two of the paths are one file, or an output is read-only or in a folder that does not exist.
pub fn check_outputs(inputs: &[&Path], outputs: &[&Path]) -> Result<()> {
    let mut files: Vec<(&Path, PathBuf)> = Vec::new();
    for &output in outputs {
        let target = Target::of(output).map_err(|error| cannot_write(output, error.into()))?;
        let Target::File(resolved) = target else {
            continue;
        };
        let name = output.display();
        ensure!(
            !inputs.iter().any(|input| is_same_file(input, &resolved)),
            "{name} is the input; name another file to write"
        );
        for (earlier, file) in &files {
            ensure!(
                *file != resolved && !is_same_file(file, &resolved),
                "{} and {name} are the same file; give each output its own",
                earlier.display()
            );
        }
        files.push((output, resolved));
    }
    Ok(())
}

/// Whether two paths lead to one regular file that exists.
pub fn is_same_file(one: &Path, other: &Path) -> bool {
    #[cfg(unix)]
    let identity = |path: &Path| {
        use std::os::unix::fs::MetadataExt;
        let metadata = fs::metadata(path).ok()?;
        metadata.is_file().then(|| (metadata.dev(), metadata.ino()))
    };
    #[cfg(not(unix))]
    let identity = |path: &Path| fs::canonicalize(path).ok().filter(|path| path.is_file());
    identity(one).is_some() && identity(one) == identity(other)
}

/// Whether writing to `path` means writing to standard output, as `-` and `/dev/stdout` do.
pub fn is_standard_output(path: &Path) -> bool {
    matches!(Target::of(path), Ok(Target::StandardOutput))
}

/// Removes the temporary files of every [`write()`] in progress, and ends the process.
///
/// For a signal handler, since exiting from one runs no destructors.
pub fn abandon_and_exit(status: i32) -> ! {
    // The lock is held to the end, so that no other thread can begin a file.
    let unfinished = unfinished();
    for path in unfinished.iter() {
        _ = fs::remove_file(path);
    }
    std::process::exit(status)
}

pub(crate) fn is_compressed(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "gz")
}

pub(crate) fn cannot_write(path: &Path, error: Error) -> Error {
    error.at(format_args!("cannot write {}", path.display()))
}

fn unfinished() -> MutexGuard<'static, Vec<PathBuf>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

fn replace<T>(path: &Path, fill: impl FnOnce(&mut dyn Write) -> Result<T>) -> Result<T> {
    let mut listed = unfinished();
    // Made as any new file is, since tempfile's own are private to their owner.
    let mut temporary = tempfile::Builder::new()
        .prefix(".vcsp-")
        .make_in(path.parent().unwrap_or(path), |path| File::create_new(path))?;
    let temporary_path = temporary.path().to_owned();
    listed.push(temporary_path.clone());
    drop(listed);
    let finish = || {
        if let Ok(existing) = fs::metadata(path) {
            temporary
                .as_file()
                .set_permissions(existing.permissions())?;
        }
        let filled = fill(temporary.as_file_mut())?;
        temporary.as_file().sync_all()?;
        temporary.persist(path).map_err(|failure| failure.error)?;
        Ok(filled)
    };
    let finished = finish();
    unfinished().retain(|listed| *listed != temporary_path);
    finished
}
