//! Two of the field's measures of a table's ruggedness. Both are estimates in floating point.

use vcsp_core::domains::{DomainInstance, Moves};
use vcsp_core::internal::{Genotypes, parallel};

/// Conjugate gradients stop when the gradient's square has fallen to this share of its first.
const SETTLED: f64 = 1e-24;
const MOST_ITERATIONS: usize = 2000;

/// The correlation between a change's effects in two neighbouring backgrounds (Ferretti and others, 2016).
///
/// Over all fully measured squares and both their changes, it is the sum of `s t` over the sum of
/// `(s² + t²) / 2`, where `s` and `t` are the two effects. `None` if no square has any effect.
pub fn gamma(table: &DomainInstance) -> Option<f64> {
    let _span = tracing::debug_span!("gamma").entered();
    let genotypes = table.genotypes()?;
    let fitness = scaled(table)?;
    let is_mostly_measured = |(_, rows): &(_, &[u32])| 2 * fitness.len() >= rows.len();
    let [products, squares] = match genotypes.grid().filter(is_mostly_measured) {
        Some((_, rows)) if table.moves() == Moves::Any => {
            let of_row = |&row: &u32| fitness.get(row as usize).copied().unwrap_or(f64::NAN);
            let sizes = Vec::from_iter(table.variables().sizes());
            sums_on_grid(&Vec::from_iter(rows.iter().map(of_row)), &sizes)
        }
        _ => sums_by_cliques(genotypes, table.moves(), &fitness),
    };
    (squares > 0.0).then(|| (products / squares).clamp(-1.0, 1.0))
}

/// Gamma's numerator and denominator, up to one factor. `cells` has the fitness of every genotype, with the
/// first locus changing fastest and NaN at a gap.
fn sums_on_grid(cells: &[f64], sizes: &[usize]) -> [f64; 2] {
    let by_locus = parallel::map(sizes.len(), |locus| {
        let stride: usize = sizes[..locus].iter().product();
        let other_sizes = [&sizes[..locus], &sizes[locus + 1..]].concat();
        let mut effects = Vec::new();
        let mut sums = [0.0; 2];
        for to in 0..sizes[locus] {
            for from in 0..to {
                // The effects of this one change make a grid on the other loci.
                effects.clear();
                for block in cells.chunks(stride * sizes[locus]) {
                    let [before, after] =
                        [from, to].map(|value| &block[value * stride..][..stride]);
                    effects.extend(
                        before
                            .iter()
                            .zip(after)
                            .map(|(before, after)| after - before),
                    );
                }
                add_lines(&effects, &other_sizes, &mut sums);
            }
        }
        sums
    });
    totals(&by_locus)
}

/// Adds the squares of one change. Any two of its effects on a line of their grid make one.
fn add_lines(effects: &[f64], sizes: &[usize], [products, squares]: &mut [f64; 2]) {
    let mut stride = 1;
    for &size in sizes {
        for block in effects.chunks(stride * size) {
            for start in 0..stride {
                let [mut count, mut sum, mut sum_of_squares] = [0.0; 3];
                for value in 0..size {
                    let effect = block[start + value * stride];
                    if !effect.is_nan() {
                        count += 1.0;
                        sum += effect;
                        sum_of_squares += effect * effect;
                    }
                }
                *products += sum * sum - sum_of_squares;
                *squares += (count - 1.0) * sum_of_squares;
            }
        }
        stride *= size;
    }
}

fn totals(parts: &[[f64; 2]]) -> [f64; 2] {
    [0, 1].map(|kind| parts.iter().map(|sums| sums[kind]).sum())
}

/// The same two sums for any table, with a fitness for each row.
fn sums_by_cliques(genotypes: &Genotypes, moves: Moves, fitness: &[f64]) -> [f64; 2] {
    let variables = genotypes.variables();
    // The rows of a clique are backgrounds for every change at the other loci, and each two make a square.
    let by_locus = parallel::map(variables.len(), |background| {
        let mut products = 0.0;
        let mut squares = 0.0;
        let mut effects = vec![Effects::default(); variables.slot_count()];
        let mut seen = Vec::new();
        genotypes.for_each_clique(background, moves, |clique| {
            for &(_, row) in clique {
                // Every square is met twice, from the two sides at its later locus. The ratio is the same.
                genotypes.for_each_neighbour_from(
                    row as usize,
                    moves,
                    background + 1,
                    |locus, value, other| {
                        let slot = variables.slot(locus, value);
                        if effects[slot].count == 0.0 {
                            seen.push(slot);
                        }
                        effects[slot].add(fitness[row as usize], fitness[other]);
                    },
                );
            }
            for slot in seen.drain(..) {
                let [product, square] = std::mem::take(&mut effects[slot]).sums();
                products += product;
                squares += square;
            }
        });
        [products, squares]
    });
    totals(&by_locus)
}

