//! The text of a table's analysis.

use vcsp_core::internal::SharedSort;
use vcsp_recognize::Epistasis;

use super::TableAnalysis;
use crate::analyze::domains::describe_rounds;
use crate::compare::guarantor::describe_guarantees;
use crate::document::Document;
use crate::text::{MOST_ROWS, huge, percent, steps, three_digits};

/// A finding that survives fewer resamples than this is doubted in the headline.
const SURE: f64 = 0.95;
const MOST_MISSING_SHOWN: usize = 8;

impl TableAnalysis {
    fn origin(&self) -> String {
        match &self.start {
            None => "a random measured genotype".to_owned(),
            Some(_) if self.is_default_start => "the wild type".to_owned(),
            Some(start) => self.problem.show_point(start),
        }
    }

    /// What is true of this table. `None` if the walks were not worked out.
    pub(in crate::analyze) fn headline(&self, has_layers: bool) -> Option<String> {
        let walks = self.walks.as_ref()?;
        let origin = self.origin();
        let has_one_peak = walks.peaks.len() == 1;
        let is_stuck = self.start.is_some() && walks.mean_steps == 0.0;
        let finding = if has_one_peak {
            let opening = if self.measured.is_some() {
                "On the measured genotypes, every"
            } else {
                "Every"
            };
            let pace = if has_layers {
                ", and many rules are sure to be quick"
            } else {
                ""
            };
            let walk = if is_stuck {
                format!("That is {origin}")
            } else {
                format!(
                    "From {origin}, walks take {} on average",
                    steps(walks.mean_steps)
                )
            };
            format!(
                "{opening} ascent ends at the one peak, {}{pace}. {walk}.",
                self.problem.show_point(&walks.peaks[0].point)
            )
        } else {
            let walk = match walks.steps_to_best {
                None if is_stuck => format!(
                    "From {origin}, 0% of walks reach the best genotype, because no single change improves on it."
                ),
                None => format!("From {origin}, 0% of walks reach the best genotype."),
                Some(_) if is_stuck => {
                    format!("Walks from {origin} are at the best genotype already.")
                }
                Some(mean) => format!(
                    "From {origin}, {} of walks reach the best genotype, in {} on average.",
                    percent(walks.best_chance),
                    steps(mean)
                ),
            };
            format!("{walk} {}", self.summits_sentence())
        };
        let doubt = self.confidence.as_ref().and_then(|confidence| {
            let shares = [
                (true, confidence.same_fittest, "the same genotype is best"),
                (has_one_peak, confidence.one_peak, "there is one peak"),
                (
                    has_layers,
                    confidence.conditionally_smooth,
                    "quick walks are sure",
                ),
            ];
            let (_, share, what) = shares
                .into_iter()
                .filter(|&(applies, share, _)| applies && share < SURE)
                .min_by(|a, b| a.1.total_cmp(&b.1))?;
            Some(format!(
                " But confidence is low: with the errors added once more, {what} in only {} of resamples.",
                percent(share)
            ))
        });
        Some(finding + &doubt.unwrap_or_default())
    }

    /// What holds on the measured genotypes, if there are gaps.
    pub(in crate::analyze) fn describe_measured(&self, document: &mut Document) {
        let Some(layers) = &self.measured else {
            return;
        };
        describe_rounds(
            document,
            &self.problem,
            layers,
            " on the measured genotypes",
        );
        if let Some(start) = &self.start
            && !self.measured_guarantees.is_empty()
        {
            document.heading(format!(
                "Most steps to that peak from {}",
                self.problem.show_point(start)
            ));
            describe_guarantees(document, &self.measured_guarantees, &self.problem.rules());
        }
        document.lines(self.missing_line());
    }

    fn missing_line(&self) -> Option<String> {
        let layers = self.measured.as_ref()?;
        let shown: Vec<String> = self
            .missing
            .iter()
            .take(MOST_MISSING_SHOWN)
            .map(|genotype| self.problem.show_point(genotype))
            .collect();
        let more = &self.census.missing - shown.len();
        let more = if more.bits() == 0 {
            String::new()
        } else {
            format!(" and {} more", huge(&more))
        };
        let why = if layers.peak().is_some() {
            "Any could still be a second peak"
        } else {
            "Those that keep a locus from being fixed, or lie beside a peak, come first"
        };
        Some(format!("Missing: {}{more}. {why}.", shown.join(", ")))
    }

