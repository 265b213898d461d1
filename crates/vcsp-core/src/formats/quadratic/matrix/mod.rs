//! Square matrices, in text, in NumPy's binary file and in Matrix Market.

pub mod market;
pub mod npy;
pub mod text;

use super::entries::Entries;
use crate::formats::context::Context;
use crate::formats::detect::meaning;
use crate::formats::{BothWays, ProblemKind, ReadError};
use crate::instance::Instance;
use crate::instance::names::Names;
use crate::number::value::Value;

/// Makes the instance of a dense matrix, whose `cells` are row by row.
fn build(cells: Vec<Value>, names: Names, context: &mut Context) -> Result<Instance, ReadError> {
    let size = names.len();
    let mut entries = Entries::new(names);
    entries.is_mirrored = size > 1 && is_symmetric(&cells, size);
    // A QUBO adds the two triangles up, and doing so here halves the entries.
    let may_add = context
        .options
        .problem
        .is_none_or(|kind| kind == ProblemKind::Qubo)
        && context.options.both_ways != Some(BothWays::Once);
    for_each_mirror(&cells, size, |i, j, above, below| {
        if i == j || entries.is_mirrored || below.is_zero() {
            push_nonzero(&mut entries, i, j, above.clone())
        } else if may_add && above.places() == below.places() {
            push_nonzero(&mut entries, i, j, above + below)
        } else {
            push_nonzero(&mut entries, i, j, above.clone())?;
            push_nonzero(&mut entries, j, i, below.clone())
        }
    })?;
    drop(cells);
    context.check_terms(entries.items.len())?;
    meaning::of_matrix(&entries, false, context)?.build(entries, context)
}

#[inline]
fn push_nonzero(entries: &mut Entries, i: usize, j: usize, weight: Value) -> Result<(), ReadError> {
    if weight.is_zero() {
        Ok(())
    } else {
        entries.push(i, j, weight)
    }
}

fn is_symmetric(cells: &[Value], size: usize) -> bool {
    for_each_mirror(
        cells,
        size,
        |_, _, above, below| if above == below { Ok(()) } else { Err(()) },
    )
    .is_ok()
}

/// Visits each cell on or above the diagonal, in order, with its mirror image.
fn for_each_mirror<E>(
    cells: &[Value],
    size: usize,
    mut visit: impl FnMut(usize, usize, &Value, &Value) -> Result<(), E>,
) -> Result<(), E> {
    // Going down a column misses the cache at each step, so several columns are gathered at once.
    const BAND: usize = 16;
    let mut columns = vec![Vec::new(); BAND];
    for top in (0..size).step_by(BAND) {
        let band = top..size.min(top + BAND);
        columns.iter_mut().for_each(Vec::clear);
        for row in cells.chunks_exact(size).skip(top) {
            for (column, cell) in columns.iter_mut().zip(&row[band.clone()]) {
                column.push(cell.clone());
            }
        }
        for i in band {
            for j in i..size {
                visit(i, j, &cells[i * size + j], &columns[i - top][j - top])?;
            }
        }
    }
    Ok(())
}
