//! How to search, and what is found.

/// How to search.
#[derive(Clone, Debug, PartialEq)]
pub struct Settings {
    /// The seed of every random choice.
    pub seed: u64,
    /// The work after which the search gives up, as a multiple of the default.
    pub effort: f64,
    /// Sites to start from, if any. They need not make a plan.
    pub start: Vec<u32>,
}

/// Open facilities and flows that keep every term of a network.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Plan {
    /// The size of each facility: 0 for one that never opens.
    pub sizes: Vec<u32>,
    /// One for each period.
    pub periods: Vec<PeriodPlan>,
    /// The weighted sum over the periods.
    pub cost: f64,
}

/// What happens in one period.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct PeriodPlan {
    /// The open depots and sites, ascending.
    pub open: Vec<u32>,
    /// Ascending by lane and product. Demand that they leave is unserved.
    pub flows: Vec<Flow>,
}

/// Goods on a lane.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Flow {
    /// An index into the period's lanes.
    pub lane: u32,
    /// The product.
    pub product: u32,
    /// Above zero.
    pub quantity: f64,
}

/// Why the solver stopped.
#[derive(Clone, Debug, PartialEq)]
pub enum Stop {
    /// The bound proves the plan to be within 1e-7 of the best.
    Optimal,
    /// There is a plan, and a gap between it and the bound.
    EffortSpent,
    /// It is proved that there is no plan.
    Impossible(Shortage),
    /// No plan was found, and there may be one.
    NoneFound,
}

/// Why there is no plan.
#[derive(Clone, Debug, PartialEq)]
pub enum Shortage {
    /// No chain of lanes and facilities brings this product to these customers.
    OutOfReach {
        /// The period.
        period: usize,
        /// The product.
        product: u32,
        /// The customers.
        customers: Vec<u32>,
    },
    /// With every facility open at its largest size, at least so much demand is not served.
    Capacity {
        /// The period.
        period: usize,
        /// The product, unless several share what is short.
        product: Option<u32>,
        /// The facilities that are full.
        full: Vec<u32>,
        /// The quantity.
        quantity: f64,
    },
    /// A customer needs more from one source than any can ship to it.
    TooLarge {
        /// The period.
        period: usize,
        /// The customer.
        customer: u32,
        /// By so much.
        quantity: f64,
    },
    /// The largest sites, as many as may open, leave so much demand unserved.
    Terminals {
        /// The period.
        period: usize,
        /// The quantity.
        quantity: f64,
    },
    /// With every site open, no more than this share meets a service level.
    Service {
        /// The period.
        period: usize,
        /// An index into its service levels.
        level: usize,
        /// The share.
        share: f64,
    },
    /// The terms cannot all be kept at once.
    Terms,
}
