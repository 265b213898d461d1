//! The page for an instance: its verdicts, its structure, and how the rules do.

use std::collections::BTreeMap;
use std::ops::ControlFlow;

use vcsp_core::{ArcKind, Instance};
use vcsp_recognize::{Analysis, Limits, analyze, arcs, census};
use vcsp_search::{Rule, Search, Start, Step, Stop};

use super::charts::{self, Axis, Series};
use super::page::Page;
use super::{ReportOptions, cube, graph};
use crate::analyze::verdicts::{advice, headline, rows};
use crate::compare::DEFAULT_RUNS;
use crate::compare::guarantor::Guarantor;
use crate::compare::step_limit::StepLimit;
use crate::error::Result;
use crate::settings::limits;
use crate::text::count;
use crate::{Comparison, Problem};

/// Past any of these, a drawing of the graph would be a hairball.
const MOST_DRAWN_VARIABLES: usize = 80;
const MOST_DRAWN_CORE: usize = 34;
const MOST_DRAWN_PAIRS: usize = 160;
const MOST_COUNTED_PAIRS: usize = 50_000;
const TRACED: [&str; 5] = [
    "steepest",
    "random-ascent",
    "zadeh",
    "annealing",
    "kernighan-lin",
];

pub fn page(problem: &Problem, options: &ReportOptions) -> Result<Page> {
    problem.check_room_for(DEFAULT_RUNS)?;
    let instance = problem.instance();
    let limits = limits(None, &options.halt);
    let limit = StepLimit::new(options.max_steps, instance);
    let mut search = Search::default()
        .start(options.start.clone())
        .seed(options.seed)
        .halt(options.halt.clone());
    if options.start == Start::Default && instance.value(&search.first_start(instance)?).is_err() {
        search = search.start(Start::Random);
    }
    let start = search.first_start(instance)?;
    let search = search.start(Start::At(start.clone()));
    let analysis = analyze(instance, &limits);

    let mut page = Page::new(
        problem
            .name()
            .rsplit(std::path::is_separator)
            .next()
            .unwrap_or_default(),
    );
    page.paragraph(&problem.size());
    for line in problem.reading_lines() {
        page.paragraph(&line);
    }
    add_verdicts(&mut page, problem, &analysis)?;
    add_structure(&mut page, instance, &analysis, &limits)?;
    if instance.variable_count() <= cube::MOST_VARIABLES {
        page.heading("The landscape");
        let caption = "Every assignment and its value, by its number of 1s. Arrows point to the better of two neighbours, a dashed line is a tie, and a star marks a peak.";
        page.figure(&cube::draw(instance), caption);
    }
    page.heading("Value against step");
    let series = TRACED.iter().enumerate().map(|(style, name)| {
        let rule = name.parse()?;
        trace(
            instance,
            &search.clone().max_steps(limit.of(&rule)),
            &rule,
            style,
        )
    });
    let axes = [
        Axis {
            label: "assignments visited",
            is_log: true,
        },
        Axis {
            label: "value",
            is_log: false,
        },
    ];
    let series = series.collect::<Result<Vec<_>>>()?;
    let hidden = series.iter().enumerate().filter_map(|(k, under)| {
        let over = series[k + 1..]
            .iter()
            .rfind(|over| over.line == under.line)?;
        Some(format!(
            " The line of {} lies under that of {}.",
            under.label, over.label
        ))
    });
    let caption = format!(
        "One run of each rule from {}.{}",
        problem.show(&start),
        hidden.collect::<String>()
    );
    page.figure(&charts::lines(&series, axes, false)?, &caption);

    page.heading("Steps beside guarantees");
    let guarantor = Guarantor::from_analysis(instance, &analysis, &limits);
    let compare = |rule: &Rule| {
        Comparison::run(
            instance,
            &guarantor,
            &search,
            &limit,
            rule,
            if rule.is_random() { DEFAULT_RUNS } else { 1 },
        )
    };
    let comparisons = Rule::all()
        .iter()
        .map(compare)
        .collect::<Result<Vec<_>>>()?;
    let caption = format!(
        "From the same start, with {DEFAULT_RUNS} runs of each random rule. Runs that were cut short are left out of the means."
    );
    page.figure(&charts::steps_by_rule(&comparisons)?, &caption);
    page.table(
        &Comparison::HEADINGS,
        comparisons.iter().map(Comparison::cells),
        &[1, 2, 3, 4],
    );
    Ok(page)
}

