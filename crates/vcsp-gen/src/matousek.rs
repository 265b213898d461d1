//! Matoušek's orientations: minus the sum of `2^(n-i)` times the parity of a scope ending at `i`.

use num_bigint::BigInt;
use vcsp_core::{Assignment, Builder, Instance};

use crate::Parameters;
use crate::error::{GenError, check_size};

pub(crate) fn matousek(parameters: &Parameters) -> Result<Instance, GenError> {
    let mut rng = parameters.rng();
    let start = Assignment::random(parameters.size, &mut rng);
    build(start, || rng.coin())
}

pub(crate) fn klee_minty(size: usize) -> Result<Instance, GenError> {
    build((0..size).map(|variable| variable == 0).collect(), || true)
}

fn build(start: Assignment, mut joins_scope: impl FnMut() -> bool) -> Result<Instance, GenError> {
    let size = start.len();
    check_size(size, size.saturating_mul(size) / 2, size)?;
    let mut builder = Builder::new(size);
    for last in 0..size {
        let scope: Vec<usize> = (0..=last)
            .filter(|&variable| variable == last || joins_scope())
            .collect();
        builder.add_parity(BigInt::from(-1) << (size - 1 - last), &scope)?;
    }
    builder.start(start)?;
    Ok(builder.build()?)
}
