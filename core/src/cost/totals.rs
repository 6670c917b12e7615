//! Costs, and the sums from which they follow.

use crate::design::Placed;
use crate::model::Model;
use crate::partition::Served;
use crate::storage::record;

/// A cost per period, split into its terms.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Cost {
    /// The sum of the terms.
    pub total: f64,
    /// Of open terminals.
    pub terminal: f64,
    /// From depots to terminals.
    pub inbound: f64,
    /// From terminals to customers.
    pub outbound: f64,
    /// Of stock at customers, in equation (5). No design changes its total.
    pub inventory: f64,
}

impl Cost {
    pub(super) fn of(terminal: f64, inbound: f64, outbound: f64, inventory: f64) -> Self {
        Self {
            total: terminal + inbound + outbound + inventory,
            terminal,
            inbound,
            outbound,
            inventory,
        }
    }
}

record! {
    /// What one terminal serves, in the caller's units.
    struct ServiceTotals {
        demand: f64,
        area: f64,
        /// The area that has demand.
        stocked: f64,
        /// Demand × distance.
        moment: f64,
        farthest: f64,
        outbound: f64,
        /// The demand beyond the distance limit.
        beyond: f64,
    }
}

impl ServiceTotals {
    pub fn cost(&self, model: &Model<'_>, terminal: &Placed) -> Cost {
        let rates = &model.rates;
        let inbound = rates.supply(model.haul_distance(model.position(terminal)), self.demand);
        Cost::of(rates.terminal, inbound, self.outbound, rates.inventory * self.stocked)
    }

    pub(super) fn add(&mut self, model: &Model<'_>, served: &Served, demand: f64, density: f64) {
        if demand > 0.0 {
            let distance = served.distance_units * model.frame.travel;
            self.demand += demand;
            self.moment += demand * distance;
            self.beyond += if model.problem.limits.is_beyond(distance) { demand } else { 0.0 };
            self.farthest = self.farthest.max(distance);
            self.outbound += demand * model.rates.delivery(distance, density);
        }
    }
}
