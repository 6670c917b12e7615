//! Every stage on the 20-terminal scenario: the program that is held to the RAM and flash budget.
#![cfg_attr(target_os = "none", no_std, no_main)]

use catchment_core::Solver;
use catchment_firmware::cases::{FRUGAL, UNIFORM};
use catchment_firmware::{SCENARIO_WORDS, program, solve};

program!(SCENARIO_WORDS, |storage| solve("uniform-10", &UNIFORM, &FRUGAL, storage, Solver::run));
