//! The dense loops of the semidefinite bound.
//!
//! Each fixes the order of its sums, and fuses its products explicitly. So every instruction set gives the
//! same bits, and pulp's scalar one is their twin.

use pulp::Simd;

/// The length of each vertex's vector. With 32, dense QUBOs of 130 variables stall short of their bounds.
pub const RANK: usize = 64;
/// Matrices are padded to a multiple of this many rows, and of `RANK` columns.
pub const BLOCK: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(align(64))]
pub struct Vector(pub [f32; RANK]);

impl Default for Vector {
    #[inline(always)]
    fn default() -> Self {
        Self([0.0; RANK])
    }
}

impl Vector {
    #[inline(always)]
    fn parts<S: Simd>(&self) -> &[S::f32s] {
        S::as_simd_f32s(&self.0).0
    }

    #[inline(always)]
    fn parts_mut<S: Simd>(&mut self) -> &mut [S::f32s] {
        S::as_mut_simd_f32s(&mut self.0).0
    }

    #[inline(always)]
    pub fn add_scaled<S: Simd>(&mut self, simd: S, factor: f32, other: &Self) {
        for (own, &other) in self.parts_mut::<S>().iter_mut().zip(other.parts::<S>()) {
            *own = simd.mul_add_f32s(simd.splat_f32s(factor), other, *own);
        }
    }

    #[inline(always)]
    pub fn scale<S: Simd>(&mut self, simd: S, factor: f32) {
        for own in self.parts_mut::<S>() {
            *own = simd.mul_f32s(*own, simd.splat_f32s(factor));
        }
    }

    /// The products of two vectors' entries, one by one.
    #[inline(always)]
    pub fn times<S: Simd>(mut self, simd: S, other: &Self) -> Self {
        for (own, &other) in self.parts_mut::<S>().iter_mut().zip(other.parts::<S>()) {
            *own = simd.mul_f32s(*own, other);
        }
        self
    }

    /// Adds the upper half to the lower, again and again, which is also how a register is summed.
    #[inline(always)]
    pub fn sum<S: Simd>(mut self, simd: S) -> f32 {
        let parts = self.parts_mut::<S>();
        let mut half = parts.len() / 2;
        while half > 0 {
            for k in 0..half {
                parts[k] = simd.add_f32s(parts[k], parts[k + half]);
            }
            half /= 2;
        }
        simd.reduce_sum_f32s(parts[0])
    }

    #[inline(always)]
    pub fn dot<S: Simd>(&self, simd: S, other: &Self) -> f32 {
        self.times(simd, other).sum(simd)
    }

    #[inline(always)]
    pub fn normalise<S: Simd>(&mut self, simd: S) {
        self.scale(simd, 1.0 / (self.dot(simd, self) + 1e-30).sqrt());
    }
}

/// A square matrix of floats, whose rows are whole vectors.
#[derive(Clone)]
pub struct Square {
    /// The vectors in a row.
    pub width: usize,
    pub cells: Vec<Vector>,
}

impl Square {
    pub fn zeros(size: usize) -> Self {
        let width = size.div_ceil(RANK);
        Self {
            width,
            cells: vec![Vector::default(); width * size.next_multiple_of(BLOCK)],
        }
    }

    #[inline(always)]
    pub fn get(&self, i: usize, j: usize) -> f32 {
        self.cells[i * self.width + j / RANK].0[j % RANK]
    }

    #[inline(always)]
    pub fn get_mut(&mut self, i: usize, j: usize) -> &mut f32 {
        &mut self.cells[i * self.width + j / RANK].0[j % RANK]
    }

    #[inline(always)]
    pub fn row(&self, i: usize) -> &[Vector] {
        &self.cells[i * self.width..][..self.width]
    }

    /// Some rows from `first` on, each times the vectors.
    #[inline(always)]
    pub fn times<S: Simd, const ROWS: usize>(
        &self,
        simd: S,
        first: usize,
        vectors: &[Vector],
    ) -> [Vector; ROWS] {
        let mut sums = [Vector::default(); ROWS];
        for (place, vectors) in vectors.chunks(RANK).enumerate() {
            let mut factors = [&self.cells[0]; ROWS];
            for (row, factors) in factors.iter_mut().enumerate() {
                *factors = &self.cells[(first + row) * self.width + place];
            }
            for (k, vector) in (0..RANK).zip(vectors) {
                for row in 0..ROWS {
                    sums[row].add_scaled(simd, factors[row].0[k], vector);
                }
            }
        }
        sums
    }

