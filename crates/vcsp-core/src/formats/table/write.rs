//! Writing an instance as a CSV with a row for each genotype.

use std::collections::BTreeMap;
use std::io::Write;

use super::cells::FORMULA_STARTS;
use crate::cube::assignment::Assignment;
use crate::domains::{DomainInstance, Point};
use crate::error::{Error, MAX_LOCI};
use crate::formats::text::is_space;
use crate::formats::{Format, Output, WriteError, adapt};
use crate::instance::Instance;
use crate::number::units::Sense;
use crate::number::value::Value;
use crate::sort::SharedSort;

/// Writes a column for each locus, then the fitness. Gaps get no row.
pub fn write(
    instance: &Instance,
    output: &mut Output,
    notes: &mut Vec<String>,
) -> Result<(), WriteError> {
    let count = instance.variable_count();
    if count > MAX_LOCI {
        return Err(Error::TooManyLoci(count).into());
    }
    if count == 0 || instance.missing_count() == 1 << count {
        return Err(WriteError::Unsupported(
            "a table needs at least one locus and one genotype".to_owned(),
        ));
    }
    let negate = adapt::must_negate(instance, Format::Table, Sense::Maximize, notes);
    adapt::note_lost_tolerance(instance, notes);
    let survives = |text: &str| {
        !text.is_empty()
            && text.trim_matches(is_space) == text
            && !text.contains(|c: char| c.is_control() && c != '\n')
    };
    let keeps_names = instance.names().all(|name| survives(&name));
    if !keeps_names {
        notes.push("the names were dropped, because a header cannot hold one of them".to_owned());
    }
    // A reader takes the first row's letters for 0, so that row must be all zeros.
    let has_zeros = instance.value(&Assignment::zeros(count)).is_ok();
    let alleles = instance
        .alleles()
        .filter(|pairs| has_zeros && pairs.iter().flatten().all(|allele| survives(allele)));
    if alleles.is_none() && instance.alleles().is_some() {
        notes.push(
            "the alleles' letters became 0 and 1, because they would not read back as they are"
                .to_owned(),
        );
    }
    for i in 0..count {
        write!(
            output,
            "{},",
            if keeps_names {
                text_cell(&instance.name(i))
            } else {
                format!("x{}", i + 1)
            }
        )?;
    }
    writeln!(output, "fitness")?;
    let letters: Vec<[String; 2]> = (0..count)
        .map(|i| {
            [0, 1].map(|bit| {
                alleles.map_or_else(|| bit.to_string(), |pairs| text_cell(&pairs[i][bit]))
            })
        })
        .collect();
    let rows: Box<dyn Iterator<Item = (Assignment, Value)>> = if instance.is_table() {
        Box::new(
            instance
                .measurements()
                .collect::<BTreeMap<_, _>>()
                .into_iter(),
        )
    } else {
        let genotypes = (0..1usize << count).map(|row| {
            (0..count)
                .rev()
                .map(|shift| row >> shift & 1 == 1)
                .collect::<Assignment>()
        });
        Box::new(genotypes.filter_map(|genotype| {
            instance
                .value(&genotype)
                .ok()
                .map(|value| (genotype, value))
        }))
    };
    for (genotype, value) in rows {
        for (pair, &bit) in letters.iter().zip(genotype.bits()) {
            write!(output, "{},", pair[usize::from(bit)])?;
        }
        writeln!(output, "{}", if negate { -&value } else { value })?;
    }
    Ok(())
}

/// As [`write`], for variables with named values. A row at the start comes first, as readers take that for the wild type.
pub fn write_domains(
    instance: &DomainInstance,
    output: &mut Output,
    notes: &mut Vec<String>,
) -> Result<(), WriteError> {
    let variables = instance.variables();
    if variables.is_empty() {
        return Err(WriteError::Unsupported(
            "a table needs at least one locus and one genotype".to_owned(),
        ));
    }
    let mut rows: Vec<(Point, Value)> = instance.tabulate()?.measurements().collect();
    let start = instance
        .start()
        .cloned()
        .unwrap_or_else(|| Point::zeros(variables.len()));
    rows.shared_sort_by(|a, b| (a.0 != start, &a.0).cmp(&(b.0 != start, &b.0)));
    let negate = instance.sense() == Sense::Minimize;
    notes.extend(negate.then(|| {
        "table files maximize, so every value was negated; the best assignments are the same"
            .to_owned()
    }));
    notes.extend((!instance.tolerance().is_zero()).then(|| "the tolerance was dropped".to_owned()));
    notes.extend(
        variables
            .has_value_names()
            .then(|| "a table keeps the values' names, but not their numbers".to_owned()),
    );
    for variable in 0..variables.len() {
        write!(output, "{},", text_cell(&variables.name(variable)))?;
    }
    writeln!(output, "fitness")?;
    for (genotype, value) in rows {
        for (variable, &allele) in genotype.values().iter().enumerate() {
            write!(
                output,
                "{},",
                text_cell(&variables.value_name(variable, allele))
            )?;
        }
        writeln!(output, "{}", if negate { -&value } else { value })?;
    }
    Ok(())
}

/// A cell that a spreadsheet shows as text, and never runs as a formula.
fn text_cell(text: &str) -> String {
    let guard = if text.starts_with(FORMULA_STARTS) {
        "'"
    } else {
        ""
    };
    if text.contains([',', ';', '|', '"', '#', '\t', '\n']) {
        format!("\"{guard}{}\"", text.replace('"', "\"\""))
    } else {
        format!("{guard}{text}")
    }
}
