//! The paper's method alone, which must not link the refinement.
#![cfg_attr(any(target_os = "none", target_family = "wasm"), no_std, no_main)]

use catchment_firmware::cases::{FRUGAL, UNIFORM};
use catchment_firmware::{SCENARIO_WORDS, program, solve};

program!(SCENARIO_WORDS, |storage| {
    solve("uniform-10-paper", &UNIFORM, &FRUGAL, storage, |solver| solver.step_paper().is_some());
});
