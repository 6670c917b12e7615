//! Builds delivery routes, and opens, closes and moves terminals under their true cost.
//!
//! This crate is a part of catchment, and **its Rust interface is internal**: it may change in any
//! release. It needs `alloc` but not `std`. Effort is counted in work, so the same problem and seed
//! give the same bits on any threads and machines. It proves no bound. `docs/route-search.md`
//! describes the search.
//!
//! ```
//! use std::sync::Arc;
//! use catchment_route::{Plane, Problem, Settings, SingleThread, Site, Solver, Vehicle};
//!
//! // Three stops, and then two sites.
//! let places = Plane(vec![[0.0, 3.0], [4.0, 3.0], [4.0, 0.0], [0.0, 0.0], [9.0, 9.0]]);
//! let site = Site { fixed_cost: 5.0, ..Site::default() };
//! let problem = Problem::new(vec![1.0; 3], vec![site; 2], Vehicle::new(3.0));
//! let mut solver = Solver::new(problem, Arc::new(places), Settings::new(1))?;
//! while !solver.step(&SingleThread)? {}
//! assert_eq!(solver.design().map(|design| design.cost), Some(5.0 + 14.0));
//! # Ok::<(), catchment_route::Error>(())
//! ```
#![no_std]

extern crate alloc;

mod anneal;
mod design;
mod distances;
mod error;
mod neighbours;
mod network;
mod part;
mod partition;
mod problem;
mod race;
mod relocate;
mod round;
mod savings;
mod schedule;
mod shortlist;
mod solver;
mod start;
mod tuning;
mod workers;

pub use catchment_core::Vehicle;
pub use catchment_select::{Settings, Site};
pub use design::{Design, Route, Terminal, Visit};
pub use distances::{Distances, Plane};
pub use error::Error;
pub use neighbours::densities;
pub use problem::{Anywhere, Problem};
pub use solver::Solver;
pub use workers::{Job, SingleThread, Workers};
