//! Finding the layers.
//!
//! Invariant: each free variable's window holds its field everywhere on the current face, tightly
//! unless it is in a higher term. Fixing a variable changes only its neighbours' fields, so only
//! they can join the next layer, and each edge is visited once from each end.

use std::ops::ControlFlow;

use vcsp_core::internal::{Model, Terms};
use vcsp_core::{Face, Instance, Weight, at_width};

use crate::budget::{Budget, Options};
use crate::layers::Layers;
use crate::oracle::{Oracle, field_ranges, oracle};
use crate::verdict::{Reason, Verdict, Witness};

/// Finds the layers, and so whether the instance is conditionally smooth.
///
/// Takes O(n + m) for a binary instance, apart from sorting each layer. Variables in higher terms
/// get an exact test within the budget; one that it leaves open may be fixed late, or not at all.
/// A table with gaps has no layers, because a missing genotype could overturn any preference.
///
/// ```
/// use vcsp_recognize::vcsp_core::Builder;
/// use vcsp_recognize::{Options, layers};
///
/// // x1 is settled. x2 and x3 each prefer to differ from the other.
/// let mut builder = Builder::new(3);
/// builder.add(5, &[0])?.add_parity(1, &[1, 2])?;
/// let instance = builder.build()?;
/// let found = layers(&instance, &Options::default());
/// assert_eq!(found.fixed().to_string(), "1--");
/// assert_eq!(found.core(&instance)?.variable_count(), 2);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn layers(instance: &Instance, options: &Options) -> Layers {
    find_layers(instance, &*oracle(instance), options)
}

pub(crate) fn find_layers(instance: &Instance, oracle: &dyn Oracle, options: &Options) -> Layers {
    let _span = tracing::debug_span!("layers").entered();
    let mut tester = Tester {
        oracle,
        budget: Budget::new(instance, options),
        is_open: vec![false; instance.variable_count()],
    };
    let mut layers = at_width!(AnyModel, instance.model(), model => match model {
        Model::Terms(terms) => by_intervals(terms, &mut tester),
        Model::Table(table) => by_testing(table.variable_count(), &mut tester),
    });
    let mut verdict = if layers.is_complete() {
        Verdict::Yes
    } else {
        tester.refute(&layers.face)
    };
    if instance.missing_count() > 0 {
        if matches!(verdict, Verdict::Yes) || !tester.is_held(&layers.face) {
            verdict = Reason::MissingData.about(Vec::new(), Vec::new());
        }
        layers = Layers::new(instance.variable_count());
    }
    layers.verdict = verdict;
    layers
}

fn by_intervals<W: Weight>(terms: &Terms<W>, tester: &mut Tester) -> Layers {
    let mut layers = Layers::new(terms.variable_count());
    let mut ranges: Vec<_> = field_ranges(terms).collect();
    let mut candidates: Vec<usize> = (0..terms.variable_count()).collect();
    let mut is_candidate = vec![true; terms.variable_count()];
    let mut last_round = vec![0; terms.higher().len()];
    let (mut layer, mut unclear) = (Vec::new(), Vec::new());
    loop {
        for variable in candidates.drain(..) {
            is_candidate[variable] = false;
            match ranges[variable].sign() {
                Some(bit) => layer.push((variable, bit)),
                None if !terms.memberships(variable).is_empty() => unclear.push(variable),
                None => {}
            }
        }
        if !unclear.is_empty() {
            tester.test(&std::mem::take(&mut unclear), &layers.face, &mut layer);
        }
        if layer.is_empty() {
            return layers;
        }
        layer.sort_unstable();
        layers.push(&layer);
        let mut nominate = |variable: usize| {
            if layers.face.get(variable).is_none()
                && !std::mem::replace(&mut is_candidate[variable], true)
            {
                candidates.push(variable);
            }
        };
        for (variable, bit) in layer.drain(..) {
            for edge in terms.edges(variable) {
                ranges[edge.to as usize].settle(&edge.weight, bit);
                nominate(edge.to as usize);
            }
            for &(index, _) in terms.memberships(variable) {
                if std::mem::replace(&mut last_round[index as usize], layers.height())
                    < layers.height()
                {
                    terms.higher()[index as usize]
                        .literals
                        .iter()
                        .for_each(|literal| nominate(literal.variable()));
                }
            }
        }
    }
}

fn by_testing(count: usize, tester: &mut Tester) -> Layers {
    let mut layers = Layers::new(count);
    loop {
        let mut layer = Vec::new();
        tester.test(
            &layers.face.free().collect::<Vec<_>>(),
            &layers.face,
            &mut layer,
        );
        if layer.is_empty() {
            return layers;
        }
        layers.push(&layer);
    }
}

struct Tester<'a> {
    oracle: &'a dyn Oracle,
    budget: Budget<'a>,
    /// Whether a variable's latest exact test went unanswered.
    is_open: Vec<bool>,
}

impl Tester<'_> {
    /// Adds to `layer` those of `variables` that have a constant strict preference on `face`.
    fn test(&mut self, variables: &[usize], face: &Face, layer: &mut Vec<(usize, bool)>) {
        variables
            .iter()
            .for_each(|&variable| self.is_open[variable] = true);
        self.budget.settle(
            variables.iter().copied(),
            |variable, meter| Ok(self.oracle.preference(variable, face, meter)?.ok()),
            |variable, bit| {
                self.is_open[variable] = false;
                layer.extend(bit.map(|bit| (variable, bit)));
                ControlFlow::Continue(())
            },
        );
    }

    fn refute(&mut self, face: &Face) -> Verdict {
        let open: Vec<usize> = face
            .free()
            .filter(|&variable| self.is_open[variable])
            .take(1000)
            .collect();
        if !open.is_empty() {
            return self.budget.reason().about(open, Vec::new());
        }
        match self.budget.find(face.free().take(1), |i, meter| {
            Ok(self.oracle.preference(i, face, meter)?.err())
        }) {
            Ok(example) => Verdict::No(Witness::Core {
                face: face.clone(),
                example,
            }),
            Err(open) => self.budget.reason().about(open, Vec::new()),
        }
    }

    /// Whether each fixed variable has a measured edge off `face` that does not improve.
    ///
    /// Then, however the gaps are filled, no layer can fix it the other way. So the layers stay on
    /// faces that hold this one, where its free variables waver.
    fn is_held(&mut self, face: &Face) -> bool {
        (0..face.len())
            .filter_map(|i| Some((i, face.get(i)?)))
            .all(|fixed| {
                self.budget
                    .find([fixed].into_iter(), |(i, bit), meter| {
                        self.oracle.against(i, !bit, face, meter)
                    })
                    .is_ok()
            })
    }
}
