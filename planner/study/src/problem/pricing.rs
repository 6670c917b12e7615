//! The cost formula. The evaluator, closures, relocation, the site search and the bounds all read it
//! here. The core has a copy of its own, which a test holds to this one.

/// A terminal at distance R from its depot, with throughput Q, costs its site's fixed cost,
/// `inbound` R Q + `concave_rate` √(R Q) to supply, `handling` Q, and `outbound` for each unit of
/// demand and of distance to its customers.
#[derive(Clone, Copy, Debug)]
pub struct Pricing {
    /// The fixed cost where a site has none of its own.
    pub terminal: f64,
    pub outbound: f64,
    pub inbound: f64,
    /// That of one site, in [`Prepared::pricing_at`](crate::prepared::Prepared::pricing_at).
    pub handling: f64,
    /// 2√(a′b′) of the paper's equation (5).
    pub concave_rate: f64,
    /// For each unit of area that has demand. No design changes it.
    pub stock: f64,
}

/// A straight line that touches the cost of a terminal's throughput, and is nowhere below it.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tangent {
    pub intercept: f64,
    /// The cost of one more unit of throughput: the terminal's surcharge.
    pub slope: f64,
}

impl Pricing {
    /// Whether a unit of throughput costs the same however many there are.
    pub fn is_linear(&self) -> bool {
        self.concave_rate == 0.0
    }

    /// Whether the inbound distance matters.
    pub fn supplies(&self) -> bool {
        self.inbound > 0.0 || !self.is_linear()
    }

    /// The cost of supplying a terminal.
    pub fn supply(&self, inbound_distance: f64, throughput: f64) -> f64 {
        Self { handling: 0.0, ..*self }.throughput(inbound_distance, throughput)
    }

    /// The cost of supplying a terminal, and of handling there.
    pub fn throughput(&self, inbound_distance: f64, throughput: f64) -> f64 {
        if throughput == 0.0 {
            return 0.0;
        }
        let Tangent { intercept, slope } = self.tangent(inbound_distance, throughput);
        intercept + slope * throughput
    }

    /// Its tangent at a throughput above zero.
    pub fn tangent(&self, inbound_distance: f64, throughput: f64) -> Tangent {
        let linear = if self.inbound > 0.0 { self.inbound * inbound_distance } else { 0.0 };
        let linear = linear + self.handling;
        if self.is_linear() {
            return Tangent { intercept: 0.0, slope: linear };
        }
        let half = self.concave_rate / 2.0 * (inbound_distance * throughput).sqrt();
        Tangent { intercept: half, slope: linear + half / throughput }
    }
}
