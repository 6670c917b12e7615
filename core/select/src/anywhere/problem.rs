//! The problem whose designs are bounded, in a plane where the metric needs no turning or stretching.

use alloc::sync::Arc;
use alloc::vec::Vec;

use crate::error::Error;

/// A place in the problem's plane.
pub type Place = [f64; 2];

/// No rate, demand or coordinate is larger, so that no product overflows.
pub(super) const LARGEST: f64 = 1e60;

/// How distance is measured.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Metric {
    /// Along straight lines.
    #[default]
    Euclidean,
    /// Along the axes.
    Manhattan,
    /// Along great circles of a sphere of this radius. The plane is its Lambert azimuthal
    /// equal-area map.
    Sphere(f64),
}

/// A terminal at distance R from its depot, with throughput Q, costs `terminal` + `inbound` R Q +
/// `concave_rate` √(R Q), and `outbound` for each unit of demand and of distance to its customers.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Rates {
    /// For each new terminal.
    pub terminal: f64,
    /// For each unit of demand and of distance, from terminal to customer.
    pub outbound: f64,
    /// The same, from depot to terminal.
    pub inbound: f64,
    /// The factor of the concave inbound cost: 2√(a′b′) in the paper's equation (5).
    pub concave_rate: f64,
}

/// Demand per unit of area.
pub trait Density: Send + Sync {
    /// Numbers below and above the density throughout the square of `centre` and `half` a side,
    /// whose distance from the nearest depot lies within `depot_distance`. The proof rests on the
    /// first; the second only guides the cutting.
    fn range(&self, centre: Place, half: f64, depot_distance: [f64; 2]) -> [f64; 2];
}

/// What is to be served.
#[derive(Clone)]
pub enum Demand {
    /// Each customer's place and demand.
    Customers(Vec<(Place, f64)>),
    /// A density over the region, and the cost of each unit of area where it is above zero.
    Density(Arc<dyn Density>, f64),
}

/// A design opens `existing`, and from `min_new` to `max_new` terminals where they may stand.
#[derive(Clone)]
pub struct Problem {
    /// How distance is measured.
    pub metric: Metric,
    /// The cost terms.
    pub rates: Rates,
    /// What every design pays, such as the fixed costs of existing terminals.
    pub constant: f64,
    /// What is to be served.
    pub demand: Demand,
    /// Rings. A new terminal stands on one, or inside an odd number of them.
    pub region: Vec<Vec<Place>>,
    /// Rings. No new terminal stands strictly inside an odd number of them.
    pub zones: Vec<Vec<Place>>,
    /// The true outlines may lie this far from those rings, as curves do from their chords.
    pub outline_error: f64,
    /// If there are any, new terminals stand only on these.
    pub candidates: Vec<Place>,
    /// A terminal is supplied from the nearest of these, unless they have shares.
    pub depots: Vec<Place>,
    /// Empty, or one for each depot: a terminal's depot distance is then the mean, so weighted.
    pub depot_shares: Vec<f64>,
    /// A terminal this near a depot may be priced as if it stood at it.
    pub depot_radius: f64,
    /// Terminals that stay open.
    pub existing: Vec<Place>,
    /// The fewest new terminals.
    pub min_new: u32,
    /// The most new terminals.
    pub max_new: u32,
}

/// A known design. It guides the search; however wrong it is, the bound holds.
#[derive(Clone, Debug, Default)]
pub struct Start {
    /// Its new terminals.
    pub terminals: Vec<Place>,
    /// Its cost.
    pub cost: f64,
    /// Its sum of demand × distance from terminal to customer.
    pub moment: f64,
}

impl Problem {
    pub(super) fn customers(&self) -> &[(Place, f64)] {
        match &self.demand {
            Demand::Customers(customers) => customers,
            Demand::Density(..) => &[],
        }
    }

    /// Every place that a distance is measured from, and the region's vertices.
    pub(super) fn places(&self) -> impl Iterator<Item = Place> {
        let sites = self.region.iter().chain([&self.candidates, &self.depots, &self.existing]);
        sites.flatten().copied().chain(self.customers().iter().map(|customer| customer.0))
    }

    pub(super) fn check(&self, effort: f64) -> Result<(), Error> {
        let Rates { terminal, outbound, inbound, concave_rate } = self.rates;
        let stock = if let Demand::Density(_, stock) = self.demand { stock } else { 0.0 };
        let terms =
            [terminal, outbound, inbound, concave_rate, stock, self.constant, self.depot_radius];
        let demands = self.customers().iter().map(|customer| customer.1);
        let amounts = demands.chain(terms).chain([effort, self.outline_error]);
        Error::check("a rate, a demand or the effort", amounts, LARGEST)?;
        Error::check("a depot's share", self.depot_shares.iter().copied(), LARGEST)?;
        let shared = self.depot_shares.len() == self.depots.len()
            && self.depot_shares.iter().any(|&share| share > 0.0);
        Error::Length("depots' shares").unless(shared || self.depot_shares.is_empty())?;
        let rim = if let Metric::Sphere(radius) = self.metric { 2.0 * radius } else { LARGEST };
        let finite =
            self.zones.iter().flatten().flatten().chain([&rim]).all(|value| value.abs() <= LARGEST);
        let on_map = self.places().all(|[x, y]| x * x + y * y <= rim * rim);
        let has_region = self.region.iter().any(|ring| !ring.is_empty());
        Error::Other("there must be a region, and every place must lie on the map")
            .unless(finite && on_map && rim > 1.0 / LARGEST && has_region)?;
        let has_terminal = self.max_new > 0 || !self.existing.is_empty();
        Error::TERMINALS.unless(self.min_new <= self.max_new && has_terminal)
    }
}
