//! What is asked, as plain data.

use alloc::sync::Arc;
use alloc::vec::Vec;

use catchment_core::Vehicle;

use crate::distances::Distances;
use crate::error::Error;

/// A place where a terminal may stand. The default costs nothing and has no limit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Site {
    /// The cost of having a terminal here.
    pub fixed_cost: f64,
    /// The cost of each unit of throughput, such as the inbound haul.
    pub unit_cost: f64,
    /// The most demand that it may serve, or infinity.
    pub capacity: f64,
    /// Whether it must be open, and stay where it is.
    pub existing: bool,
}

impl Default for Site {
    fn default() -> Self {
        Self { fixed_cost: 0.0, unit_cost: 0.0, capacity: f64::INFINITY, existing: false }
    }
}

impl Site {
    pub(crate) fn is_sound(&self) -> bool {
        is_amount(self.fixed_cost) && is_amount(self.unit_cost) && self.capacity >= 0.0
    }
}

/// The plane in which terminals may stand anywhere. A drive to or from a terminal is measured here,
/// and takes its minutes from the vehicle's speed.
pub trait Anywhere: Send + Sync {
    /// Where a stop is, or where a site is at first. Places are numbered as in [`Distances`].
    fn position(&self, place: usize) -> [f64; 2];

    /// The distance between two points.
    fn distance(&self, from: [f64; 2], to: [f64; 2]) -> f64;

    /// The terms of a terminal at a point, if one may stand there.
    fn site_at(&self, point: [f64; 2]) -> Option<Site>;
}

/// Stops, sites and vehicles. Each stop is served from one terminal, with as many vehicles as it
/// takes.
#[derive(Clone)]
pub struct Problem {
    /// Each stop's demand. One with none is still visited.
    pub demand: Vec<f64>,
    /// The candidates and the existing terminals. If all exist, the solver only routes.
    pub sites: Vec<Site>,
    /// The terms of every route.
    pub vehicle: Vehicle,
    /// The fewest terminals, existing ones included.
    pub min_terminals: usize,
    /// The most terminals, existing ones included.
    pub max_terminals: usize,
    /// If given, the sites that are not `existing` may move, and terminals may open elsewhere.
    pub anywhere: Option<Arc<dyn Anywhere>>,
}

impl Problem {
    /// Any number of terminals, on the given sites.
    pub fn new(demand: Vec<f64>, sites: Vec<Site>, vehicle: Vehicle) -> Self {
        Self { demand, sites, vehicle, min_terminals: 1, max_terminals: usize::MAX, anywhere: None }
    }

    pub(crate) fn check(&self, distances: &dyn Distances) -> Result<(), Error> {
        let need = |holds: bool, error: Error| if holds { Ok(()) } else { Err(error) };
        need(!self.demand.is_empty() && !self.sites.is_empty(), Error::Empty)?;
        let places = self.demand.len() + self.sites.len();
        need(places == distances.places() && places <= 1 << 30, Error::Shape)?;

        let vehicle = &self.vehicle;
        need(vehicle.capacity > 0.0, Error::Vehicle("capacity"))?;
        need(vehicle.max_time > 0.0, Error::Vehicle("max_time"))?;
        need(vehicle.speed > 0.0, Error::Vehicle("speed"))?;
        need(is_amount(vehicle.stop_time), Error::Vehicle("stop_time"))?;
        need(is_amount(vehicle.fixed_cost), Error::Vehicle("fixed_cost"))?;
        need(is_amount(vehicle.distance_cost), Error::Vehicle("distance_cost"))?;
        need(is_amount(vehicle.time_cost), Error::Vehicle("time_cost"))?;

        for (stop, &demand) in self.demand.iter().enumerate() {
            let is_countable = vehicle.full_loads(demand) <= f64::from(i32::MAX);
            need(is_amount(demand) && is_countable, Error::Demand(stop))?;
        }
        for (index, site) in self.sites.iter().enumerate() {
            need(site.is_sound(), Error::Site(index))?;
        }
        need(self.min_terminals.max(1) <= self.max_terminals, Error::Terminals)
    }
}

/// The largest cost, time or demand. Sums of their products are finite.
pub(crate) const MAX_AMOUNT: f64 = 1e100;

fn is_amount(value: f64) -> bool {
    (0.0..=MAX_AMOUNT).contains(&value)
}

/// How to search.
#[derive(Clone, Debug, PartialEq)]
pub struct Settings {
    /// The seed of every random choice.
    pub seed: u64,
    /// The work of the search, as a multiple of the default.
    pub effort: f64,
    /// The sites of the first design, with the existing ones. If there are none, or they make no
    /// design, the first sites are chosen by the estimate.
    pub start: Vec<usize>,
}

impl Settings {
    /// The default effort, and no start.
    pub fn new(seed: u64) -> Self {
        Self { seed, effort: 1.0, start: Vec::new() }
    }

    pub(crate) fn check(&self, problem: &Problem) -> Result<(), Error> {
        if !(self.effort > 0.0 && self.effort.is_finite()) {
            return Err(Error::Effort);
        }
        let missing = self.start.iter().find(|&&site| site >= problem.sites.len());
        missing.map_or(Ok(()), |&site| Err(Error::Start(site)))
    }
}
