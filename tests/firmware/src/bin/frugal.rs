//! The other cases that fit the Cortex-M0.
#![cfg_attr(target_os = "none", no_std, no_main)]

use catchment_core::Solver;
use catchment_firmware::cases::{FALLING, FRUGAL, HASTY, HEXAGONS, LITERAL, MANHATTAN, POINTS};
use catchment_firmware::{program, solve};

program!(2048, |storage| {
    solve("hexagons", &HEXAGONS, &LITERAL, storage, Solver::run);
    solve("falling-10", &FALLING, &HASTY, storage, Solver::run);
    solve("manhattan", &MANHATTAN, &FRUGAL, storage, Solver::run);
    solve("points", &POINTS, &FRUGAL, storage, Solver::run);
});
