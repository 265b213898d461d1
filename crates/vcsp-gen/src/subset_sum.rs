//! The paper's two reductions from subset sum.

use num_bigint::BigInt;
use vcsp_core::{Assignment, Builder, Instance};

use crate::Parameters;
use crate::error::{GenError, require};

const C: usize = 0;
const L: usize = 1;
/// Variable `0`, which stands for the target. The items follow it.
const TARGET: usize = 2;

/// A subset-sum problem, and the paper's two reductions from it.
///
/// Both have the variables `c`, `l`, `0`, and `1` to `n` for the items.
///
/// ```
/// use vcsp_gen::SubsetSum;
///
/// let problem = SubsetSum::new(vec![3, 5, 9], 8)?;
/// assert_eq!(problem.directed()?.variable_count(), 6);
/// assert_eq!(problem.subset(&"001110".parse()?), Some(vec![0, 1]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SubsetSum {
    items: Vec<u128>,
    target: u128,
}

impl SubsetSum {
    /// Asks whether some of the positive `items` add up to the positive `target`.
    ///
    /// # Errors
    ///
    /// If an item or the target is 0.
    pub fn new(items: Vec<u128>, target: u128) -> Result<Self, GenError> {
        require(
            target > 0 && !items.contains(&0),
            "the items and the target must be positive",
        )?;
        Ok(Self { items, target })
    }

    /// Items about as many bits long as they are many, where yes and no are both common.
    pub(crate) fn random(parameters: &Parameters) -> Self {
        let mut rng = parameters.rng();
        let bits = parameters.size.clamp(1, 62);
        let mut draw = || 1 + u128::from(rng.next_u64() >> (64 - bits));
        let items: Vec<u128> = (0..parameters.size).map(|_| draw()).collect();
        let target = items.iter().sum::<u128>() / 3 + draw();
        Self { items, target }
    }

    /// An instance that is directed, and oriented, exactly when no subset hits the target.
    ///
    /// # Errors
    ///
    /// If the instance would pass the limits on size.
    pub fn directed(&self) -> Result<Instance, GenError> {
        let mut builder = self.hub()?;
        for (variable, coupling) in self.couplings() {
            builder
                .add(if variable == TARGET { -1 } else { 1 }, &[variable])?
                .add(coupling, &[C, variable])?;
        }
        Ok(builder.build()?)
    }

    /// A directed instance that is oriented exactly when no subset hits the target.
    ///
    /// # Errors
    ///
    /// If the instance would pass the limits on size.
    pub fn oriented(&self) -> Result<Instance, GenError> {
        let total: BigInt = self
            .items
            .iter()
            .chain([&self.target])
            .map(|&item| BigInt::from(item))
            .sum();
        // The paper has M + 1, which the couplings of up to 4M outweigh.
        let unary: BigInt = total * 4 + 1;
        let mut builder = self.hub()?;
        for (variable, coupling) in self.couplings() {
            builder
                .add(unary.clone(), &[variable])?
                .add(-&coupling, &[L, variable])?
                .add(coupling, &[C, variable])?;
        }
        Ok(builder.build()?)
    }

    /// The indexes of the items that a witness of the arc `l -> c` picks, if they hit the target.
    pub fn subset(&self, witness: &Assignment) -> Option<Vec<usize>> {
        let picks = witness
            .bits()
            .get(TARGET + 1..)
            .filter(|picks| picks.len() == self.items.len())?;
        let subset: Vec<usize> = (0..picks.len()).filter(|&item| picks[item]).collect();
        let sum = subset
            .iter()
            .try_fold(0u128, |sum, &item| sum.checked_add(self.items[item]));
        (sum == Some(self.target)).then_some(subset)
    }

    fn hub(&self) -> Result<Builder, GenError> {
        let numbers = (0..=self.items.len()).map(|number| number.to_string());
        let mut builder =
            Builder::named(["c".to_owned(), "l".to_owned()].into_iter().chain(numbers))?;
        builder.add(3, &[C])?.add(1, &[L])?.add(-2, &[C, L])?;
        Ok(builder)
    }

    /// The variables `0` to `n`, with their couplings to `c`.
    fn couplings(&self) -> impl Iterator<Item = (usize, BigInt)> {
        let items = self.items.iter().map(|&item| BigInt::from(item) * 4);
        (TARGET..).zip(
            [BigInt::from(self.target) * -4 - 2]
                .into_iter()
                .chain(items),
        )
    }
}
