//! Flows, with their cost and a check of every limit.

use std::ops::Range;

use crate::mip::Formulation;
use crate::model::{Block, Design, Model, SLACK};
use crate::network::Size;
use crate::plan::Flow;

/// A smaller share of an order is a rounding error.
pub(super) const DUST: f64 = 1e-11;

/// A period with its open facilities.
#[derive(Clone, Copy)]
pub(crate) struct Open<'a> {
    pub block: &'a Block,
    pub open: &'a [bool],
    pub sizes: &'a [usize],
}

impl<'a> Open<'a> {
    pub fn new(model: &'a Model, design: &'a Design, period: usize) -> Self {
        Self { block: &model.blocks[period], open: &design.open[period], sizes: &design.sizes }
    }

    pub fn facilities(self) -> impl Iterator<Item = usize> {
        (0..self.open.len()).filter(move |&facility| self.open[facility])
    }

    pub fn size(self, facility: usize) -> &'a Size {
        &self.block.terms[facility].sizes[self.sizes[facility]]
    }

    pub fn size_ranges(self) -> Vec<Range<usize>> {
        self.sizes
            .iter()
            .zip(self.open)
            .map(|(&size, &open)| size..size + usize::from(open))
            .collect()
    }

    /// Each facility's cost for one more unit near other flows, and their prices brought up to it.
    pub(super) fn tangents(self, near: &Routing) -> (Vec<f64>, Vec<f64>) {
        let block = self.block;
        let mean = block.total / self.facilities().count() as f64;
        let (mut slopes, mut prices) = (vec![0.0; self.open.len()], near.prices.clone());
        for facility in self.facilities() {
            let (terms, throughput) = (&block.terms[facility], near.throughput(block, facility));
            let root = if throughput > 0.0 { throughput } else { mean }.sqrt();
            let inventory = if root > 0.0 { terms.inventory / (2.0 * root) } else { 0.0 };
            slopes[facility] = self.size(facility).unit_cost + inventory.min(block.penalty() / 8.0);
            if throughput == 0.0 {
                prices[block.products_of(facility)].fill(slopes[facility]);
            }
        }
        (slopes, prices)
    }
}

#[derive(Clone, Default)]
pub(crate) struct Routing {
    /// Deliveries, and the share of its order that each takes.
    pub deliveries: Vec<(u32, f64)>,
    /// Supplies, and the quantity of each.
    pub supplies: Vec<(u32, f64)>,
    /// The lanes of the deliveries that have modes.
    pub modes: Vec<Flow>,
    pub prices: Vec<f64>,
    /// What leaves, by facility and product.
    pub loads: Vec<f64>,
    /// Not weighted, and without fixed costs.
    pub cost: f64,
    /// The sum of the quantities by which limits are broken.
    pub shortfall: f64,
}

impl Routing {
    /// Nothing flows.
    pub fn empty(block: &Block) -> Self {
        let (prices, loads) =
            (vec![0.0; block.layout.end], vec![0.0; block.product_capacity.len()]);
        Self { prices, loads, shortfall: block.total, ..Self::default() }
    }

    /// Reads the values of a program's columns. With `whole`, shares are rounded.
    pub fn read(open: Open, flows: &Formulation, values: &[f64], whole: bool) -> Self {
        let block = open.block;
        let mut routing = Self::default();
        for sources in flows.deliveries.chunk_by(|a, b| block.order_of(a.0) == block.order_of(b.0))
        {
            let rest = 1.0 - sources.iter().filter_map(|it| it.1).map(|it| values[it]).sum::<f64>();
            for &(at, column) in sources {
                let share = column.map_or(rest, |column| values[column]);
                let share = if whole || share > 1.0 - DUST { share.round() } else { share };
                if share > DUST {
                    routing.deliveries.push((at, share));
                }
            }
        }
        let supplies = flows.supplies.iter().map(|&(at, column)| (at, values[column]));
        routing.supplies = supplies.filter(|it| it.1 > 1e-14 * block.total).collect();
        for &(flow, at, column) in &flows.modes {
            let order = &block.orders[block.order_of(at)];
            if values[column] > DUST * order.quantity {
                routing.modes.push(Flow { quantity: values[column], ..flow });
            }
        }
        routing.checked(open)
    }

