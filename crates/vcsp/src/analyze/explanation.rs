//! The text of `analyze`.

use std::fmt;

use vcsp_core::{ArcKind, Assignment};
use vcsp_recognize::{Arcs, Census, Epistasis, Order};
use vcsp_search::{Rule, Survey};

use super::Analyzed;
use super::verdicts::{advice, fraction, rows};
use crate::compare::guarantor::show_guarantee;
use crate::text::{count, remainder, table};

const MOST_ROWS: usize = 12;
const MOST_ARCS: usize = 200;

impl fmt::Display for Analyzed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}\n\n{}\n", self.problem.summary(), self.headline())?;
        table(f, &rows(&self.problem, &self.analysis), &[])?;
        self.write_layers(f)?;
        if self.analysis.layers().peak().is_some() {
            self.write_guarantees(f)?;
        }
        if let Some(census) = &self.census {
            self.write_census(census, f)?;
        }
        if let Some(arcs) = &self.arcs {
            self.write_arcs(arcs, f)?;
        }
        if let Some(exact) = &self.exact {
            self.write_exact(exact, f)?;
        }
        let advice = advice(&self.problem, &self.analysis);
        if !advice.is_empty() {
            writeln!(f, "\n{}", advice.join("\n"))?;
        }
        Ok(())
    }
}

impl Analyzed {
    fn show_point(&self, assignment: &Assignment) -> String {
        let value = self.problem.instance().value(assignment);
        value.map_or_else(
            |error| error.to_string(),
            |value| self.problem.show_result(&value, assignment),
        )
    }

    fn write_layers(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let layers = self.analysis.layers();
        if layers.height() > 0 {
            let fixed = count(layers.fixed_count(), "variable");
            writeln!(
                f,
                "\nLayers ({fixed}; height {}, width {}):",
                layers.height(),
                layers.width()
            )?;
        }
        let setting = |&variable: &usize| {
            let allele = self
                .problem
                .allele(variable, layers.fixed().get(variable) == Some(true));
            format!("{}={allele}", self.problem.variable(variable))
        };
        let rows = (1..).zip(layers.iter()).map(|(number, layer)| {
            vec![
                format!("{number}"),
                crate::text::some_of(layer.iter(), 8, setting),
            ]
        });
        table(f, &rows.take(MOST_ROWS).collect::<Vec<_>>(), &[0])?;
        remainder(f, layers.height(), MOST_ROWS)?;
        layers.peak().map_or(Ok(()), |peak| {
            writeln!(f, "\nPeak: {}", self.show_point(&peak))
        })
    }

    fn write_guarantees(&self, f: &mut fmt::Formatter) -> fmt::Result {
        writeln!(
            f,
            "\nMost steps to the peak from {}:",
            self.problem.show(&self.start)
        )?;
        let mut rows = Vec::new();
        let mut names: Vec<&str> = Rule::all().iter().map(Rule::name).collect();
        for (rule, bound) in &self.guarantees {
            rows.push(vec![rule.to_string(), show_guarantee(Some(*bound))]);
            names.retain(|&name| name != rule.name());
        }
        table(f, &rows, &[])?;
        writeln!(f, "  No guarantee: {}.", names.join(", "))
    }

