use anyhow::{Result, bail};
use vcsp_core::formats::Format;
use vcsp_gen::{Family, SubsetSum};

use super::convert::Destination;
use crate::output::Printer;
use crate::settings::{Shape, family_parser};

const DEFAULT_SIZE: usize = 10;

#[derive(clap::Args)]
pub struct Args {
    /// The family
    #[arg(value_parser = family_parser())]
    family: Family,
    /// The number of gadgets, items or variables [default: 10, or the height times the width]
    #[arg(long, value_name = "N")]
    size: Option<usize>,
    /// The seed of a random family
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    #[command(flatten)]
    destination: Destination,
    #[command(flatten)]
    shape: Shape,
    /// The subset-sum families: the items, instead of random ones
    #[arg(
        long,
        value_name = "A,B",
        value_delimiter = ',',
        requires = "target",
        conflicts_with = "size"
    )]
    items: Vec<u128>,
    /// The sum that some of the items should have
    #[arg(long, value_name = "T", requires = "items")]
    target: Option<u128>,
}

pub fn run(args: &Args, printer: &mut Printer) -> Result<()> {
    let size = args
        .size
        .unwrap_or(match (args.shape.height, args.shape.width) {
            (Some(height), Some(width)) => height.saturating_mul(width),
            (height, width) => height.or(width).unwrap_or(0).max(DEFAULT_SIZE),
        });
    let parameters = args.shape.parameters(args.family, size, args.seed)?;
    let instance = match (args.target, args.family) {
        (None, family) => family.generate(&parameters)?,
        (Some(target), Family::SubsetSumDirected) => {
            SubsetSum::new(args.items.clone(), target)?.directed()?
        }
        (Some(target), Family::SubsetSumOriented) => {
            SubsetSum::new(args.items.clone(), target)?.oriented()?
        }
        (Some(_), family) => bail!("{family} takes no --items"),
    };
    args.destination.write(
        &instance,
        args.destination.format().unwrap_or(Format::Native),
        printer,
    )
}
