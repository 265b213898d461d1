//! Assignments and variables as people read them.

use vcsp_core::domains::{AnyAssignment, Point};
use vcsp_core::{Assignment, Value};

use super::Problem;
use crate::text::{count, safe};

impl Problem {
    /// An assignment for people: in the file's letters, and cut short if long.
    pub(crate) fn show(&self, assignment: &AnyAssignment) -> String {
        const MOST_SHOWN: usize = 128;
        /// A longer genotype is shown as its mutations, if that is shorter.
        const MOST_SPELLED: usize = 26;
        let mut text = self
            .spell(assignment)
            .unwrap_or_else(|| assignment.to_string());
        if self.instance().is_table() && text.chars().count() > MOST_SPELLED {
            let mutations = self.mutations(&assignment.to_point(), &self.wild_type());
            if mutations.len() < text.len() {
                text = mutations;
            }
        }
        let unit = if self.instance().as_boolean().is_some() {
            "bits"
        } else {
            "values"
        };
        match text.chars().count() {
            0 => "(empty)".to_owned(),
            1..=MOST_SHOWN => safe(&text),
            _ => format!(
                "{}... (--json gives all {} {unit})",
                safe(&text.chars().take(MOST_SHOWN / 2).collect::<String>()),
                self.instance().variable_count()
            ),
        }
    }

    fn wild_type(&self) -> Point {
        let start = self.table().and_then(|table| table.start().cloned());
        start.unwrap_or_else(|| Point::zeros(self.instance().variable_count()))
    }

    /// A genotype as its changes from another.
    pub(crate) fn show_mutations(&self, genotype: &Point, reference: &Point) -> String {
        safe(&self.mutations(genotype, reference))
    }

    fn mutations(&self, genotype: &Point, reference: &Point) -> String {
        if self.0.loaded.lists_mutations()
            && let Some(listed) = self.0.loaded.spell(genotype)
        {
            return listed;
        }
        let changed = (0..genotype.len()).filter(|&locus| genotype[locus] != reference[locus]);
        let names: Vec<String> = changed
            .map(|locus| self.change(locus, reference[locus], genotype[locus]))
            .collect();
        if names.is_empty() {
            "WT".to_owned()
        } else {
            names.join(":")
        }
    }

    /// Such as `A12G` where a locus is a site with letters, and otherwise such as `dose=high`.
    fn change(&self, locus: usize, from: u16, to: u16) -> String {
        let [from, to] = [from, to].map(|value| self.value_name(locus, value));
        let name = self.instance().name(locus);
        let is_letter = |allele: &str| allele.len() == 1 && !allele.starts_with(char::is_numeric);
        let site = name
            .strip_prefix('x')
            .or_else(|| name.get(1..).filter(|_| self.0.loaded.lists_mutations()));
        match site.filter(|site| site.parse::<u32>().is_ok()) {
            Some(site) if is_letter(&from) && is_letter(&to) => format!("{from}{site}{to}"),
            _ => format!("{name}={to}"),
        }
    }

    /// The change between two neighbours.
    #[cfg(feature = "report")]
    pub(crate) fn show_step(&self, from: &Point, to: &Point) -> String {
        let locus = (0..from.len()).find(|&locus| from[locus] != to[locus]);
        locus.map_or_else(String::new, |locus| {
            safe(&self.change(locus, from[locus], to[locus]))
        })
    }

    pub(crate) fn show_bits(&self, bits: &Assignment) -> String {
        self.show(&bits.clone().into())
    }

    pub(crate) fn show_point(&self, point: &Point) -> String {
        self.show(&self.assignment(point))
    }

    /// As `show_result`, with the assignment's own value.
    pub(crate) fn show_valued(&self, assignment: &AnyAssignment) -> String {
        self.instance().value(assignment).map_or_else(
            |error| error.to_string(),
            |value| self.show_result(&value, assignment),
        )
    }

    /// A value with its assignment, and any hard constraints that it breaks.
    pub(crate) fn show_result(&self, value: &Value, assignment: &AnyAssignment) -> String {
        let broken = self.violated(assignment).map(|broken| match broken {
            0 => ", which meets every hard constraint".to_owned(),
            _ => format!(
                ", which breaks {}",
                count(broken as usize, "hard constraint")
            ),
        });
        format!(
            "{} at {}{}",
            self.reported(value),
            self.show(assignment),
            broken.unwrap_or_default()
        )
    }

    /// A sentence to follow a headline, if even the best assignment that is known breaks hard constraints.
    pub(crate) fn warning_if_infeasible(&self, best: &AnyAssignment, is_proved: bool) -> String {
        let Some(broken @ 1..) = self.violated(best) else {
            return String::new();
        };
        let broken = count(broken as usize, "hard constraint");
        let seen = if is_proved { "" } else { " that was seen" };
        format!(" But even the best assignment{seen} breaks {broken}.")
    }

    pub(crate) fn variable(&self, variable: usize) -> String {
        safe(&self.instance().name(variable))
    }

    /// Such as `dose=high`.
    pub(crate) fn setting(&self, variable: usize, value: u16) -> String {
        format!(
            "{}={}",
            self.variable(variable),
            safe(&self.value_name(variable, value))
        )
    }

    /// Some variables' names, and how many more there are.
    pub(crate) fn variables(&self, variables: impl Iterator<Item = usize>) -> String {
        crate::text::some_of(variables, 8, |variable| self.variable(variable))
    }
}
