//! What is asked, as plain data.

use alloc::sync::Arc;
use alloc::vec::Vec;

use catchment_core::Vehicle;
use catchment_select::{Error, Site, check_lists};

use crate::distances::Distances;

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
    /// The candidates and the existing terminals. If all exist, the solver only routes. No least
    /// throughput is kept.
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
        check_lists(&self.demand, &self.sites, MAX_AMOUNT)?;
        Error::Length("distances")
            .unless(distances.places() == self.demand.len() + self.sites.len())?;
        let Vehicle {
            capacity,
            max_time,
            speed,
            stop_time,
            fixed_cost,
            distance_cost,
            time_cost,
            ..
        } = self.vehicle;
        Error::Number("a vehicle's limit")
            .unless([capacity, max_time, speed].iter().all(|&it| it > 0.0))?;
        Error::check(
            "a vehicle's cost or stop_time",
            [stop_time, fixed_cost, distance_cost, time_cost],
            MAX_AMOUNT,
        )?;
        let loads = self.demand.iter().map(|&demand| self.vehicle.full_loads(demand));
        Error::check("a stop's number of loads", loads, i32::MAX.into())?;
        Error::TERMINALS.unless(self.min_terminals.max(1) <= self.max_terminals)
    }
}

/// The largest cost, time or demand. Sums of their products are finite.
pub(crate) const MAX_AMOUNT: f64 = 1e100;
