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
}

impl Default for CostRates {
    fn default() -> Self {
        Self { terminal: 0.0, outbound: 0.0, inbound: 0.0, circuity: 1.0, daganzo: None }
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
        let Self { terminal, outbound, inbound, .. } = *self;
        let mut pricing = Pricing { terminal, outbound, inbound, concave_rate: 0.0, stock: 0.0 };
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
