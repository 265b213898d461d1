//! Vector instructions, chosen at run time.
//!
//! Kernels are plain loops over integers. pulp compiles each once for every instruction set, so all
//! paths compute the same thing, and the baseline build is their scalar twin.

use std::ops::{Add, BitAnd, BitOr, BitXor, Mul, Sub};

pub(crate) use pulp::Arch;

/// A loop to compile for each instruction set. `run`, and all it calls, must be `inline(always)`.
pub(crate) trait Kernel {
    type Output;

    fn run(self) -> Self::Output;
}

pub(crate) fn dispatch<K: Kernel>(arch: Arch, kernel: K) -> K::Output {
    struct Adapter<K>(K);

    impl<K: Kernel> pulp::WithSimd for Adapter<K> {
        type Output = K::Output;

        #[inline(always)]
        fn with_simd<S: pulp::Simd>(self, _: S) -> K::Output {
            self.0.run()
        }
    }

    arch.dispatch(Adapter(kernel))
}

/// Every instruction set that this machine has.
#[cfg(test)]
pub(crate) fn available() -> Vec<Arch> {
    let mut all = vec![Arch::Scalar, Arch::new()];
    #[cfg(target_arch = "x86_64")]
    all.extend(pulp::x86::V3::try_new().map(Arch::V3));
    all
}

/// An integer that fills vector lanes. A *mask* is 0 or -1.
pub(crate) trait Lane:
    Copy
    + Ord
    + Default
    + Send
    + Sync
    + Into<i64>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + BitAnd<Output = Self>
    + BitOr<Output = Self>
    + BitXor<Output = Self>
{
    /// Converts an integer that is known to fit.
    fn of(integer: i64) -> Self;

    #[inline(always)]
    fn mask(condition: bool) -> Self {
        Self::of(-i64::from(condition))
    }

    #[inline(always)]
    fn negated_where(self, mask: Self) -> Self {
        (self ^ mask) - mask
    }
}

macro_rules! lanes {
    ($($lane:ty),*) => {$(
        impl Lane for $lane {
            #[inline(always)]
            fn of(integer: i64) -> Self {
                integer as Self
            }
        }
    )*};
}
lanes!(i8, i16, i32, i64);

/// A zeroed buffer that starts on a cache line, so that no vector straddles two.
pub(crate) struct Aligned<T> {
    items: Vec<T>,
    range: std::ops::Range<usize>,
}

impl<T: Copy + Default> Aligned<T> {
    pub fn new(len: usize) -> Self {
        let items = vec![T::default(); len + 64];
        let start = items.as_ptr().align_offset(64).min(64);
        Self {
            items,
            range: start..start + len,
        }
    }

    #[inline(always)]
    pub fn get(&self) -> &[T] {
        &self.items[self.range.clone()]
    }

    #[inline(always)]
    pub fn get_mut(&mut self) -> &mut [T] {
        &mut self.items[self.range.clone()]
    }
}
