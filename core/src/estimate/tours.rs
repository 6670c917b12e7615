//! The continuum approximation for delivery by routes, after Daganzo, *The Distance Traveled to
//! Visit N Points with a Maximum of C Stops per Vehicle* (Transportation Science, 1984).

use crate::arithmetic::sqrt;
use crate::tuning::{TOUR_LEAST_HAUL, TOUR_LOCAL};

/// The terms of a vehicle that leaves a terminal, makes stops and returns.
///
/// ```
/// use catchment_core::{Costs, Vehicle};
///
/// let mut van = Vehicle::new(60.0);
/// (van.speed, van.stop_time, van.max_time) = (25.0, 6.0, 150.0);
///
/// // 3 parcels, 8 km from the terminal, among 2 stops to the km².
/// let share = van.stop(3.0, 8.0, 2.0);
/// assert!(share.routes > 3.0 / 60.0);
///
/// // The rate of such a stop drives the solver. The constant moves no terminal.
/// let rates = van.rates(3.0, 8.0, 2.0);
/// let mut costs = Costs::ZERO;
/// costs.outbound = rates.outbound;
/// assert!((costs.outbound * 3.0 * 8.0 + rates.stop - share.cost).abs() < 1e-9);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Vehicle {
    /// The most demand on one route.
    pub capacity: f64,
    /// The most minutes of one route, or infinity.
    pub max_time: f64,
    /// The distance covered in an hour. At infinity, driving takes no time.
    pub speed: f64,
    /// The minutes at each stop.
    pub stop_time: f64,
    /// Per route.
    pub fixed_cost: f64,
    /// Per unit of distance.
    pub distance_cost: f64,
    /// Per minute, of driving and at stops.
    pub time_cost: f64,
    /// The mean demand that a stop puts on a shared route, if stops differ. It tells whether the
    /// load or the shift ends a route. [`serving`](Self::serving) sets it.
    pub mean_drop: Option<f64>,
}

/// What one stop adds to the routes. Summed over the stops, it estimates their totals.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct TourShare {
    /// The fixed, distance and time costs.
    pub cost: f64,
    /// The line haul and the local travel.
    pub distance: f64,
    /// Of driving and at the stop.
    pub minutes: f64,
    /// Its share of a route, and its full loads.
    pub routes: f64,
}

/// The linear form: a stop costs `outbound` × demand × distance + `stop`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct TourRates {
    /// Per unit of demand and of distance from the terminal, as in [`Costs`](crate::Costs).
    pub outbound: f64,
    /// Per stop. It may be negative.
    pub stop: f64,
}

impl Vehicle {
    /// One with no shift, which costs 1 for each unit of distance.
    pub const fn new(capacity: f64) -> Self {
        Self {
            capacity,
            max_time: f64::INFINITY,
            speed: f64::INFINITY,
            stop_time: 0.0,
            fixed_cost: 0.0,
            distance_cost: 1.0,
            time_cost: 0.0,
            mean_drop: None,
        }
    }

    /// The same vehicle, with the [`mean_drop`](Self::mean_drop) of stops that have this demand.
    #[must_use]
    pub fn serving(self, demand: &[f64]) -> Self {
        let total: f64 = demand.iter().map(|&demand| self.remainder(demand)).sum();
        Self { mean_drop: (!demand.is_empty()).then(|| total / demand.len() as f64), ..self }
    }

    /// The minutes that it takes to drive `distance`.
    pub fn minutes(&self, distance: f64) -> f64 {
        60.0 * distance / self.speed
    }

    /// The farthest stop that a shift can serve. It is negative if there is none.
    pub fn reach(&self) -> f64 {
        let driving = self.max_time - self.stop_time;
        let is_instant = self.speed == f64::INFINITY && driving >= 0.0;
        if is_instant { f64::INFINITY } else { driving * self.speed / 120.0 }
    }

    /// The full loads that a customer gets first. They leave it some demand, and at most one load.
    pub fn full_loads(&self, demand: f64) -> f64 {
        // Both numbers may have been written with 12 digits.
        (libm::ceil(demand / self.capacity * (1.0 - 5e-12)) - 1.0).max(0.0)
    }

    /// The demand that a customer's full loads leave for a shared route.
    pub fn remainder(&self, demand: f64) -> f64 {
        let full_loads = self.full_loads(demand);
        let delivered = if full_loads > 0.0 { full_loads * self.capacity } else { 0.0 };
        (demand - delivered).min(self.capacity)
    }

    /// The estimate for a stop with `demand`, at `distance` from its terminal, where there are
    /// `density` stops in a unit of area. A stop beyond [`reach`](Self::reach) counts as a route.
    pub fn stop(&self, demand: f64, distance: f64, density: f64) -> TourShare {
        let (full_loads, round_trip) = (self.full_loads(demand), 2.0 * distance);
        let spacing = (1.0 / sqrt(density)).min(f64::MAX);
        let share = self.share(demand, distance, spacing);
        // A route's stops cover a zone `spacing` / √`share` wide, however near its terminal is.
        let line_haul = (share * round_trip).max(2.0 * TOUR_LEAST_HAUL * sqrt(share) * spacing);
        // No stop adds more than a trip of its own.
        let shared = (line_haul + TOUR_LOCAL * spacing).min(round_trip);

        let (routes, distance) = (full_loads + share, full_loads * round_trip + shared);
        let minutes = self.minutes(distance) + (full_loads + 1.0) * self.stop_time;
        let cost =
            self.fixed_cost * routes + self.distance_cost * distance + self.time_cost * minutes;
        TourShare { cost, distance, minutes, routes }
    }

    /// The linear form that meets [`stop`](Self::stop) at a typical stop, whose `demand` and
    /// `distance` are above 0. The rate is that of its line haul and its share of the fixed cost,
    /// between half that distance and the whole.
    pub fn rates(&self, demand: f64, distance: f64, density: f64) -> TourRates {
        let spacing = (1.0 / sqrt(density)).min(f64::MAX);
        let per_distance = self.distance_cost + self.time_cost * self.minutes(1.0);
        let line_haul = |distance: f64| {
            let routes = self.full_loads(demand) + self.share(demand, distance, spacing);
            routes * (self.fixed_cost + 2.0 * distance * per_distance)
        };
        let variable = 2.0 * (line_haul(distance) - line_haul(distance / 2.0));
        let cost = self.stop(demand, distance, density).cost;
        TourRates { outbound: variable / (demand * distance), stop: cost - variable }
    }

    /// The share of a route that a stop takes after its full loads: its share of the load,
    /// and as much more as a mean stop there takes of the time that the line haul leaves.
    fn share(&self, demand: f64, distance: f64, spacing: f64) -> f64 {
        let by_load = self.remainder(demand) / self.capacity;
        let mean_by_load = self.mean_drop.map_or(by_load, |drop| drop / self.capacity);
        let needed = self.stop_time + self.minutes((TOUR_LOCAL * spacing).min(2.0 * distance));
        let left = self.max_time - self.minutes(2.0 * distance);
        if needed > left {
            return 1.0;
        }
        (by_load + (needed / left - mean_by_load).max(0.0)).min(1.0)
    }
}
