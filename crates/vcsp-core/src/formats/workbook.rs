//! Excel's `.xlsx`. A sheet becomes tab-separated text, and is read as that would be.

use super::ReadError;
use super::context::Context;
use super::text::Bytes;
use crate::domains::AnyInstance;

#[cfg(not(feature = "containers"))]
pub fn read(_: Bytes, _: &mut Context) -> Result<AnyInstance, ReadError> {
    Err(super::error::needs_containers("a workbook"))
}

#[cfg(feature = "containers")]
pub fn read(mut bytes: Bytes, context: &mut Context) -> Result<AnyInstance, ReadError> {
    use std::io::Read;

    let mut archive = Vec::new();
    bytes.read_to_end(&mut archive)?;
    // The library trusts some of what a workbook says of itself.
    let sheets = std::panic::catch_unwind(|| sheets::as_text(&archive))
        .unwrap_or_else(|_| Err(ReadError::new("the workbook is damaged")))?;
    let names = || {
        sheets
            .iter()
            .map(|(name, _)| format!("{name:?}"))
            .collect::<Vec<_>>()
            .join(", ")
    };
    let read_sheet = |(name, text): &(String, String), context: &mut Context| {
        let mut input = text.as_bytes();
        let mut lines = super::text::Lines::open(Bytes::open(&mut input, &mut Vec::new())?, None)?;
        context.extension = Some("tsv".to_owned());

        let read = super::read_text(&mut lines, None, context).map(|(instance, _)| instance);
        read.map_err(|error| {
            ReadError::at(
                error.line().unwrap_or(1),
                format!("in sheet {name:?}, {}", error.cause()),
            )
        })
    };
    let sheet = match (&context.options.sheet, &sheets[..]) {
        (_, []) => return Err(ReadError::new("the workbook is empty")),
        (Some(wanted), _) => {
            let named = sheets
                .iter()
                .find(|(name, _)| name.trim().to_lowercase() == wanted.trim().to_lowercase());
            named.ok_or_else(|| {
                ReadError::new(format!(
                    "the option `sheet` names {wanted:?}, but the sheets with cells are {}",
                    names()
                ))
            })?
        }
        (None, [only]) => only,
        (None, _) => {
            // Notes and legends have no rows of numbers.
            let has_data = |(_, text): &&(String, String)| {
                text.lines()
                    .filter(|line| line.split('\t').any(super::text::looks_numeric))
                    .count()
                    > 1
            };
            let [only] = sheets.iter().filter(has_data).collect::<Vec<_>>()[..] else {
                return Err(ReadError::new(format!(
                    "the workbook has the sheets {}; name one with the option `sheet`",
                    names()
                )));
            };
            context.assume(format!("sheet {:?} was read, as only it has rows of numbers; the option `sheet` names another", only.0));
            only
        }
    };
    read_sheet(sheet, context)
}

#[cfg(feature = "containers")]
mod sheets {
    use calamine::{DataRef, Reader, Xlsx, XlsxError};

    use super::ReadError;

    /// A cell far from the others costs a byte for each that is skipped, so the text needs a limit.
    const MOST_BYTES: usize = 1 << 30;

    /// Each sheet that has cells, with its name. A line of the text is a row of the sheet.
    pub fn as_text(archive: &[u8]) -> Result<Vec<(String, String)>, ReadError> {
        let mut workbook = Xlsx::new(std::io::Cursor::new(archive)).map_err(|_| {
            ReadError::new("the file is a zip archive or an .npz, and not an .xlsx workbook that can be read; unpack it, or save it as CSV, .npy or .mtx")
        })?;
        let mut sheets = Vec::new();
        for name in workbook.sheet_names() {
            let damaged = |error| ReadError::new(format!("sheet {name:?} is damaged: {error}"));
            let mut cells = match workbook.worksheet_cells_reader(&name) {
                Err(XlsxError::NotAWorksheet(_)) => continue,
                opened => opened.map_err(damaged)?,
            };
            let mut filled = Vec::new();
            while let Some(cell) = cells.next_cell().map_err(damaged)? {
                filled.extend(cell_text(cell.get_value()).map(|text| (cell.get_position(), text)));
            }
            if !filled.is_empty() {
                let text = lay_out(filled).ok_or_else(|| {
                    ReadError::new(format!("sheet {name:?} is over the limit of 1 GiB as text"))
                })?;
                sheets.push((name.clone(), text));
            }
        }
        Ok(sheets)
    }

    fn cell_text(cell: &DataRef) -> Option<String> {
        let text = match cell {
            DataRef::Empty => return None,
            DataRef::Int(number) => number.to_string(),
            DataRef::Float(number) => number.to_string(),
            DataRef::Bool(truth) => truth.to_string(),
            DataRef::Error(_) => "NA".to_owned(),
            DataRef::SharedString(text) => (*text).to_owned(),
            DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
                text.clone()
            }
            DataRef::DateTime(_) => "a date".to_owned(),
        };
        let text = text.replace(|c: char| c.is_control(), " ");
        Some(if text.contains('"') {
            format!("\"{}\"", text.replace('"', "\"\""))
        } else {
            text
        })
        .filter(|text| !text.trim().is_empty())
    }

    fn lay_out(mut filled: Vec<((u32, u32), String)>) -> Option<String> {
        filled.sort_by_key(|(place, _)| *place);
        let columns = || filled.iter().map(|((_, column), _)| *column as usize);
        let (first, last) = (columns().min()?, columns().max()?);
        let (mut text, mut lines) = (String::new(), 0);
        for row in filled.chunk_by(|a, b| a.0.0 == b.0.0) {
            let skipped = row[0].0.0 as usize - lines;
            if text.len() + skipped + (last - first) > MOST_BYTES {
                return None;
            }
            let mut cells = vec![""; last - first + 1];
            row.iter()
                .for_each(|((_, column), cell)| cells[*column as usize - first] = cell);
            text += &"\n".repeat(skipped);
            text += &cells.join("\t");
            text.push('\n');
            lines += skipped + 1;
        }
        Some(text)
    }
}
