//! Prices delivery by routes: from the routes themselves, or else by the continuum estimate.

use catchment_core::{Field, Vehicle};
use catchment_geo::Position;
use catchment_geo::roads::Measure;

use super::flows::{PricedRoute, PricedVisit, Routing};
use super::priced::{Delivery, Evaluation};
use crate::distances;
use crate::figures::{Cost, Limit, Shortfall, Tours};
use crate::prepared::Prepared;
use crate::problem::ROUNDING;
use crate::solution::{Node, Route};
use crate::wording::{distance, figure};

impl Evaluation<'_> {
    /// Puts the cost of tours in the place of that of direct trips.
    pub(super) fn price_tours(&mut self) {
        let Some(mut vehicle) = self.prepared.problem.vehicle() else { return };
        let routes =
            self.solution.routes.clone().map(|routes| self.priced_routes(&vehicle, &routes));
        let mut built = vec![Tours::default(); self.terminals.len()];
        let (mut driven, mut driving_minutes) = (0.0, 0.0);
        for route in routes.iter().flatten() {
            let trips = f64::from(route.trips);
            built[route.terminal as usize] += Tours {
                routes: trips,
                route_distance: trips * route.distance,
                hours: trips * route.minutes / 60.0,
            };
            driven += route.distance;
            driving_minutes += route.minutes - vehicle.stop_time * route.visits.len() as f64;
        }
        if self.prepared.roads.is_some() && driving_minutes > 0.0 {
            vehicle.speed = 60.0 * driven / driving_minutes;
        }
        let estimated = self.estimated_tours(&vehicle, routes.is_none());
        let price = |tours: &Tours| {
            let outbound = vehicle.distance_cost * tours.route_distance
                + vehicle.time_cost * 60.0 * tours.hours;
            [outbound, vehicle.fixed_cost * tours.routes]
        };
        self.cost = Cost::default();
        for (terminal, tours) in
            self.terminals.iter_mut().zip(if routes.is_some() { &built } else { &estimated })
        {
            let (service, [outbound, vehicles]) = (&mut terminal.service, price(tours));
            (service.tours, service.cost) =
                (Some(*tours), Cost { outbound, vehicles, ..service.cost }.summed());
            self.cost += service.cost;
        }
        let mut estimate = Tours::default();
        estimated.into_iter().for_each(|tours| estimate += tours);
        self.routing =
            Some(Routing { routes, estimate, estimated_cost: price(&estimate).iter().sum() });
    }

    /// For each terminal. Where the estimate `is_final`, a stop that no shift reaches breaks a limit.
    fn estimated_tours(&mut self, vehicle: &Vehicle, is_final: bool) -> Vec<Tours> {
        let (prepared, mut sums) = (self.prepared, vec![Tours::default(); self.terminals.len()]);
        let is_spread = prepared.problem.points().is_none_or(|points| points.spread);
        let drop = prepared.problem.vehicles.and_then(|it| it.drop).filter(|_| is_spread);
        let (mut beyond, mut farthest) = (0.0, 0.0f64);
        let in_minutes =
            prepared.roads.as_ref().is_some_and(|it| it.graph.measure() == Measure::Time);
        let length =
            if in_minutes && vehicle.speed.is_finite() { vehicle.speed / 60.0 } else { 1.0 };
        self.deliveries(|it| {
            let it = Delivery { distance: length * it.distance, ..*it };
            if it.demand == 0.0 {
                return;
            }
            let (size, stops) = drop.map_or((it.demand, 1.0), |drop| (drop, it.demand / drop));
            let density = match it.customer {
                Some(customer) => stops * stop_densities(prepared)[customer as usize],
                None => density_at(prepared, it.at) / size,
            };
            let share = vehicle.stop(size, it.distance, density);
            sums[it.terminal as usize] += Tours {
                routes: stops * share.routes,
                route_distance: stops * share.distance,
                hours: stops * share.minutes / 60.0,
            };
            if it.distance > vehicle.reach() * (1.0 + 1e-6) {
                (beyond, farthest) = (beyond + it.demand, farthest.max(it.distance));
            }
        });
        if is_final && beyond > 0.0 {
            let far = |value| distance(value, prepared.problem.unit_name());
            let detail = format!(
                "a stop lies {} from its terminal, and a shift reaches {}",
                far(farthest),
                far(vehicle.reach())
            );
            self.shortfalls.push(Shortfall::new(Limit::Routes, beyond, farthest).described(detail));
        }
        sums
    }

    /// The indexes in `routes` are in range.
    fn priced_routes(&mut self, vehicle: &Vehicle, routes: &[Route]) -> Vec<PricedRoute> {
        let (prepared, customers) = (self.prepared, self.prepared.customers.len());
        let drives =
            distances::drives(prepared, (0..customers as u32).collect(), &self.solution.terminals);
        let (mut lacking, mut faults) = (prepared.weights().to_vec(), Vec::new());
        let mut priced = Vec::with_capacity(routes.len());
        for route in routes {
            let home = customers + route.terminal as usize;
            let (mut from, mut distance, mut minutes, mut visits) = (home, 0.0, 0.0, Vec::new());
            let mut drive_to = |to: usize, minutes: &mut f64| {
                let length = drives.distance(from, to);
                *minutes += drives.minutes(from, to).unwrap_or(vehicle.minutes(length));
                (from, distance) = (to, distance + length);
                distance
            };
            for &(customer, quantity) in &route.visits {
                let distance = drive_to(customer as usize, &mut minutes);
                visits.push(PricedVisit { customer, quantity, distance, minutes });
                minutes += vehicle.stop_time;
                lacking[customer as usize] -= f64::from(route.trips) * quantity;
            }
            let (distance, load) =
                (drive_to(home, &mut minutes), route.visits.iter().map(|it| it.1).sum::<f64>());
            if load > vehicle.capacity * (1.0 + ROUNDING)
                || minutes > vehicle.max_time * (1.0 + ROUNDING)
                || !distance.is_finite()
            {
                faults.push((
                    load,
                    format!(
                        "a route carries {} and takes {} minutes",
                        figure(load),
                        figure(minutes)
                    ),
                ));
            }
            let cost =
                vehicle.fixed_cost + vehicle.distance_cost * distance + vehicle.time_cost * minutes;
            priced.push(PricedRoute {
                terminal: route.terminal,
                trips: route.trips,
                visits,
                load,
                distance,
                minutes,
                cost,
            });
        }
        for (customer, (lacks, demand)) in (0..).zip(lacking.into_iter().zip(prepared.weights())) {
            if lacks.abs() > 1e-7 * demand {
                faults.push((
                    lacks.abs(),
                    format!(
                        "no route brings {} its demand",
                        prepared.name_of(Node::Customer(customer), &[])
                    ),
                ));
            }
        }
        let demand = faults.iter().map(|fault| fault.0).sum();
        if let Some((worst, detail)) = faults.into_iter().next() {
            self.shortfalls.push(Shortfall::new(Limit::Routes, demand, worst).described(detail));
        }
        priced
    }

    /// Where a route runs, in the problem's coordinates: along the streets where there are roads.
    pub fn course(&self, route: &PricedRoute) -> Vec<Position> {
        let (prepared, home) = (self.prepared, self.solution.terminals[route.terminal as usize]);
        let Some(roads) = &prepared.roads else {
            let places = prepared.problem.points().map_or(&[][..], |points| &points.positions);
            let stops = route.visits.iter().map(|visit| places[visit.customer as usize]);
            return [home.position].into_iter().chain(stops).chain([home.position]).collect();
        };
        let (home, stops) = (
            roads.nodes_of(&[home]),
            route.visits.iter().map(|it| roads.customers[it.customer as usize].node),
        );
        let nodes: Vec<u32> =
            home.iter().copied().chain(stops).chain(home.iter().copied()).collect();
        let mut course: Vec<Position> =
            nodes.windows(2).flat_map(|leg| roads.graph.path(leg[0], leg[1])).collect();
        course.dedup();
        course.extend(course.first().copied().filter(|_| course.len() == 1));
        course
    }
}

/// On roads they are found along straight lines.
fn stop_densities(prepared: &Prepared) -> &[f64] {
    prepared.stop_densities.get_or_init(|| {
        let (stops, _) = prepared.with_demand();
        let drives = match prepared.problem.travel.matrix {
            Some(_) => distances::drives(prepared, stops.clone(), &[]),
            None => distances::straight_drives(prepared, &stops, &[]),
        };
        let mut densities = vec![f64::INFINITY; prepared.customers.len()];
        for (&stop, density) in stops.iter().zip(catchment_route::densities(&*drives, stops.len()))
        {
            densities[stop as usize] = density;
        }
        densities
    })
}

/// The demand in a unit of area, where distances include the circuity.
fn density_at(prepared: &Prepared, at: Position) -> f64 {
    let to_depots = prepared.depots.iter().map(|it| libm::hypot(it[0] - at[0], it[1] - at[1]));
    let density =
        prepared.density.as_ref().map(|it| it.at(at, to_depots.reduce(f64::min).unwrap_or(0.0)));
    density.unwrap_or(0.0) / (prepared.problem.cost.circuity * prepared.problem.cost.circuity)
}