fn add_verdicts(page: &mut Page, problem: &Problem, analysis: &Analysis) -> Result<()> {
    page.lead(headline(analysis));
    page.table(
        &["class", "verdict", "reason"],
        rows(problem, analysis),
        &[],
    );
    if let Some(peak) = analysis.layers().peak() {
        page.paragraph(&format!(
            "The peak is {}.",
            problem.show_result(&problem.instance().value(&peak)?, &peak)
        ));
    }
    advice(problem, analysis)
        .iter()
        .for_each(|line| page.paragraph(line));
    if let Some(census) = census(problem.instance()) {
        page.heading("Census");
        let squares = census.epistasis;
        let rows = [
            ("peaks", census.peaks.into()),
            ("strict peaks", census.strict_peaks.into()),
            ("tied edges", census.tied_edges.into()),
            ("missing genotypes", census.missing.into()),
            ("accessible paths", census.accessible_paths),
            ("additive squares", squares.additive.into()),
            ("squares with magnitude epistasis", squares.magnitude.into()),
            ("squares with sign epistasis", squares.sign.into()),
            (
                "squares with reciprocal sign epistasis",
                squares.reciprocal_sign.into(),
            ),
        ];
        page.table(
            &["what", "count"],
            rows.map(|(what, number): (_, u128)| vec![what.to_owned(), number.to_string()]),
            &[1],
        );
    }
    Ok(())
}

fn add_structure(
    page: &mut Page,
    instance: &Instance,
    analysis: &Analysis,
    limits: &Limits,
) -> Result<()> {
    let layers = analysis.layers();
    let (core, pairs) = (
        instance.variable_count() - layers.fixed_count(),
        instance.pairs().take(MOST_COUNTED_PAIRS + 1).count(),
    );
    let arcs = (pairs <= MOST_COUNTED_PAIRS).then(|| arcs(instance, limits));
    page.heading("The constraint graph");
    let is_small = instance.variable_count() <= MOST_DRAWN_VARIABLES
        && core <= MOST_DRAWN_CORE
        && pairs <= MOST_DRAWN_PAIRS;
    if let Some(arcs) = arcs.as_ref().filter(|_| is_small) {
        let caption = "Each layer is fixed once those above it are. Square variables are the core. An arrow from a to b means that a can change what b prefers.";
        page.figure(&graph::draw(instance, layers, arcs), caption);
        return Ok(());
    }
    let (fixed, height) = (
        count(layers.fixed_count(), "variable"),
        count(layers.height(), "layer"),
    );
    page.paragraph(&format!(
        "The graph is too large to draw. It has {fixed} in {height}, and {core} in the core."
    ));
    if layers.height() > 1 {
        let totals = layers.iter().scan(0, |total, layer| {
            *total += layer.len();
            Some(*total as f64)
        });
        let line = (1..)
            .map(f64::from)
            .zip(totals)
            .step_by(layers.height().div_ceil(400))
            .collect();
        let axes = [
            Axis {
                label: "layer",
                is_log: false,
            },
            Axis {
                label: "variables fixed",
                is_log: false,
            },
        ];
        page.small_figure(
            &charts::lines(
                &[Series {
                    style: 1,
                    line,
                    ..Series::default()
                }],
                axes,
                true,
            )?,
            "Variables fixed up to each layer.",
        );
    }
    let mut kinds = BTreeMap::new();
    for pair in arcs.iter().flat_map(|arcs| arcs.pairs()) {
        let kind = match pair.kind {
            Some(ArcKind::Forward | ArcKind::Backward) => "one arc".to_owned(),
            kind => kind.map_or_else(|| "undecided".to_owned(), |kind| kind.to_string()),
        };
        *kinds.entry(kind).or_insert(0usize) += 1;
    }
    if !kinds.is_empty() {
        page.table(
            &["arcs", "pairs"],
            kinds
                .into_iter()
                .map(|(kind, pairs)| vec![kind, pairs.to_string()]),
            &[1],
        );
    }
    Ok(())
}

/// One run's values, thinned out evenly on a logarithmic axis.
fn trace(instance: &Instance, search: &Search, rule: &Rule, style: usize) -> Result<Series> {
    let (mut line, mut next) = (Vec::new(), 0);
    let run = search.run_observed(instance, rule, &mut |step: &Step| {
        if step.number() == next {
            line.push((next as f64 + 1.0, step.value().to_f64()));
            next += 1 + next / 24;
        }
        ControlFlow::Continue(())
    })?;
    let end = (run.steps as f64 + 1.0, run.value.to_f64());
    line.extend((line.last() != Some(&end)).then_some(end));
    let cut_short = (run.stop != Stop::Peak)
        .then_some(end)
        .into_iter()
        .collect();
    Ok(Series {
        label: rule.to_string(),
        style,
        line,
        cut_short,
        ..Series::default()
    })
}
