//! The weights and temperatures that steer the annealer. No reported value comes from here.

use num_bigint::BigInt;
use vcsp_core::internal::Terms;
use vcsp_core::{TermKind, Weight};

/// Fields are scaled up to about this, so that a 16-bit temperature has enough steps below them.
const LEAST_REACH: f64 = 2048.0;
const MOST_REACH: f64 = (1 << 29) as f64;
/// The greatest temperature that 16-bit lanes hold.
const MOST_NARROW_TEMPERATURE: f64 = 8000.0;

pub(super) struct Steering {
    /// The instance's weights times a power of two. They are rounded only if 32 bits demand it.
    pub terms: Terms<i32>,
    /// Whether 16-bit lanes hold every weight, field and temperature.
    pub is_narrow: bool,
    hot: f64,
    cold: f64,
}

fn knob(name: &str, default: f64) -> f64 {
    std::env::var(name)
        .ok()
        .and_then(|v| v.parse().ok())
        .unwrap_or(default)
}

impl Steering {
    pub fn new<W: Weight>(exact: &Terms<W>) -> Self {
        let terms = scaled(exact);
        let mut spreads: Vec<f64> = (0..terms.variable_count())
            .map(|variable| spread(&terms, variable))
            .filter(|&spread| spread > 0.0)
            .collect();
        let weights = terms
            .pairs()
            .map(|pair| *pair.2)
            .chain(terms.higher().iter().map(|term| term.weight))
            .chain(terms.unaries().iter().copied());
        let mut weights: Vec<f64> = weights
            .filter(|&weight| weight != 0)
            .map(|weight| f64::from(weight.abs()))
            .collect();
        let hot = knob("HOT", 0.5) * quantile(&mut spreads, knob("HQ", 0.5));
        let cold = (knob("COLD", 0.08) * quantile(&mut spreads, 0.5))
            .min(knob("CW", 1.0) * quantile(&mut weights, knob("CQ", 0.1)));
        let longest = terms
            .higher()
            .iter()
            .map(|term| term.literals.len())
            .max()
            .unwrap_or(0);
        let most = f64::from(i16::MAX);
        let is_narrow = reach(&terms)
            .max(quantile(&mut weights, 1.0))
            .max(longest as f64)
            < most
            && hot < MOST_NARROW_TEMPERATURE;
        Self {
            terms,
            is_narrow,
            hot,
            cold,
        }
    }

    /// The temperature falls geometrically, and the last sweep is at the cold end.
    pub fn temperature(&self, sweep: u64, sweeps: u64) -> f64 {
        self.hot * libm::pow(self.cold / self.hot, (sweep + 1) as f64 / sweeps as f64)
    }
}

fn scaled<W: Weight>(exact: &Terms<W>) -> Terms<i32> {
    let mut reach = reach(exact);
    if reach > 1e300 {
        let shift = exact.magnitude().bits() - 512;
        return scaled(&exact.map(|weight| Into::<BigInt>::into(weight.clone()) >> shift));
    }
    let mut factor = 1.0;
    while reach > 0.0 && !(LEAST_REACH..MOST_REACH).contains(&reach) {
        let change = if reach < LEAST_REACH { 2.0 } else { 0.5 };
        (reach, factor) = (reach * change, factor * change);
    }
    exact.map(|weight| (weight.approximate() * factor).round() as i32)
}

/// Each term's effect on a variable's field: one that may be there or not, or may have either sign.
fn effects<W: Weight>(terms: &Terms<W>, variable: usize) -> impl Iterator<Item = (f64, bool)> {
    let higher = terms.memberships(variable).iter().map(|&(index, literal)| {
        let term = &terms.higher()[index as usize];
        (
            term.weight.negated_if(!literal.bit()).approximate(),
            term.kind == TermKind::Parity,
        )
    });
    terms
        .edges(variable)
        .iter()
        .map(|edge| (edge.weight.approximate(), false))
        .chain(higher)
}

/// The greatest magnitude of any field.
fn reach<W: Weight>(terms: &Terms<W>) -> f64 {
    let of_variable = |(variable, unary): (usize, &W)| {
        let (low, high) = effects(terms, variable).fold(
            (unary.approximate(), unary.approximate()),
            |(low, high), (effect, either_sign)| {
                let other = if either_sign { -effect } else { 0.0 };
                (low + effect.min(other), high + effect.max(other))
            },
        );
        high.max(-low)
    };
    terms
        .unaries()
        .iter()
        .enumerate()
        .map(of_variable)
        .fold(0.0, f64::max)
}

/// About the standard deviation of a variable's field over random assignments.
fn spread(terms: &Terms<i32>, variable: usize) -> f64 {
    effects(terms, variable)
        .map(|(effect, either_sign)| effect * effect * if either_sign { 1.0 } else { 0.25 })
        .sum::<f64>()
        .sqrt()
}

/// 1 if there are no values, where any temperature will do.
fn quantile(values: &mut [f64], share: f64) -> f64 {
    let Some(last) = values.len().checked_sub(1) else {
        return 1.0;
    };
    *values
        .select_nth_unstable_by((last as f64 * share) as usize, f64::total_cmp)
        .1
}
