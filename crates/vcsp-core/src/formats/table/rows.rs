//! Reading a table's rows, once its layout is known.

use super::cells::Cells;
use super::conditions::Conditions;
use super::gathered::{Gathered, Measurement};
use super::layout::Layout;
use super::marks::{contradicts, is_blank, is_lethal, is_summary, is_true, is_unit, split_alleles};
use super::mutations::{self, Style};
use super::{assemble, columns, repeats, roles};
use crate::domains::AnyInstance;
use crate::error::excerpt;
use crate::formats::ReadError;
use crate::formats::context::Context;
use crate::formats::text::{Lines, Span, looks_numeric};

pub fn read(lines: &mut Lines, context: &mut Context) -> Result<AnyInstance, ReadError> {
    let layout = Layout::detect(lines.head(), context.options)?;
    let fitness = &layout.header[layout.fitness[0]];
    context.formula = Some(match layout.fitness.len() {
        1 => format!("the values in column {:?}", excerpt(fitness)),
        count => format!("the mean of {count} replicate columns"),
    });
    let is_fitness_sure =
        context.options.fitness.is_some() || columns::is_known_name(fitness, context.options);
    if is_fitness_sure && !(layout.may_omit_locus && context.options.loci.is_empty()) {
        context.notes.push(layout.describe());
    } else {
        context.assume(
            layout.describe() + "; the option `fitness` and the option `loci` name other columns",
        );
    }
    context.numbers.expects_commas = layout.delimiter == Some(b';');
    let mut reader = Reader {
        layout: &layout,
        needed_width: layout.needed_width(),
        gathered: Gathered::new("line"),
        conditions: Conditions::new(&layout),
        passed_over: Vec::new(),
    };
    let mut cells = Cells::new(layout.delimiter);
    while let Some(line) = lines.next_raw()? {
        if line.content().starts_with('#') && layout.could_be_row(line.text) {
            reader.pass_over(
                "lines that look like rows but start with # were taken for comments",
                line.line,
            );
        }
        if line.line >= layout.first_line && cells.take(line)? {
            reader.read_row(&cells, context)?;
        }
    }
    cells.finish()?;
    reader.conditions.check_some_row_met()?;
    for (what, first, count) in &reader.passed_over {
        context
            .notes
            .push(format!("{what} ({count} in all, from line {first})"));
    }
    if let Some(wild_type) = &context.options.wild_type {
        reader.take_wild_type(wild_type).map_err(|cause| {
            ReadError::new(format!(
                "the option `wild_type` does not fit the table: {cause}"
            ))
        })?;
    }
    reader.gathered.name_loci(layout.locus_names());
    assemble::assemble(reader.gathered, Some(&reader.conditions), context)
}

struct Reader<'a> {
    layout: &'a Layout,
    needed_width: usize,
    gathered: Gathered,
    conditions: Conditions<'a>,
    /// Each kind of row that was not read, with its first line and its count.
    passed_over: Vec<(&'static str, u64, usize)>,
}

