//! The cost terms: equations (5) and (13) of the paper.

/// The built-in cost terms. They add up, and all are per period.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(default))]
#[non_exhaustive]
pub struct Costs {
    /// Per open terminal.
    pub terminal: f64,
    /// Per unit of demand and of distance, from terminal to customer.
    pub outbound: f64,
    /// Per unit of demand and of distance, from depot to terminal.
    pub inbound: f64,
    /// Distance travelled per unit of the metric's distance. It applies to every cost and limit.
    pub circuity: f64,
    /// Equation (5).
    pub daganzo: Option<Daganzo>,
}

impl Costs {
    /// Nothing costs anything.
    pub const ZERO: Self =
        Self { terminal: 0.0, outbound: 0.0, inbound: 0.0, circuity: 1.0, daganzo: None };

    /// Demand × distance.
    pub const DISTANCE: Self = Self { outbound: 1.0, ..Self::ZERO };

    /// Equation (5) alone.
    pub const fn daganzo(parameters: Daganzo) -> Self {
        Self { daganzo: Some(parameters), ..Self::ZERO }
    }
}

impl Default for Costs {
    fn default() -> Self {
        Self::ZERO
    }
}

/// The parameters of equation (5). A unit of demand costs
/// 2√(a′b′R/D) + a·v_max/λ + 1.5√π·b·s/v_max, where R is the distance from depot to terminal,
/// D the terminal's throughput, and s the distance from terminal to customer.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Daganzo {
    /// The inventory cost at customers.
    pub a: f64,
    /// The cost of a delivery vehicle per unit of distance.
    pub b: f64,
    /// The inventory cost at terminals.
    pub a_prime: f64,
    /// The cost of a line-haul vehicle per unit of distance.
    pub b_prime: f64,
    /// The load of a delivery vehicle.
    pub v_max: f64,
}

impl Daganzo {
    /// Every parameter is 1, as in the paper's scenarios.
    pub const UNIT: Self = Self { a: 1.0, b: 1.0, a_prime: 1.0, b_prime: 1.0, v_max: 1.0 };
}

/// A caller's own cost, in the form of equation (13). Both terms are per unit of demand.
///
/// For a design to be the same on every target, compute with `libm` and plain arithmetic only.
pub trait CostModel: Sync {
    /// zⁱ: supplying a terminal that has `throughput` and lies `depot_distance` from its depot.
    fn inbound(&self, depot_distance: f64, throughput: f64) -> f64;

    /// zᵒ: delivering over `distance` to a place of `density`. It must not fall with distance.
    fn outbound(&self, distance: f64, density: f64) -> f64;
}
