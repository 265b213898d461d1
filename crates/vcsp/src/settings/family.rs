//! The settings of the families, and `generate`.

use vcsp_core::domains::AnyInstance;
use vcsp_gen::{Family, Parameters, SubsetSum};

use super::{Named, named};
use crate::error::{Result, ensure, invalid};

const DEFAULT_SIZE: usize = 10;

/// The shape of a random family's instances. A setting that the family does not take is an error.
#[derive(Clone, Debug, Default)]
pub struct Shape {
    height: Option<usize>,
    width: Option<usize>,
    degree: Option<usize>,
    density: Option<f64>,
    values: Option<usize>,
    block_size: Option<usize>,
}

impl Shape {
    vcsp_core::setters! {
        /// Sets the number of planted layers.
        height: impl Into<Option<usize>>,
        /// Sets the size of the largest planted layer.
        width: impl Into<Option<usize>>,
        /// Sets a variable's neighbours: the most if planted, the mean in a random QUBO, and K in `nk`.
        degree: impl Into<Option<usize>>,
        /// Sets the share of pairs that a random QUBO couples, instead of a degree.
        density: impl Into<Option<f64>>,
        /// Sets the number of values of each variable, in `nk` and `conditionally-smooth`.
        values: impl Into<Option<usize>>,
        /// Sets the number of variables in each planted block.
        block_size: impl Into<Option<usize>>,
    }

    pub(crate) fn parameters(&self, family: Family, size: usize, seed: u64) -> Result<Parameters> {
        let taken: &[&str] = match family {
            Family::ConditionallySmooth => &["height", "width", "degree", "values"],
            Family::Oriented => &["height", "width", "degree"],
            Family::BlockSmooth => &["height", "block-size"],
            Family::RandomQubo => &["degree", "density"],
            Family::Nk => &["degree", "values"],
            _ => &[],
        };
        for (name, value) in self.list() {
            ensure!(
                value.is_none() || taken.contains(&name),
                "{family} does not take the option `{name}`"
            );
        }
        let mut parameters = Parameters::of_size(size).with_seed(seed);
        parameters.height = self.height;
        parameters.width = self.width;
        parameters.degree = self.degree;
        parameters.density = self.density;
        parameters.values = self.values;
        parameters.block_size = self.block_size;
        Ok(parameters)
    }

    pub(crate) fn list(&self) -> [Named; 6] {
        [
            named("height", self.height),
            named("width", self.width),
            named("degree", self.degree),
            named("density", self.density),
            named("values", self.values),
            named("block-size", self.block_size),
        ]
    }
}

/// Settings for [`generate`].
#[derive(Clone, Debug, Default)]
pub struct GenerateOptions {
    size: Option<usize>,
    seed: u64,
    shape: Shape,
    subset_sum: Option<SubsetSum>,
}

impl GenerateOptions {
    vcsp_core::setters! {
        /// Sets the number of gadgets, items or variables. The default is 10, or else what the shape needs.
        size: impl Into<Option<usize>>,
        /// Sets the seed of a random family.
        seed: u64,
        /// Sets the shape of a random family.
        shape: Shape,
        /// Gives a subset-sum family its items and target, instead of random ones.
        subset_sum: impl Into<Option<SubsetSum>>,
    }
}

/// An instance of a family.
///
/// # Errors
///
/// If the family does not take a setting, the settings contradict each other, or the instance would
/// pass the limits on size.
pub fn generate(family: Family, options: &GenerateOptions) -> Result<AnyInstance> {
    let size = options
        .size
        .unwrap_or(match (options.shape.height, options.shape.width) {
            (Some(height), Some(width)) => height.saturating_mul(width),
            (height, width) => height.or(width).unwrap_or(0).max(DEFAULT_SIZE),
        });
    let parameters = options.shape.parameters(family, size, options.seed)?;
    Ok(match (&options.subset_sum, family) {
        (None, _) => family.generate_any(&parameters)?,
        (Some(problem), Family::SubsetSumDirected) => problem.directed()?.into(),
        (Some(problem), Family::SubsetSumOriented) => problem.oriented()?.into(),
        (Some(_), _) => return Err(invalid(format!("{family} takes no items"))),
    })
}
