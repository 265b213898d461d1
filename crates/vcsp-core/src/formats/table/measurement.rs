//! A row's measurement: its fitness or the mean of its replicates, and any error.

use super::cells::Cells;
use super::gathered::Measurement;
use super::layout::Layout;
use super::marks::{is_blank, is_lethal};
use super::{repeats, roles};
use crate::formats::ReadError;
use crate::formats::context::Context;
use crate::formats::text::{Span, looks_numeric};

pub(super) struct Measurer<'a> {
    layout: &'a Layout,
    has_variances: bool,
    /// The cells such as `>4096`, which give only a limit of detection.
    limits: usize,
}

impl<'a> Measurer<'a> {
    pub fn new(layout: &'a Layout) -> Self {
        Self {
            layout,
            has_variances: layout
                .errors
                .is_some_and(|k| roles::is_variance(&layout.header[k])),
            limits: 0,
        }
    }

    pub fn measure(
        &mut self,
        cells: &Cells,
        context: &mut Context,
    ) -> Result<Option<Measurement>, ReadError> {
        let layout = self.layout;
        let cell = |column: usize| Span::new(cells.get(column), cells.line());
        let mut measurement = match layout.fitness[..] {
            [only] => read_cell(cell(only), context, &mut self.limits)?,
            _ => {
                let mut replicates = Vec::new();
                for &column in &layout.fitness {
                    replicates.extend(read_cell(cell(column), context, &mut self.limits)?);
                }
                repeats::of_replicates(&replicates)
            }
        };
        let mut number = |column: Option<usize>| match column.map(cell) {
            Some(cell) if looks_numeric(cell.text) => {
                Ok(Some(context.numbers.parse(cell)?.to_f64()))
            }
            _ => Ok::<_, ReadError>(None),
        };
        let count = number(layout.replicate_count)?.unwrap_or(1.0).max(1.0);
        if let Some(stated) = number(layout.errors)? {
            if stated < 0.0 {
                return Err(cell(0)
                    .error("the error is negative; the option `errors` names another column"));
            }
            let deviation = if self.has_variances {
                stated.sqrt()
            } else {
                stated
            };
            if let Some(measurement) = &mut measurement {
                measurement.error = Some(deviation / count.sqrt());
            }
        }
        Ok(measurement)
    }

    pub fn finish(self, context: &mut Context) {
        if self.limits > 0 {
            context.warn(format!(
                "measurements that give only a limit, with < or >, were read as that limit ({} in all); their true values lie beyond it",
                self.limits
            ));
        }
    }
}

/// One cell: a number, a blank, `-Inf`, a limit such as `>4096`, or a value with its error such as `1.0 ± 0.1`.
/// It adds any limit to the count in `limits`.
#[inline]
pub(super) fn read_cell(
    cell: Span,
    context: &mut Context,
    limits: &mut usize,
) -> Result<Option<Measurement>, ReadError> {
    if is_blank(cell.text) {
        return Ok(None);
    }
    let mut measurement = Measurement {
        row: cell.line,
        value: None,
        error: None,
    };
    if is_lethal(cell.text) {
        return Ok(Some(measurement));
    }
    let mut number = cell.text;
    if let Some(limit) = number.strip_prefix(['<', '>', '\u{2264}', '\u{2265}']) {
        number = limit.trim_start_matches(['=', ' ']);
        *limits += 1;
    }
    if let Some((value, error)) = split_error(number) {
        number = value.trim();
        measurement.error = Some(
            context
                .numbers
                .parse(cell.with(error.trim()))?
                .to_f64()
                .abs(),
        );
    }
    measurement.value = Some(context.numbers.parse(cell.with(number))?);
    Ok(Some(measurement))
}

/// The two sides of `1.0 ± 0.1` or `1.0 +/- 0.1`.
#[inline]
fn split_error(text: &str) -> Option<(&str, &str)> {
    if text.bytes().all(|byte| byte.is_ascii() && byte != b'/') {
        return None;
    }
    text.split_once('\u{b1}').or_else(|| text.split_once("+/-"))
}
