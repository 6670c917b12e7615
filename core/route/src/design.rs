//! What the solver finds, and its price from the problem's own distances.

use alloc::vec;
use alloc::vec::Vec;

use crate::network::Network;

/// Terminals and routes that keep every term of their problem.
#[derive(Clone, Debug, PartialEq)]
pub struct Design {
    /// By ascending site. One has no routes only if it exists, or `min_terminals` asks for it.
    pub terminals: Vec<Terminal>,
    /// By ascending terminal.
    pub routes: Vec<Route>,
    /// The terminals' fixed and unit costs, and the cost of every trip.
    pub cost: f64,
}

/// An open site.
#[derive(Clone, Debug, PartialEq)]
pub struct Terminal {
    /// Its index. One that the solver added, where terminals stand anywhere, is past the problem's.
    pub site: usize,
    /// Where it is, if terminals may stand anywhere.
    pub position: Option<[f64; 2]>,
    /// The demand that it serves.
    pub throughput: f64,
}

/// A vehicle's way from a terminal and back. Its figures are those of one trip.
#[derive(Clone, Debug, PartialEq)]
pub struct Route {
    /// An index into [`Design::terminals`].
    pub terminal: usize,
    /// How many times it is driven: 1, or the number of a large customer's full loads.
    pub trips: u32,
    /// In the order driven.
    pub visits: Vec<Visit>,
    /// With the way back.
    pub distance: f64,
    /// Of driving and at the stops.
    pub minutes: f64,
    /// The vehicle's fixed, distance and time costs.
    pub cost: f64,
}

/// A delivery.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Visit {
    /// The index of the stop.
    pub stop: usize,
    /// The demand that is delivered.
    pub quantity: f64,
    /// Driven since the terminal.
    pub distance: f64,
    /// From leaving the terminal to arriving here.
    pub minutes: f64,
}

/// A shared route, as the search holds it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Tour {
    pub site: usize,
    pub stops: Vec<usize>,
}

/// A design, as the search holds it.
#[derive(Clone)]
pub(crate) struct Solution {
    pub open: Vec<bool>,
    pub tours: Vec<Tour>,
}

impl Solution {
    /// Opens the sites that have routes or exist, and the cheapest others up to `min_terminals`.
    pub fn new(network: &Network, mut tours: Vec<Tour>) -> Self {
        tours.sort_by_key(|tour| tour.site);
        let sites = &network.sites;
        let mut open: Vec<bool> = sites.iter().map(|site| site.existing).collect();
        tours.iter().for_each(|tour| open[tour.site] = true);
        let mut closed: Vec<usize> = (0..open.len()).filter(|&site| !open[site]).collect();
        let missing = network.min_terminals.saturating_sub(open.len() - closed.len());
        closed.sort_by(|&a, &b| sites[a].fixed_cost.total_cmp(&sites[b].fixed_cost));
        closed.iter().take(missing).for_each(|&site| open[site] = true);
        Self { open, tours }
    }

    pub fn open_sites(&self) -> impl Iterator<Item = usize> {
        (0..self.open.len()).filter(|&site| self.open[site])
    }

    /// Each site's throughput, in exact units.
    pub fn throughputs(&self, network: &Network) -> Vec<f64> {
        let mut sums = vec![0.0; self.open.len()];
        for Tour { site, stops } in &self.tours {
            sums[*site] += stops.iter().map(|&stop| network.stops[stop].throughput).sum::<f64>();
        }
        sums
    }

    /// The design, unless it breaks a limit or has no finite cost.
    pub fn price(&self, network: &Network) -> Option<Design> {
        let mut design = Design { terminals: Vec::new(), routes: Vec::new(), cost: 0.0 };
        let throughputs = self.throughputs(network);
        let mut tours = self.tours.iter().peekable();
        for site in self.open_sites() {
            let (terminal, mut throughput) = (design.terminals.len(), 0.0);
            while let Some(Tour { stops, .. }) = tours.next_if(|tour| tour.site == site) {
                let load: f64 = stops.iter().map(|&stop| network.stops[stop].load).sum();
                if load > network.max_load && stops.len() > 1 {
                    return None;
                }
                for &stop in stops {
                    throughput += network.stops[stop].demand;
                    let trips = network.stops[stop].full_loads as u32;
                    if trips > 0 {
                        let mut full = route(network, site, terminal, &[stop]);
                        (full.trips, full.visits[0].quantity) = (trips, network.vehicle.capacity);
                        design.routes.push(full);
                    }
                }
                design.routes.push(route(network, site, terminal, stops));
            }
            if throughputs[site] > network.max_throughput(site) {
                return None;
            }
            let terms = &network.sites[site];
            design.cost += terms.fixed_cost + terms.unit_cost * throughput;
            let position = network.positions.get(network.place(site)).copied();
            design.terminals.push(Terminal { site, position, throughput });
        }
        let costs = design.routes.iter().map(|route| f64::from(route.trips) * route.cost);
        design.cost += costs.sum::<f64>();
        let is_sound = design.cost.is_finite() && design.terminals.len() <= network.max_terminals;
        is_sound.then_some(design)
    }
}

fn route(network: &Network, site: usize, terminal: usize, stops: &[usize]) -> Route {
    let (mut from, mut distance, mut minutes) = (network.place(site), 0.0, 0.0);
    let mut visits = Vec::with_capacity(stops.len());
    for &stop in stops {
        let leg = network.leg(from, stop);
        (from, distance, minutes) = (stop, distance + leg.distance, minutes + leg.minutes);
        let quantity = network.vehicle.remainder(network.stops[stop].demand);
        visits.push(Visit { stop, quantity, distance, minutes });
        minutes += network.vehicle.stop_time;
    }
    let back = network.leg(from, network.place(site));
    let (distance, minutes) = (distance + back.distance, minutes + back.minutes);
    Route { terminal, trips: 1, visits, distance, minutes, cost: network.route_cost(site, stops) }
}
