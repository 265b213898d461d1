//! Plants layers in a random instance, and shows how a hard family's weights grow.

use vcsp_gen::{Family, GenError, Parameters, Planted};

fn main() -> Result<(), GenError> {
    let mut parameters = Parameters::of_size(12).with_seed(7);
    parameters.height = Some(4);
    let planted = Planted::conditionally_smooth(&parameters)?;
    println!("layers {:?}, and peak {}", planted.layers, planted.peak);

    for size in [5, 15, 30, 60] {
        let instance = Family::HakenLuby.generate(&Parameters::of_size(size))?;
        println!(
            "haken-luby {size}: {} variables, weights in {:?}",
            instance.variable_count(),
            instance.weight_type()
        );
    }
    Ok(())
}
