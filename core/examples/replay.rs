//! A seeded replay inside one's own test: the same seed and the same edits give the same design.

use catchment_core::{Demand, Problem, Region, Settings, Solver, words_needed};

/// Runs a session in which a terminal is moved by hand, and returns the design's digest.
fn session(seed: u64) -> Result<u64, Box<dyn std::error::Error>> {
    let triangle = Region::polygon(&[[0.0, 0.0], [9.0, 0.0], [2.0, 6.0]]);
    let problem = Problem::new(triangle, Demand::density(&1.0)).with_terminals(6);
    let mut settings = Settings::new(seed);
    settings.effort = 0.02;
    let mut storage = vec![0; words_needed(&problem, &settings)?];
    let mut solver = Solver::new(&problem, &settings, &mut storage)?;
    for _ in 0..50 {
        solver.step();
    }
    solver.move_terminal(0, [3.0, 1.0])?;
    solver.run();
    Ok(solver.digest())
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    // A digest that is written down holds for as long as the engine revision does.
    println!("{:016x} in revision {}", session(7)?, catchment_core::ENGINE_REVISION);
    Ok(())
}

#[test]
fn a_session_replays_from_its_seed() -> Result<(), Box<dyn std::error::Error>> {
    let recorded = session(7)?;
    assert_eq!(session(7)?, recorded);
    assert_ne!(session(8)?, recorded);
    Ok(())
}
