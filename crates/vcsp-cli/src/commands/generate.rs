//! `vcsp gen`.

use anyhow::Result;
use vcsp::vcsp_gen::SubsetSum;
use vcsp::{Family, Format, GenerateOptions};

use super::convert::Destination;
use crate::flags::parsers::family_parser;
use crate::flags::settings::ShapeFlags;
use crate::terminal::Printer;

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
    shape: ShapeFlags,
    /// For the subset-sum families: the items, instead of random ones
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
    let subset_sum = args
        .target
        .map(|target| SubsetSum::new(args.items.clone(), target));
    let options = GenerateOptions::default()
        .size(args.size)
        .seed(args.seed)
        .shape(args.shape.shape())
        .subset_sum(subset_sum.transpose()?);
    let instance = vcsp::generate(args.family, &options)?;
    let format = args.destination.format().unwrap_or(Format::Native);
    args.destination.write(&instance, format, printer)
}
