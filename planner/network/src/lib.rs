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

fn tune(name: &'static str, default: f64) -> f64 {
    static ALL: std::sync::OnceLock<Vec<(String, f64)>> = std::sync::OnceLock::new();
    let all = ALL.get_or_init(|| {
        std::env::vars()
            .filter_map(|(k, v)| Some((k.strip_prefix("T_")?.to_string(), v.parse().ok()?)))
            .collect()
    });
    all.iter().find(|it| it.0 == name).map_or(default, |it| it.1)
}
