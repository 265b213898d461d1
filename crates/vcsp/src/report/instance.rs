//! The page for an instance: its verdicts, its landscape, its structure, and how the rules do.

use super::page::Page;
use super::{ReportOptions, cube, landscape, matrix, rules, structure};
use crate::error::Result;
use crate::{AnalyzeOptions, Analyzed, Problem, TableAnalysis};

pub fn page(problem: &Problem, options: &ReportOptions) -> Result<Page> {
    let settings = AnalyzeOptions::default()
        .start(options.start.clone())
        .seed(options.seed)
        .block_limit(options.block_limit)
        .halt(options.halt.clone());
    let analyzed = crate::analyze(problem, &settings)?;
    let mut page = Page::new(
        problem
            .name()
            .rsplit(std::path::is_separator)
            .next()
            .unwrap_or_default(),
    );
    page.paragraph(&problem.size());
    problem
        .reading_lines()
        .for_each(|line| page.paragraph(&line));
    add_verdicts(&mut page, problem, &analyzed);
    if let Some(table) = &analyzed.table {
        add_table(&mut page, problem, table)?;
    }
    if let Some(instance) = problem
        .instance()
        .as_boolean()
        .filter(|instance| instance.variable_count() <= cube::MOST_VARIABLES)
    {
        page.heading("The landscape");
        page.figure(&cube::draw(instance), "Every assignment and its value, by its number of 1s. Arrows point to the better of two neighbours.");
    }
    structure::add(&mut page, problem, &analyzed, &options.halt)?;
    if !options.skip_rules {
        rules::add(&mut page, problem, options)?;
    }
    Ok(page)
}

fn add_verdicts(page: &mut Page, problem: &Problem, analyzed: &Analyzed) {
    page.lead(&analyzed.headline());
    page.table(&["class", "verdict", "reason"], analyzed.class_rows(), &[]);
    let of_bits = analyzed
        .boolean
        .as_ref()
        .and_then(|boolean| boolean.analysis.layers().peak().or(boolean.blocks.peak()));
    let of_values = || {
        analyzed.domains.as_ref().and_then(|domains| {
            domains
                .layers()
                .peak()
                .or_else(|| domains.dominance()?.peak())
        })
    };
    if let Some(peak) = of_bits
        .map(Into::into)
        .or_else(|| Some(problem.assignment(&of_values()?)))
        .filter(|_| analyzed.table.is_none())
    {
        page.paragraph(&format!("The peak is {}.", problem.show_valued(&peak)));
    }
    let missing = analyzed
        .table
        .as_ref()
        .and_then(TableAnalysis::missing_line);
    analyzed
        .margin_line()
        .into_iter()
        .chain(missing)
        .chain(analyzed.advice())
        .for_each(|line| page.paragraph(&line));
}

fn add_table(page: &mut Page, problem: &Problem, table: &TableAnalysis) -> Result<()> {
    if let Some(walks) = &table.walks {
        page.heading("Where walks go");
        let (svg, caption) = landscape::fitness_by_distance(problem, table, walks)?;
        page.figure(&svg, &caption);
        if walks.peaks.len() > 1 {
            let caption = "The chance that random ascent ends at each peak: from the start, and from a random measured genotype, which is the peak's basin.";
            page.figure(
                &landscape::peaks_by_chance(problem, walks, table.start.is_some()),
                caption,
            );
        }
    }
    page.heading("Census");
    let squares = table.squares();
    let counts = [
        ("additive squares", squares.additive),
        ("squares with magnitude epistasis", squares.magnitude),
        ("squares with sign epistasis", squares.sign),
        (
            "squares with reciprocal sign epistasis",
            squares.reciprocal_sign,
        ),
        ("of those, strict", squares.strict_reciprocal_sign),
    ];
    page.table(
        &["what", "count"],
        table
            .census_rows()
            .into_iter()
            .chain(counts.map(|(what, count)| vec![what.to_owned(), count.to_string()])),
        &[],
    );
    if let Some((title, rows)) = table.confidence_rows() {
        page.table(&[&title, "share"], rows, &[1]);
    }
    if let Some((svg, caption)) = matrix::sign_epistasis(problem, &table.epistasis) {
        page.heading("Sign epistasis");
        page.figure(&svg, &caption);
    }
    Ok(())
}
