//! Each objective as a search for the least cost in a changed network.

use std::sync::Arc;

use catchment_network::{Error, Lane, Network, Node, Service, Settings, Solver};

use crate::problem::ROUNDING;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Goal {
    Cost,
    /// The fewest terminals.
    Count,
    /// The least demand beyond a distance.
    Uncovered(f64),
    /// Any plan that serves every customer from within a distance.
    Within(f64),
    /// The least cost with so many terminals, with a share within a distance, or with all within one.
    CostAtCount(usize),
    CostAtShare(f64, f64),
    CostWithin(f64),
}

impl Goal {
    pub fn solver(self, original: &Network, settings: Settings) -> Result<Solver, Error> {
        let mut network = original.clone();
        let is_far = |lane: &Lane, reach: f64| {
            matches!(lane.to, Node::Customer(_)) && lane.distance > reach * (1.0 + ROUNDING)
        };
        match self {
            Self::Cost => {}
            Self::Count => reprice(&mut network, 1.0, 0.0, |_| 0.0),
            Self::Uncovered(reach) => {
                reprice(&mut network, 0.0, 1.0, |lane| f64::from(is_far(lane, reach)))
            }
            Self::CostAtCount(count) => {
                (network.min_terminals, network.max_terminals) = (count, count)
            }
            Self::CostAtShare(distance, share) => {
                let level = Service { distance: distance * (1.0 + ROUNDING), share, terminals: 1 };
                network.periods.iter_mut().for_each(|period| period.service.push(level));
            }
            // A lane keeps its index, and carries nothing.
            Self::Within(reach) | Self::CostWithin(reach) => {
                let closed = |lane: &Lane| {
                    if is_far(lane, reach) { Lane { capacity: 0.0, ..*lane } } else { *lane }
                };
                for period in &mut network.periods {
                    period.lanes = period.lanes.iter().map(closed).collect();
                }
            }
        }
        Solver::new(Arc::new(network), settings)
    }
}

/// Leaves no cost but these: of an open site, of a unit that is not served, and of a unit on a lane.
fn reprice(network: &mut Network, site: f64, unserved: f64, lane_cost: impl Fn(&Lane) -> f64) {
    for period in &mut network.periods {
        period.lanes =
            period.lanes.iter().map(|lane| Lane { cost: lane_cost(lane), ..*lane }).collect();
        period.unserved = period.unserved.map(|_| unserved);
        for (terms, facility) in period.terms.iter_mut().zip(&mut network.facilities) {
            (facility.opening_cost, facility.closing_cost, terms.inventory) = (0.0, 0.0, 0.0);
            terms.products.iter_mut().for_each(|product| product.unit_cost = 0.0);
            for size in &mut terms.sizes {
                (size.fixed_cost, size.unit_cost) =
                    (if facility.is_depot { 0.0 } else { site }, 0.0);
            }
        }
    }
}

/// The distinct distances to customers, among which bisection seeks the least greatest.
pub(super) struct Bisection {
    distances: Vec<f64>,
    /// No plan was found within any distance before this one, and none exists before `proved`.
    low: usize,
    proved: usize,
}

impl Bisection {
    pub fn new(network: &Network) -> Self {
        let lanes = network.periods.iter().flat_map(|period| &period.lanes[..]);
        let last = lanes.filter(|lane| matches!(lane.to, Node::Customer(_)));
        let mut distances: Vec<f64> = last.map(|lane| lane.distance).chain([0.0]).collect();
        distances.sort_by(f64::total_cmp);
        distances.dedup();
        Self { distances, low: 0, proved: 0 }
    }

    /// The next distance to try, given that a design reaches `best`.
    pub fn next(&self, best: f64) -> Option<f64> {
        let high = self.distances.partition_point(|&it| it * (1.0 + ROUNDING) < best);
        (self.low < high).then(|| self.distances[self.low.midpoint(high)])
    }

    pub fn fail(&mut self, reach: f64, is_proved: bool) {
        self.low = self.distances.partition_point(|&it| it <= reach);
        self.proved = if is_proved { self.low } else { self.proved };
    }

    pub fn bound(&self) -> f64 {
        self.distances[self.proved.min(self.distances.len() - 1)]
    }
}