impl Reader<'_> {
    fn pass_over(&mut self, what: &'static str, line: u64) {
        match self.passed_over.iter_mut().find(|kind| kind.0 == what) {
            Some(kind) => kind.2 += 1,
            None => self.passed_over.push((what, line, 1)),
        }
    }

    fn read_row(&mut self, cells: &Cells, context: &mut Context) -> Result<(), ReadError> {
        let (row, layout) = (Span::new("", cells.line()), self.layout);
        let width = layout.header.len();
        if cells.len() < self.needed_width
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
        if let Some(what) = self.extra_kind(cells) {
            self.pass_over(what, row.line);
            return Ok(());
        }
        if !self.conditions.admits(cells) {
            return Ok(());
        }
        let measurement = self.measurement(cells, context)?;
        self.take_genotype(cells)
            .map_err(|cause| row.error(cause))?;
        if layout
            .wild_type_mark
            .is_some_and(|column| column < cells.len() && is_true(cells.get(column)))
            && context.options.wild_type.is_none()
        {
            self.gathered
                .mark_wild_type()
                .map_err(|cause| row.error(cause))?;
        }
        if measurement.is_some() {
            self.conditions.record(cells);
        }
        self.gathered.measure(measurement);
        Ok(())
    }

    /// What a row is, if it is not a genotype's.
    fn extra_kind(&self, cells: &Cells) -> Option<&'static str> {
        let mut genotype = self.layout.genotype().map(|column| cells.get(column));
        let fitness = cells.get(self.layout.fitness[0]);
        let is_first = self.gathered.is_empty();
        let is_list = self.layout.list.is_some();
        // A dash is an allele too, so beside dashes alone a mistyped number must not pass for a unit.
        let could_be_alleles =
            !self.layout.loci.is_empty() && genotype.clone().all(|cell| cell == "-");
        if is_first
            && genotype.clone().all(is_unit)
            && (!could_be_alleles || is_unit(fitness))
            && !(is_blank(fitness) || is_lethal(fitness) || looks_numeric(fitness))
        {
            return Some("rows of units were passed over");
        }
        let is_count = |cell: &str| cell.parse::<u16>().is_ok_and(|count| count > 1);
        if is_first
            && fitness.is_empty()
            && self.layout.loci.len() > 1
            && self
                .layout
                .loci
                .iter()
                .all(|&column| is_count(cells.get(column)))
        {
            return Some("rows that count each locus's alleles were passed over");
        }
        // MEAN is a protein too.
        if is_summary(cells.get(0)) && !self.gathered.could_be_sequence(cells.get(0)) {
            return Some("rows of totals were passed over");
        }
        if self.layout.list.is_some_and(|(column, _)| {
            mutations::is_other_variant(cells.get(column))
                && mutations::substitutions(cells.get(column)).is_none()
        }) {
            return Some("variants that are not substitutions were passed over");
        }
        (!is_list && genotype.all(str::is_empty))
            .then_some("rows with no genotype were passed over")
    }

    fn measurement(
        &self,
        cells: &Cells,
        context: &mut Context,
    ) -> Result<Option<Measurement>, ReadError> {
        let (row, layout) = (Span::new("", cells.line()), self.layout);
        let mut read = |column: usize| {
            let cell = cells.get(column);
            let value = (!is_blank(cell)).then(|| {
                (!is_lethal(cell))
                    .then(|| context.numbers.parse(row.with(cell)))
                    .transpose()
            });
            Ok::<_, ReadError>(value.transpose()?.map(|value| Measurement {
                row: row.line,
                value,
                error: None,
            }))
        };
        let measurement = match layout.fitness[..] {
            [only] => read(only)?,
            _ => repeats::of_replicates(
                &layout
                    .fitness
                    .iter()
                    .filter_map(|&column| read(column).transpose())
                    .collect::<Result<Vec<_>, _>>()?,
            ),
        };
        let mut number = |column: Option<usize>| {
            let cell = column
                .filter(|&column| column < cells.len())
                .map(|column| cells.get(column))
                .filter(|cell| looks_numeric(cell));
            cell.map(|cell| {
                context
                    .numbers
                    .parse(row.with(cell))
                    .map(|number| number.to_f64())
            })
            .transpose()
        };
        let (Some(mut error), count) = (number(layout.errors)?, number(layout.replicate_count)?)
        else {
            return Ok(measurement);
        };
        if error < 0.0 {
            return Err(
                row.error("the error is negative; the option `errors` names another column")
            );
        }
        if layout
            .errors
            .is_some_and(|column| roles::is_variance(&layout.header[column]))
        {
            error = error.sqrt();
        }
        Ok(measurement.map(|measurement| Measurement {
            error: Some(error / count.unwrap_or(1.0).max(1.0).sqrt()),
            ..measurement
        }))
    }

    fn take_genotype(&mut self, cells: &Cells) -> Result<(), String> {
        let layout = self.layout;
        let sequence = layout.sequence.map(|column| cells.get(column));
        let alleles = layout.loci.iter().map(|&column| cells.get(column));
        match (layout.list, sequence) {
            (Some((column, style)), _) => {
                self.gathered.take_list(cells.get(column), style, sequence)
            }
            (_, Some(sequence)) if layout.loci.is_empty() => {
                self.gathered.take_sequence(sequence, layout.is_digits)
            }
            (_, Some(sequence)) if contradicts(sequence, alleles.clone()) => Err(format!(
                "the sequence {:?} contradicts the row's locus columns; the option `loci` says which to read",
                excerpt(sequence)
            )),
            _ => self.gathered.take_alleles(alleles),
        }
    }

    fn take_wild_type(&mut self, genotype: &str) -> Result<(), String> {
        let layout = self.layout;
        match layout.list {
            Some((_, Style::Sites)) if mutations::substitutions(genotype).is_none() => {
                return self.gathered.check_reference(genotype);
            }
            Some((_, style)) => self.gathered.take_list(genotype, style, None)?,
            None if layout.is_digits
                && layout.loci.is_empty()
                && genotype.len() != self.gathered.loci.len() =>
            {
                return Err(format!(
                    "it needs a digit for each of the {} loci",
                    self.gathered.loci.len()
                ));
            }
            None if layout.loci.is_empty() => {
                self.gathered.take_sequence(genotype, layout.is_digits)?
            }
            None => {
                let alleles = split_alleles(genotype, layout.loci.len()).ok_or_else(|| {
                    format!(
                        "it needs an allele for each of the {} loci",
                        layout.loci.len()
                    )
                })?;
                self.gathered.take_alleles(alleles.into_iter())?;
            }
        }
        self.gathered.mark_wild_type()
    }
}
