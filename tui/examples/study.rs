//! How many terminals does Illinois need, and how near the best is that design?

use catchment::{Error, Options, Study};

fn main() -> Result<(), Error> {
    let sweep = Study::open("illinois", Options::new())?.sweep(6..=12)?;
    for answer in &sweep.answers {
        println!("{:2} terminals cost {:.0}", answer.terminals.len(), answer.cost.total);
    }

    let count = sweep.best.answer().terminals.len() as u32;
    let mut design =
        Study::open("illinois", Options::new().terminals(count).bound(true))?.solve()?;
    let flows = design.flows();
    for (index, terminal) in design.answer().terminals.iter().enumerate() {
        let towns = flows.iter().filter(|flow| flow.terminal == index).count();
        println!(
            "{} serves {towns} towns, {:.0} km away on average",
            terminal.name, terminal.mean_distance
        );
    }
    if let Some(bound) = design.answer().bound {
        println!("No design with {count} terminals saves more than {:.3}%.", bound.gap_percent);
    }
    Ok(())
}
