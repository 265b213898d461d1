//! A connected part of the spin graph, and the subproblems that merging its vertices gives.

use vcsp_core::internal::SharedSort;
use vcsp_core::num_bigint::BigInt;
use vcsp_core::num_traits::{Signed, Zero};
use vcsp_search::internal::SpinGraph;

use super::kernels::Square;

/// The working weights add up to just under this power of two, so that doubles hold any sum of them.
const WORKING_BITS: u64 = 44;

/// A graph, exactly and on working weights.
pub struct Graph {
    pub exact: SpinGraph<BigInt>,
    working: SpinGraph<i64>,
    /// The exact weights were multiplied by `2^raised`, then divided by `2^lowered` and rounded down.
    raised: u64,
    lowered: u64,
    /// Any two exact energies differ by a multiple of this.
    step: BigInt,
    /// A typical working weight, as if the graph were complete.
    pub scale: f64,
}

impl Graph {
    pub fn new(exact: SpinGraph<BigInt>, step: BigInt) -> Self {
        let bits = exact
            .edges
            .iter()
            .map(|edge| edge.1.abs())
            .sum::<BigInt>()
            .bits();
        let raised = WORKING_BITS.saturating_sub(bits);
        let lowered = bits.saturating_sub(WORKING_BITS);
        let working =
            exact.map(|weight| i64::try_from(weight << raised >> lowered).unwrap_or_default());
        let mut norms = vec![0.0; exact.count];
        for (ends, weight) in &working.edges {
            for &end in ends {
                norms[end as usize] += (*weight as f64).powi(2);
            }
        }
        norms.shared_sort_by(f64::total_cmp);
        // The second term keeps the largest weights within what a float can square.
        let typical = norms[exact.count / 2]
            .max(1e-8 * norms[exact.count - 1])
            .max(1.0);
        Self {
            scale: (typical / exact.count as f64).sqrt(),
            exact,
            working,
            raised,
            lowered,
            step,
        }
    }

    /// The most by which a state's exact energy is below what its working energy stands for.
    fn rounding_error(&self) -> BigInt {
        if self.lowered == 0 {
            BigInt::zero()
        } else {
            BigInt::from(self.exact.edges.len()) << self.lowered
        }
    }

    /// A working energy at or above which no state is better than one of the exact energy `best`.
    pub fn cutoff(&self, best: &BigInt) -> i64 {
        let next = (best - &self.step + self.rounding_error()) << self.raised >> self.lowered;
        i64::try_from(next + 1).unwrap_or(i64::MIN)
    }

    /// The least exact energy of a state whose working energy is at least `bound`.
    pub fn least_exact(&self, bound: i64) -> BigInt {
        (BigInt::from(bound) << self.lowered >> self.raised) - self.rounding_error()
    }

    /// No working energy is below this.
    pub fn floor(&self) -> i64 {
        -self
            .working
            .edges
            .iter()
            .map(|edge| edge.1.abs())
            .sum::<i64>()
    }

    pub fn matrix(&self, merging: &Merging) -> Matrix {
        let size = merging.size;
        let mut matrix = Matrix {
            size,
            weights: vec![0; size * size],
            constant: 0,
        };
        for (ends, weight) in &self.working.edges {
            let [(i, one), (j, other)] = ends.map(|end| merging.images[end as usize]);
            let i = i as usize;
            let j = j as usize;
            let weight = if one == other { *weight } else { -weight };
            if i == j {
                matrix.constant += weight;
            } else {
                matrix.weights[i * size + j] += weight;
                matrix.weights[j * size + i] += weight;
            }
        }
        matrix
    }
}

/// Which vertices have been made to agree, or to differ.
#[derive(Clone)]
pub struct Merging {
    pub size: usize,
    /// For each of the graph's vertices, the one that it is merged into, and whether it is negated.
    images: Vec<(u16, bool)>,
}

impl Merging {
    pub fn none(size: usize) -> Self {
        Self {
            size,
            images: (0..size as u16).map(|vertex| (vertex, false)).collect(),
        }
    }

    /// The merging with one vertex fewer that `map` gives.
    pub fn then(&self, map: impl Fn(u16) -> (u16, bool)) -> Self {
        let images = self
            .images
            .iter()
            .map(|&(vertex, is_negated)| (map(vertex).0, map(vertex).1 != is_negated));
        Self {
            size: self.size - 1,
            images: images.collect(),
        }
    }

    pub fn lift(&self, state: &[bool]) -> Vec<bool> {
        self.images
            .iter()
            .map(|&(vertex, is_negated)| state[vertex as usize] != is_negated)
            .collect()
    }
}

/// A subproblem's working weights, as a symmetric matrix with a zero diagonal.
pub struct Matrix {
    pub size: usize,
    pub weights: Vec<i64>,
    pub constant: i64,
}

impl Matrix {
    pub fn to_floats(&self, scale: f64) -> Square {
        let mut square = Square::zeros(self.size);
        for (i, row) in self.weights.chunks(self.size).enumerate() {
            for (j, &weight) in row.iter().enumerate() {
                *square.get_mut(i, j) = (weight as f64 / scale) as f32;
            }
        }
        square
    }
}

/// A state of a matrix that knows its energy and each vertex's field.
pub struct Walker<'a> {
    matrix: &'a Matrix,
    pub state: Vec<bool>,
    pub energy: i64,
    fields: Vec<i64>,
}

impl<'a> Walker<'a> {
    pub fn new(matrix: &'a Matrix, state: Vec<bool>) -> Self {
        let signed = |(&value, &spin): (&i64, &bool)| if spin { value } else { -value };
        let fields: Vec<i64> = matrix
            .weights
            .chunks(matrix.size)
            .map(|row| row.iter().zip(&state).map(signed).sum())
            .collect();
        let energy = matrix.constant + fields.iter().zip(&state).map(signed).sum::<i64>() / 2;
        Self {
            matrix,
            state,
            energy,
            fields,
        }
    }

    fn rise(&self, vertex: usize) -> i64 {
        2 * if self.state[vertex] {
            -self.fields[vertex]
        } else {
            self.fields[vertex]
        }
    }

    pub fn flip(&mut self, vertex: usize) {
        self.energy += self.rise(vertex);
        self.state[vertex] ^= true;
        let change = if self.state[vertex] { 2 } else { -2 };
        let row = &self.matrix.weights[vertex * self.matrix.size..];
        for (field, weight) in self.fields.iter_mut().zip(row) {
            *field += change * weight;
        }
    }

    /// Flips the best vertex until none helps, or a few for each have been flipped.
    pub fn descend(&mut self) {
        for _ in 0..4 * self.matrix.size {
            match (0..self.matrix.size).min_by_key(|&vertex| self.rise(vertex)) {
                Some(vertex) if self.rise(vertex) < 0 => self.flip(vertex),
                _ => return,
            }
        }
    }
}