    /// Sets the entries on and above the diagonal to the vectors' products. `columns` is working space.
    #[inline(always)]
    pub fn set_to_products<S: Simd>(
        &mut self,
        simd: S,
        vectors: &[Vector],
        columns: &mut [[Vector; RANK]],
    ) {
        for (i, vector) in vectors.iter().enumerate() {
            for (column, &entry) in columns[i / RANK].iter_mut().zip(&vector.0) {
                column.0[i % RANK] = entry;
            }
        }
        if has_wide_registers::<S>() {
            self.multiply::<S, BLOCK>(simd, vectors, columns);
        } else {
            self.multiply::<S, 1>(simd, vectors, columns);
        }
    }

    #[inline(always)]
    fn multiply<S: Simd, const ROWS: usize>(
        &mut self,
        simd: S,
        vectors: &[Vector],
        columns: &[[Vector; RANK]],
    ) {
        for (block, rows) in vectors.as_chunks::<ROWS>().0.iter().enumerate() {
            for (place, columns) in columns.iter().enumerate().skip(block * ROWS / RANK) {
                let mut sums = [Vector::default(); ROWS];
                for (k, column) in columns.iter().enumerate() {
                    for row in 0..ROWS {
                        sums[row].add_scaled(simd, rows[row].0[k], column);
                    }
                }
                for (row, sum) in sums.into_iter().enumerate() {
                    self.cells[(block * ROWS + row) * self.width + place] = sum;
                }
            }
        }
    }
}

/// Whether a whole block of sums fits in the registers. Otherwise rows are taken one at a time.
#[inline(always)]
pub fn has_wide_registers<S: Simd>() -> bool {
    size_of::<S::f32s>() >= 64
}

/// Whether Cholesky's factorisation runs to its end. It overwrites the lower triangle of `matrix`.
#[inline(always)]
pub fn factorises(matrix: &mut [f64], size: usize) -> bool {
    for i in 0..size {
        let (above, row) = matrix[..(i + 1) * size].split_at_mut(i * size);
        for j in 0..i {
            let earlier = &above[j * size..][..=j];
            row[j] = (row[j] - dot(&row[..j], &earlier[..j])) / earlier[j];
        }
        let pivot = row[i] - dot(&row[..i], &row[..i]);
        if pivot.is_nan() || pivot <= 0.0 {
            return false;
        }
        row[i] = pivot.sqrt();
    }
    true
}

#[inline(always)]
fn dot(one: &[f64], other: &[f64]) -> f64 {
    let (ones, one_rest) = one.as_chunks::<16>();
    let (others, other_rest) = other.as_chunks::<16>();
    let mut sums = [0.0; 16];
    for (one, other) in ones.iter().zip(others) {
        for k in 0..16 {
            sums[k] = one[k].mul_add(other[k], sums[k]);
        }
    }
    let mut rest = 0.0;
    for (one, other) in one_rest.iter().zip(other_rest) {
        rest += one * other;
    }
    for width in [8, 4, 2, 1] {
        for k in 0..width {
            sums[k] += sums[k + width];
        }
    }
    sums[0] + rest
}

#[cfg(test)]
mod tests {
    use vcsp_core::Rng;
    use vcsp_search::internal::available;

    use super::*;

    struct Products<'a>(&'a [Vector]);

    impl pulp::WithSimd for Products<'_> {
        type Output = (Square, [Vector; BLOCK], f32);

        #[inline(always)]
        fn with_simd<S: Simd>(self, simd: S) -> Self::Output {
            let mut square = Square::zeros(self.0.len());
            square.set_to_products(
                simd,
                self.0,
                &mut vec![[Vector::default(); RANK]; square.width],
            );
            let rows = square.times(simd, 0, self.0);
            (square, rows, self.0[0].dot(simd, &self.0[1]))
        }
    }

    #[test]
    fn every_instruction_set_gives_the_bits_of_plain_loops() {
        let mut rng = Rng::new(0, 0);
        let vectors: Vec<Vector> = (0..44)
            .map(|_| Vector(std::array::from_fn(|_| rng.unit() as f32 - 0.5)))
            .collect();
        let product = |i: usize, j: usize| {
            (0..RANK).fold(0.0, |sum, k| vectors[i].0[k].mul_add(vectors[j].0[k], sum))
        };
        for arch in available() {
            let (square, rows, dot) = arch.dispatch(Products(&vectors));
            assert_eq!(dot, vectors[0].dot(pulp::Scalar, &vectors[1]));
            assert!((0..44).all(|i| (i..44).all(|j| square.get(i, j) == product(i, j))));
            assert_eq!(
                rows[2].0[7],
                (0..44).fold(0.0, |sum, j| product(2, j).mul_add(vectors[j].0[7], sum))
            );
        }
    }
}
