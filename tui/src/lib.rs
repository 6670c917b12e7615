//! How many terminals, where, serving whom, at what cost? This crate is the `catchment` program, and
//! its commands as functions. Every public item here is stable.
//!
//! ```
//! use catchment::{Options, Route, Shipment, Study};
//!
//! // The name of a built-in example, or the path of a problem file, of customers or of a saved run.
//! let study = Study::open("illinois", Options::new().terminals(3))?;
//! let design = study.solve()?;
//! assert_eq!(design.answer().terminals.len(), 3);
//! for terminal in &design.answer().terminals {
//!     println!("{} serves {}", terminal.name, terminal.demand);
//! }
//! # Ok::<(), catchment::Error>(())
//! ```
//!
//! For a planner with no operating system or no heap, use `catchment-core`.

mod command;
mod failure;
mod library;
mod screen;

use std::process::ExitCode;

pub use library::{
    Answer, Bound, Comparison, Cost, Design, Error, Flow, Objective, Options, Route, Shipment,
    Study, Sweep, Terminal,
};

/// Runs the program with the arguments of this process.
#[doc(hidden)]
pub fn main() -> ExitCode {
    command::main()
}
