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
mod search;
mod shortage;
mod solver;

pub use catchment_select::{Error, Settings};
pub use mip::write_mps;
pub use network::{
    Facility, Lane, Network, Node, Period, ProductTerms, Service, Size, Sourcing, Status, Terms,
};
pub use plan::{Flow, PeriodPlan, Plan, Shortage, Stop};
pub use solver::Solver;
