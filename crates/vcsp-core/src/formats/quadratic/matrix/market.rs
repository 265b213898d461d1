//! Matrix Market, as `scipy.io.mmwrite` and the sparse-matrix collections write it.

use crate::formats::ReadError;
use crate::formats::context::Context;
use crate::formats::detect::meaning;
use crate::formats::quadratic::counted::{ends_early, read_rows};
use crate::formats::quadratic::entries::Entries;
use crate::formats::text::{Comments, Lines, Span};
use crate::instance::Instance;
use crate::number::value::Value;

const COMMENTS: Comments = &['%', '#'];
const BANNER: &str = "the line `%%MatrixMarket matrix coordinate real general`, or one like it";

#[derive(Clone, Copy, PartialEq)]
enum Symmetry {
    General,
    Symmetric,
    Skew,
}

pub fn read(lines: &mut Lines, context: &mut Context) -> Result<Instance, ReadError> {
    let banner = lines.expect_line(&['#'], BANNER)?;
    let text = banner.text.to_lowercase();
    let words: Vec<&str> = banner.with(&text).fields().map(|word| word.text).collect();
    let [
        "%%matrixmarket",
        "matrix",
        layout @ ("coordinate" | "array"),
        field,
        symmetry,
    ] = words[..]
    else {
        return Err(banner.expected(BANNER));
    };
    let symmetry = match (field, symmetry) {
        ("complex", _) => {
            return Err(banner.error("a complex matrix cannot be read; save its real part"));
        }
        (_, "general") => Symmetry::General,
        (_, "symmetric" | "hermitian") => Symmetry::Symmetric,
        (_, "skew-symmetric") => Symmetry::Skew,
        _ => return Err(banner.expected(BANNER)),
    };
    let header = lines.expect_line(COMMENTS, "the matrix's size")?;
    let mut entries;
    let count;
    if layout == "array" {
        let [rows, columns] = header.exactly("the size, `rows columns`")?;
        entries = square(rows, columns, context)?;
        count = read_array(lines, symmetry, &mut entries, context)?;
    } else {
        let [rows, columns, listed] = header.exactly("the size, `rows columns entries`")?;
        entries = square(rows, columns, context)?;
        count = context.term_count(listed)?;
        if field == "pattern" {
            read_pattern(lines, count, &mut entries)?;
        } else {
            read_rows(lines, COMMENTS, 1, count, &mut entries, context)?;
        }
    }
    lines.expect_end(COMMENTS, format_args!("{count} entries"))?;
    entries.items.retain(|(_, weight)| !weight.is_zero());
    match symmetry {
        Symmetry::General => _ = entries.fold_mirrors(),
        Symmetry::Symmetric => entries.is_mirrored = true,
        Symmetry::Skew => {
            let mirrors: Vec<_> = entries
                .items
                .iter()
                .map(|([i, j], weight)| ([*j, *i], -weight))
                .collect();
            entries.items.extend(mirrors);
        }
    }
    meaning::of_matrix(&entries, field == "pattern", context)?.build(entries, context)
}

fn square(rows: Span, columns: Span, context: &Context) -> Result<Entries, ReadError> {
    let size = context.variable_count(rows)?;
    match columns.count()? {
        columns if columns == size => Ok(Entries::numbered(1, size)),
        columns => Err(rows.error(format!(
            "the matrix is {size} by {columns}, so it is not square"
        ))),
    }
}

fn read_pattern(lines: &mut Lines, count: usize, entries: &mut Entries) -> Result<(), ReadError> {
    let size = entries.names.len();
    for found in 0..count {
        let Some(line) = lines.next_line(COMMENTS)? else {
            return Err(lines.error(ends_early(found, count)));
        };
        let [i, j] = line.exactly("`i j`")?;
        entries.push(i.index(1, size)?, j.index(1, size)?, Value::from(1))?;
    }
    Ok(())
}

/// Column by column, and only the lower triangle if there is a symmetry. Returns how many it read.
fn read_array(
    lines: &mut Lines,
    symmetry: Symmetry,
    entries: &mut Entries,
    context: &mut Context,
) -> Result<usize, ReadError> {
    let size = entries.names.len();
    for column in 0..size {
        let top = match symmetry {
            Symmetry::General => 0,
            Symmetry::Symmetric => column,
            Symmetry::Skew => column + 1,
        };
        for row in top..size {
            let [number] = lines
                .expect_line(COMMENTS, "the end of the matrix")?
                .exactly("one number")?;
            number.locate(entries.push(row, column, context.weight(number)?))?;
        }
    }
    Ok(entries.items.len())
}
