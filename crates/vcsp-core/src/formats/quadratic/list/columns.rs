//! Which cells of a list's row hold the two ends and the weight.

use crate::error::excerpt;
use crate::formats::ReadError;
use crate::formats::context::Context;
use crate::formats::text::{
    Dialect, Grid, Row, Span, counts_up, inside_quotes, is_end_name, is_graph_name, is_weight_name,
    looks_numeric,
};
use crate::sort::SharedSort;

/// Names of columns that say which edge a row is, or what kind, and never its weight.
const DESCRIPTIONS: [&str; 21] = [
    "id",
    "index",
    "key",
    "edge",
    "unnamed",
    "name",
    "label",
    "type",
    "kind",
    "color",
    "colour",
    "layer",
    "time",
    "timestamp",
    "date",
    "year",
    "note",
    "notes",
    "comment",
    "comments",
    "remarks",
];

pub struct Columns {
    dialect: Dialect,
    width: usize,
    ends: [usize; 2],
    weight: Option<usize>,
    /// Whether rows are `i j weight` in numbers, and so can be split the quick way.
    pub is_plain: bool,
    pub are_named: bool,
    pub suggest_graph: bool,
}

impl Columns {
    /// The entries start on `first_line`.
    pub fn of(grid: &Grid, first_line: u64, context: &mut Context) -> Result<Self, ReadError> {
        let first = grid.rows.iter().find(|row| row.line >= first_line);
        let names = grid.names().filter(|names| names.line < first_line);
        let width = if names.is_some() {
            grid.width()
        } else {
            first.map_or(3, |row| row.cells.len().clamp(2, 3))
        };
        let mut columns = Self {
            dialect: grid.dialect,
            width,
            ends: [0, 1],
            weight: (width > 2).then_some(2),
            is_plain: false,
            are_named: names.is_some(),
            suggest_graph: false,
        };
        if let Some(names) = names {
            // R gives no name to its first column, of row numbers. An unnamed last one is not read.
            let mut all = names.cells.clone();
            if all.len() < width && numbers_rows(grid) {
                all.insert(0, "");
            }
            columns
                .choose(&all, context)
                .map_err(|cause| ReadError::at(names.line, cause))?;
        }
        let has_attributes =
            first.is_some_and(|row| row.cells.iter().any(|cell| cell.starts_with('{')));
        columns.suggest_graph |= columns.weight.is_none() || has_attributes;
        columns.is_plain = (columns.width, columns.ends) == (3, [0, 1])
            && first.is_none_or(|row| row.is_numbers())
            && (grid.dialect.separator.is_none() || grid.rows.iter().all(Row::is_numbers));
        Ok(columns)
    }

    fn choose(&mut self, names: &[&str], context: &mut Context) -> Result<(), String> {
        let start = usize::from(names.len() > 2 && names[0].is_empty());
        let those = |test: &dyn Fn(usize) -> bool| -> Vec<usize> {
            (start..names.len()).filter(|&k| test(k)).collect()
        };
        let graph_ends = those(&|k| is_graph_name(names[k]));
        let named_ends = those(&|k| is_end_name(names[k]));
        let unexplained = those(&|k| !is_weight_name(names[k]) && !is_description(names[k]));
        self.ends = match (&graph_ends[..], &named_ends[..], &unexplained[..]) {
            (&[first, second], _, _) | (_, &[first, second, ..], _) | (_, _, &[first, second]) => {
                [first, second]
            }
            _ if names.len() < 2 => {
                return Err("expected columns for the two ends of a pair".to_owned());
            }
            _ => [start, start + 1],
        };
        self.suggest_graph = self.ends.iter().all(|&k| is_graph_name(names[k]));
        let others = those(&|k| !self.ends.contains(&k));
        let named: Vec<usize> = others
            .iter()
            .copied()
            .filter(|&k| is_weight_name(names[k]))
            .collect();
        let exactly_weight = others
            .iter()
            .copied()
            .find(|&k| names[k].eq_ignore_ascii_case("weight"));
        let possible: Vec<usize> = others
            .iter()
            .copied()
            .filter(|&k| !is_description(names[k]))
            .collect();
        self.weight = match (exactly_weight, &named[..], &possible[..]) {
            (Some(only), _, _) | (_, &[only], _) | (_, _, &[only]) => Some(only),
            (_, _, []) => None,
            _ => {
                return Err(
                    "several columns could hold the weights; name one of them `weight`".to_owned(),
                );
            }
        };
        let quoted = |k: usize| format!("{:?}", excerpt(names[k]));
        match (self.weight, &others[..]) {
            (None, []) => {}
            (None, _) => context.warn(format!(
                "every weight was taken to be 1, and {} left unread; to use a column, name it `weight`",
                others.iter().map(|&k| quoted(k)).collect::<Vec<_>>().join(", ")
            )),
            (Some(weight), _) if !named.contains(&weight) && self.suggest_graph => context.warn(format!(
                "column {} was taken for the weights; name it `weight` to confirm that, or remove it",
                quoted(weight)
            )),
            (Some(_), [_]) => {}
            (Some(weight), _) => context.notes.push(format!(
                "the weights are from column {}; the other columns were not read",
                quoted(weight)
            )),
        }
        Ok(())
    }

