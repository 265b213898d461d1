//! The text of `vcsp analyze`.

use std::io::{self, Write};

use vcsp_core::{ArcKind, Assignment};
use vcsp_recognize::{Arcs, Census, Class, Epistasis, Order};
use vcsp_search::Survey;

use super::Findings;
use super::explain::{advice, answer, explain, fraction, headline};
use crate::comparison::show_guarantee;
use crate::output::Printer;
use crate::text::{count, safe, table};

const MOST_ROWS: usize = 12;
const MOST_ARCS: usize = 200;

impl Findings<'_> {
    pub fn print(&self, printer: &mut Printer) -> io::Result<()> {
        let (problem, analysis) = (self.problem, &self.analysis);
        writeln!(
            printer,
            "{}\n\n{}\n",
            problem.summary(),
            printer.bold(headline(analysis))
        )?;
        let row = |&class: &Class| {
            vec![
                class.to_string(),
                answer(analysis.verdict(class)).to_owned(),
                explain(problem, analysis, class),
            ]
        };
        table(
            printer,
            &Class::ALL.iter().map(row).collect::<Vec<_>>(),
            &[],
        )?;
        self.print_layers(printer)?;
        self.print_guarantees(printer)?;
        self.census
            .iter()
            .try_for_each(|census| self.print_census(census, printer))?;
        self.arcs
            .iter()
            .try_for_each(|arcs| self.print_arcs(arcs, printer))?;
        self.exact
            .iter()
            .try_for_each(|exact| self.print_exact(exact, printer))?;
        let advice = advice(problem, analysis);
        if advice.is_empty() {
            Ok(())
        } else {
            writeln!(printer, "\n{}", advice.join("\n"))
        }
    }

    fn show_point(&self, assignment: &Assignment) -> String {
        let value = self.problem.instance.value(assignment);
        value.map_or_else(
            |error| error.to_string(),
            |value| self.problem.show_result(&value, assignment),
        )
    }

    fn print_layers(&self, printer: &mut Printer) -> io::Result<()> {
        let layers = self.analysis.layers();
        if layers.height() > 0 {
            let fixed = count(layers.fixed_count(), "variable");
            writeln!(
                printer,
                "\nLayers ({fixed}; height {}, width {}):",
                layers.height(),
                layers.width()
            )?;
        }
        let setting = |&variable: &usize| {
            let bit = usize::from(layers.fixed().get(variable) == Some(true));
            let allele = self
                .problem
                .instance
                .alleles()
                .map_or_else(|| bit.to_string(), |alleles| safe(&alleles[variable][bit]));
            format!("{}={allele}", self.problem.variable(variable))
        };
        let rows = (1..).zip(layers.iter()).map(|(number, layer)| {
            vec![
                format!("{number}"),
                crate::text::some_of(layer.iter(), 8, setting),
            ]
        });
        table(printer, &rows.take(MOST_ROWS).collect::<Vec<_>>(), &[0])?;
        print_remainder(layers.height(), MOST_ROWS, printer)?;
        layers.peak().map_or(Ok(()), |peak| {
            writeln!(printer, "\nPeak: {}", self.show_point(&peak))
        })
    }

    fn print_guarantees(&self, printer: &mut Printer) -> io::Result<()> {
        let Some((start, guarantees)) = &self.guarantees else {
            return Ok(());
        };
        writeln!(
            printer,
            "\nMost steps to the peak from {}:",
            self.problem.show(start)
        )?;
        let (bounded, unbounded): (Vec<_>, Vec<_>) =
            guarantees.iter().partition(|(_, bound)| bound.is_some());
        let rows: Vec<_> = bounded
            .iter()
            .map(|(rule, bound)| vec![rule.to_string(), show_guarantee(*bound)])
            .collect();
        table(printer, &rows, &[])?;
        let names: Vec<&str> = unbounded.iter().map(|(rule, _)| rule.name()).collect();
        writeln!(printer, "  No guarantee: {}.", names.join(", "))
    }

    fn print_census(&self, census: &Census, printer: &mut Printer) -> io::Result<()> {
        let loci = self.problem.instance.variable_count();
        let [zeros, ones] =
            [Assignment::zeros(loci), Assignment::ones(loci)].map(|end| self.problem.show(&end));
        writeln!(printer, "\nCensus:")?;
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
        table(
            printer,
            &rows.map(|row| row.map(String::from).to_vec()),
            &[],
        )?;
        writeln!(
            printer,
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
        table(printer, &rows, &[1, 2, 3, 4])?;
        print_remainder(pairs.len(), MOST_ROWS, printer)
    }

    fn print_arcs(&self, arcs: &Arcs, printer: &mut Printer) -> io::Result<()> {
        writeln!(printer, "\nArcs ({}):", count(arcs.pairs().len(), "pair"))?;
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
        table(printer, &rows.collect::<Vec<_>>(), &[])?;
        print_remainder(arcs.pairs().len(), MOST_ARCS, printer)?;
        let undecided = arcs
            .pairs()
            .iter()
            .filter(|pair| pair.kind.is_none())
            .count();
        match Order::of_arcs(arcs) {
            Some(order) => writeln!(
                printer,
                "The arcs order the variables with height {} and width {}.",
                order.height(),
                order.width()
            ),
            None if undecided > 0 => writeln!(
                printer,
                "Undecided, for want of --budget or of measurements: {}.",
                count(undecided, "pair")
            ),
            None => writeln!(
                printer,
                "The largest strongly connected component has {} variables.",
                arcs.components().iter().map(Vec::len).max().unwrap_or(0)
            ),
        }
    }

    fn print_exact(&self, exact: &Survey, printer: &mut Printer) -> io::Result<()> {
        writeln!(printer, "\nExactly {}:", count(exact.peaks().len(), "peak"))?;
        exact
            .peaks()
            .take(MOST_ROWS)
            .try_for_each(|peak| writeln!(printer, "  {}", self.show_point(&peak)))?;
        print_remainder(exact.peaks().len(), MOST_ROWS, printer)?;
        let (shortest, longest) = (exact.shortest_ascent, exact.longest_ascent);
        writeln!(
            printer,
            "From {}, the shortest ascent has length {shortest}, and the longest {longest}.",
            self.problem.show(&exact.start)
        )?;
        let fraction = fraction(exact)
            .filter(|text| text.len() <= 40 && text.contains('/'))
            .map(|text| format!(" (exactly {text})"));
        writeln!(
            printer,
            "The mean steps of random-ascent are {}{}.",
            exact.random_ascent_mean,
            fraction.unwrap_or_default()
        )
    }
}

fn print_remainder(total: usize, shown: usize, printer: &mut Printer) -> io::Result<()> {
    if total > shown {
        writeln!(
            printer,
            "  and {} more; --json lists them all",
            total - shown
        )
    } else {
        Ok(())
    }
}
