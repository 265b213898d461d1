//! Counting a table's peaks, ties, accessible paths and epistasis.

use vcsp_core::internal::{Model, Table};
use vcsp_core::{Assignment, Instance, Weight, at_width};

/// Counts over a table's measured genotypes. A missing genotype is nobody's neighbour.
#[derive(Clone, Debug, Default, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Census {
    /// Genotypes with no fitter neighbour.
    pub peaks: u64,
    /// Genotypes that are fitter than every neighbour.
    pub strict_peaks: u64,
    /// Pairs of neighbours that tie.
    pub tied_edges: u64,
    /// Genotypes with no measurement.
    pub missing: u64,
    /// Shortest paths from all zeros to all ones on which every step improves.
    pub accessible_paths: u128,
    /// The fittest genotype; among equals, the first as a bit string.
    pub fittest: Option<Assignment>,
    /// The squares of all pairs of loci.
    pub epistasis: Epistasis,
    /// The squares of each pair of loci, in order.
    pub pairs: Vec<([usize; 2], Epistasis)>,
}

/// Squares by kind. A square is the four genotypes of two loci in one background, all measured.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Epistasis {
    /// The two effects add up, to within the tolerance, and neither changes sign.
    pub additive: u64,
    /// They do not add up, but neither changes sign.
    pub magnitude: u64,
    /// An effect changes among positive, tied and negative, but not reciprocally.
    pub sign: u64,
    /// At some corner each flip improves, but not after the other.
    pub reciprocal_sign: u64,
    /// Those of the reciprocal squares in which each gain turns into a loss, and not into a tie.
    pub strict_reciprocal_sign: u64,
}

impl<'a> std::iter::Sum<&'a Self> for Epistasis {
    fn sum<I: Iterator<Item = &'a Self>>(pairs: I) -> Self {
        pairs.fold(Self::default(), |sum, pair| Self {
            additive: sum.additive + pair.additive,
            magnitude: sum.magnitude + pair.magnitude,
            sign: sum.sign + pair.sign,
            reciprocal_sign: sum.reciprocal_sign + pair.reciprocal_sign,
            strict_reciprocal_sign: sum.strict_reciprocal_sign + pair.strict_reciprocal_sign,
        })
    }
}

/// Takes the census of a table, in O(n² 2^n). `None` for a sum of terms.
///
/// ```
/// use vcsp_recognize::vcsp_core::TableBuilder;
///
/// let mut table = TableBuilder::new(["a", "b"])?;
/// for (genotype, fitness) in [("00", 2), ("01", 1), ("10", 0), ("11", 3)] {
///     table.insert(&genotype.parse()?, fitness)?;
/// }
/// let census = vcsp_recognize::census(&table.build()).expect("a table");
/// assert_eq!((census.peaks, census.epistasis.reciprocal_sign), (2, 1));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn census(instance: &Instance) -> Option<Census> {
    let _span = tracing::debug_span!("census").entered();
    at_width!(AnyModel, instance.model(), model => match model {
        Model::Terms(_) => None,
        Model::Table(table) => Some(count(table)),
    })
}

/// For one genotype, masks of the loci whose flips gain, lose, and lead to a measured genotype.
#[derive(Clone, Copy, Default)]
struct Slopes {
    up: u32,
    down: u32,
    measured: u32,
}

