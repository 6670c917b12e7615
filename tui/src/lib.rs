//! The `catchment` program. It has no library interface: use `catchment-core` for that.

mod command;
mod failure;
mod screen;

use std::process::ExitCode;

/// Runs the program with the arguments of this process.
#[doc(hidden)]
pub fn main() -> ExitCode {
    command::main()
}
