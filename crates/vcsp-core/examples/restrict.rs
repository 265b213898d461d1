//! Builds an instance, evaluates it, and restricts it to a face.

use vcsp_core::{Builder, Error, Value};

fn main() -> Result<(), Error> {
    let mut builder = Builder::named(["a", "b", "c"])?;
    builder
        .add(3, &[0])?
        .add("0.25".parse::<Value>()?, &[1])?
        .add(-2, &[0, 1])?
        .add_parity(4, &[0, 1, 2])?;
    let instance = builder.build()?;
    println!("f(111) = {}", instance.value(&"111".parse()?)?);

    let restricted = instance.restrict(&"1--".parse()?)?;
    println!("With a = 1, the terms are:");
    for term in restricted.terms() {
        let names: Vec<_> = term
            .literals
            .iter()
            .map(|literal| restricted.name(literal.variable()))
            .collect();
        println!("  {} {}", term.weight, names.join(" "));
    }
    Ok(())
}
