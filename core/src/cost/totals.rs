//! Costs, and the sums from which they follow.

use crate::design::Placed;
use crate::features::{OWN_COST, STORED};
use crate::model::Model;
use crate::partition::Served;
use crate::storage::Record;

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

/// What one terminal serves, in the caller's units.
#[derive(Clone, Copy, Default)]
pub(crate) struct ServiceTotals {
    pub demand: f64,
    pub area: f64,
    /// The area that has demand.
    pub stocked: f64,
    /// Demand × distance.
    pub moment: f64,
    pub farthest: f64,
    /// The outbound cost, where it [is summed](sums_outbound).
    outbound: f64,
    /// The demand beyond the distance limit.
    pub beyond: f64,
}

/// The last two fields take no words in a build that has no use for them.
impl Record for ServiceTotals {
    const WORDS: usize = 10 + 2 * (STORED || OWN_COST) as usize + 2 * STORED as usize;

    #[inline(always)]
    fn load(words: &[u32], at: usize) -> Self {
        let [demand, area, stocked, moment, farthest] = Record::load(words, at);
        let outbound = if Self::WORDS > 10 { f64::load(words, at + 10) } else { 0.0 };
        let beyond = if STORED { f64::load(words, at + 12) } else { 0.0 };
        Self { demand, area, stocked, moment, farthest, outbound, beyond }
    }

    #[inline(always)]
    fn store(self, words: &mut [u32], at: usize) {
        [self.demand, self.area, self.stocked, self.moment, self.farthest].store(words, at);
        if Self::WORDS > 10 {
            self.outbound.store(words, at + 10);
        }
        if STORED {
            self.beyond.store(words, at + 12);
        }
    }
}

/// A frugal run takes a linear outbound cost from the moment.
#[inline(always)]
fn sums_outbound(model: &Model<'_>) -> bool {
    !model.frugal() || model.rates.own().is_some()
}

impl ServiceTotals {
    pub fn cost(&self, model: &Model<'_>, terminal: &Placed) -> Cost {
        let rates = &model.rates;
        let inbound = rates.supply(model.inbound_distance(model.position(terminal)), self.demand);
        let outbound =
            if sums_outbound(model) { self.outbound } else { rates.outbound * self.moment };
        Cost::of(rates.terminal, inbound, outbound, rates.inventory * self.stocked)
    }

    pub(super) fn add(&mut self, model: &Model<'_>, served: &Served, demand: f64, density: f64) {
        if demand > 0.0 {
            let distance = served.distance_units * model.frame.travel;
            self.demand += demand;
            self.moment += demand * distance;
            if model.problem.limits.is_beyond(distance) {
                self.beyond += demand;
            }
            if distance > self.farthest {
                self.farthest = distance;
            }
            if sums_outbound(model) {
                self.outbound += demand * model.rates.delivery(distance, density);
            }
        }
    }
}
