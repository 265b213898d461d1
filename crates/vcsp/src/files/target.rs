//! What an output path leads to, once its links are followed.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

/// As many links as Linux follows.
const MOST_LINKS: usize = 40;

pub enum Target {
    StandardOutput,
    StandardError,
    /// A device, a pipe, or another descriptor that the caller opened. It must not be replaced.
    Stream,
    /// A regular file that may be written, by its absolute path. It may not exist yet.
    File(PathBuf),
}

impl Target {
    pub fn of(path: &Path) -> io::Result<Self> {
        if path == Path::new("-") {
            return Ok(Self::StandardOutput);
        }
        let mut path = std::path::absolute(path)?;
        // Links are followed one at a time, as the last step of `/dev/stdout` hides that it was a descriptor.
        for _ in 0..MOST_LINKS {
            let ends_as_folder = path
                .as_os_str()
                .to_string_lossy()
                .ends_with(std::path::is_separator);
            let (Some(folder), Some(name), false) =
                (path.parent(), path.file_name(), ends_as_folder)
            else {
                return Err(ErrorKind::IsADirectory.into());
            };
            let folder = fs::canonicalize(folder)?;
            if holds_descriptors(&folder) {
                return Ok(match name.to_str() {
                    Some("1") => Self::StandardOutput,
                    Some("2") => Self::StandardError,
                    _ => Self::Stream,
                });
            }
            path = folder.join(name);
            match fs::read_link(&path) {
                Ok(next) => path = folder.join(next),
                Err(_) => return Self::of_resolved(path),
            }
        }
        Err(io::Error::other("too many levels of symbolic links"))
    }

    fn of_resolved(path: PathBuf) -> io::Result<Self> {
        let Ok(metadata) = fs::metadata(&path) else {
            return Ok(Self::File(path));
        };
        if metadata.is_dir() {
            return Err(ErrorKind::IsADirectory.into());
        }
        if !metadata.is_file() {
            return Ok(Self::Stream);
        }
        // Renaming over a file needs no permission on it, so that permission is checked here.
        if metadata.permissions().readonly() {
            return Err(io::Error::new(
                ErrorKind::PermissionDenied,
                "the file is read-only",
            ));
        }
        fs::File::options().append(true).open(&path)?;
        Ok(Self::File(path))
    }
}

fn holds_descriptors(folder: &Path) -> bool {
    folder == Path::new("/dev/fd") || (folder.starts_with("/proc") && folder.ends_with("fd"))
}
