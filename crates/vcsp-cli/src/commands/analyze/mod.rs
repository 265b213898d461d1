mod document;
pub mod explain;
mod print;

use std::path::PathBuf;

use anyhow::{Result, ensure};
use vcsp_core::Assignment;
use vcsp_recognize::{Analysis, Arcs, Census, Certificate, analyze, arcs, census};
use vcsp_search::{Guarantee, Rule, SearchError, Start, Survey, survey};

use crate::comparison::guarantee;
use crate::control::Control;
use crate::input::{Input, Problem};
use crate::output::{Printer, is_standard_stream, tell, write_file};
use crate::settings::{Launch, recognition};

#[derive(clap::Args)]
pub struct Args {
    /// List the arcs of every pair that shares a term
    #[arg(long)]
    arcs: bool,
    /// Add every peak, and the ascents from the start (up to 24 variables)
    #[arg(long)]
    exact: bool,
    /// Write the evidence, for `vcsp check`
    #[arg(long, value_name = "OUT")]
    certificate: Option<PathBuf>,
    /// Write the arc graph for Graphviz
    #[arg(long, value_name = "OUT")]
    dot: Option<PathBuf>,
    /// Write the core: the instance that is left when the layers are fixed
    #[arg(long, value_name = "OUT")]
    core: Option<PathBuf>,
    /// The operations that each class may spend [default: 2^28, and more for a large instance]
    #[arg(long, value_name = "N")]
    budget: Option<u64>,
    #[command(flatten)]
    launch: Launch,
    #[command(flatten)]
    control: Control,
    #[command(flatten)]
    input: Input,
}

struct Findings<'a> {
    problem: &'a Problem,
    analysis: Analysis,
    arcs: Option<Arcs>,
    census: Option<Census>,
    exact: Option<Survey>,
    /// The start, and each rule's guarantee from it, if the instance is conditionally smooth.
    guarantees: Option<(Assignment, Vec<RuleBound>)>,
}

type RuleBound = (Rule, Option<Guarantee>);

pub fn run(args: &Args, printer: &mut Printer) -> Result<()> {
    for output in [&args.certificate, &args.dot, &args.core]
        .into_iter()
        .flatten()
    {
        args.input.check_distinct(output)?;
        ensure!(
            !is_standard_stream(output),
            "the analysis goes to standard output, so name a file for the rest"
        );
    }
    let problem = args.input.load()?;
    let (instance, halt) = (&problem.instance, args.control.begin()?);
    let limits = recognition(args.budget, &halt);
    let search = args.launch.search(&halt);
    let analysis = analyze(instance, &limits);
    let exact = match args.exact.then(|| survey(instance, &search)).transpose() {
        Err(SearchError::Halted(_)) => {
            tell("note", "--exact was stopped before it had an answer");
            None
        }
        finished => finished?,
    };
    let arcs = (args.arcs || args.dot.is_some()).then(|| arcs(instance, &limits));
    if let Some(path) = &args.certificate {
        let certificate = Certificate::new(instance, &analysis, arcs.as_ref(), &limits);
        write_file(path, |file| {
            serde_json::to_writer(&mut *file, &certificate).map_err(std::io::Error::from)?;
            Ok(writeln!(file)?)
        })?;
    }
    if let (Some(path), Some(arcs)) = (&args.dot, &arcs) {
        write_file(path, |file| Ok(file.write_all(arcs.to_dot().as_bytes())?))?;
    }
    if let Some(path) = &args.core {
        super::convert::write_instance(&analysis.layers().core(instance)?, path, None)?;
    }
    let mut guarantees = None;
    if analysis.layers().peak().is_some() || args.launch.start() != Start::Default {
        let start = search.first_start(instance)?;
        let bounds = Rule::all()
            .into_iter()
            .map(|rule| (rule.clone(), guarantee(&rule, instance, &analysis, &start)))
            .collect();
        guarantees = analysis.layers().peak().map(|_| (start, bounds));
    }
    let findings = Findings {
        problem: &problem,
        analysis,
        arcs: arcs.filter(|_| args.arcs),
        census: census(instance),
        exact,
        guarantees,
    };
    if printer.is_json {
        printer.json(&findings)
    } else {
        Ok(findings.print(printer)?)
    }
}
