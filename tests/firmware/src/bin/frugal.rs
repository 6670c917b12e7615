//! The other cases that fit the Cortex-M0.
#![cfg_attr(any(target_os = "none", target_family = "wasm"), no_std, no_main)]

use catchment_firmware::cases::{FALLING, FRUGAL, HASTY, HEXAGONS, LITERAL, MANHATTAN, POINTS};
use catchment_firmware::{program, refined, solve};

program!(2048, |storage| {
    solve("hexagons", &HEXAGONS, &LITERAL, storage, refined);
    solve("falling-10", &FALLING, &HASTY, storage, refined);
    solve("manhattan", &MANHATTAN, &FRUGAL, storage, refined);
    solve("points", &POINTS, &FRUGAL, storage, refined);
});
