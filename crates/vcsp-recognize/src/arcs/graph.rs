//! The arcs as a directed graph: its components, and its DOT.

use petgraph::algo::kosaraju_scc;
use petgraph::dot::{Config, Dot};
use petgraph::graph::{DiGraph, EdgeReference, NodeIndex};
use vcsp_core::ArcKind;

use crate::arcs::Arcs;

impl Arcs {
    /// The arc graph. Node `i` holds the name of variable `i`, and each witnessed arc is an edge
    /// that holds the kind of its pair.
    pub fn graph(&self) -> DiGraph<String, Option<ArcKind>> {
        let mut graph = DiGraph::new();
        for name in &self.names {
            graph.add_node(name.clone());
        }
        for pair in self.pairs() {
            let [i, j] = pair.between.map(NodeIndex::new);
            let arcs = [(i, j, &pair.forward), (j, i, &pair.backward)]
                .into_iter()
                .filter(|arc| arc.2.is_some());
            graph.extend_with_edges(arcs.map(|(from, to, _)| (from, to, pair.kind)));
        }
        graph
    }

    /// The arc graph's strongly connected components, with arcs going only to later ones.
    pub fn components(&self) -> Vec<Vec<usize>> {
        let components = kosaraju_scc(&self.graph()).into_iter().rev().map(|nodes| {
            let mut variables: Vec<usize> = nodes.into_iter().map(NodeIndex::index).collect();
            variables.sort_unstable();
            variables
        });
        components.collect()
    }

    /// The arc graph in Graphviz's DOT. Reciprocal arcs are bold, and those of undecided pairs dotted.
    pub fn to_dot(&self) -> String {
        let arcs = self.graph();
        // Graphviz reads entities in labels. petgraph escapes the rest.
        let label = |name: &String| {
            name.replace('&', "&amp;")
                .replace(|c: char| c.is_control(), " ")
        };
        let styled = arcs.map(
            |_, name| label(name),
            |_, kind| match kind {
                Some(ArcKind::Reciprocal) => "style=bold",
                Some(_) => "",
                None => "style=dotted",
            },
        );
        let edge_style = |_, edge: EdgeReference<&str>| (*edge.weight()).to_owned();
        Dot::with_attr_getters(&styled, &[Config::EdgeNoLabel], &edge_style, &|_, _| {
            String::new()
        })
        .to_string()
    }
}
