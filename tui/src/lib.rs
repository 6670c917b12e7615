//! The `catchment` program. It has no library interface: use `catchment-core` for that.

mod answer;
mod command;
mod engine;
mod input;
mod json;
mod problem;
mod report;
mod run;
mod screen;
mod wording;

use std::process::ExitCode;

/// Runs the program with the arguments of this process.
#[doc(hidden)]
pub fn main() -> ExitCode {
    command::main()
}