fn count<W: Weight>(table: &Table<W>) -> Census {
    let loci = table.variable_count();
    let mut census = Census {
        missing: table.missing_count(),
        ..Census::default()
    };
    let mut slopes = vec![Slopes::default(); table.measured_count()];
    // At most 26! paths, which fits. Cells come in order, so each follows all of its subsets.
    let mut paths = vec![0u128; table.measured_count()];
    for (cell, row) in table
        .measured()
        .filter_map(|(cell, _)| Some((cell, table.row(cell)?)))
    {
        let own = &mut slopes[row];
        for (locus, gain) in (0..loci).filter_map(|locus| Some((locus, table.gain(cell, locus)?))) {
            own.measured |= 1 << locus;
            own.up |= u32::from(gain.is_positive()) << locus;
            own.down |= u32::from(gain.is_negative()) << locus;
        }
        census.peaks += u64::from(own.up == 0);
        census.strict_peaks += u64::from(own.down == own.measured);
        census.tied_edges +=
            u64::from((own.measured & !(own.up | own.down) & cell as u32).count_ones());
        let below = bits(own.down & cell as u32).filter_map(|locus| table.row(cell ^ 1 << locus));
        paths[row] = u128::from(cell == 0) + below.map(|row| paths[row]).sum::<u128>();
    }
    census.accessible_paths = table
        .row(table.cell_count() - 1)
        .map_or(0, |row| paths[row]);
    let fittest = table
        .measured()
        .max_by_key(|&(cell, fitness)| (fitness, !cell.reverse_bits()));
    census.fittest = fittest.map(|(cell, _)| Assignment::from_cell(cell, loci));

    let squares = count_squares(table, &slopes);
    let epistasis = |[
        additive,
        magnitude,
        sign,
        reciprocal_sign,
        strict_reciprocal_sign,
    ]: [u64; 5]| Epistasis {
        additive,
        magnitude,
        sign,
        reciprocal_sign,
        strict_reciprocal_sign,
    };
    let pairs = (0..loci).flat_map(|i| (i + 1..loci).map(move |j| [i, j]));
    census.pairs = pairs
        .map(|[i, j]| ([i, j], epistasis(squares[i * loci + j])))
        .collect();
    census.epistasis = census.pairs.iter().map(|(_, squares)| squares).sum();
    census
}

/// For each pair `i * loci + j`, its squares in the order of the fields of `Epistasis`.
fn count_squares<W: Weight>(table: &Table<W>, slopes: &[Slopes]) -> Vec<[u64; 5]> {
    let loci = table.variable_count();
    let mut squares = vec![[0; 5]; loci * loci];
    let corner = |cell| Some((table.fitness(cell)?, slopes[table.row(cell)?]));
    for (cell, (base_fitness, base)) in table
        .measured()
        .filter_map(|(cell, _)| Some((cell, corner(cell)?)))
    {
        for i in bits(base.measured & !cell as u32) {
            let Some((i_fitness, with_i)) = corner(cell | 1 << i) else {
                continue;
            };
            let effect = i_fitness.minus(base_fitness);
            for j in bits(base.measured & !cell as u32 & !1 << i) {
                let (Some((j_fitness, with_j)), Some((both_fitness, with_both))) =
                    (corner(cell | 1 << j), corner(cell | 1 << i | 1 << j))
                else {
                    continue;
                };
                let pair = 1 << i | 1 << j;
                let changes = |other: Slopes, locus: usize| {
                    ((base.up ^ other.up) | (base.down ^ other.down)) >> locus & 1 == 1
                };
                // Reciprocal: both flips gain at one corner, and neither loses at the opposite one.
                let is_reciprocal =
                    |at: Slopes, opposite: Slopes| (at.up & !opposite.down & pair) == pair;
                let reciprocal = is_reciprocal(base, with_both)
                    | is_reciprocal(with_both, base)
                    | is_reciprocal(with_i, with_j)
                    | is_reciprocal(with_j, with_i);
                let reverses = |other: Slopes, locus: usize| {
                    ((base.up & other.down) | (base.down & other.up)) >> locus & 1
                };
                squares[i * loci + j][4] += u64::from(reverses(with_j, i) & reverses(with_i, j));
                let sign = changes(with_j, i) | changes(with_i, j);
                let interacts = !table
                    .significant(both_fitness.minus(j_fitness).minus(&effect))
                    .is_zero();
                squares[i * loci + j][usize::from(interacts | sign)
                    + usize::from(sign)
                    + usize::from(reciprocal)] += 1;
            }
        }
    }
    squares
}

fn bits(mask: u32) -> impl Iterator<Item = usize> {
    let rests = std::iter::successors(Some(mask), |rest| Some(rest & rest.wrapping_sub(1)));
    rests
        .take_while(|&rest| rest != 0)
        .map(|rest| rest.trailing_zeros() as usize)
}
