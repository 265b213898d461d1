//! Prints what `vcsp analyze FILE --json` and `vcsp solve FILE --json` print.

fn main() -> Result<(), vcsp::Error> {
    let file = std::env::args().nth(1).unwrap_or("fixtures/ring.mc".into());
    let problem = vcsp::Problem::read(file, &Default::default())?;
    let analyzed = vcsp::analyze(&problem, &Default::default())?;
    let solved = vcsp::solve(&problem, &Default::default())?;
    println!("{}\n{}", vcsp::to_json(&analyzed)?, vcsp::to_json(&solved)?);
    Ok(())
}
