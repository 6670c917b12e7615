//! The figures that saved runs and `--json` hold. They are the study's own types or the core's
//! stable ones, so that a change in a search changes no file format.

pub use catchment_core::{Conditions, Stop};
use serde::{Deserialize, Serialize};

use crate::problem::Leg;
use crate::solution::Solution;

/// A cost per period, split into its terms. A term that an older file lacks is 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Cost {
    pub total: f64,
    /// Of open terminals.
    pub terminal: f64,
    /// From depots to terminals.
    pub inbound: f64,
    /// From terminals to customers.
    pub outbound: f64,
    /// Of stock: at customers in equation (5), and at terminals by the square-root law.
    pub inventory: f64,
    /// Of each unit that leaves a terminal.
    pub handling: f64,
    /// Of each unit that leaves a depot.
    pub production: f64,
    /// Of depots that ship.
    pub depot: f64,
    /// From terminals to terminals.
    pub transfer: f64,
    /// From depots to customers.
    pub direct: f64,
    pub unserved: f64,
    pub opening: f64,
    pub closing: f64,
    /// Of each route that is driven, apart from its distance and its time.
    pub vehicles: f64,
}

impl Cost {
    fn terms_mut(&mut self) -> [&mut f64; 13] {
        let Self {
            total: _,
            terminal,
            inbound,
            outbound,
            inventory,
            handling,
            production,
            depot,
            transfer,
            direct,
            unserved,
            opening,
            closing,
            vehicles,
        } = self;
        [
            terminal, inbound, outbound, inventory, handling, production, depot, transfer, direct,
            unserved, opening, closing, vehicles,
        ]
    }

    /// The same terms, with their sum as the total.
    pub(crate) fn summed(mut self) -> Self {
        self.total = self.terms_mut().into_iter().fold(0.0, |sum, term| sum + *term);
        self
    }

    pub(crate) fn times(mut self, factor: f64) -> Self {
        self.terms_mut().into_iter().for_each(|term| *term *= factor);
        Self { total: self.total * factor, ..self }
    }

    pub(crate) fn on_leg(&mut self, leg: Leg) -> &mut f64 {
        match leg {
            Leg::Inbound => &mut self.inbound,
            Leg::Transfer => &mut self.transfer,
            Leg::Outbound => &mut self.outbound,
            Leg::Direct => &mut self.direct,
        }
    }
}

impl std::ops::AddAssign for Cost {
    fn add_assign(&mut self, mut other: Self) {
        self.total += other.total;
        self.terms_mut().into_iter().zip(other.terms_mut()).for_each(|(sum, term)| *sum += *term);
    }
}

/// What a terminal serves.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
pub struct Service {
    /// What it delivers to customers.
    pub demand: f64,
    /// What it sends on to other terminals.
    pub transferred: f64,
    /// The size of its influence area, where distances are straight.
    pub area: Option<f64>,
    /// Weighted by demand.
    pub mean_distance: f64,
    pub max_distance: f64,
    pub cost: Cost,
    /// Its routes, built or estimated, in a problem with vehicles.
    #[serde(flatten)]
    pub tours: Option<Tours>,
}

impl Service {
    /// All that leaves it, which its limits apply to.
    pub fn throughput(&self) -> f64 {
        self.demand + self.transferred
    }

    /// Counts a delivery. The mean distance is a sum until it is divided by the demand.
    pub(crate) fn add(&mut self, demand: f64, distance: f64) {
        self.demand += demand;
        self.mean_distance += demand * distance;
        self.max_distance = self.max_distance.max(distance);
    }
}

/// The totals of some routes. Each takes one vehicle for one shift.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
pub struct Tours {
    pub routes: f64,
    pub route_distance: f64,
    pub hours: f64,
}

impl std::ops::AddAssign for Tours {
    fn add_assign(&mut self, other: Self) {
        self.routes += other.routes;
        self.route_distance += other.route_distance;
        self.hours += other.hours;
    }
}

/// What closing one terminal would do, with the others left where they are.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct Closure {
    /// What the design would cost more. It leaves out the demand that would go unserved.
    pub cost: f64,
    /// The greatest distance from its customers to their new terminals.
    pub max_distance: f64,
    /// Who would take the terminal's demand, the largest share first.
    pub takers: Vec<Taker>,
    /// The demand that no other terminal can reach.
    pub unserved: f64,
    /// The demand that lies within the problem's `max_distance` and no longer would, served or not.
    pub uncovered: f64,
    /// The demand that finds no terminal with room.
    pub no_room: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Taker {
    /// An index into the terminals.
    pub terminal: u32,
    pub demand: f64,
}

/// N* and Z_C*.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Estimate {
    pub terminals: f64,
    pub cost: f64,
}

