//! A problem as a network of flows: its ways and their prices, and the numbers that the solver takes.

mod builder;
mod connections;
mod instance;

pub(crate) use connections::{Connections, Way, unit_cost_by_distance};
pub(crate) use instance::{NetworkInstance, completed, elastic};
