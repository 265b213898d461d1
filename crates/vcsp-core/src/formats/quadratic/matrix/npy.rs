//! NumPy's `.npy`: a square matrix of any type of number, or rows of `i j weight`.

use crate::formats::Format;
use crate::formats::ReadError;
use crate::formats::context::Context;
use crate::formats::detect::meaning::{self, ListSigns};
use crate::formats::quadratic::entries::Entries;
use crate::formats::quadratic::list::Labels;
use crate::formats::text::{Bytes, Scalar, Span};
use crate::instance::Instance;
use crate::instance::names::Names;
use crate::number::value::Value;

/// How many numbers are decoded at a time.
const BLOCK: usize = 1 << 14;

struct Header {
    scalar: Scalar,
    shape: Vec<u64>,
    is_by_columns: bool,
}

pub fn read(mut bytes: Bytes, context: &mut Context) -> Result<Instance, ReadError> {
    let Header {
        scalar,
        shape,
        is_by_columns,
    } = read_header(&mut bytes)?;
    let (rows, columns) = match shape[..] {
        [rows, columns] if rows == columns || (2..=3).contains(&columns) => {
            (rows as usize, columns as usize)
        }
        _ => {
            return Err(ReadError::new(format!(
                "the array's shape is {shape:?}, so it is neither a square matrix nor a list of pairs"
            )));
        }
    };
    let count = rows.saturating_mul(columns);
    context.check_terms(count / 2)?;
    let mut cells = Vec::new();
    while cells.len() < count {
        let block = bytes.next(BLOCK.min(count - cells.len()) * scalar.size, "the array")?;
        for number in block.chunks_exact(scalar.size) {
            cells.push(scalar.value(number)?);
        }
    }
    bytes.expect_end()?;
    if rows == columns {
        // A matrix and its transpose mean the same, so the order of the cells does not matter.
        let first = context.options.first_index.unwrap_or(1);
        return super::build(cells, Names::Numbered { first, count: rows }, context);
    }
    let cell = |row: usize, column: usize| {
        &cells[if is_by_columns {
            column * rows + row
        } else {
            row * columns + column
        }]
    };
    let mut entries = Entries::numbered(0, 0);
    let mut labels = Labels::new(None, Some(Format::Npy));
    for row in 0..rows {
        let ends = [0, 1].map(|column| cell(row, column).to_string());
        let [i, j] = labels.indexes(
            ends.each_ref().map(|end| Span::new(end, row as u64 + 1)),
            &mut entries,
            context,
        )?;
        entries.push(
            i,
            j,
            if columns == 3 {
                cell(row, 2).clone()
            } else {
                Value::from(1)
            },
        )?;
    }
    let signs = ListSigns {
        has_column_names: true,
        looks_like_graph: columns == 2,
        ..ListSigns::default()
    };
    let (format, formula) = meaning::of_list(&entries, &signs, None, context)?;
    labels.number(&mut entries, None, format, context)?;
    formula.build(entries, context)
}

#[cfg(feature = "containers")]
fn read_header(bytes: &mut Bytes) -> Result<Header, ReadError> {
    // The library trusts the header's length, and its parser recurses, so it gets a bounded text.
    const LONGEST: usize = 1 << 12;
    let mut header = bytes.next(10, "its header")?;
    let length = usize::from(u16::from_le_bytes([header[8], header[9]]));
    let is_long = header[6] > 1 && {
        header.extend(bytes.next(2, "its header")?);
        header[10..] != [0, 0]
    };
    let text = bytes.next(length.min(LONGEST), "its header")?;
    let brackets = text.iter().filter(|byte| b"([{".contains(byte)).count();
    let longest_number = text
        .split(|byte| !byte.is_ascii_digit())
        .map(<[u8]>::len)
        .max();
    let commas = text.iter().filter(|&&byte| byte == b',').count();
    if is_long || length > LONGEST || brackets > 2 || commas > 4 || longest_number > Some(9) {
        return Err(ReadError::new("the array is not a plain matrix of numbers"));
    }
    header.extend(text);
    let header = npyz::NpyHeader::from_reader(&header[..]).map_err(|error| {
        ReadError::new(format!(
            "the .npy header is damaged ({})",
            crate::error::excerpt(&error.to_string())
        ))
    })?;
    Ok(Header {
        scalar: Scalar::named(header.dtype().descr().trim_matches('\''))?,
        shape: header.shape().to_vec(),
        is_by_columns: header.order() == npyz::Order::Fortran,
    })
}

#[cfg(not(feature = "containers"))]
fn read_header(_: &mut Bytes) -> Result<Header, ReadError> {
    Err(crate::formats::error::needs_containers(".npy"))
}
