//! The text of a Boolean analysis.

use std::fmt;

use vcsp_core::{ArcKind, Assignment};
use vcsp_recognize::{Arcs, Order};
use vcsp_search::{Rule, Survey};

use super::BooleanAnalysis;
use super::verdicts::fraction;
use crate::analyze::blocks;
use crate::compare::guarantor::write_guarantees;
use crate::text::{MOST_ROWS, count, remainder, table};

const MOST_ARCS: usize = 200;

impl BooleanAnalysis {
    /// The layers, and the guarantees that they give, or else those of the blocks.
    pub(in crate::analyze) fn write_structure(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.write_layers(f)?;
        let start = self.problem.show_bits(&self.start);
        if self.analysis.layers().peak().is_some() {
            writeln!(f, "\nMost steps to the peak from {start}:")?;
            write_guarantees(f, &self.guarantees, &Rule::catalogue())?;
        } else if self.blocks.size().is_some() {
            blocks::write(f, &self.problem, &self.blocks)?;
            let end = if self.blocks.has_one_peak() == Some(true) {
                "the peak"
            } else {
                "some peak, which need not be the best,"
            };
            writeln!(f, "\nMost steps to {end} from {start}:")?;
            write_guarantees(f, &self.block_guarantees, &Rule::catalogue())?;
        }
        Ok(())
    }

    /// What options asked for.
    pub(in crate::analyze) fn write_requested(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.arcs
            .iter()
            .try_for_each(|arcs| self.write_arcs(arcs, f))?;
        self.exact
            .iter()
            .try_for_each(|exact| self.write_exact(exact, f))
    }

    fn show_point(&self, assignment: &Assignment) -> String {
        self.problem.show_valued(&assignment.clone().into())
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
            self.problem.show_bits(&exact.start)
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
