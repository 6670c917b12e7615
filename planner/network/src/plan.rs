//! What is found.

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
pub type Stop = catchment_select::Stop<Shortage>;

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
