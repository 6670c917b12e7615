//! A planner whose memory is fixed at compile time. Only `main` needs `std`, to print.

use catchment_core::{Demand, Error, Problem, Region, Settings, Solver, Storage};

const MOST_TERMINALS: usize = 8;

/// docs/embedding.md has the formula, and `Error::Storage` names the figure if this is too small.
const WORDS: usize = 640;

/// Where `count` terminals should stand in a field of even demand.
fn plan(field: &[[f64; 2]], count: u32) -> Result<heapless::Vec<[f64; 2], MOST_TERMINALS>, Error> {
    let count = count.min(MOST_TERMINALS as u32);
    let problem = Problem::new(Region::polygon(field), Demand::density(&1.0)).with_terminals(count);
    let mut settings = Settings::new(1);
    settings.frugal = true;

    let mut storage = Storage::<WORDS>::new();
    let mut solver = Solver::new(&problem, &settings, storage.words())?;
    while solver.step().is_none() {
        // Feed the watchdog, or do other work.
    }
    Ok(solver.terminals().map(|terminal| terminal.at).collect())
}

fn main() -> Result<(), Error> {
    let square = [[0.0, 0.0], [4.0, 0.0], [4.0, 4.0], [0.0, 4.0]];
    assert_eq!(plan(&square, 8)?.len(), 8);
    for [x, y] in plan(&square, 4)? {
        println!("terminal at {x:.2}, {y:.2}");
        // Four terminals stand at the centres of the four quarters.
        assert!([x, y].iter().all(|along| ((along - 2.0).abs() - 1.0).abs() < 0.1));
    }
    Ok(())
}

#[test]
fn the_plans_are_right() -> Result<(), Error> {
    main()
}
