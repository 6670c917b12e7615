//! The streets that best routes take.

use std::cell::Cell;

use super::graph::Graph;
use super::reach::Origin;
use super::search::Order;
use super::states::Heading;
use crate::Position;

impl Graph {
    /// The positions along a best route between two nodes. There are none if there is no route.
    pub fn path(&self, from: u32, to: u32) -> Vec<Position> {
        self.with_search(|search| {
            let (states, least) = (self.states(), Cell::new(u64::MAX));
            let settle = |state: u32, costs: &[u64]| {
                if states.node(state) == to {
                    least.set(least.get().min(costs[state as usize]));
                }
            };
            let admits = |_, cost| cost <= least.get();
            search.run(states.arcs(Heading::From), Order::Rough, [(from, 0)], admits, settle);
            if least.get() == u64::MAX {
                return Vec::new();
            }
            let mut backwards = vec![self.position(to)];
            for (_, link) in states.links_back(to, search.costs()) {
                let shape = self.shape(link as usize / 2);
                match link % 2 {
                    0 => backwards.extend(shape.rev().skip(1)),
                    _ => backwards.extend(shape.skip(1)),
                }
            }
            backwards.reverse();
            backwards
        })
    }

    /// For each road, whether the best route from any of `origins` to one of `targets` takes it.
    pub fn roads_driven(
        &self,
        origins: &[Origin],
        targets: impl Iterator<Item = u32>,
    ) -> Vec<bool> {
        self.with_search(|search| {
            self.search_from(origins, Order::Rough, search);
            let mut is_driven = vec![false; self.joined().len()];
            let mut is_passed = vec![false; self.states().len()];
            for node in targets {
                for (state, link) in self.states().links_back(node, search.costs()) {
                    if std::mem::replace(&mut is_passed[state as usize], true) {
                        break;
                    }
                    is_driven[link as usize / 2] = true;
                }
            }
            is_driven
        })
    }
}
