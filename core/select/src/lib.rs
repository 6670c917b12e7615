//! Chooses terminals among given sites, on any table of distances, and proves how good the choice is.
//!
//! This crate is a part of catchment, and **its Rust interface is internal**: it may change in any
//! release. It needs `alloc` but not `std`. Effort is counted in work, so the same problem and seed
//! give the same bits everywhere. `docs/site-search.md` describes the search and the proof.
#![no_std]

extern crate alloc;

mod answer;
pub mod anywhere;
mod audit;
mod bound;
mod causes;
mod designs;
mod distances;
mod error;
mod listing;
mod load_prices;
mod loads;
mod model;
mod neighbourhood;
mod objectives;
mod optimiser;
pub mod primal_dual;
mod problem;
mod random;
mod remedy;
mod run;
mod search;
mod solver;
mod subproblem;
mod tuning;
mod working_set;

pub use answer::{Cause, Design, Phase, Stop, TOLERANCE};
pub use audit::{Audit, Fault};
pub use distances::{Distances, Near, Table};
pub use error::Error;
pub use load_prices::LoadPrices;
pub use loads::Loads;
pub use problem::{Objective, Problem, Settings, Site, check_lists};
pub use random::Random;
pub use remedy::{Remedy, Term, remedy};
pub use solver::Solver;
