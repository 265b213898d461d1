//! DIMACS graphs: `p edge n m`, then `e u v` with or without a weight.

use super::counted::ends_early;
use super::entries::Entries;
use crate::formats::ReadError;
use crate::formats::context::Context;
use crate::formats::detect::meaning;
use crate::formats::text::{Comments, Lines};
use crate::instance::Instance;

const COMMENTS: Comments = &['c', 'C', '#'];
const HEADER: &str = "the header `p edge n m`";

pub fn read(lines: &mut Lines, context: &mut Context) -> Result<Instance, ReadError> {
    let header = lines.expect_line(COMMENTS, HEADER)?;
    let [p, _, vertices, edges] = header.exactly(HEADER)?;
    if !p.is("p") {
        return Err(header.expected(HEADER));
    }
    let vertices = context.variable_count(vertices)?;
    let edges = context.term_count(edges)?;
    let first = context.options.first_index.unwrap_or(1);
    let mut entries = Entries::numbered(first, vertices);
    while let Some(line) = lines.next_line(COMMENTS)? {
        let mut fields = line.fields();
        let (u, v, weight) = match std::array::from_fn(|_| fields.next()) {
            [Some(e), Some(u), Some(v), weight, None] if e.is("e") => (u, v, weight),
            [Some(n), ..] if n.is("n") => {
                return Err(line.error("this gives a vertex a weight, which has no meaning in a cut; build a QUBO of the problem first"));
            }
            _ => return Err(line.expected("`e u v`")),
        };
        let weight = context.weight(weight.unwrap_or(line.with("1")))?;
        line.locate(entries.push(u.index(first, vertices)?, v.index(first, vertices)?, weight))?;
    }
    check_count(&mut entries, edges).map_err(|cause| lines.error(cause))?;
    meaning::of_graph(context).build(entries, context)
}

/// Where edges are listed both ways, a header may count the rows or the edges.
pub fn check_count(entries: &mut Entries, promised: usize) -> Result<(), String> {
    let rows = entries.items.len();
    if rows < promised {
        return Err(ends_early(rows, promised));
    }
    if rows > promised {
        entries.fold_mirrors();
        if entries.items.len() != promised {
            return Err(format!(
                "the header says {promised} entries, but the file goes on to {rows}"
            ));
        }
    }
    Ok(())
}
