//! A region as a small problem of its own, with every cost in a table.
//!
//! Its places are its nodes and then its sites. A node is a stop, or in a large region a run of
//! consecutive stops that stay together. Costs are in units of the mean cost of a node.

use alloc::vec;
use alloc::vec::Vec;

use catchment_select::Random;

use crate::design::Tour;
use crate::network::{Network, SHIFT_ALLOWANCE};
use crate::partition::Region;
use crate::tuning::{MAX_NODES, RUIN_NEIGHBOURS};

/// The cost of what cannot be done. It is finite, so that it can be subtracted again.
pub(crate) const FORBIDDEN: f32 = 1e9;

/// The ticks of a shift. Times are whole ticks, so that their sums are exact.
pub(crate) const SHIFT: f64 = (1u64 << 44) as f64;

/// The most ticks of a route.
pub(crate) const MAX_TICKS: f64 = (SHIFT * (1.0 + SHIFT_ALLOWANCE / 2.0)) as u64 as f64;

pub(crate) struct Node {
    pub stops: Vec<usize>,
    pub load: f64,
    pub throughput: f64,
}

pub(crate) struct Part {
    pub region: Region,
    pub nodes: Vec<Node>,
    /// The region's routes, in the part's own nodes and sites.
    pub tours: Vec<Tour>,
    pub max_load: f64,
    pub route_cost: f32,
    /// Each site's fixed cost.
    pub fixed_costs: Vec<f64>,
    /// The mean cost of a leg of the region's routes, which scales the temperature.
    pub mean_leg: f64,
    /// The problem's cost that counts as 1 here.
    pub unit: f64,
    places: usize,
    costs: Vec<f32>,
    /// The transpose of `costs`, or nothing if that is the same.
    costs_into: Vec<f32>,
    /// Of a leg and the node at its end, or nothing if there is no shift.
    ticks: Vec<f64>,
    /// For each node and site.
    supply: Vec<f32>,
    /// For each node, the cost of a route to it alone from each site, ascending.
    trips: Vec<(f32, u32)>,
    /// For each node, itself and then the nearest others.
    near: Vec<u32>,
}

impl Part {
    pub fn new(network: &Network, region: Region, random: &mut Random) -> Self {
        let (nodes, tours) = contract(network, &region, random);
        let drives = region.tours.iter().map(|tour| network.drive(tour.site, &tour.stops).cost);
        let driving: f64 = drives.sum();
        let total = driving + network.vehicle.fixed_cost * tours.len() as f64;
        let fixed = region.sites.iter().map(|allotment| network.sites[allotment.site].fixed_cost);
        let supply = |tour: &Tour| network.supply_cost(tour.site, &tour.stops);
        // The other costs count a little, so that no useful one reaches `FORBIDDEN`.
        let other = region.tours.iter().map(supply).chain(fixed.clone()).fold(0.0, f64::max);
        let unit = (total / nodes.len() as f64).max(other * 1e-5).max(f64::MIN_POSITIVE);
        let stops: usize = region.tours.iter().map(|tour| tour.stops.len()).sum();
        let mut part = Self {
            max_load: network.max_load,
            route_cost: scaled(network.vehicle.fixed_cost, unit),
            fixed_costs: fixed.map(|cost| cost / unit).collect(),
            mean_leg: (driving / unit / (stops + tours.len()) as f64).max(1e-4),
            unit,
            places: nodes.len() + region.sites.len(),
            region,
            nodes,
            tours,
            costs: Vec::new(),
            costs_into: Vec::new(),
            ticks: Vec::new(),
            supply: Vec::new(),
            trips: Vec::new(),
            near: Vec::new(),
        };
        part.tabulate_legs(network);
        part.tabulate_nodes(network);
        part
    }

    fn tabulate_legs(&mut self, network: &Network) {
        let vehicle = &network.vehicle;
        // Where each place is entered and left, and the minutes in between.
        let mut ends: Vec<(usize, usize, f64)> = Vec::with_capacity(self.places);
        for Node { stops, .. } in &self.nodes {
            let driving: f64 =
                stops.windows(2).map(|leg| network.leg(leg[0], leg[1]).minutes).sum();
            let minutes = driving + vehicle.stop_time * stops.len() as f64;
            ends.push((stops[0], stops[stops.len() - 1], minutes));
        }
        let sites = self.region.sites.iter().map(|allotment| network.place(allotment.site));
        ends.extend(sites.map(|place| (place, place, 0.0)));

        let (places, has_shift) = (self.places, vehicle.max_time.is_finite());
        self.costs = vec![0.0; places * places];
        self.ticks = vec![0.0; if has_shift { places * places } else { 0 }];
        for (from, &(_, exit, _)) in ends.iter().enumerate() {
            for (to, &(entry, _, inside)) in ends.iter().enumerate() {
                if from == to || from.min(to) >= self.nodes.len() {
                    continue;
                }
                let leg = network.leg(exit, entry);
                self.costs[from * places + to] = scaled(leg.cost, self.unit);
                if has_shift {
                    let shifts = ((leg.minutes + inside) / vehicle.max_time).min(2.0);
                    self.ticks[from * places + to] = (shifts * SHIFT + 0.5) as i64 as f64;
                }
            }
        }
        let column = |to: usize| self.costs[to..].iter().step_by(places).copied();
        if !(0..places).all(|to| column(to).eq(self.costs_from(to).iter().copied())) {
            self.costs_into = (0..places).flat_map(column).collect();
        }
    }

