//! Tables of measured genotypes, as spreadsheets save them and as gpmap lists them.

mod cells;
mod columns;
pub mod evidence;
mod genotypes;
pub mod gpmap;
mod layout;
mod repeats;
mod write;

pub(super) use write::write;

use super::ReadError;
use super::context::Context;
use super::text::{Lines, Span};
use crate::error::excerpt;
use crate::instance::Instance;
use cells::Cells;
use genotypes::Genotypes;
use layout::Layout;

pub(super) fn read(lines: &mut Lines, context: &mut Context) -> Result<Instance, ReadError> {
    let layout = Layout::detect(lines.head(), context.options)?;
    let fitness = &layout.header[layout.fitness];
    context.formula = Some(format!("the values in column {:?}", excerpt(fitness)));
    if context.options.fitness.is_some() || columns::is_known_name(fitness, context.options) {
        context.notes.push(layout.describe());
    } else {
        context.assume(
            layout.describe() + "; the option `fitness` and the option `loci` name other columns",
        );
    }
    context.numbers.expects_commas = layout.delimiter == Some(b';');
    let mut commented_rows = Vec::new();
    let mut genotypes = Genotypes::new("line");
    let mut cells = Cells::new(layout.delimiter);
    while let Some(line) = lines.next_raw()? {
        if line.content().starts_with('#') && layout.could_be_row(line.text) {
            commented_rows.push(line.line);
        }
        if line.line >= layout.first_line && cells.take(line)? {
            read_row(&cells, &layout, &mut genotypes, context)?;
        }
    }
    cells.finish()?;
    if let [first, ..] = commented_rows[..] {
        let count = commented_rows.len();
        context.notes.push(format!("lines that look like rows but start with # were taken for comments ({count} in all, from line {first})"));
    }
    genotypes.build(layout.locus_names(), context)
}

fn read_row(
    cells: &Cells,
    layout: &Layout,
    genotypes: &mut Genotypes,
    context: &mut Context,
) -> Result<(), ReadError> {
    let row = Span::new("", cells.line());
    let width = layout.header.len();
    if cells.len() < layout.needed_width()
        || (width..cells.len()).any(|column| !cells.get(column).is_empty())
    {
        let advice = if cells.len() > width {
            "; a cell that holds the delimiter needs quotes"
        } else {
            ""
        };
        return Err(row.error(format!(
            "the header has {width} cells, but this row has {}{advice}",
            cells.len()
        )));
    }
    let fitness = cells.get(layout.fitness);
    let value = (!is_blank(fitness))
        .then(|| context.numbers.parse(row.with(fitness)))
        .transpose()?;
    let sequence = layout.sequence.map(|column| cells.get(column));
    let alleles = layout.loci.iter().map(|&column| cells.get(column));
    let added = match sequence {
        Some(sequence) if layout.loci.is_empty() => {
            genotypes.add_sequence(sequence, layout.is_digits, value, row.line)
        }
        Some(sequence) if contradicts(sequence, alleles.clone()) => Err(format!(
            "the sequence {:?} contradicts the row's locus columns; the option `loci` says which to read",
            excerpt(sequence)
        )),
        _ => genotypes.add(alleles, value, row.line),
    };
    added.map_err(|cause| row.error(cause))
}

/// The ways of saying that a genotype was not measured.
fn is_blank(cell: &str) -> bool {
    let marks = [
        "", "na", "n/a", "#n/a", "nan", "nd", "n.d.", "null", "none", "-", "?", "\u{2013}",
        "\u{2014}",
    ];
    marks.iter().any(|mark| cell.eq_ignore_ascii_case(mark))
}

fn is_digits(cell: &str) -> bool {
    !cell.is_empty() && cell.bytes().all(|byte| byte == b'0' || byte == b'1')
}

/// Compares a sequence with single-letter alleles of the same alphabet, allowing for stripped zeros.
fn contradicts<'a>(sequence: &str, alleles: impl DoubleEndedIterator<Item = &'a str>) -> bool {
    let in_digits = is_digits(sequence);
    if !in_digits && !sequence.bytes().all(|byte| byte.is_ascii_alphabetic()) {
        return false;
    }
    let letters = sequence.bytes().rev().chain(std::iter::repeat(b'0'));
    alleles
        .rev()
        .zip(letters)
        .any(|(allele, letter)| match allele.as_bytes() {
            [own] => !own.eq_ignore_ascii_case(&letter) && is_digits(allele) == in_digits,
            _ => false,
        })
}
