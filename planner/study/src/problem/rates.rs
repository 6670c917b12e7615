//! What things cost.

use serde::{Deserialize, Serialize};

use super::pricing::Pricing;

/// The terms of the cost per period, which add up.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct CostRates {
    /// Per open terminal.
    pub terminal: f64,
    /// Per unit of demand and of distance, from terminal to customer.
    pub outbound: f64,
    /// Per unit of demand and of distance, from depot to terminal.
    pub inbound: f64,
    /// Distance by road over distance by the metric.
    pub circuity: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub daganzo: Option<Daganzo>,
    /// Per unit of demand and of distance, from site to site.
    #[serde(skip_serializing_if = "is_zero")]
    pub transfer: f64,
    /// Per unit that leaves a terminal.
    #[serde(skip_serializing_if = "is_zero")]
    pub handling: f64,
    /// Times the square root of each terminal's throughput.
    #[serde(skip_serializing_if = "is_zero")]
    pub inventory: f64,
    /// Per unit that is not served. Without it, all must be.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unserved: Option<f64>,
    /// Each period counts 1 / (1 + `discount`) times the one before.
    #[serde(skip_serializing_if = "is_zero")]
    pub discount: f64,
}

fn is_zero(rate: &f64) -> bool {
    *rate == 0.0
}

impl Default for CostRates {
    fn default() -> Self {
        Self {
            terminal: 0.0,
            outbound: 0.0,
            inbound: 0.0,
            circuity: 1.0,
            daganzo: None,
            transfer: 0.0,
            handling: 0.0,
            inventory: 0.0,
            unserved: None,
            discount: 0.0,
        }
    }
}

/// The parameters of the paper's equation (5).
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Daganzo {
    pub a: f64,
    pub b: f64,
    pub a_prime: f64,
    pub b_prime: f64,
    pub v_max: f64,
}

impl CostRates {
    pub fn pricing(&self) -> Pricing {
        let Self { terminal, outbound, inbound, handling, .. } = *self;
        let mut pricing =
            Pricing { terminal, outbound, inbound, handling, concave_rate: 0.0, stock: 0.0 };
        if let Some(Daganzo { a, b, a_prime, b_prime, v_max }) = self.daganzo {
            pricing.outbound += 1.5 * std::f64::consts::PI.sqrt() * b / v_max;
            (pricing.concave_rate, pricing.stock) = (2.0 * (a_prime * b_prime).sqrt(), a * v_max);
        }
        pricing
    }

    /// These rates without any term that rises with the number of terminals.
    pub(super) fn rising_with_distance_only(self) -> Self {
        let daganzo = self.daganzo.map(|given| Daganzo { a_prime: 0.0, ..given });
        let outbound = if self.pricing().outbound > 0.0 { self.outbound } else { 1.0 };
        Self { terminal: 0.0, outbound, daganzo, ..self }
    }
}

/// The `[vehicles]` table.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Vehicles {
    /// The most demand on one route.
    pub capacity: Option<f64>,
    /// For a route, for a unit of distance and for a minute.
    pub fixed_cost: f64,
    pub distance_cost: f64,
    pub time_cost: f64,
    /// The distance in an hour, off roads.
    pub speed: Option<f64>,
    /// The minutes at a customer, and the most for a route.
    pub stop_time: f64,
    pub max_time: Option<f64>,
    /// Routes are built. Otherwise the continuum estimate alone designs and prices.
    pub routes: bool,
    /// The demand of a stop, for a density.
    pub drop: Option<f64>,
}

impl Default for Vehicles {
    fn default() -> Self {
        Self {
            capacity: None,
            fixed_cost: 0.0,
            distance_cost: 1.0,
            time_cost: 0.0,
            speed: None,
            stop_time: 0.0,
            max_time: None,
            routes: true,
            drop: None,
        }
    }
}