    fn tabulate_nodes(&mut self, network: &Network) {
        let nodes = self.nodes.len();
        let mut keys: Vec<u64> = Vec::new();
        for node in 0..nodes {
            let first = self.trips.len();
            for (site, allotment) in self.region.sites.iter().enumerate() {
                let supply = network.supply_cost(allotment.site, &self.nodes[node].stops);
                let supply = scaled(supply, self.unit);
                let place = nodes + site;
                let driving = self.costs_from(place)[node] + self.costs_from(node)[place];
                self.supply.push(supply);
                self.trips.push((self.route_cost + driving + supply, site as u32));
            }
            self.trips[first..].sort_by(|a, b| a.0.total_cmp(&b.0));

            let (from, into) = (self.costs_from(node), self.costs_into(node));
            let key = |other: usize| {
                let rank =
                    (from[other].min(into[other]).abs().to_bits() + 1) * u32::from(other != node);
                u64::from(rank) << 32 | other as u64
            };
            keys.clear();
            keys.extend((0..nodes).map(key));
            let kept = nodes.min(RUIN_NEIGHBOURS);
            keys.select_nth_unstable(kept - 1);
            keys[..kept].sort_unstable();
            self.near.extend(keys[..kept].iter().map(|&key| key as u32));
        }
    }

    pub fn sites(&self) -> usize {
        self.fixed_costs.len()
    }

    pub fn costs_from(&self, place: usize) -> &[f32] {
        &self.costs[place * self.places..][..self.places]
    }

    pub fn costs_into(&self, place: usize) -> &[f32] {
        let costs = if self.costs_into.is_empty() { &self.costs } else { &self.costs_into };
        &costs[place * self.places..][..self.places]
    }

    pub fn has_shift(&self) -> bool {
        !self.ticks.is_empty()
    }

    pub fn ticks(&self, from: usize, to: usize) -> f64 {
        if self.has_shift() { self.ticks[from * self.places + to] } else { 0.0 }
    }

    pub fn supply(&self, node: usize, site: usize) -> f32 {
        self.supply[node * self.sites() + site]
    }

    pub fn trips(&self, node: usize) -> &[(f32, u32)] {
        &self.trips[node * self.sites()..][..self.sites()]
    }

    pub fn near(&self, node: usize) -> &[u32] {
        let kept = self.nodes.len().min(RUIN_NEIGHBOURS);
        &self.near[node * kept..][..kept]
    }

    /// Routes of this part, in the problem's stops and sites.
    pub fn expand(&self, tours: &[Tour]) -> Vec<Tour> {
        let expand = |tour: &Tour| Tour {
            site: self.region.sites[tour.site].site,
            stops: tour.stops.iter().flat_map(|&node| &self.nodes[node].stops).copied().collect(),
        };
        tours.iter().map(expand).collect()
    }
}

fn scaled(cost: f64, unit: f64) -> f32 {
    ((cost / unit) as f32).min(FORBIDDEN)
}

/// The nodes, and the routes through them. Where the stops are too many, routes are cut only at
/// some legs: the longer, the likelier.
fn contract(network: &Network, region: &Region, random: &mut Random) -> (Vec<Node>, Vec<Tour>) {
    let legs = region.tours.iter().flat_map(|tour| tour.stops.windows(2));
    let weight = |leg: &[usize]| network.leg(leg[0], leg[1]).distance * random.positive_fraction();
    let weights: Vec<f64> = legs.map(weight).collect();
    let mut order: Vec<usize> = (0..weights.len()).collect();
    order.sort_by(|&a, &b| weights[b].total_cmp(&weights[a]));
    let mut is_cut = vec![false; order.len()];
    let cuts = MAX_NODES.saturating_sub(region.tours.len());
    order.iter().take(cuts).for_each(|&leg| is_cut[leg] = true);

    let mut is_cut = is_cut.into_iter();
    let (mut nodes, mut tours) = (Vec::new(), Vec::new());
    for tour in &region.tours {
        let first = nodes.len();
        for stops in tour.stops.chunk_by(|_, _| is_cut.next() == Some(false)) {
            let load = stops.iter().map(|&stop| network.stops[stop].load).sum();
            let throughput = stops.iter().map(|&stop| network.stops[stop].throughput).sum();
            nodes.push(Node { stops: stops.to_vec(), load, throughput });
        }
        let site = region.sites.partition_point(|allotment| allotment.site < tour.site);
        tours.push(Tour { site, stops: (first..nodes.len()).collect() });
    }
    (nodes, tours)
}
