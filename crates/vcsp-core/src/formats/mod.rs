//! Reading and writing files.
//!
//! ```
//! use vcsp_core::formats::{self, Format, ReadOptions};
//!
//! let triangle = "3 3\n1 2 1\n2 3 1\n1 3 1\n";
//! let loaded = formats::read(triangle.as_bytes(), &ReadOptions::default())?;
//! assert_eq!(loaded.format, Format::MaxCut);
//!
//! let mut native = Vec::new();
//! formats::write(&loaded.instance, Format::Native, &mut native)?;
//! assert!(native.starts_with(b"vcsp 1"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod adapt;
mod constraints;
mod context;
mod detect;
mod error;
mod format;
mod native;
mod options;
mod quadratic;
mod table;
mod text;

use std::fs::File;
use std::io::{BufWriter, Read, Write};
use std::path::Path;
use std::str::FromStr;

pub use error::{ReadError, WriteError};
pub use format::{Format, UnknownFormat};
pub use options::{DecimalMark, ReadOptions, Repeats};

use crate::instance::Instance;
use constraints::{opb, wcnf, wcsp};
use context::Context;
use native::binary;
use quadratic::{bqm, coo, edge_list, qbsolv};
use text::json::Json;
use text::{Bytes, Lines};

/// An instance, and how it was read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Loaded {
    /// The instance.
    pub instance: Instance,
    /// The format that it was read as.
    pub format: Format,
    /// Each guess or change that a user should hear about.
    pub notes: Vec<String>,
    /// If the file has hard constraints, an instance whose value counts the broken ones.
    pub violations: Option<Instance>,
}

/// An instance that no file was read for counts as being in the native format.
impl From<Instance> for Loaded {
    fn from(instance: Instance) -> Self {
        Self {
            instance,
            format: Format::Native,
            notes: Vec::new(),
            violations: None,
        }
    }
}

/// Reads a file. Its content and extension give the format, unless `options` does.
///
/// # Errors
///
/// If it cannot be read, is damaged, passes a limit, or is ambiguous and `options` do not settle
/// it.
pub fn read_path(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Loaded, ReadError> {
    let path = path.as_ref();
    File::open(path)
        .map_err(ReadError::from)
        .and_then(|mut file| read_hinted(&mut file, Format::of_path(path), options))
        .map_err(|error| error.in_file(path))
}

/// Reads a stream, gzipped or not. Its content gives the format, unless `options` does.
///
/// # Errors
///
/// If it cannot be read, is damaged, passes a limit, or is ambiguous and `options` do not settle
/// it.
pub fn read(mut input: impl Read, options: &ReadOptions) -> Result<Loaded, ReadError> {
    read_hinted(&mut input, None, options)
}

fn read_hinted(
    input: &mut dyn Read,
    extension: Option<Format>,
    options: &ReadOptions,
) -> Result<Loaded, ReadError> {
    let _span = tracing::debug_span!("read").entered();
    let mut context = Context::new(options);
    let bytes = Bytes::open(input, &mut context.notes)?;
    let is_binary = match options.format {
        Some(format) => format == Format::Binary,
        None => bytes.head().starts_with(binary::MAGIC) || extension == Some(Format::Binary),
    };
    let (instance, format) = if is_binary {
        (binary::read(bytes, &mut context)?, Format::Binary)
    } else {
        let mut lines = Lines::open(bytes, options.encoding.as_deref())?;
        let read = read_text(&mut lines, extension, &mut context)?;
        context.notes.extend(lines.encoding_note());
        read
    };
    context.finish(instance, format)
}

fn read_text(
    lines: &mut Lines,
    extension: Option<Format>,
    context: &mut Context,
) -> Result<(Instance, Format), ReadError> {
    let given = context.options.format;
    let format = match given {
        Some(format) => format,
        None => detect::format(lines.head(), lines.head_is_whole(), extension)?,
    };
    if let Some(title) = detect::title_lines(lines.head(), format) {
        context
            .notes
            .push(format!("skipped a title that ends on line {title}"));
        lines.skip(title)?;
    }
    let instance = match format {
        Format::MaxCut | Format::BiqMac => {
            let settled = given.or(extension) == Some(format);
            return edge_list::read(lines, settled.then_some(format), context);
        }
        Format::Bqm | Format::GpMap => return read_json(lines, given, context),
        Format::OrLib => edge_list::read_orlib(lines, context),
        Format::Qbsolv => qbsolv::read(lines, context),
        Format::Coo => coo::read(lines, context),
        Format::Opb => opb::read(lines, context),
        Format::Wcnf => wcnf::read(lines, context),
        Format::Wcsp => wcsp::read(lines, context),
        Format::Table => table::read(lines, context),
        Format::Native | Format::Binary => native::text::read(lines, context),
    };
    Ok((instance?, format))
}

/// The fields of the document tell which JSON format it is, unless that is `given`.
fn read_json(
    lines: &mut Lines,
    given: Option<Format>,
    context: &mut Context,
) -> Result<(Instance, Format), ReadError> {
    let json = Json::read(lines)?;
    let format = given.map_or_else(|| detect::json_format(&json), Ok)?;
    let instance = match format {
        Format::GpMap => table::gpmap::read(&json, context),
        _ => bqm::read(json, context).map_err(|error| error.or_at(1)),
    };
    Ok((instance?, format))
}

/// Writes an instance, and returns a note for each thing that the format made it change.
///
/// An instance that the format cannot hold is refused before any byte is written.
///
/// # Errors
///
/// If the format cannot hold the instance or cannot be written, or `output` fails.
pub fn write(
    instance: &Instance,
    format: Format,
    mut output: impl Write,
) -> Result<Vec<String>, WriteError> {
    let _span = tracing::debug_span!("write").entered();
    let mut notes = Vec::new();
    let mut output = BufWriter::new(&mut output as &mut dyn Write);
    let writer = match format {
        Format::Native => native::text::write,
        Format::Binary => binary::write,
        Format::Qbsolv => qbsolv::write,
        Format::Coo => coo::write,
        Format::Bqm => bqm::write,
        Format::Opb => opb::write,
        Format::Wcsp => wcsp::write,
        Format::Table => table::write,
        _ => {
            return Err(WriteError::Unsupported(format!(
                "{format} can be read, but not written"
            )));
        }
    };
    writer(instance, &mut output, &mut notes)?;
    output.flush()?;
    Ok(notes)
}

/// Where writers put their bytes.
type Output<'a> = BufWriter<&'a mut dyn Write>;

/// Parses the text of a file in any format.
impl FromStr for Instance {
    type Err = ReadError;

    fn from_str(text: &str) -> Result<Self, ReadError> {
        read(text.as_bytes(), &ReadOptions::default()).map(|loaded| loaded.instance)
    }
}
