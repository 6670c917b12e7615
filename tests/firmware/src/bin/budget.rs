//! Every stage on the 20-terminal scenario: the program that is held to the RAM and flash budget.
#![cfg_attr(any(target_os = "none", target_family = "wasm"), no_std, no_main)]

use catchment_firmware::cases::{FRUGAL, UNIFORM};
use catchment_firmware::{SCENARIO_WORDS, program, refined, solve};

program!(SCENARIO_WORDS, |storage| solve("uniform-10", &UNIFORM, &FRUGAL, storage, refined));
