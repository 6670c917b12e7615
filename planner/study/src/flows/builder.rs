//! The facilities, the demand and the lanes of a network, period by period.

use std::sync::Arc;

use catchment_network::{self as network, Facility, Lane, Period, Status};

use super::connections::{Connections, Way};
use crate::distances;
use crate::error::EngineError;
use crate::problem::{Leg, NamedPlace, Order, Problem, ROUNDING, ServiceLevel, Terms};
use crate::solution::{Node, Site, Terminal};

/// The most lanes in all periods together.
const MOST_LANES: u64 = 12_000_000;

/// A customer, or under `keeps_current` the part of it that one site serves.
type DemandPoint = (u32, Option<u32>);

pub(super) struct Builder<'b> {
    connections: &'b Connections<'b>,
    problem: &'b Problem,
    /// The sites after these are closed.
    offered: usize,
    given: bool,
    pub points: Vec<DemandPoint>,
    /// Where supply is not chosen, what a unit of it costs at each site.
    supply: Option<Vec<f64>>,
    /// One depot stands for that supply, since sites also supply each other.
    has_dummy_depot: bool,
}

impl<'b> Builder<'b> {
    pub fn new(connections: &'b Connections<'b>, offered: usize, given: bool) -> Self {
        let (prepared, problem) = (connections.prepared, &connections.prepared.problem);
        let orders = (0..prepared.customers.len() as u32).flat_map(|it| problem.orders_of(it));
        let mut points: Vec<_> = orders.map(|order| point_of(connections, &order)).collect();
        points.sort_unstable();
        points.dedup();
        let supply = (!problem.chooses_supply()).then(|| {
            let distances = distances::inbound_distances(prepared, connections.sites);
            distances.into_iter().map(|it| problem.cost.pricing().supply(it, 1.0)).collect()
        });
        let has_dummy_depot =
            supply.is_some() && (problem.has_tiers() || problem.has_lanes(Leg::Transfer));
        Self { connections, problem, offered, given, points, supply, has_dummy_depot }
    }

    fn depots(&self) -> &[NamedPlace] {
        if self.supply.is_some() { &[] } else { &self.problem.depots }
    }

    pub fn facilities(&self) -> Vec<Facility> {
        let site = |site: &Terminal| {
            let own = self
                .connections
                .prepared
                .listing(site.site)
                .map(|it| it.terms_of(0))
                .unwrap_or_default();
            Facility {
                is_depot: false,
                is_existing: site.site.is_existing(),
                opening_cost: own.opening_cost.unwrap_or(0.0),
                closing_cost: own.closing_cost.unwrap_or(0.0),
            }
        };
        let depots = self.depots().len() + usize::from(self.has_dummy_depot);
        let depot = Facility { is_depot: true, ..Facility::default() };
        self.connections.sites.iter().map(site).chain(vec![depot; depots]).collect()
    }

    pub fn period(&self, period: usize, lanes: Arc<[Lane]>) -> Period {
        let (problem, products) = (self.problem, self.problem.product_count());
        let mut demand = vec![0.0; self.points.len() * products];
        let customers = 0..self.connections.prepared.customers.len() as u32;
        for order in
            customers.flat_map(|it| problem.orders_of(it)).filter(|it| it.period as usize == period)
        {
            let point = self.points.partition_point(|&it| it < point_of(self.connections, &order));
            demand[point * products + order.product as usize] += order.quantity;
        }
        let sites = (0..self.connections.sites.len()).map(|site| self.site_terms(site, period));
        let dummy = self.has_dummy_depot.then(NamedPlace::default);
        let depots =
            self.depots().iter().chain(&dummy).map(|depot| self.depot_terms(depot, period));
        let level = |level: ServiceLevel| network::Service {
            distance: level.distance * (1.0 + ROUNDING),
            share: level.share,
            terminals: level.terminals,
        };
        Period {
            weight: problem.period_weight(period),
            demand,
            terms: sites.chain(depots).collect(),
            lanes,
            unserved: problem.cost.unserved,
            service: problem.design.service_levels().map(level).collect(),
        }
    }

    fn site_terms(&self, index: usize, period: usize) -> network::Terms {
        let (prepared, site) = (self.connections.prepared, self.connections.sites[index]);
        let unlisted = NamedPlace::default();
        let listing = prepared.listing(site.site).unwrap_or(&unlisted);
        let supply =
            self.supply.as_ref().filter(|_| !self.has_dummy_depot).map_or(0.0, |it| it[index]);
        let is_kept = match site.site {
            Site::Existing(_) => self.problem.spare_moves() == 0 || listing.forced == Some(true),
            _ => site.pinned,
        };
        let status =
            match index < self.offered && listing.is_available(period) && supply.is_finite() {
                false => Status::Closed,
                true if self.given || is_kept => Status::Open,
                true => Status::Optional,
            };
        let size = |size| {
            size_with(
                prepared.terms_at_size(site.site, size),
                if supply.is_finite() { supply } else { 0.0 },
            )
        };
        network::Terms {
            status,
            sizes: (0..listing.sizes.len().max(1) as u32).map(size).collect(),
            products: self.product_terms(listing),
            inventory: self.problem.cost.inventory,
        }
    }

