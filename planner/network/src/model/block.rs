//! The demand, terms and arcs of one period.

use std::ops::Range;
use std::sync::Arc;

use crate::network::{Facility, Lane, Network, Node, Period, Size, Sourcing, Status, Terms};

/// The share by which a limit may be passed. Plans promise 1e-9.
pub(crate) const SLACK: f64 = 2e-10;

/// Demand that is sourced as one: all of a customer's, or that for one product.
pub(crate) struct Order {
    pub customer: usize,
    pub quantity: f64,
    /// Its products, and the share of each.
    pub parts: Vec<(usize, f64)>,
}

/// A source for an order.
#[derive(Clone, Copy)]
pub(crate) struct Delivery {
    /// For a unit on the cheapest lanes, with the unit costs of its products.
    pub rate: f64,
    pub order: u32,
    pub from: u32,
    /// Where the pair's lanes start in `Block::sorted_lanes`.
    pub first_lane: u32,
    /// How many of `Block::levels` its nearest lanes miss.
    pub missed: u16,
    /// Its lanes have capacities or differ in service, so their flows are chosen with the others.
    pub has_modes: bool,
}

/// A lane to a site, for one product.
#[derive(Clone, Copy)]
pub(crate) struct Supply {
    /// For a unit, with the product's unit cost.
    pub rate: f64,
    pub from: u32,
    pub to: u32,
    pub product: u32,
    pub lane: u32,
}

/// A service level on the lanes that deliver.
pub(crate) struct Level {
    pub distance: f64,
    /// The most that may come from farther, or go unserved.
    pub far_limit: f64,
}

#[derive(Default)]
pub(crate) struct Block {
    pub weight: f64,
    pub products: usize,
    /// Orders of one commodity share a list of deliveries: each product, or one bundle of all.
    pub commodities: usize,
    pub is_split: bool,
    /// Capacities are finite here, and a depot that is free to keep open is open.
    pub terms: Vec<Terms>,
    pub is_depot: Vec<bool>,
    pub needs_supply: Vec<bool>,
    /// By customer and product.
    pub demand: Vec<f64>,
    pub total: f64,
    pub orders: Vec<Order>,
    pub order_commodities: Vec<u32>,
    /// For each product, more than any facility need ship.
    pub most: Vec<f64>,
    /// By facility and product.
    pub product_capacity: Vec<f64>,
    /// Ascending by distance.
    pub levels: Vec<Level>,
    pub lanes: Arc<[Lane]>,
    /// Ascending by their two ends.
    pub sorted_lanes: Arc<[u32]>,
    /// The lanes whose capacity can bind, ascending.
    pub capped_lanes: Vec<u32>,
    /// By lane, up to the last of those: its place among them.
    pub lane_places: Vec<Option<u32>>,
    /// Ascending by facility, commodity and rate.
    pub deliveries: Vec<Delivery>,
    pub delivery_starts: Vec<usize>,
    /// Ascending by the facility that ships.
    pub supplies: Vec<Supply>,
    pub supply_starts: Vec<usize>,
    pub has_transfers: bool,
    /// By customer and product: whether a chain of lanes brings it.
    pub reached: Vec<bool>,
    /// For each order, the least by which a source is too small for it.
    pub excess: Vec<f64>,
    /// Above zero, and no less than the cost of a unit on any leg, with its handling.
    pub dearest: f64,
    /// With given facilities and split orders, each product is a minimum-cost flow of its own.
    pub is_separable: bool,
    pub layout: Layout,
}

impl Block {
    pub fn new(network: &Network, period: &Period, all: &[Facility], last: Option<&Self>) -> Self {
        let has_depots = network.facilities.iter().any(|it| it.is_depot);
        let commodities = if network.sourcing == Sourcing::Single { 1 } else { network.products };
        let mut block = Self {
            weight: period.weight,
            products: network.products,
            commodities,
            is_split: network.sourcing == Sourcing::Split,
            is_depot: all.iter().map(|it| it.is_depot).collect(),
            needs_supply: all.iter().map(|it| has_depots && !it.is_depot).collect(),
            demand: period.demand.clone(),
            total: period.demand.iter().sum(),
            lanes: period.lanes.clone(),
            ..Self::default()
        };
        let is_transfer = |lane: &Lane| {
            block.needs_supply[lane.from as usize] && matches!(lane.to, Node::Facility(_))
        };
        block.has_transfers = period.lanes.iter().any(is_transfer);
        block.list_orders(period);
        block.list_terms(period);
        for level in period.service.iter().filter(|it| it.terminals == 1 && it.share > 0.0) {
            let far_limit = block.total * (1.0 - level.share);
            block.levels.push(Level { distance: level.distance, far_limit });
        }
        block.levels.sort_by(|a, b| a.distance.total_cmp(&b.distance));
        block.list_arcs(period, last);
        block
    }