/// The disk model, as it stood when the disks last moved.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Disks {
    pub count: u32,
    pub k: f64,
    pub iterations: u32,
    pub tolerance: f64,
    pub overlap: f64,
    /// The disks that are smaller than equation (4b) asks, because the region is too narrow.
    pub squeezed: u32,
}

/// No design has a better objective value than `value`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Bound {
    pub value: f64,
    /// The design in hand is proved to reach it.
    pub optimal: bool,
    /// A design has beaten the search's own bound, and this one was checked alone in its place.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_fallback: bool,
}

impl Bound {
    pub(crate) fn new(value: f64, optimal: bool) -> Self {
        Self { value, optimal, is_fallback: false }
    }
}

/// How a bound was proved where terminals may stand anywhere.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct BoundSearch {
    /// The bound is on designs with this many terminals, or else with any number that is allowed.
    pub terminals: Option<u32>,
    /// A replay takes as many.
    pub steps: u64,
    /// It was not interrupted.
    pub finished: bool,
    pub cheaper: Option<Cheaper>,
}

/// A design that meets the limits, and costs less than the one in hand.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Cheaper {
    pub cost: f64,
    pub design: Solution,
}

/// A term that a design may fail to keep.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Limit {
    MaxDistance,
    Capacity,
    MinThroughput,
    /// Every customer has a pair with its terminal.
    Service,
    ServiceLevel,
    /// Any other term of a network: its products, sourcing, moves or balance.
    Network,
    /// A vehicle's load and shift.
    Routes,
}

impl Limit {
    /// What a message calls it.
    pub fn name(self) -> &'static str {
        match self {
            Self::MaxDistance => "max_distance",
            Self::Capacity => "capacity",
            Self::MinThroughput => "min_throughput",
            Self::Service => "serving every customer",
            Self::ServiceLevel => "design.service",
            Self::Network => "a term of the network",
            Self::Routes => "the vehicles' load or shift",
        }
    }
}

/// Why no design exists.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Proof {
    /// Each of these customers alone has more demand than a terminal can hold.
    CustomerTooLarge(Vec<u32>),
    /// No terminal may stand within reach of these customers.
    OutOfReach(Vec<u32>),
    /// It takes at least this many terminals, which is more than there may be.
    NeedsTerminals(u32),
    /// The largest sites, as many as may open, cannot hold the demand.
    TotalCapacity,
    /// The terminals that must open need more throughput than they can get.
    TotalThroughput,
    /// Branch and bound has ruled out every design.
    Exhausted,
    /// What a network is short of, in words.
    Shortage(String),
}

/// A limit that a design does not meet.
#[derive(Clone, Debug, PartialEq)]
pub struct Shortfall {
    pub limit: Limit,
    /// The demand beyond the distance, above the capacity, short of the throughput, or not served.
    pub demand: f64,
    /// The greatest distance, or the throughput that is furthest from its limit.
    pub worst: f64,
    /// Without a proof, a design that meets it may exist.
    pub proof: Option<Proof>,
    /// Where a network breaks it, in words.
    pub detail: Option<String>,
}

impl Shortfall {
    pub(crate) fn new(limit: Limit, demand: f64, worst: f64) -> Self {
        Self { limit, demand, worst, proof: None, detail: None }
    }

    pub(crate) fn described(self, detail: String) -> Self {
        Self { detail: Some(detail), ..self }
    }
}

/// What a choice among sites learnt when it found no design.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Infeasibility {
    pub proof: Option<Proof>,
    pub max_distance: Option<Remedy>,
    pub capacity: Option<Remedy>,
    pub terminals: Option<Remedy>,
    /// The greatest `max_distance_share` that was found to work.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub share: Option<f64>,
}

impl Infeasibility {
    /// With no remedy.
    pub(crate) fn of(proof: Option<Proof>) -> Self {
        Self { proof, ..Self::default() }
    }
}

/// A value of one term with which a design was found, while the others stayed.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Remedy {
    pub value: f64,
    /// It is proved that no smaller value works.
    pub least: bool,
}

/// The design that straight lines give, as it does on the roads.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct StraightLine {
    pub terminals: u32,
    pub cost: f64,
    /// The value of the problem's objective.
    pub objective: f64,
    pub meets_limits: bool,
}

/// What only the search knows of a design. Every other figure follows from the design itself.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Figures {
    pub stop: Option<Stop>,
    pub estimate: Option<Estimate>,
    pub disks: Option<Disks>,
    /// The cost of the disk design, once there is one.
    pub disk_cost: Option<Cost>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub bound: Option<Bound>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub bound_search: Option<BoundSearch>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub infeasibility: Option<Infeasibility>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub straight_line: Option<StraightLine>,
}
