//! What things cost.

use serde::{Deserialize, Serialize};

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