    fn list_orders(&mut self, period: &Period) {
        let width = self.products / self.commodities;
        for (at, demand) in period.demand.chunks(width).enumerate() {
            let (customer, first) = (at / self.commodities, at % self.commodities);
            let quantity: f64 = demand.iter().sum();
            let wanted = demand.iter().enumerate().filter(|(_, demand)| **demand > 0.0);
            let parts = wanted.map(|(at, demand)| (first + at, demand / quantity)).collect();
            if quantity > 0.0 {
                self.orders.push(Order { customer, quantity, parts });
                self.order_commodities.push(first as u32);
            }
        }
    }

    fn list_terms(&mut self, period: &Period) {
        // Goods may go round between sites to make up their least throughputs.
        let sizes = period.terms.iter().flat_map(|terms| &terms.sizes);
        let least: f64 = sizes.map(|size| size.min_throughput).sum();
        self.most = vec![if self.has_transfers { least } else { 0.0 }; self.products];
        for (at, demand) in period.demand.iter().enumerate() {
            self.most[at % self.products] += 1.001 * demand;
        }
        let capacity = f64::INFINITY;
        let free = Size { fixed_cost: 0.0, unit_cost: 0.0, capacity, min_throughput: 0.0 };
        let status = if period.unserved.is_some() { Status::Open } else { Status::Closed };
        self.terms = period.terms.clone();
        self.terms.push(Terms { status, sizes: vec![free], products: Vec::new(), inventory: 0.0 });
        for (terms, &is_depot) in self.terms.iter_mut().zip(&self.is_depot) {
            let mut sum = 0.0;
            for (product, &most) in self.most.iter().enumerate() {
                let capacity = terms.products.get(product).map_or(most, |it| it.capacity.min(most));
                self.product_capacity.push(capacity);
                sum += capacity;
            }
            terms.sizes.iter_mut().for_each(|size| size.capacity = size.capacity.min(sum));
            let is_free = |size: &Size| size.fixed_cost == 0.0 && size.min_throughput == 0.0;
            if is_depot && terms.status == Status::Optional && terms.sizes.iter().all(is_free) {
                terms.status = Status::Open;
            }
        }
    }

    pub fn facilities(&self) -> usize {
        self.terms.len()
    }

    /// Where a facility's products are in a list by facility and product.
    pub fn products_of(&self, facility: usize) -> Range<usize> {
        facility * self.products..(facility + 1) * self.products
    }

    pub fn deliveries_of(&self, facility: usize, commodity: usize) -> Range<usize> {
        let at = facility * self.commodities + commodity;
        self.delivery_starts[at]..self.delivery_starts[at + 1]
    }

    pub fn deliveries_from(&self, facility: usize) -> Range<usize> {
        let at = facility * self.commodities;
        self.delivery_starts[at]..self.delivery_starts[at + self.commodities]
    }

    pub fn supplies_from(&self, facility: usize) -> Range<usize> {
        self.supply_starts[facility]..self.supply_starts[facility + 1]
    }

    /// The order of the delivery at this index.
    pub fn order_of(&self, delivery: u32) -> usize {
        self.deliveries[delivery as usize].order as usize
    }

    pub fn may_open(&self, facility: usize) -> bool {
        self.terms[facility].status != Status::Closed
    }

    pub fn largest_capacity(&self, facility: usize) -> f64 {
        self.terms[facility].sizes.iter().map(|size| size.capacity).fold(0.0, f64::max)
    }

    pub fn least_unit_cost(&self, facility: usize) -> f64 {
        self.terms[facility].sizes.iter().map(|size| size.unit_cost).fold(f64::INFINITY, f64::min)
    }

    pub fn product_cost(&self, facility: usize, product: usize) -> f64 {
        self.terms[facility].products.get(product).map_or(0.0, |terms| terms.unit_cost)
    }

    /// Whether the capacity at this index by facility and product can bind.
    pub fn limits_product(&self, at: usize) -> bool {
        self.product_capacity[at] > 0.0 && self.product_capacity[at] < self.most[at % self.products]
    }

    /// The cost of a facility's throughput.
    pub fn handling_cost(&self, facility: usize, size: usize, throughput: f64) -> f64 {
        let terms = &self.terms[facility];
        terms.sizes[size].unit_cost * throughput + terms.inventory * throughput.max(0.0).sqrt()
    }

    pub fn has_inventory(&self) -> bool {
        self.terms.iter().any(|terms| terms.inventory > 0.0)
    }

    /// Whether an order holds several products.
    pub fn is_bundled(&self) -> bool {
        self.commodities < self.products
    }

    /// The price of a unit by which a limit is broken, while flows are sought.
    pub fn penalty(&self) -> f64 {
        1e4 * self.dearest
    }
}

/// Where each kind of price starts. The list begins with the price of throughput by facility and
/// product, which holds the unit cost of its size and the prices of its capacities.
#[derive(Clone, Copy, Default)]
pub(crate) struct Layout {
    /// The part of that price that is due to the product's own capacity.
    pub products: usize,
    /// For each lane whose capacity can bind.
    pub lanes: usize,
    /// For a unit that misses a service level.
    pub levels: usize,
    pub end: usize,
}

impl Layout {
    pub fn new(block: &Block) -> Self {
        let products = block.product_capacity.len();
        let levels = 2 * products + block.capped_lanes.len();
        Self { products, lanes: 2 * products, levels, end: levels + block.levels.len() }
    }
}
