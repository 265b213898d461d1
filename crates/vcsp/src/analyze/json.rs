//! The JSON of `analyze`. Long lists are streamed, so they are never held in memory.

use serde::ser::{Serialize, SerializeMap, Serializer};
use serde_json::json;
use vcsp_core::Assignment;
use vcsp_recognize::{Class, Verdict};

use super::Analyzed;
use super::verdicts::explain;

/// Serialises the items of a fresh iterator.
struct List<F>(F);

impl<F: Fn() -> I, I: Iterator<Item: Serialize>> Serialize for List<F> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0())
    }
}

/// Serialises an entry for each class, in the classes' own order.
struct ByClass<F>(F);

impl<F: Fn(Class) -> Option<T>, T: Serialize> Serialize for ByClass<F> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(
            Class::ALL
                .iter()
                .filter_map(|&class| Some((class.key(), self.0(class)?))),
        )
    }
}

impl Analyzed {
    fn point(&self, assignment: &Assignment) -> serde_json::Value {
        let mut point = json!(self.problem.meaning(assignment));
        point["assignment"] = json!(assignment);
        point["value"] = json!(self.problem.instance().value(assignment).ok());
        point
    }
}

impl Serialize for Analyzed {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let instance = self.problem.instance();
        let layers = self.analysis.layers();
        let name = |&variable: &usize| instance.name(variable);
        let names = |pair: &[usize; 2]| pair.each_ref().map(name);
        let doubt = |class| match self.analysis.verdict(class) {
            Verdict::Undecided(doubt) => Some(json!({
                "variables": doubt.variables.iter().map(name).collect::<Vec<_>>(),
                "pairs": doubt.pairs.iter().map(names).collect::<Vec<_>>(),
            })),
            _ => None,
        };
        let mut map = serializer.serialize_map(None)?;
        self.problem.describe_in(&mut map)?;
        map.serialize_entry("variables", &instance.variable_count())?;
        map.serialize_entry("sense", &instance.sense())?;
        map.serialize_entry(
            "classes",
            &ByClass(|class| Some(self.analysis.verdict(class).holds())),
        )?;
        map.serialize_entry(
            "reasons",
            &ByClass(|class| Some(explain(&self.problem, &self.analysis, class))),
        )?;
        map.serialize_entry("undecided", &ByClass(doubt))?;
        map.serialize_entry(
            "layers",
            &List(|| layers.iter().map(|layer| List(|| layer.iter().map(name)))),
        )?;
        map.serialize_entry("height", &layers.height())?;
        map.serialize_entry("width", &layers.width())?;
        map.serialize_entry("fixed", layers.fixed())?;
        map.serialize_entry("peak", &layers.peak().map(|peak| self.point(&peak)))?;
        let bounds = self
            .guarantees
            .iter()
            .map(|(rule, bound)| (rule.name(), bound));
        map.serialize_entry(
            "guarantees",
            &bounds.collect::<std::collections::BTreeMap<_, _>>(),
        )?;
        if let Some(arcs) = &self.arcs {
            let pairs = || {
                arcs.pairs()
                    .iter()
                    .map(|pair| json!({"between": names(&pair.between), "kind": pair.kind}))
            };
            map.serialize_entry("arcs", &List(pairs))?;
        }
        if let Some(census) = &self.census {
            map.serialize_entry(
                "census",
                &json!({
                    "peaks": census.peaks,
                    "strict_peaks": census.strict_peaks,
                    "tied_edges": census.tied_edges,
                    "missing": census.missing,
                    "accessible_paths": census.accessible_paths.to_string(),
                }),
            )?;
            map.serialize_entry(
                "fittest",
                &census.fittest.as_ref().map(|fittest| self.point(fittest)),
            )?;
            let pairs = census
                .pairs
                .iter()
                .map(|(pair, squares)| json!({"between": names(pair), "squares": squares}));
            map.serialize_entry(
                "epistasis",
                &json!({"squares": census.epistasis, "pairs": pairs.collect::<Vec<_>>()}),
            )?;
        }
        if let Some(exact) = &self.exact {
            #[derive(serde::Serialize)]
            struct WithPeaks<T> {
                peaks: T,
                #[serde(flatten)]
                ascents: serde_json::Value,
            }
            let ascents = json!({
                "start": exact.start,
                "shortest_ascent": exact.shortest_ascent,
                "longest_ascent": exact.longest_ascent,
                "random_ascent_mean": exact.random_ascent_mean,
                "random_ascent_fraction": super::verdicts::fraction(exact),
            });
            map.serialize_entry(
                "exact",
                &WithPeaks {
                    peaks: List(|| exact.peaks().map(|peak| self.point(&peak))),
                    ascents,
                },
            )?;
        }
        map.end()
    }
}