/// Sums over the backgrounds in which one change was measured.
#[derive(Clone, Copy, Default)]
struct Effects {
    count: f64,
    /// The first background's fitness before and after. The rest are taken from these, to keep precision.
    origin: [f64; 2],
    before: f64,
    after: f64,
    before_squared: f64,
    after_squared: f64,
    before_times_after: f64,
    effect_squared: f64,
}

impl Effects {
    #[inline]
    fn add(&mut self, before: f64, after: f64) {
        if self.count == 0.0 {
            self.origin = [before, after];
        }
        self.count += 1.0;
        self.effect_squared += (after - before) * (after - before);
        let before = before - self.origin[0];
        let after = after - self.origin[1];
        self.before += before;
        self.after += after;
        self.before_squared += before * before;
        self.after_squared += after * after;
        self.before_times_after += before * after;
    }

    /// The numerator and the denominator of gamma, over the squares that each two backgrounds make.
    #[inline]
    fn sums(&self) -> [f64; 2] {
        // The sum over pairs of (a - a')(b - b') is n Σab - Σa Σb.
        let before = self.count * self.before_squared - self.before * self.before;
        let after = self.count * self.after_squared - self.after * self.after;
        let both = self.count * self.before_times_after - self.before * self.after;
        let squares = ((self.count - 1.0) * self.effect_squared + before + after) / 2.0;
        // For each change, s t is (s² + t²) / 2 less half the square of the interaction.
        [squares - (before + after - 2.0 * both), squares]
    }
}

/// The root mean square residual of the least-squares additive model, over the mean size of its slopes
/// (Aita and others, 2001). `None` unless each locus has two alleles, and some slope is not 0.
pub fn roughness_to_slope(table: &DomainInstance) -> Option<f64> {
    let _span = tracing::debug_span!("roughness_to_slope").entered();
    if table.variables().sizes().any(|size| size > 2) {
        return None;
    }
    let mut residuals = scaled(table)?;
    let rows = residuals.len();
    let holders = table.genotypes()?.holders().iter();
    let mutants: Vec<&Vec<u32>> = holders
        .filter(|own| (1..rows).contains(&own.len()))
        .collect();
    let gradient_at = |residuals: &[f64]| -> Vec<f64> {
        let sum = |own: &&Vec<u32>| own.iter().map(|&row| residuals[row as usize]).sum();
        mutants.iter().map(sum).collect()
    };
    centre(&mut residuals);
    let mut slopes = vec![0.0; mutants.len()];
    let mut direction = gradient_at(&residuals);
    let mut size = square(&direction);
    let settled = SETTLED * square(&residuals) * rows as f64;
    for _ in 0..MOST_ITERATIONS {
        if size <= settled {
            break;
        }
        let mut change = vec![0.0; rows];
        for (own, slope) in mutants.iter().zip(&direction) {
            for &row in *own {
                change[row as usize] += slope;
            }
        }
        centre(&mut change);
        let step = size / square(&change);
        for (slope, towards) in slopes.iter_mut().zip(&direction) {
            *slope += step * towards;
        }
        for (residual, change) in residuals.iter_mut().zip(change) {
            *residual -= step * change;
        }
        let gradient = gradient_at(&residuals);
        let kept = square(&gradient) / size;
        size = square(&gradient);
        for (towards, downhill) in direction.iter_mut().zip(gradient) {
            *towards = downhill + kept * *towards;
        }
    }
    let mean_slope = slopes.iter().map(|slope| slope.abs()).sum::<f64>() / slopes.len() as f64;
    let ratio = (square(&residuals) / rows as f64).sqrt() / mean_slope;
    ratio.is_finite().then_some(ratio)
}

/// The measurements over the largest, so that no square overflows.
fn scaled(table: &DomainInstance) -> Option<Vec<f64>> {
    let values = table.measured_floats();
    let largest = values.iter().fold(0.0, |most, value| value.abs().max(most));
    largest
        .is_normal()
        .then(|| values.iter().map(|value| value / largest).collect())
}

fn centre(numbers: &mut [f64]) {
    let mean = numbers.iter().sum::<f64>() / numbers.len() as f64;
    for number in numbers {
        *number -= mean;
    }
}

fn square(numbers: &[f64]) -> f64 {
    numbers.iter().map(|number| number * number).sum()
}
