//! Writing a certificate from an analysis.

use std::ops::ControlFlow;

use vcsp_core::{ArcKind, Face, Instance};

use super::{Arc, Certificate, Core, FORMAT, Flip, Names, Peak, VERSION, Wavering};
use crate::budget::{Budget, Limits};
use crate::oracle::oracle;
use crate::verdict::{self, Background, Class, Verdict, Witness};
use crate::{Analysis, Arcs};

impl Certificate {
    /// The certificate of `instance`'s own `analysis`, and of its `arcs` if given.
    ///
    /// The core's witnesses are found here, within the budget. If that runs out, the certificate
    /// makes no claim about conditional smoothness. Given another instance's analysis, it may panic.
    pub fn new(
        instance: &Instance,
        analysis: &Analysis,
        arcs: Option<&Arcs>,
        limits: &Limits,
    ) -> Self {
        let (writer, layers) = (Writer(instance), analysis.layers());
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
        for pair in arcs.map_or(&[][..], Arcs::pairs) {
            let ([i, j], reciprocal) = (pair.between, pair.kind == Some(ArcKind::Reciprocal));
            certificate.arcs.extend(
                pair.forward
                    .iter()
                    .map(|at| writer.arc(i, j, at, reciprocal)),
            );
            certificate.arcs.extend(
                pair.backward
                    .iter()
                    .filter(|_| !reciprocal)
                    .map(|at| writer.arc(j, i, at, false)),
            );
        }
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

    fn core(&self, face: &Face, fixed: &Face, limits: &Limits) -> Option<Core> {
        let (oracle, mut budget) = (oracle(self.0), Budget::new(self.0, limits));
        let mut wavering = Vec::new();
        budget.settle(
            face.free(),
            |variable, meter| oracle.preference(variable, face, meter),
            |_, preference| {
                wavering.extend(preference.err().map(|found| self.wavering(&found)));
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
