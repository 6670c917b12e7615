//! What ruin and recreate share.

use alloc::vec::Vec;

use catchment_select::Random;

use super::penalties::Penalties;
use super::routes::{Routes, Terminal, over};
use crate::part::Part;

pub(super) struct Search {
    pub routes: Routes,
    pub penalties: Penalties,
    pub random: Random,
    /// The nodes that are on no route.
    pub removed: Vec<usize>,
    /// Each node's cheapest route of its own.
    pub remoteness: Vec<f32>,
    /// In about nanoseconds.
    pub work: u64,
}

impl Search {
    pub fn new(part: &Part, terminals: Vec<Terminal>, random: Random) -> Self {
        let remoteness = |node: usize| {
            let usable = part.trips(node).iter().find(|trip| terminals[trip.1 as usize].is_usable);
            usable.map_or(0.0, |trip| trip.0)
        };
        Self {
            remoteness: (0..part.nodes.len()).map(remoteness).collect(),
            routes: Routes::new(part, terminals),
            penalties: Penalties::new(part),
            random,
            removed: Vec::new(),
            work: 0,
        }
    }

    /// The penalty for more throughput at a site.
    pub fn site_penalty(&self, site: usize, throughput: f64) -> f64 {
        let room = self.routes.terminals[site].room;
        self.penalties.weights[2] * over(throughput, over(room, 0.0))
    }

    /// The same, with the cost of opening the site if it has no route.
    pub fn site_cost(&self, site: usize, throughput: f64) -> f64 {
        let terminal = &self.routes.terminals[site];
        let opening = if terminal.routes == 0 { terminal.opening_cost } else { 0.0 };
        opening + self.site_penalty(site, throughput)
    }
}
