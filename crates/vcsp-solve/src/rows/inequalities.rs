//! Rows as one-sided inequalities on bits, in machine integers.

use vcsp_core::internal::{BitProgram, Lists};
use vcsp_core::num_bigint::BigInt;

/// A row's numbers are cut to this many bits, which leaves room to add up as many as there can be.
const MOST_BITS: u64 = 92;

/// Each row says that a weighted sum of bits is at least some number. An equation is two rows.
pub struct Inequalities {
    /// Each row's bits with their coefficients, the largest in size first.
    pub rows: Lists<(u32, i128)>,
    pub least: Vec<i128>,
    /// Whether no number had to be rounded.
    pub is_exact: bool,
    pub bit_count: usize,
}

impl Inequalities {
    pub fn new(bit_count: usize) -> Self {
        Self {
            rows: Lists::new(),
            least: Vec::new(),
            is_exact: true,
            bit_count,
        }
    }

    pub fn of(program: &BitProgram) -> Self {
        let mut all = Self::new(program.objective.variable_count());
        for row in &program.rows {
            let numbers = row.terms.iter().map(|term| &term.1).chain(&row.range);
            let cut = numbers
                .map(BigInt::bits)
                .max()
                .unwrap_or(0)
                .saturating_sub(MOST_BITS + row.step.bits() - 1);
            all.is_exact &= cut == 0;
            let narrow = |number: &BigInt| i128::try_from((number / &row.step) >> cut).unwrap_or(0);
            let terms: Vec<_> = row
                .terms
                .iter()
                .map(|(bit, weight)| (*bit, narrow(weight)))
                .collect();
            all.push(
                &terms,
                [0, 1].map(|side| row.binds[side].then(|| narrow(&row.range[side]))),
            );
        }
        all
    }

    /// Adds that a sum has these lower and upper limits.
    pub fn push(&mut self, terms: &[(usize, i128)], limits: [Option<i128>; 2]) {
        let mut terms = terms.to_vec();
        terms.retain(|term| term.1 != 0);
        terms.sort_by_key(|term| std::cmp::Reverse(term.1.abs()));
        for (limit, sign) in limits.into_iter().zip([1, -1]) {
            if let Some(limit) = limit {
                self.rows.push(
                    terms
                        .iter()
                        .map(|&(bit, weight)| (bit as u32, sign * weight)),
                );
                self.least.push(sign * limit);
            }
        }
    }
}

/// For each bit, the rows that it is in, with its coefficient in each.
pub fn columns<T: Copy>(rows: &Lists<(u32, T)>, bit_count: usize) -> Lists<(u32, T)> {
    let entries = (0..rows.len()).flat_map(|row| {
        rows.get(row)
            .iter()
            .map(move |&(bit, weight)| (bit as usize, (row as u32, weight)))
    });
    Lists::grouped(bit_count, entries)
}
