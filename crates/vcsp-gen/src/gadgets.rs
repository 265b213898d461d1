//! Chains of gadgets with long ascents. Variable `(k, i)` comes in the order of `k`, then `i`.

use num_bigint::BigInt;
use vcsp_core::{Builder, Instance};

use crate::error::{GenError, check_size};

/// `(a, b, c, scope)` is a term of weight `(a * M + b) * (2n + 1) + c * (n + 1 - k)` in gadget `k`.
type GadgetTerm = (i32, i32, i32, &'static [usize]);

/// The paper's gadget figure, but for the unary of `(k, 1)` and the link to the next gadget.
const HAKEN_LUBY: &[GadgetTerm] = &[
    (-3, -10, -1, &[2]),
    (-3, -11, 0, &[3]),
    (-3, -9, 0, &[4]),
    (-2, -7, 0, &[5]),
    (-3, -9, 0, &[6]),
    (-1, -1, 0, &[7]),
    (3, 10, 2, &[1, 2]),
    (3, 12, 0, &[1, 3]),
    (3, 10, 0, &[2, 4]),
    (3, 10, 0, &[3, 6]),
    (2, 6, 0, &[4, 5]),
    (2, 6, 0, &[5, 6]),
    (1, 2, 0, &[4, 7]),
    (1, 2, 0, &[6, 7]),
    (-2, -4, 0, &[5, 7]),
];

const PATHWIDTH_TWO: &[GadgetTerm] = &[
    (-1, -4, -1, &[2]),
    (-1, -3, 0, &[3]),
    (-1, -5, 1, &[4]),
    (0, -1, 0, &[5]),
    (-1, -1, 0, &[6]),
    (1, 5, 0, &[1, 2]),
    (1, 5, 0, &[1, 4]),
    (1, 4, 0, &[2, 3]),
    (1, 4, 0, &[4, 5]),
    (1, 2, 0, &[3, 6]),
    (-1, -2, 0, &[5, 6]),
];

struct Chain {
    gadget_size: usize,
    terms: &'static [GadgetTerm],
    /// `M` starts at 0, and the next is `a * M + b`.
    growth: (i32, i32),
    /// The `(a, b)` of the unary of `(k, 1)`, and of `(n, 1)`, which sets the chain off.
    input: [(i32, i32); 2],
}

pub(crate) fn haken_luby(size: usize) -> Result<Instance, GenError> {
    Chain {
        gadget_size: 7,
        terms: HAKEN_LUBY,
        growth: (6, 25),
        input: [(-6, -24), (6, 24)],
    }
    .build(size)
}

pub(crate) fn pathwidth_two(size: usize) -> Result<Instance, GenError> {
    Chain {
        gadget_size: 6,
        terms: PATHWIDTH_TWO,
        growth: (2, 12),
        input: [(-2, -11), (0, 1)],
    }
    .build(size)
}

impl Chain {
    fn build(&self, n: usize) -> Result<Instance, GenError> {
        let bits = n as f64 * f64::from(self.growth.0).log2();
        check_size(n * self.gadget_size, n * self.terms.len(), bits as usize)?;
        let mut builder = Builder::new(n * self.gadget_size);
        let index = |k: usize, i: usize| (k - 1) * self.gadget_size + i - 1;
        let mut m = BigInt::ZERO;
        for k in 1..=n {
            let weight =
                |a: i32, b: i32, c: i32| (&m * a + b) * (2 * n + 1) + BigInt::from(n + 1 - k) * c;
            let (a, b) = self.input[usize::from(k == n)];
            builder.add(weight(a, b, 0), &[index(k, 1)])?;
            for &(a, b, c, scope) in self.terms {
                builder.add(
                    weight(a, b, c),
                    &scope.iter().map(|&i| index(k, i)).collect::<Vec<_>>(),
                )?;
            }
            if k > 1 {
                builder.add(
                    weight(1, 0, 0),
                    &[index(k, self.gadget_size), index(k - 1, 1)],
                )?;
            }
            m = m * self.growth.0 + self.growth.1;
        }
        Ok(builder.build()?)
    }
}

pub(crate) fn quadratic_path(n: usize) -> Result<Instance, GenError> {
    let mut builder = Builder::new(n);
    for i in 1..n {
        // [a = b] is 1 - (a xor b).
        builder
            .add(i as i64, &[])?
            .add_parity(-(i as i64), &[i - 1, i])?;
    }
    if n > 0 {
        builder.add(n as i64, &[n - 1])?;
    }
    builder.start((1..=n).map(|i| (n - i) % 2 == 1).collect())?;
    Ok(builder.build()?)
}

pub(crate) fn single_ascent(n: usize) -> Result<Instance, GenError> {
    check_size(8 * n + 4, 13 * n, 3 * n)?;
    let mut builder = Builder::new(8 * n + 4);
    let index = |(k, i): (usize, usize)| if k == 0 { i / 8 } else { 8 * (k - 1) + i + 1 };
    let mut edge = |weight: BigInt, from, to| {
        builder
            .add_parity(weight, &[index(from), index(to)])
            .map(drop)
    };
    edge(7.into(), (0, 1), (0, 8))?;
    let mut scale = BigInt::from(8);
    for k in 1..=n {
        for (i, weight) in (1..).zip([7, 5, 5, 3, 3, 1, 1]) {
            edge(&scale * weight, (k, i), (k, i + 1))?;
        }
        for (i, sign) in [(2, 1), (4, -1), (6, 1)] {
            edge(&scale * sign, (k - 1, 1), (k, i))?;
            edge(sign.into(), (k - 1, 8), (k, i + 1))?;
        }
        scale *= 8;
    }
    edge(scale.clone(), (n, 1), (n + 1, 1))?;
    edge(scale * 2, (n + 1, 1), (n + 1, 2))?;
    builder.start((0..8 * n + 4).map(|variable| variable % 2 == 0).collect())?;
    Ok(builder.build()?)
}
