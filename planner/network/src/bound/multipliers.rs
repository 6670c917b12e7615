//! The list of all Lagrangian multipliers: their places, floors and steps.

use std::ops::Range;

use crate::flows::Routing;
use crate::model::{Block, Design, Model};

/// The multipliers of a period's counts, in their order.
pub(super) const FEWEST_SITES: usize = 0;
pub(super) const MOST_SITES: usize = 1;
pub(super) const KEPT_SITES: usize = 2;
pub(super) const FEWEST_DEPOTS: usize = 3;

/// Where a period's multipliers are.
pub(super) struct Places {
    pub prices: Range<usize>,
    /// What a unit of each order earns.
    pub orders: Range<usize>,
    /// For each backup level, what an open site earns from each near customer.
    pub backups: Vec<Range<usize>>,
    pub counts: Range<usize>,
}

#[derive(Default)]
pub(crate) struct Multipliers {
    pub(super) places: Vec<Places>,
    pub(super) floors: Vec<f64>,
    /// A multiplier moves by this times its subgradient, so that all move alike in cost per unit.
    pub(super) steps: Vec<f64>,
}

impl Multipliers {
    pub fn new(model: &Model) -> Self {
        let mut this = Self::default();
        for (block, rules) in model.blocks.iter().zip(&model.rules) {
            let prices = this.extend(block, price_terms(block));
            let orders = block.orders.iter().map(|order| (f64::NEG_INFINITY, order.quantity));
            let orders = this.extend(block, orders);
            let mut backups = Vec::new();
            for cover in &rules.backups {
                let scales =
                    cover.weights.iter().map(|weight| (0.0, f64::from(cover.times) / weight));
                backups.push(this.extend(block, scales));
            }
            let counts =
                this.extend(block, [(0.0, model.facilities.len() as f64 / block.total); 4]);
            this.places.push(Places { prices, orders, backups, counts });
        }
        this
    }

    /// Adds multipliers, each with its floor and the quantity that it prices.
    fn extend(
        &mut self,
        block: &Block,
        terms: impl IntoIterator<Item = (f64, f64)>,
    ) -> Range<usize> {
        let first = self.floors.len();
        for (floor, quantity) in terms {
            let step = 1.0 / (quantity * block.weight);
            self.floors.push(floor);
            self.steps.push(if step.is_finite() { step } else { 0.0 });
        }
        first..self.floors.len()
    }

    /// Prices at which each facility's fixed cost is spread over its capacity.
    pub fn first(&self, model: &Model, open: &Design, work: &mut u64) -> Vec<f64> {
        let spread = |block: &Block| {
            let mut routing = Routing::empty(block);
            for (facility, terms) in block.terms.iter().enumerate() {
                let rates = terms.sizes.iter().filter(|size| size.capacity > 0.0).map(|size| {
                    size.unit_cost
                        + (size.fixed_cost + terms.inventory * size.capacity.sqrt()) / size.capacity
                });
                routing.prices[block.products_of(facility)]
                    .fill(rates.reduce(f64::min).unwrap_or(0.0));
            }
            routing
        };
        self.of_flows(model, open, &model.blocks.iter().map(spread).collect::<Vec<_>>(), work)
    }

    /// The multipliers that the dual prices of a design's flows imply.
    pub fn of_flows(
        &self,
        model: &Model,
        design: &Design,
        flows: &[Routing],
        work: &mut u64,
    ) -> Vec<f64> {
        let mut all = vec![0.0; self.floors.len()];
        for (period, (block, places)) in model.blocks.iter().zip(&self.places).enumerate() {
            let prices = &flows[period].prices;
            all[places.orders.clone()]
                .copy_from_slice(&block.order_prices(prices, &design.open[period], work).0);
            all[places.prices.clone()].copy_from_slice(prices);
            if !block.is_bundled() {
                all[places.prices.clone()][block.layout.products..block.layout.lanes].fill(0.0);
            }
        }
        all.iter().zip(&self.floors).map(|(value, floor)| value.max(*floor)).collect()
    }
}

/// The floor of each price, and the quantity that it prices. A price without one does not move.
fn price_terms(block: &Block) -> Vec<(f64, f64)> {
    let mut terms = vec![(0.0, 0.0); block.layout.lanes];
    for facility in 0..block.facilities() {
        let has_least = block.terms[facility].sizes.iter().any(|size| size.min_throughput > 0.0);
        let floor = match (has_least, block.is_depot[facility]) {
            (false, _) => block.least_unit_cost(facility),
            (true, false) => 0.0,
            (true, true) => f64::NEG_INFINITY,
        };
        for at in block.products_of(facility) {
            let capacity = block.product_capacity[at].min(block.largest_capacity(facility));
            let supplies = !block.supplies_from(facility).is_empty();
            terms[at] = (floor, f64::from(supplies) * capacity);
            if block.is_bundled() && block.limits_product(at) {
                terms[block.layout.products + at] = (0.0, capacity);
            }
        }
    }
    let mean_order = block.total / block.orders.len().max(1) as f64;
    let lanes = block.capped_lanes.iter().map(|&lane| block.lanes[lane as usize].capacity);
    terms.extend(lanes.map(|capacity| (0.0, capacity.max(mean_order))));
    terms.extend(block.levels.iter().map(|level| (0.0, level.far_limit.max(0.02 * block.total))));
    terms
}
