//! Writing a certificate from an analysis.

use std::collections::HashSet;
use std::ops::ControlFlow;

use vcsp_core::internal::SharedSort;
use vcsp_core::{ArcKind, Face, Instance};

use super::format::{Arc, Certificate, Core, FORMAT, Flip, Names, Peak, VERSION, Wavering};
use crate::budget::{Budget, Limits, size};
use crate::classes::class::Class;
use crate::classes::verdict::{self, Background, Verdict, Witness};
use crate::oracle::oracle;
use crate::{Analysis, Arcs};

/// How many names the core's witnesses may list, and the arcs'. Without a limit, the certificate of
/// a hub or of a long term would grow as the square of the instance.
fn room_for_core(instance: &Instance) -> usize {
    (1 << 22) + 8 * size(instance)
}

fn room_for_arcs(instance: &Instance) -> usize {
    room_for_core(instance).min((1 << 16) + 64 * size(instance))
}

impl Certificate {
    /// Whether it has the witnesses that refute conditional smoothness.
    #[doc(hidden)]
    pub fn has_core(&self) -> bool {
        self.core.is_some()
    }

    /// How many arcs it has a witness for.
    #[doc(hidden)]
    pub fn arc_count(&self) -> usize {
        let mut arcs = HashSet::new();
        for arc in &self.arcs {
            arcs.insert((&arc.from, &arc.to));
            if arc.reciprocal {
                arcs.insert((&arc.to, &arc.from));
            }
        }
        arcs.len()
    }

    /// The certificate of `instance`'s own `analysis`, and of its `arcs` if given.
    ///
    /// It grows no faster than the instance. The core's witnesses are found here, and if they pass
    /// that size or the budget, it makes no claim about conditional smoothness. If the arcs'
    /// witnesses do not all fit, the longest are left out.
    ///
    /// Given another instance's analysis, it may panic.
    pub fn new(
        instance: &Instance,
        analysis: &Analysis,
        arcs: Option<&Arcs>,
        limits: &Limits,
    ) -> Self {
        let writer = Writer(instance);
        let layers = analysis.layers();
        let peak = layers.peak().and_then(|assignment| {
            Some(Peak {
                value: instance.value(&assignment).ok()?,
                assignment,
            })
        });
        let mut certificate = Self {
            format: FORMAT.to_owned(),
            version: VERSION,
            classes: Class::ALL
                .iter()
                .map(|&class| (class.key().to_owned(), analysis.verdict(class).holds()))
                .collect(),
            layers: layers
                .iter()
                .map(|layer| writer.names(layer.iter().copied()))
                .collect(),
            fixed: layers.fixed().clone(),
            peak,
            wavering: None,
            core: None,
            tie: None,
            arcs: Vec::new(),
            blocks: None,
            rounds: Vec::new(),
            margin: None,
            trap: None,
            arity: None,
        };
        for &class in Class::ALL {
            let Verdict::No(witness) = analysis.verdict(class) else {
                continue;
            };
            match witness {
                Witness::Wavers(wavering) => certificate.wavering = Some(writer.wavering(wavering)),
                Witness::Core { face, .. } => {
                    certificate.core = writer.core(face, layers.fixed(), limits);
                    certificate.classes.insert(
                        class.key().to_owned(),
                        certificate.core.as_ref().map(|_| false),
                    );
                }
                Witness::Tie { variable, at } => certificate.tie = Some(writer.flip(*variable, at)),
                Witness::Reciprocal { pair: [i, j], at } => {
                    certificate.arcs = vec![writer.arc(*i, *j, at, true)]
                }
                Witness::BothArcs {
                    pair: [i, j],
                    forward,
                    backward,
                } => {
                    certificate.arcs = vec![
                        writer.arc(*i, *j, forward, false),
                        writer.arc(*j, *i, backward, false),
                    ];
                }
            }
        }
        let refuting = std::mem::take(&mut certificate.arcs);
        certificate.arcs = arcs.map_or_else(Vec::new, |arcs| writer.arcs(arcs));
        for arc in refuting {
            if !certificate.arcs.contains(&arc) {
                certificate.arcs.push(arc);
            }
        }
        certificate
    }
}

struct Writer<'a>(&'a Instance);

impl Writer<'_> {
    fn names(&self, variables: impl Iterator<Item = usize>) -> Names {
        variables
            .map(|variable| self.0.name(variable).into())
            .collect()
    }

    fn wavering(&self, wavering: &verdict::Wavering) -> Wavering {
        Wavering {
            variable: self.0.name(wavering.variable).into(),
            against_zero: self.names(wavering.against_zero.ones()),
            against_one: self.names(wavering.against_one.ones()),
        }
    }

    fn flip(&self, variable: usize, at: &Background) -> Flip {
        Flip {
            variable: self.0.name(variable).into(),
            at: self.names(at.ones()),
        }
    }

    fn arc(&self, from: usize, to: usize, at: &Background, reciprocal: bool) -> Arc {
        Arc {
            from: self.0.name(from).into(),
            to: self.0.name(to).into(),
            at: self.names(at.ones()),
            reciprocal,
        }
    }

    /// The shortest witnesses that fit, in the order of their pairs.
    fn arcs(&self, arcs: &Arcs) -> Vec<Arc> {
        let mut witnesses = Vec::new();
        for pair in arcs.pairs() {
            let [i, j] = pair.between;
            let is_reciprocal = pair.kind == Some(ArcKind::Reciprocal);
            witnesses.extend(pair.forward.iter().map(|at| (i, j, at, is_reciprocal)));
            if !is_reciprocal {
                witnesses.extend(pair.backward.iter().map(|at| (j, i, at, false)));
            }
        }
        let name_count = |&number: &usize| 2 + witnesses[number].2.ones().len();
        let mut kept: Vec<usize> = (0..witnesses.len()).collect();
        kept.shared_sort_by_key(name_count);
        let mut room = Some(room_for_arcs(self.0));
        kept.retain(|number| {
            room = room.and_then(|room| room.checked_sub(name_count(number)));
            room.is_some()
        });
        kept.sort_unstable();
        kept.into_iter()
            .map(|number| witnesses[number])
            .map(|(from, to, at, is_reciprocal)| self.arc(from, to, at, is_reciprocal))
            .collect()
    }

    fn core(&self, face: &Face, fixed: &Face, limits: &Limits) -> Option<Core> {
        let oracle = oracle(self.0);
        let mut budget = Budget::new(self.0, limits);
        let mut room = room_for_core(self.0);
        let mut wavering = Vec::new();
        budget.settle(
            face.free(),
            |variable, meter| oracle.preference(variable, face, meter),
            |_, preference| {
                let Err(found) = preference else {
                    return ControlFlow::Break(());
                };
                let needed = found.against_zero.ones().len() + found.against_one.ones().len();
                let Some(left) = room.checked_sub(needed) else {
                    return ControlFlow::Break(());
                };
                room = left;
                wavering.push(self.wavering(&found));
                ControlFlow::Continue(())
            },
        );
        let held = fixed
            .free()
            .filter_map(|i| Some((i, face.get(i)?)))
            .map(|unproved| {
                let at = budget.find([unproved].into_iter(), |(i, bit), meter| {
                    oracle.against(i, !bit, face, meter)
                });
                Some(self.flip(unproved.0, &at.ok()?))
            });
        let held = held.collect::<Option<_>>()?;
        (wavering.len() == face.free().count()).then(|| Core {
            face: face.clone(),
            wavering,
            held,
        })
    }
}
