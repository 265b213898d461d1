use std::ops::ControlFlow;

use vcsp_core::{ArcKind, Instance};

use crate::budget::{Budget, Exhausted, Limits, Meter};
use crate::oracle::{Oracle, oracle};
use crate::verdict::Background;

/// The arcs of every pair that shares a term.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Arcs {
    pub(crate) names: Vec<String>,
    pairs: Vec<PairArcs>,
}

/// Two variables, and the arcs between them.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PairArcs {
    /// The earlier variable, then the later.
    pub between: [usize; 2],
    /// The kind, or `None` if the budget ran out or missing genotypes could change it.
    pub kind: Option<ArcKind>,
    /// A witness of the arc from the earlier variable to the later, if one was found.
    pub forward: Option<Background>,
    /// A witness of the arc from the later to the earlier. A reciprocal pair's two are the same.
    pub backward: Option<Background>,
}

impl Arcs {
    /// The pairs, in order.
    pub fn pairs(&self) -> &[PairArcs] {
        &self.pairs
    }
}

/// Finds the arcs of every pair, with witnesses, in parallel and within one budget.
///
/// ```
/// use vcsp_recognize::vcsp_core::{ArcKind, Builder};
/// use vcsp_recognize::{Limits, arcs};
///
/// let mut builder = Builder::named(["a", "b"])?;
/// builder.add(3, &[0])?.add(1, &[1])?.add(-2, &[0, 1])?;
/// let found = arcs(&builder.build()?, &Limits::default());
/// assert_eq!(found.pairs()[0].kind, Some(ArcKind::Forward));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn arcs(instance: &Instance, limits: &Limits) -> Arcs {
    let _span = tracing::debug_span!("arcs").entered();
    let oracle = oracle(instance);
    let scopes: Vec<[usize; 2]> = instance.pairs().collect();
    let mut pairs: Vec<PairArcs> = scopes
        .iter()
        .map(|&between| PairArcs {
            between,
            kind: None,
            forward: None,
            backward: None,
        })
        .collect();
    let has_gaps = instance.missing_count() > 0;
    Budget::new(instance, limits).settle(
        0..scopes.len(),
        |number, meter| classify(&*oracle, scopes[number], meter),
        |number, pair| {
            pairs[number] = PairArcs {
                kind: pair
                    .kind
                    .filter(|&kind| !has_gaps || kind == ArcKind::Reciprocal),
                ..pair
            };
            ControlFlow::Continue(())
        },
    );
    Arcs {
        names: instance.names().map(Into::into).collect(),
        pairs,
    }
}

fn classify(
    oracle: &dyn Oracle,
    between @ [i, j]: [usize; 2],
    meter: &mut Meter,
) -> Result<PairArcs, Exhausted> {
    let (mut forward, mut backward) = (oracle.arc(i, j, meter)?, oracle.arc(j, i, meter)?);
    let reciprocal = if forward.is_some() && backward.is_some() {
        oracle.reciprocal(between, meter)?
    } else {
        None
    };
    let kind = Some(ArcKind::of(
        forward.is_some(),
        backward.is_some(),
        reciprocal.is_some(),
    ));
    if reciprocal.is_some() {
        (forward, backward) = (reciprocal.clone(), reciprocal);
    }
    Ok(PairArcs {
        between,
        kind,
        forward,
        backward,
    })
}