    fn write_census(&self, census: &Census, f: &mut fmt::Formatter) -> fmt::Result {
        let loci = self.problem.instance().variable_count();
        let [zeros, ones] =
            [Assignment::zeros(loci), Assignment::ones(loci)].map(|end| self.problem.show(&end));
        writeln!(f, "\nCensus:")?;
        let rows = [
            [
                "fittest",
                &census
                    .fittest
                    .as_ref()
                    .map_or_else(|| "none".to_owned(), |fittest| self.show_point(fittest)),
            ],
            ["peaks", &census.peaks.to_string()],
            ["strict peaks", &census.strict_peaks.to_string()],
            ["tied edges", &census.tied_edges.to_string()],
            ["missing genotypes", &census.missing.to_string()],
            [
                "accessible paths",
                &format!("{} from {zeros} to {ones}", census.accessible_paths),
            ],
        ];
        table(f, &rows.map(|row| row.map(String::from).to_vec()), &[])?;
        writeln!(
            f,
            "\nEpistasis, in squares of two loci (pairs with most changes of sign first):"
        )?;
        let row = |label: String, squares: &Epistasis| {
            let counts = [
                squares.additive,
                squares.magnitude,
                squares.sign,
                squares.reciprocal_sign,
            ];
            [label]
                .into_iter()
                .chain(counts.map(|squares| squares.to_string()))
                .collect()
        };
        let mut pairs: Vec<_> = census.pairs.iter().collect();
        pairs.sort_by_key(|(_, squares)| std::cmp::Reverse(squares.sign + squares.reciprocal_sign));
        let mut rows = vec![
            ["", "additive", "magnitude", "sign", "reciprocal sign"]
                .map(String::from)
                .to_vec(),
            row("all pairs".to_owned(), &census.epistasis),
        ];
        rows.extend(
            pairs
                .iter()
                .take(MOST_ROWS)
                .map(|(pair, squares)| row(self.problem.variables(pair.iter().copied()), squares)),
        );
        table(f, &rows, &[1, 2, 3, 4])?;
        remainder(f, pairs.len(), MOST_ROWS)
    }

    fn write_arcs(&self, arcs: &Arcs, f: &mut fmt::Formatter) -> fmt::Result {
        writeln!(f, "\nArcs ({}):", count(arcs.pairs().len(), "pair"))?;
        let rows = arcs.pairs().iter().take(MOST_ARCS).map(|pair| {
            let symbol = match pair.kind {
                Some(ArcKind::None) => "--",
                Some(ArcKind::Forward) => "->",
                Some(ArcKind::Backward) => "<-",
                Some(ArcKind::Both) => "<->",
                Some(_) => "<=>",
                None => "?",
            };
            let [i, j] = pair.between.map(|variable| self.problem.variable(variable));
            vec![
                i,
                symbol.to_owned(),
                j,
                pair.kind
                    .map_or_else(|| "undecided".to_owned(), |kind| kind.to_string()),
            ]
        });
        table(f, &rows.collect::<Vec<_>>(), &[])?;
        remainder(f, arcs.pairs().len(), MOST_ARCS)?;
        let undecided = arcs
            .pairs()
            .iter()
            .filter(|pair| pair.kind.is_none())
            .count();
        match Order::of_arcs(arcs) {
            Some(order) => writeln!(
                f,
                "The arcs order the variables with height {} and width {}.",
                order.height(),
                order.width()
            ),
            None if undecided > 0 => writeln!(
                f,
                "Left undecided by the budget, the room for witnesses, or missing measurements: {}.",
                count(undecided, "pair")
            ),
            None => writeln!(
                f,
                "The largest strongly connected component has {} variables.",
                arcs.components().iter().map(Vec::len).max().unwrap_or(0)
            ),
        }
    }

    fn write_exact(&self, exact: &Survey, f: &mut fmt::Formatter) -> fmt::Result {
        writeln!(f, "\nExactly {}:", count(exact.peaks().len(), "peak"))?;
        exact
            .peaks()
            .take(MOST_ROWS)
            .try_for_each(|peak| writeln!(f, "  {}", self.show_point(&peak)))?;
        remainder(f, exact.peaks().len(), MOST_ROWS)?;
        let (shortest, longest) = (exact.shortest_ascent, exact.longest_ascent);
        writeln!(
            f,
            "From {}, the shortest ascent has length {shortest}, and the longest {longest}.",
            self.problem.show(&exact.start)
        )?;
        let fraction = fraction(exact)
            .filter(|text| text.len() <= 40 && text.contains('/'))
            .map(|text| format!(" (exactly {text})"));
        writeln!(
            f,
            "The mean steps of random-ascent are {}{}.",
            exact.random_ascent_mean,
            fraction.unwrap_or_default()
        )
    }
}
