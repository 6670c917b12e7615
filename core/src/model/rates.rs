//! The cost terms and their slopes, in the caller's units.

use crate::arithmetic::sqrt;
use crate::features::OWN_COST;
use crate::problem::{CostModel, Instance};

/// 1.5√π, the factor on the delivery distance in equation (5).
const DELIVERY_FACTOR: f64 = 2.658_680_776_358_274;

/// The relative step of a finite difference on a caller's own cost.
const NUDGE: f64 = 1e-4;

#[derive(Clone, Copy, Default)]
pub(crate) struct Rates<'a> {
    pub terminal: f64,
    /// Per unit of demand and of distance to the customer.
    pub outbound: f64,
    /// Per unit of demand and of distance from the depot.
    inbound: f64,
    /// 2√(a′b′): supplying D over R costs this times √(RD).
    pub concave_rate: f64,
    /// a·v_max, per unit of area that has demand.
    pub inventory: f64,
    pub own: Option<&'a dyn CostModel>,
    supplies: bool,
}

impl<'a> Rates<'a> {
    pub fn new(problem: &Instance<'a>) -> Self {
        let costs = &problem.costs;
        let mut rates = Self {
            terminal: costs.terminal,
            outbound: costs.outbound,
            inbound: costs.inbound,
            concave_rate: 0.0,
            inventory: 0.0,
            own: problem.cost_model,
            supplies: false,
        };
        if let Some(daganzo) = &costs.daganzo {
            rates.outbound += DELIVERY_FACTOR * daganzo.b / daganzo.v_max;
            rates.concave_rate = 2.0 * sqrt(daganzo.a_prime * daganzo.b_prime);
            rates.inventory = daganzo.a * daganzo.v_max;
        }
        rates.supplies = rates.inbound > 0.0 || rates.concave_rate > 0.0 || rates.own().is_some();
        rates
    }

    #[inline(always)]
    pub fn own(&self) -> Option<&'a dyn CostModel> {
        if OWN_COST { self.own } else { None }
    }

    /// Whether it costs anything to supply a terminal.
    pub fn supplies(&self) -> bool {
        self.supplies
    }

    /// Whether some cost rises with the number of terminals.
    pub fn limits_count(&self) -> bool {
        self.terminal > 0.0
            || self.concave_rate > 0.0
            || self.own().is_some()
            || self.outbound == 0.0
    }

    /// The inbound cost of a terminal.
    pub fn supply(&self, distance: f64, throughput: f64) -> f64 {
        self.inbound * distance * throughput
            + self.concave_rate * sqrt(distance * throughput)
            + self.own_supply(distance, throughput)
    }

    fn own_supply(&self, distance: f64, throughput: f64) -> f64 {
        match self.own() {
            Some(own) if throughput > 0.0 => throughput * own.inbound(distance, throughput),
            _ => 0.0,
        }
    }

    /// The inbound cost of one more unit of throughput, which must be positive.
    pub fn surcharge(&self, distance: f64, throughput: f64) -> f64 {
        self.inbound * distance
            + self.concave_rate / 2.0 * sqrt(distance / throughput)
            + self.own_slope(throughput, |throughput| self.own_supply(distance, throughput))
    }

    /// The inbound cost of one more unit of distance, which must be positive.
    pub fn supply_slope(&self, distance: f64, throughput: f64) -> f64 {
        self.inbound * throughput
            + self.concave_rate / 2.0 * sqrt(throughput / distance)
            + self.own_slope(distance, |distance| self.own_supply(distance, throughput))
    }

    /// The outbound cost of a unit of demand.
    pub fn delivery(&self, distance: f64, density: f64) -> f64 {
        self.outbound * distance + self.own().map_or(0.0, |own| own.outbound(distance, density))
    }

    /// The outbound cost of one more unit of distance, which must be positive.
    pub fn delivery_slope(&self, distance: f64, density: f64) -> f64 {
        let own = |distance| self.own().map_or(0.0, |own| own.outbound(distance, density));
        self.outbound + self.own_slope(distance, own)
    }

    fn own_slope(&self, at: f64, cost: impl Fn(f64) -> f64) -> f64 {
        if self.own().is_none() {
            return 0.0;
        }
        (cost(at * (1.0 + NUDGE)) - cost(at * (1.0 - NUDGE))) / (2.0 * NUDGE * at)
    }
}
