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
mod loaded;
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
pub use loaded::Loaded;
pub use options::{BothWays, DecimalMark, ProblemKind, ReadOptions, Repeats};

use crate::instance::Instance;
use constraints::{cfn, lp, opb, wcnf, wcsp};
use context::Context;
use native::binary;
use quadratic::{counted, dimacs, dimod, list, matrix, qbsolv, qplib};
use text::json::Json;
use text::{Bytes, Lines};

/// Reads a file. Its content and extension give the format, unless `options` does.
///
/// # Errors
///
/// If it cannot be read, is damaged, passes a limit, or is ambiguous and `options` do not settle
/// it.
pub fn read_path(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Loaded, ReadError> {
    let path = path.as_ref();
    let extension = format::extension(path, &[".gz", ".xz", ".bz2", ".zst"]);
    File::open(path)
        .map_err(ReadError::from)
        .and_then(|mut file| read_hinted(&mut file, extension, options))
        .map_err(|error| error.in_file(path))
}

/// Reads a stream, compressed or not. Its content gives the format, unless `options` does.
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
    extension: Option<String>,
    options: &ReadOptions,
) -> Result<Loaded, ReadError> {
    let _span = tracing::debug_span!("read").entered();
    let mut context = Context::new(options, extension);
    let bytes = Bytes::open(input, &mut context.notes)?;
    let (instance, format) = match detect::binary_format(bytes.head(), &context)? {
        Some(format @ Format::Npy) => (matrix::npy::read(bytes, &mut context)?, format),
        Some(format @ Format::BqmFile) => (dimod::file::read(bytes, &mut context)?, format),
        Some(format) => (binary::read(bytes, &mut context)?, format),
        None => {
            let mut lines = Lines::open(bytes, options.encoding.as_deref())?;
            let read = read_text(&mut lines, &mut context)?;
            context.notes.extend(lines.encoding_note());
            read
        }
    };
    context.finish(instance, format)
}

fn read_text(lines: &mut Lines, context: &mut Context) -> Result<(Instance, Format), ReadError> {
    let format = match context.options.format {
        Some(format) => Some(format),
        None => detect::text_format(lines.head(), lines.head_is_whole(), context)?,
    };
    let Some(format) = format else {
        return list::read(lines, None, context);
    };
    if let Some(title) = detect::title_lines(lines.head(), format) {
        context.note_title(title as u64);
        lines.skip(title)?;
    }
    let instance = match format {
        Format::MaxCut
        | Format::BiqMac
        | Format::Coo
        | Format::EdgeList
        | Format::SpinGlass
        | Format::Qubist
        | Format::Qs => return list::read(lines, Some(format), context),
        Format::Bqm | Format::GpMap | Format::BqpJson => return read_json(lines, context),
        Format::OrLib => counted::read_orlib(lines, context),
        Format::Qpbo => counted::read_qpbo(lines, context),
        Format::Qbsolv => qbsolv::read(lines, context),
        Format::Dimacs => dimacs::read(lines, context),
        Format::Matrix => matrix::text::read(lines, context),
        Format::MatrixMarket => matrix::market::read(lines, context),
        Format::Qplib => qplib::read(lines, context),
        Format::Lp => lp::read(lines, context),
        Format::Opb => opb::read(lines, context),
        Format::Wcnf => wcnf::read(lines, context),
        Format::Wcsp => wcsp::read(lines, context),
        Format::Cfn => cfn::read(lines, context),
        Format::Table => table::read(lines, context),
        Format::Native | Format::Binary | Format::Npy | Format::BqmFile => {
            native::text::read(lines, context)
        }
    };
    Ok((instance?, format))
}

/// The fields of the document tell which JSON format it is, unless that is given.
fn read_json(lines: &mut Lines, context: &mut Context) -> Result<(Instance, Format), ReadError> {
    let json = Json::read(lines)?;
    let given = context.options.format;
    let format = given.map_or_else(|| detect::json_format(&json), Ok)?;
    let instance = match format {
        Format::GpMap => table::gpmap::read(&json, context),
        Format::BqpJson => quadratic::bqpjson::read(&json, context).map_err(|error| error.or_at(1)),
        _ => dimod::json::read(json, context).map_err(|error| error.or_at(1)),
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
        Format::Coo => dimod::coo::write,
        Format::Bqm => dimod::json::write,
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