    /// Whether a line that starts as a comment does is a row, whose first label starts so.
    pub fn is_marked_row(&self, line: Span) -> bool {
        if self.dialect.separator.is_none()
            || self.is_plain
            || line.text[1..].starts_with([' ', '#', '%'])
        {
            return false;
        }
        let cells = self.dialect.cells(&line.text[1..]);
        cells.len() == self.width
            && !self.ends.iter().all(|&k| looks_numeric(cells[k]))
            && match self.weight {
                Some(k) => looks_numeric(inside_quotes(cells[k])),
                None => !self.ends.iter().all(|&k| is_end_name(cells[k])),
            }
    }

    /// The row's ends, with any quotes, and its weight. With no weight, it is 1.
    #[inline]
    pub fn split<'a>(&self, line: Span<'a>) -> Result<[Span<'a>; 3], ReadError> {
        if self.is_plain
            && let Some(found) = line.plain_words()
        {
            return Ok(found);
        }
        let layout = if self.weight.is_some() {
            "`i j weight`"
        } else {
            "`u v`, with no weight, as in the first row"
        };
        let cells = self.dialect.cells(line.text);
        let needed = self.ends.into_iter().chain(self.weight).fold(0, usize::max) + 1;
        if !(needed..=self.width).contains(&cells.len()) {
            // Separators may be mixed in a row of numbers.
            return if self.is_plain {
                line.exactly(layout)
            } else {
                Err(line.expected(layout))
            };
        }
        let weight = match self
            .weight
            .map_or("1", |column| inside_quotes(cells[column]))
        {
            attributes if attributes.starts_with('{') => weight_among(line.with(attributes))?,
            number => number,
        };
        Ok([cells[self.ends[0]], cells[self.ends[1]], weight].map(|cell| line.with(cell)))
    }
}

/// Whether the first column gives each row a number of its own.
fn numbers_rows(grid: &Grid) -> bool {
    let mut cells: Vec<&str> = grid.rows.iter().map(|row| row.cells[0]).collect();
    cells.shared_sort_by_key(|cell| (cell.len(), *cell));
    counts_up(cells.into_iter())
}

fn is_description(name: &str) -> bool {
    let mut words = name.split(|c: char| !c.is_alphabetic());
    let last = words.rfind(|word| !word.is_empty()).unwrap_or("id");
    DESCRIPTIONS
        .iter()
        .any(|known| last.eq_ignore_ascii_case(known))
}

/// The weight in networkx's `{'weight': 2}`. NumPy's numbers are written as `np.float64(2.0)`.
fn weight_among(attributes: Span<'_>) -> Result<&str, ReadError> {
    let text = attributes.text;
    if !text.ends_with('}') {
        return Err(attributes.expected("attributes that end with `}`"));
    }
    let keyed = ["'weight':", "\"weight\":", "'WEIGHT':"]
        .iter()
        .find_map(|key| text.split_once(key));
    let Some((_, rest)) = keyed else {
        let has_number = text.split(':').skip(1).any(|value| {
            value
                .trim_start()
                .starts_with(|c: char| c.is_ascii_digit() || c == '-')
                || value.contains("np.")
        });
        return if has_number {
            Err(attributes
                .expected("the attribute `weight` (to use another, write it as the third column)"))
        } else {
            Ok("1")
        };
    };
    let value = rest.split([',', '}']).next().unwrap_or(rest).trim();
    let inner = value
        .split_once('(')
        .and_then(|(_, inner)| inner.strip_suffix(')'));
    Ok(inner.unwrap_or(value))
}
