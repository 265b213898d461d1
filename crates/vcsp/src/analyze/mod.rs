//! `analyze`: which classes is it in, and why? What is its peak? Which rules are sure to be quick?

mod explanation;
mod json;
pub(crate) mod verdicts;

use vcsp_core::{Assignment, Halt, Instance};
use vcsp_recognize::{Analysis, Arcs, Census, Certificate, Limits, census, try_arcs};
use vcsp_search::{Guarantee, Rule, Search, SearchError, Start, Survey, survey};

use crate::Problem;
use crate::compare::guarantor::Guarantor;
use crate::error::Result;
use crate::settings::limits;

/// Settings for [`analyze`].
#[derive(Clone, Debug, Default)]
pub struct AnalyzeOptions {
    arcs: bool,
    exact: bool,
    budget: Option<u64>,
    start: Start,
    seed: u64,
    halt: Halt,
}

impl AnalyzeOptions {
    vcsp_core::setters! {
        /// Lists the arcs of every pair that shares a term.
        arcs: bool,
        /// Lists every peak, and measures the ascents from the start, for up to 24 variables.
        exact: bool,
        /// Sets the operations that each class may spend.
        budget: impl Into<Option<u64>>,
        /// Sets the start that guarantees and ascents are counted from.
        start: Start,
        /// Sets the seed of a random start.
        seed: u64,
        /// Sets a deadline or a switch that leaves the open questions undecided.
        halt: Halt,
    }
}

/// What [`analyze`] found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Analyzed {
    /// The layers, and the verdict on each class.
    pub analysis: Analysis,
    /// The arcs, if they were asked for.
    pub arcs: Option<Arcs>,
    /// The census, if the instance is a table.
    pub census: Option<Census>,
    /// The peaks and ascents, if they were asked for and the halt allowed.
    pub exact: Option<Survey>,
    /// The rules that have a guarantee from the start. Empty unless it is conditionally smooth.
    pub guarantees: Vec<(Rule, Guarantee)>,
    start: Assignment,
    problem: Problem,
    limits: Limits,
}

/// Decides every class, and gives the guarantees that follow.
///
/// # Errors
///
/// If the start does not fit, or the instance is too large for the arcs or the exact answers that
/// were asked for.
pub fn analyze(problem: &Problem, options: &AnalyzeOptions) -> Result<Analyzed> {
    problem.check_room_for(1)?;
    let instance = problem.instance();
    let limits = limits(options.budget, &options.halt);
    let search = Search::default()
        .start(options.start.clone())
        .seed(options.seed)
        .halt(options.halt.clone());
    let start = search.first_start(instance)?;
    let analysis = vcsp_recognize::analyze(instance, &limits);
    let exact = match options.exact.then(|| survey(instance, &search)) {
        Some(Err(SearchError::Halted(_))) => None,
        finished => finished.transpose()?,
    };
    let arcs = options
        .arcs
        .then(|| try_arcs(instance, &limits))
        .transpose()?;
    let guarantor = Guarantor::from_analysis(instance, &analysis, &limits);
    let guarantees = Rule::all()
        .into_iter()
        .filter_map(|rule| {
            guarantor
                .guarantee(&rule, &start)
                .map(|bound| (rule, bound))
        })
        .collect();
    Ok(Analyzed {
        analysis,
        arcs,
        census: census(instance),
        exact,
        guarantees,
        start,
        problem: problem.clone(),
        limits,
    })
}

impl Analyzed {
    /// The answer in one sentence.
    pub fn headline(&self) -> String {
        verdicts::headline(&self.analysis).to_owned()
    }

    /// The evidence, for [`check`](crate::check). It has the arcs' witnesses if they were listed.
    pub fn certificate(&self) -> Certificate {
        Certificate::new(
            self.problem.instance(),
            &self.analysis,
            self.arcs.as_ref(),
            &self.limits,
        )
    }

    /// What a certificate of this analysis had to leave out, a sentence for each kind.
    pub fn omissions(&self, certificate: &Certificate) -> Vec<String> {
        let pairs = self.arcs.iter().flat_map(Arcs::pairs);
        let found = pairs
            .flat_map(|pair| pair.forward.iter().chain(&pair.backward))
            .count();
        let mut omissions = Vec::new();
        if let Some(left_out @ 1..) = found.checked_sub(certificate.arc_count()) {
            omissions.push(format!(
                "the certificate leaves out {left_out} of the {found} arcs, whose witnesses are too long to fit"
            ));
        }
        if self.analysis.layers().verdict().holds() == Some(false) && !certificate.has_core() {
            omissions.push(
                "the certificate makes no claim about conditional smoothness, as the core's witnesses are too long or too hard to find".to_owned(),
            );
        }
        omissions
    }

    /// The arc graph in Graphviz's DOT. The arcs are found now if they were not listed.
    ///
    /// # Errors
    ///
    /// If the instance has too many pairs.
    pub fn dot(&self) -> Result<String> {
        Ok(match &self.arcs {
            Some(arcs) => arcs.to_dot(),
            None => try_arcs(self.problem.instance(), &self.limits)?.to_dot(),
        })
    }

    /// The instance that is left when the layers are fixed.
    ///
    /// # Errors
    ///
    /// If merged weights pass the limit on digits.
    pub fn core(&self) -> Result<Instance> {
        Ok(self.analysis.layers().core(self.problem.instance())?)
    }
}