    /// Works out the loads, the cost and the shortfall.
    pub fn checked(mut self, open: Open) -> Self {
        let block = open.block;
        let mut loads = vec![0.0; block.product_capacity.len()];
        let (mut received, mut by_modes) = (loads.clone(), loads.clone());
        let mut served = vec![0.0; block.orders.len()];
        let mut carried = vec![0.0; block.capped_lanes.len()];
        let mut far = vec![0.0; block.levels.len()];
        let (mut cost, mut sent_by_modes) = (0.0, loads.clone());
        for &(at, share) in &self.deliveries {
            let delivery = &block.deliveries[at as usize];
            let order = &block.orders[delivery.order as usize];
            let quantity = share * order.quantity;
            served[delivery.order as usize] += quantity;
            for &(product, part) in &order.parts {
                let at = delivery.from as usize * block.products + product;
                loads[at] += part * quantity;
                by_modes[at] += f64::from(delivery.has_modes) * part * quantity;
            }
            if !delivery.has_modes {
                cost += delivery.rate * quantity;
                far[..delivery.missed.into()].iter_mut().for_each(|far| *far += quantity);
            }
        }
        for flow in &self.modes {
            let (lane, product) = (flow.lane as usize, flow.product as usize);
            let from = block.lanes[lane].from as usize;
            cost += flow.quantity * (block.lanes[lane].cost + block.product_cost(from, product));
            sent_by_modes[from * block.products + product] += flow.quantity;
            far[..block.missed(lane).into()].iter_mut().for_each(|far| *far += flow.quantity);
            block.capped(lane).into_iter().for_each(|at| carried[at] += flow.quantity);
        }
        for &(at, quantity) in &self.supplies {
            let supply = &block.supplies[at as usize];
            cost += supply.rate * quantity;
            loads[supply.from as usize * block.products + supply.product as usize] += quantity;
            received[supply.to as usize * block.products + supply.product as usize] += quantity;
            block.capped(supply.lane as usize).into_iter().for_each(|at| carried[at] += quantity);
        }

        let mut shortfall = 0.0;
        let mut at_most = |quantity: f64, limit: f64| {
            if quantity > limit * (1.0 + 2.0 * SLACK) {
                shortfall += quantity - limit;
            }
        };
        for (order, served) in block.orders.iter().zip(served) {
            at_most(order.quantity, served);
            at_most(served, order.quantity);
        }
        for (&lane, carried) in block.capped_lanes.iter().zip(carried) {
            at_most(carried, block.lanes[lane as usize].capacity);
        }
        for (level, far) in block.levels.iter().zip(far) {
            at_most(block.total - level.far_limit, (block.total - far).max(0.0));
        }
        for facility in open.facilities() {
            let throughput: f64 = loads[block.products_of(facility)].iter().sum();
            let size = open.size(facility);
            cost += block.handling_cost(facility, open.sizes[facility], throughput);
            at_most(throughput, size.capacity);
            at_most(size.min_throughput, throughput);
            for at in block.products_of(facility) {
                at_most(loads[at], block.product_capacity[at]);
                at_most(by_modes[at], sent_by_modes[at]);
                at_most(sent_by_modes[at], by_modes[at]);
                if block.needs_supply[facility] {
                    at_most(loads[at], received[at]);
                    at_most(received[at], loads[at]);
                }
            }
        }
        (self.loads, self.cost, self.shortfall) = (loads, cost, shortfall);
        self
    }

    pub fn throughput(&self, block: &Block, facility: usize) -> f64 {
        self.loads[block.products_of(facility)].iter().sum()
    }

    pub fn penalised(&self, block: &Block) -> f64 {
        self.cost + block.penalty() * self.shortfall
    }

    /// Whether it keeps every limit, and the rule of sourcing.
    pub fn is_feasible(&self, block: &Block) -> bool {
        self.shortfall == 0.0 && (block.is_split || self.deliveries.len() == block.orders.len())
    }

    /// The goods on each lane.
    pub fn lane_flows(&self, block: &Block) -> Vec<Flow> {
        let mut flows = self.modes.clone();
        for &(at, quantity) in &self.supplies {
            let supply = &block.supplies[at as usize];
            flows.push(Flow { lane: supply.lane, product: supply.product, quantity });
        }
        for &(at, share) in &self.deliveries {
            let delivery = &block.deliveries[at as usize];
            let order = &block.orders[delivery.order as usize];
            for &(product, _) in order.parts.iter().filter(|_| !delivery.has_modes) {
                let quantity = share * block.demand[order.customer * block.products + product];
                if let Some(lane) = block.cheapest_lane(delivery, product) {
                    flows.push(Flow { lane: lane as u32, product: product as u32, quantity });
                }
            }
        }
        flows.sort_by_key(|flow| (flow.lane, flow.product));
        flows
    }
}
