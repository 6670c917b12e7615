//! Chooses plants and terminals, and the flows of products between them, and proves a bound.
//!
//! This crate is a part of catchment, and **its Rust interface is internal**: it may change in any
//! release. Effort is counted in work, so the same network and seed give the same bits everywhere.

mod bound;
mod error;
mod flows;
mod mip;
mod model;
mod network;
mod plan;
mod random;
mod search;
mod shortage;
mod solver;

pub use error::Error;
pub use mip::write_mps;
pub use network::{
    Facility, Lane, Network, Node, Period, ProductTerms, Service, Size, Sourcing, Status, Terms,
};
pub use plan::{Flow, PeriodPlan, Plan, Settings, Shortage, Stop};
pub use solver::Solver;