    fn depot_terms(&self, depot: &NamedPlace, period: usize) -> network::Terms {
        network::Terms {
            status: if depot.is_available(period) { Status::Optional } else { Status::Closed },
            sizes: vec![size_with(depot.depot_terms(), 0.0)],
            products: self.product_terms(depot),
            inventory: 0.0,
        }
    }

    fn product_terms(&self, place: &NamedPlace) -> Vec<network::ProductTerms> {
        let count = if place.products.is_empty() { 0 } else { self.problem.product_count() as u32 };
        let terms = |product| {
            let (capacity, unit_cost) = place.product_terms(product);
            network::ProductTerms { unit_cost, capacity }
        };
        (0..count).map(terms).collect()
    }

    #[allow(clippy::type_complexity, reason = "two lists in step")]
    pub fn lanes(&self, period: u32) -> Result<(Arc<[Lane]>, Arc<[Option<Way>]>), EngineError> {
        let (connections, problem) = (self.connections, self.problem);
        let (sites, periods) = (connections.sites.len() as u32, problem.period_count() as u64);
        let limit = problem.design.distance_limit_for_all();
        let pairs = u64::from(sites) * self.points.len() as u64 * periods;
        let is_dense =
            limit.is_none() && !problem.design.keeps_current && !problem.has_lanes(Leg::Outbound);
        if is_dense && problem.travel.matrix.is_none() && pairs > MOST_LANES {
            return Err(EngineError::TooManyLanes(pairs, MOST_LANES));
        }
        let (mut lanes, mut ways) = (Vec::new(), Vec::new());
        for way in connections.ways() {
            let (Some(from), Some(to)) = (self.source(way), self.target(way)) else { continue };
            let distance = connections.distance(way);
            if way.leg().reaches_customer() && limit.is_some() && problem.design.is_beyond(distance)
            {
                continue;
            }
            let costs: Vec<_> = (0..problem.product_count() as u32)
                .map(|it| connections.unit_cost(way, it, period))
                .collect();
            let capacity =
                connections.lane(way).and_then(|it| it.capacity).unwrap_or(f64::INFINITY);
            let is_common = costs.iter().all(|cost| *cost == costs[0]);
            for (product, &cost) in (0..).zip(&costs[..if is_common { 1 } else { costs.len() }]) {
                let product = (!is_common).then_some(product);
                lanes.extend(cost.map(|cost| Lane { from, to, product, cost, capacity, distance }));
                ways.resize(lanes.len(), Some(way));
            }
            if lanes.len() as u64 * periods > MOST_LANES {
                return Err(EngineError::TooManyLanes(pairs.max(MOST_LANES + 1), MOST_LANES));
            }
        }
        let has_tiers = problem.has_tiers();
        for (site, &cost) in (0..).zip(self.supply.iter().flatten()) {
            if self.has_dummy_depot && connections.takes_supply(site, has_tiers) && cost.is_finite()
            {
                let to = network::Node::Facility(site);
                lanes.push(Lane {
                    from: sites,
                    to,
                    product: None,
                    cost,
                    capacity: f64::INFINITY,
                    distance: 0.0,
                });
                ways.push(None);
            }
        }
        Ok((lanes.into(), ways.into()))
    }

    fn source(&self, way: Way) -> Option<u32> {
        match way.from {
            Node::Depot(depot) => Some(self.connections.sites.len() as u32 + depot),
            Node::Terminal(site) => ((site as usize) < self.offered).then_some(site),
            Node::Customer(_) => None,
        }
    }

    fn target(&self, way: Way) -> Option<network::Node> {
        let customer = match way.to {
            Node::Customer(customer) => customer,
            Node::Terminal(site) => return Some(network::Node::Facility(site)),
            Node::Depot(_) => return None,
        };
        let current = self.source(way).filter(|_| self.problem.design.keeps_current);
        let point = self.points.binary_search(&(customer, current)).ok()?;
        Some(network::Node::Customer(point as u32))
    }
}

/// `supply` is what a unit costs to bring there, where that is not chosen.
fn size_with(
    Terms { fixed_cost, unit_cost, capacity, min_throughput, .. }: Terms,
    supply: f64,
) -> network::Size {
    network::Size { fixed_cost, unit_cost: unit_cost + supply, capacity, min_throughput }
}

fn point_of(connections: &Connections<'_>, order: &Order) -> DemandPoint {
    let keeps = connections.prepared.problem.design.keeps_current;
    (order.customer, connections.current_site(order).filter(|_| keeps))
}
