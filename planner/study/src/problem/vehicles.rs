//! Delivery by routes that leave a terminal and return to it.

use catchment_core::Vehicle;
use catchment_geo::roads::Measure;

use super::error::{Checked, MAX_VALUE, not_negative, positive, require};
use super::{Objective, Problem, Sourcing};
use crate::wording::{figure, significant};

/// A table of the drives between all stops takes 16 bytes a pair.
const MOST_STOPS_ON_ROADS: usize = 8000;
/// The most stops that are routed. The estimate takes any number.
const MOST_STOPS: usize = 200_000;
/// The files list each trip, so full loads are limited too.
const MOST_ROUTES: f64 = 1e6;

impl Problem {
    pub fn builds_routes(&self) -> bool {
        self.vehicles.is_some_and(|vehicles| vehicles.routes)
    }

    /// The unit of a route's length.
    pub(crate) fn route_unit(&self) -> Option<&str> {
        if self.travel.roads.is_some() { self.coordinates.unit_name() } else { self.unit_name() }
    }

    /// How many of a matrix's units make an hour, if it holds times.
    pub fn matrix_speed(&self) -> Option<f64> {
        match self.travel.matrix.as_ref()?.unit.as_deref()? {
            "h" => Some(1.0),
            "min" => Some(60.0),
            "s" => Some(3600.0),
            _ => None,
        }
    }

    /// The terms of a route, if there are vehicles.
    pub(crate) fn vehicle(&self) -> Option<Vehicle> {
        let given = self.vehicles?;
        // Without a capacity, one route may carry all the demand.
        let mut vehicle = Vehicle::new(given.capacity.unwrap_or(MAX_VALUE));
        vehicle.speed = self.matrix_speed().or(given.speed).unwrap_or(f64::INFINITY);
        (vehicle.stop_time, vehicle.max_time) =
            (given.stop_time, given.max_time.unwrap_or(f64::INFINITY));
        (vehicle.fixed_cost, vehicle.distance_cost, vehicle.time_cost) =
            (given.fixed_cost, given.distance_cost, given.time_cost);
        Some(vehicle)
    }

    pub(super) fn check_vehicles(&self) -> Checked {
        let (Some(given), Some(vehicle)) = (self.vehicles, self.vehicle()) else { return Ok(()) };
        positive("vehicles.capacity", given.capacity.unwrap_or(1.0))?;
        positive("vehicles.speed", given.speed.unwrap_or(1.0))?;
        positive("vehicles.max_time", given.max_time.unwrap_or(1.0))?;
        positive("vehicles.drop", given.drop.unwrap_or(1.0))?;
        not_negative("vehicles.fixed_cost", given.fixed_cost)?;
        not_negative("vehicles.distance_cost", given.distance_cost)?;
        not_negative("vehicles.time_cost", given.time_cost)?;
        not_negative("vehicles.stop_time", given.stop_time)?;
        require(given.stop_time <= vehicle.max_time, "vehicles.stop_time", || {
            "is above `max_time`, so no stop can be served".into()
        })?;
        let (roads, design) = (self.travel.roads.as_ref(), &self.design);
        let is_timed = vehicle.speed.is_finite() || roads.is_some() && given.routes;
        require(
            is_timed || given.max_time.is_none() && given.time_cost == 0.0,
            "vehicles.speed",
            || {
                "is missing, and `max_time` and `time_cost` need it; give the distance in an hour"
                    .into()
            },
        )?;
        let beyond = [
            (self.network_key().unwrap_or_default(), self.is_network()),
            ("design.sourcing", design.sourcing == Some(Sourcing::Split)),
            ("cost.daganzo", self.cost.daganzo.is_some()),
            ("design.influence_area", design.influence_area.is_some()),
            ("design.objective", design.objective != Objective::Cost),
            ("design.max_distance", given.routes && design.max_distance.is_some()),
            ("design.min_throughput", given.routes && design.has_min_throughput()),
            (
                "travel.measure",
                !given.routes && roads.is_some_and(|it| it.measure == Measure::Time),
            ),
        ];
        for (key, used) in beyond {
            require(!used, key, || {
                "does not apply to delivery by routes; leave it or [vehicles] out".into()
            })?;
        }
        let stops =
            self.points().filter(|points| !points.spread).map(|points| points.weights.len());
        let most = if roads.is_some() { MOST_STOPS_ON_ROADS } else { MOST_STOPS };
        require(
            !given.routes || stops.is_some_and(|stops| stops <= most),
            "vehicles.routes",
            || {
                match stops {
            Some(stops) => format!("builds routes for up to {most} stops here, and there are {stops}; set it to false for the estimate"),
            None => "needs stops, and this demand is spread over an area; set it to false, and give `drop`".into(),
        }
            },
        )?;
        let loads =
            self.points().map_or(0.0, |it| it.weights.iter().sum::<f64>() / vehicle.capacity);
        require(!given.routes || loads <= MOST_ROUTES, "vehicles.capacity", || {
            format!(
                "would take {} routes, and the most is {}; give it in the unit of the demand",
                significant(loads, 2),
                figure(MOST_ROUTES)
            )
        })?;
        require(stops.is_some() || given.drop.is_some(), "vehicles.drop", || {
            "is missing; demand over an area needs the demand of one stop".into()
        })?;
        let has_pairs = self
            .travel
            .matrix
            .as_ref()
            .is_none_or(|it| Some(it.stops.len()) == stops && it.has_every_place());
        require(has_pairs, "travel.matrix", || {
            "must hold every pair of places for routes: each customer as an origin, and each site as a destination".into()
        })
    }
}
