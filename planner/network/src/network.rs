//! What is asked, as plain data. A capacity that is not limited is infinite.

use std::sync::Arc;

/// Facilities, customers and lanes, over one or more periods.
#[derive(Clone, Debug, PartialEq)]
pub struct Network {
    /// The number of products, at least one.
    pub products: usize,
    /// The number of customers.
    pub customers: usize,
    /// Depots and sites. Without a depot, sites need no supply. With one, each site ships of each
    /// product what it receives.
    pub facilities: Vec<Facility>,
    /// At least one.
    pub periods: Vec<Period>,
    /// The periods are scenarios: all have the same open sites. Their costs of opening and closing
    /// are paid in each.
    pub same_sites: bool,
    /// How many sources a customer may have in one period.
    pub sourcing: Sourcing,
    /// The fewest open sites in each period. Depots do not count.
    pub min_terminals: usize,
    /// The most open sites in each period.
    pub max_terminals: usize,
    /// In each period, the most existing sites that are closed, of those whose status is
    /// [`Status::Optional`].
    pub max_moves: usize,
}

/// What holds of a depot or a site in every period.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Facility {
    /// A depot makes goods and receives none. It is open exactly in the periods in which it ships.
    pub is_depot: bool,
    /// It is open before the first period.
    pub is_existing: bool,
    /// Paid in each period in which a site is open, and was not before.
    pub opening_cost: f64,
    /// Paid in each period in which a site is closed, and was not before.
    pub closing_cost: f64,
}

/// One period, or one scenario.
#[derive(Clone, Debug, PartialEq)]
pub struct Period {
    /// All its costs count this many times.
    pub weight: f64,
    /// The demand of a customer for a product is at `customer * products + product`.
    pub demand: Vec<f64>,
    /// One for each facility.
    pub terms: Vec<Terms>,
    /// Goods move on no others.
    pub lanes: Arc<[Lane]>,
    /// The price of a unit that is not served. Without it, all must be. Going unserved counts as a
    /// source.
    pub unserved: Option<f64>,
    /// All of these hold.
    pub service: Vec<Service>,
}

/// The terms of a facility in one period.
#[derive(Clone, Debug, PartialEq)]
pub struct Terms {
    /// Whether it is open.
    pub status: Status,
    /// At least one, and as many in each period. A site keeps its size through all periods.
    pub sizes: Vec<Size>,
    /// One for each product, or none if it handles all alike.
    pub products: Vec<ProductTerms>,
    /// Times the square root of its throughput.
    pub inventory: f64,
}

/// Whether a site is open in a period. A depot is optional or closed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Status {
    /// The solver chooses.
    #[default]
    Optional,
    /// It must be open.
    Open,
    /// It must be closed.
    Closed,
}

/// One of a facility's alternatives. Its throughput is all that leaves it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Size {
    /// Paid in each period in which it is open.
    pub fixed_cost: f64,
    /// For each unit of throughput.
    pub unit_cost: f64,
    /// The greatest throughput.
    pub capacity: f64,
    /// The least throughput, if it is open.
    pub min_throughput: f64,
}

/// The terms of one product at a facility, which hold beside those of its size.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ProductTerms {
    /// For each unit of it that leaves.
    pub unit_cost: f64,
    /// The most that leaves: 0 if the facility does not handle it.
    pub capacity: f64,
}

/// A way from a facility to a site or a customer. A pair may have several, one for each mode.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Lane {
    /// A facility.
    pub from: u32,
    /// A site or a customer.
    pub to: Node,
    /// The only product that it carries, if it does not carry all.
    pub product: Option<u32>,
    /// For each unit.
    pub cost: f64,
    /// The most that it carries, of all products together.
    pub capacity: f64,
    /// Only service levels use it.
    pub distance: f64,
}

/// The end of a lane.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Node {
    /// An index into the facilities.
    Facility(u32),
    /// A customer's index.
    Customer(u32),
}

/// How many sources a customer may have. Its goods may take several lanes from one source.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Sourcing {
    /// One.
    #[default]
    Single,
    /// One for each product.
    Product,
    /// Any.
    Split,
}

/// A service level.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Service {
    /// The greatest distance that counts as near.
    pub distance: f64,
    /// The share of all demand that must be near.
    pub share: f64,
    /// With 1, a unit is near if the lane that delivers it is. With more, a customer is near if so
    /// many open sites each have a near lane to it, whichever serves it.
    pub terminals: u32,
}
