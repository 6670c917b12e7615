//! The problem as the search reads it: loads in exact units, and what each drive costs.

use alloc::sync::Arc;
use alloc::vec::Vec;

use catchment_core::Vehicle;
use catchment_select::Loads;

use crate::distances::Distances;
use crate::problem::{Anywhere, Problem};
use crate::tuning::RANKING_DENSITY;
use catchment_select::Site;

/// The share by which the search lets a route pass its shift, for the rounding of sums.
pub(crate) const SHIFT_ALLOWANCE: f64 = 1e-10;

/// A drive. All three are infinite if it cannot be made.
#[derive(Clone, Copy)]
pub(crate) struct Leg {
    pub distance: f64,
    pub minutes: f64,
    pub cost: f64,
}

#[derive(Clone)]
pub(crate) struct Stop {
    pub demand: f64,
    /// Its demand, in units whose sums are exact.
    pub throughput: f64,
    /// What its full loads leave for a shared route, in such units.
    pub load: f64,
    pub full_loads: f64,
    pub density: f64,
}

#[derive(Clone)]
pub(crate) struct Network {
    pub stops: Vec<Stop>,
    pub sites: Vec<Site>,
    pub vehicle: Vehicle,
    /// The greatest sum of loads that a vehicle holds.
    pub max_load: f64,
    pub min_terminals: usize,
    pub max_terminals: usize,
    pub distances: Arc<dyn Distances>,
    pub anywhere: Option<Arc<dyn Anywhere>>,
    /// Of every place, where terminals may stand anywhere.
    pub positions: Vec<[f64; 2]>,
    /// The stop nearest to each site.
    pub nearest_stop: Vec<usize>,
    pub throughputs: Loads,
}

impl Network {
    /// It lacks the densities and the sites' nearest stops.
    pub fn new(problem: Problem, distances: Arc<dyn Distances>) -> Self {
        let Problem { demand, sites, vehicle, min_terminals, max_terminals, anywhere } = problem;
        let rest: Vec<f64> = demand.iter().map(|&demand| vehicle.remainder(demand)).collect();
        let (throughputs, loads) = (Loads::new(&demand), Loads::new(&rest));
        let stop = |(index, &demand): (usize, &f64)| Stop {
            demand,
            throughput: throughputs.each[index],
            load: loads.each[index],
            full_loads: vehicle.full_loads(demand),
            density: f64::INFINITY,
        };
        let positions = match &anywhere {
            Some(plane) => (0..distances.places()).map(|place| plane.position(place)).collect(),
            None => Vec::new(),
        };
        Self {
            stops: demand.iter().enumerate().map(stop).collect(),
            nearest_stop: alloc::vec![0; sites.len()],
            sites,
            vehicle: vehicle.serving(&demand),
            max_load: loads.at_most(vehicle.capacity),
            min_terminals,
            max_terminals,
            distances,
            anywhere,
            positions,

            throughputs,
        }
    }

    pub fn place(&self, site: usize) -> usize {
        self.stops.len() + site
    }

    pub fn max_throughput(&self, site: usize) -> f64 {
        self.throughputs.at_most(self.sites[site].capacity)
    }

    pub fn fits_shift(&self, minutes: f64) -> bool {
        minutes.is_finite() && minutes <= self.vehicle.max_time * (1.0 + SHIFT_ALLOWANCE)
    }

    #[inline]
    pub fn leg(&self, from: usize, to: usize) -> Leg {
        let (distance, minutes) = match &self.anywhere {
            Some(plane) if from.max(to) >= self.stops.len() => {
                (plane.distance(self.positions[from], self.positions[to]), None)
            }
            _ => (self.distances.distance(from, to), self.distances.minutes(from, to)),
        };
        let minutes = minutes.unwrap_or_else(|| self.vehicle.minutes(distance));
        if ![distance, minutes].iter().all(|value| (0.0..f64::INFINITY).contains(value)) {
            return Leg { distance: f64::INFINITY, minutes: f64::INFINITY, cost: f64::INFINITY };
        }
        let cost = self.vehicle.distance_cost * distance + self.vehicle.time_cost * minutes;
        Leg { distance, minutes, cost }
    }

    /// The drive from a site through these stops and back, without the time at them.
    pub fn drive(&self, site: usize, stops: &[usize]) -> Leg {
        let mut total = Leg { distance: 0.0, minutes: 0.0, cost: 0.0 };
        let mut from = self.place(site);
        for &to in stops.iter().chain(&[self.place(site)]) {
            let leg = self.leg(from, to);
            total.distance += leg.distance;
            total.minutes += leg.minutes;
            total.cost += leg.cost;
            from = to;
        }
        total
    }

    /// The cost of a route, which is infinite if it takes more than a shift.
    pub fn route_cost(&self, site: usize, stops: &[usize]) -> f64 {
        let drive = self.drive(site, stops);
        let waiting = self.vehicle.stop_time * stops.len() as f64;
        if !self.fits_shift(drive.minutes + waiting) {
            return f64::INFINITY;
        }
        self.vehicle.fixed_cost + drive.cost + self.vehicle.time_cost * waiting
    }

    /// What these stops cost at a site on any routes: their throughput and their full loads.
    pub fn supply_cost(&self, site: usize, stops: &[usize]) -> f64 {
        let cost = |&stop: &usize| {
            let Stop { demand, full_loads, .. } = self.stops[stop];
            let trips =
                if full_loads > 0.0 { full_loads * self.route_cost(site, &[stop]) } else { 0.0 };
            demand * self.sites[site].unit_cost + trips
        };
        stops.iter().map(cost).sum()
    }

    /// The continuum estimate by which sites are ranked for a stop. It is infinite beyond a shift.
    pub fn estimate(&self, site: usize, stop: usize) -> f64 {
        let trip = self.drive(site, &[stop]);
        if !self.fits_shift(trip.minutes + self.vehicle.stop_time) {
            return f64::INFINITY;
        }
        let mut vehicle = self.vehicle;
        if trip.minutes > 0.0 && trip.distance > 0.0 {
            vehicle.speed = 60.0 * trip.distance / trip.minutes;
        }
        let Stop { demand, density, .. } = self.stops[stop];
        vehicle.stop(demand, trip.distance / 2.0, RANKING_DENSITY * density).cost
    }
}
