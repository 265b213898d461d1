//! Lists of `u v` or `u v weight`: edge lists, Gset, Biq Mac, dimod's COO and the Ising layouts.
//!
//! They differ only in what they mean and in whether they start with `n m`, so one reader serves all.

mod columns;
mod first_row;
mod labels;

use super::entries::Entries;
use crate::formats::context::Context;
use crate::formats::detect::meaning::{self, ListSigns};
use crate::formats::text::{Grid, Lines, Span, looks_numeric};
use crate::formats::{Format, ProblemKind, ReadError};
use crate::instance::Instance;
use crate::number::value::Value;
use columns::Columns;
use first_row::FirstRow;
pub use labels::Labels;

/// `claimed` is the format that an option, a keyword or the extension gave.
pub fn read(
    lines: &mut Lines,
    claimed: Option<Format>,
    context: &mut Context,
) -> Result<(Instance, Format), ReadError> {
    let grid = Grid::of(lines.head(), lines.head_is_whole());
    if let Some(line) = grid.title_end() {
        context.note_title(line);
    }
    let start = FirstRow::of(&grid, claimed, context)?;
    let mut reader = Reader {
        columns: Columns::of(&grid, start.line, context)?,
        labels: Labels::new(start.sure_counts.map(|[variables, _]| variables), claimed),
        entries: Entries::numbered(0, 0),
        signs: ListSigns::default(),
        offset: Value::ZERO,
    };
    while let Some(line) = lines.next_line(&[])? {
        if line.is_comment() {
            reader.comment(line, context)?;
        } else if line.line >= start.line {
            reader.row(line, context)?;
        }
    }
    let Reader {
        columns,
        labels,
        mut entries,
        mut signs,
        offset,
    } = reader;
    let counts = start
        .settle(&mut entries, &labels, context)
        .map_err(|cause| lines.error(cause))?;
    signs.has_counts = counts.is_some();
    signs.has_column_names = columns.are_named;
    signs.looks_like_graph = columns.suggest_graph || labels.are_words();
    let (format, mut formula) = meaning::of_list(&entries, &signs, claimed, context)?;
    labels.number(&mut entries, counts, format, context)?;
    if format == Format::Coo && (claimed.is_some() || signs.vartype.is_some()) {
        formula = formula.adding_up();
    }
    formula.offset = offset;
    Ok((formula.build(entries, context)?, format))
}

struct Reader {
    columns: Columns,
    labels: Labels,
    entries: Entries,
    signs: ListSigns,
    offset: Value,
}

impl Reader {
    #[inline]
    fn row(&mut self, line: Span, context: &mut Context) -> Result<(), ReadError> {
        let [u, v, weight] = self.columns.split(line)?;
        let weight = context.weight(weight)?;
        let [i, j] = self.labels.indexes([u, v], &mut self.entries, context)?;
        line.locate(self.entries.push(i, j, weight))
    }

    fn comment(&mut self, line: Span, context: &mut Context) -> Result<(), ReadError> {
        if let Some(kind) = vartype(line)?
            && self
                .signs
                .vartype
                .replace(kind)
                .is_some_and(|earlier| earlier != kind)
        {
            return Err(line.error("this vartype contradicts an earlier one"));
        }
        if let Some(number) = line.after_key("ObjectiveOffset") {
            self.offset = context.numbers.parse(number)?;
        }
        let stray = ["offset", "constant"]
            .iter()
            .find_map(|key| line.after_key(key));
        if let Some(number) = stray.filter(|number| looks_numeric(number.text)) {
            self.offset = context.numbers.parse(number)?;
            context.notes.push(format!(
                "the offset in the comment on line {} was added to every value",
                line.line
            ));
        }
        Ok(())
    }
}

/// What a comment says of the variables, read as dimod reads it.
fn vartype(comment: Span) -> Result<Option<ProblemKind>, ReadError> {
    let squeezed = comment
        .text
        .split_whitespace()
        .collect::<String>()
        .to_lowercase();
    let Some((_, kind)) = squeezed
        .split_once("vartype=")
        .or_else(|| squeezed.split_once("vartype:"))
    else {
        return Ok(None);
    };
    let kind = kind.strip_prefix("vartype.").unwrap_or(kind);
    if kind.starts_with("binary") {
        Ok(Some(ProblemKind::Qubo))
    } else if kind.starts_with("spin") {
        Ok(Some(ProblemKind::Ising))
    } else {
        Err(comment.expected("the vartype BINARY or SPIN"))
    }
}