    /// What was counted, and the count.
    fn census_rows(&self) -> Vec<Vec<String>> {
        let Self {
            census, problem, ..
        } = self;
        let mut rows: Vec<(&str, String)> = census
            .fittest
            .iter()
            .map(|fittest| ("fittest", problem.show_valued(&problem.assignment(fittest))))
            .collect();
        let wild_type = self.start.as_ref().filter(|_| self.is_default_start);
        rows.extend(
            wild_type.map(|start| ("wild type", problem.show_valued(&problem.assignment(start)))),
        );
        let counts = [
            ("peaks", census.peaks),
            ("strict peaks", census.strict_peaks),
            ("summits", census.summits),
            ("tied edges", census.tied_edges),
        ];
        rows.extend(counts.map(|(what, count)| (what, count.to_string())));
        rows.push(("missing genotypes", huge(&census.missing)));
        let ends = self.start.as_ref().zip(census.fittest.as_ref());
        let paths = self
            .paths_to_fittest
            .as_ref()
            .zip(ends)
            .map(|(paths, (from, to))| {
                format!(
                    "{} from {} to {}",
                    huge(paths),
                    problem.show_point(from),
                    problem.show_point(to)
                )
            });
        rows.extend(paths.map(|paths| ("accessible paths", paths)));
        let from_anywhere = self
            .walks
            .as_ref()
            .filter(|walks| walks.peaks.len() > 1)
            .map(|walks| {
                let best = walks
                    .peaks
                    .iter()
                    .take_while(|peak| peak.value == walks.peaks[0].value);
                format!(
                    "{} of walks from a random genotype end at the best value",
                    percent(best.map(|peak| peak.basin).sum::<f64>().min(1.0))
                )
            });
        rows.extend(from_anywhere.map(|share| ("best basin", share)));
        rows.into_iter()
            .map(|(what, count)| vec![what.to_owned(), count])
            .collect()
    }

    /// A title, and each finding with the share of resamples in which it holds.
    fn confidence_rows(&self) -> Option<(String, Vec<Vec<String>>)> {
        let confidence = self.confidence.as_ref()?;
        let findings = [
            ("the same genotype is fittest", confidence.same_fittest),
            ("there is one peak", confidence.one_peak),
            (
                "it is conditionally smooth",
                confidence.conditionally_smooth,
            ),
        ];
        let peaks = confidence
            .peaks
            .iter()
            .take(MOST_ROWS)
            .map(|(peak, share)| {
                (
                    format!("{} is a peak", self.problem.show_point(peak)),
                    *share,
                )
            });
        let rows = findings
            .into_iter()
            .map(|(what, share)| (what.to_owned(), share))
            .chain(peaks)
            .map(|(what, share)| vec![what, percent(share)]);
        Some((
            format!(
                "In {} resamples, each with the errors (median {}) added once more",
                confidence.resamples,
                three_digits(self.problem.median_error()?)
            ),
            rows.collect(),
        ))
    }

    pub(in crate::analyze) fn describe_census(&self, document: &mut Document) {
        document.heading("Census");
        document.table(&[], self.census_rows(), &[]);
        if self.scan.is_some() {
            return;
        }
        self.describe_summits(document);
        if let Some((title, rows)) = self.confidence_rows() {
            document.heading(title);
            document.table(&[], rows, &[1]);
            document.remainder(self.census.peaks as usize, MOST_ROWS);
            document.note("These say how fragile a finding is, and not how likely it is to be true: a resample is noisier than the table.");
        }
        self.describe_epistasis(document);
    }

    fn describe_epistasis(&self, document: &mut Document) {
        document
            .heading("Epistasis, in squares of two loci (pairs with most changes of sign first)");
        let row = |label: String, squares: &Epistasis| {
            let counts = [
                squares.additive,
                squares.total() - squares.additive - squares.reversing(),
                squares.strict_sign,
                squares.strict_reciprocal_sign,
            ];
            [label]
                .into_iter()
                .chain(counts.map(|squares| squares.to_string()))
                .collect()
        };
        let mut pairs: Vec<_> = self.epistasis.iter().collect();
        pairs.shared_sort_by_key(|(_, squares)| std::cmp::Reverse(squares.reversing()));
        let mut rows = vec![row("all pairs".to_owned(), &self.squares())];
        for (pair, squares) in pairs.iter().take(MOST_ROWS) {
            rows.push(row(self.problem.variables(pair.iter().copied()), squares));
        }
        let headings = ["", "additive", "magnitude", "sign", "reciprocal sign"];
        document.table(&headings, rows, &[1, 2, 3, 4]);
        document.remainder(pairs.len(), MOST_ROWS);
        let measures = [
            self.gamma.map(|gamma| format!("Gamma: {gamma:.3}. It is 1 where effects add up, and 0 where they are unrelated.")),
            self.roughness_to_slope.map(|ratio| format!("Roughness over slope: {ratio:.3}. It is 0 where effects add up.")),
        ];
        document.lines(measures.into_iter().flatten());
    }
}
