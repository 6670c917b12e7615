//! What a unit costs under dual prices, which are one list for each period.

use super::block::{Block, Delivery, Order};

/// The shortest paths from the depots, by facility and product.
pub(crate) struct SupplyPrices {
    /// The cost of bringing a unit there: infinite if none can come.
    pub costs: Vec<f64>,
    /// The last supply on the path.
    pub via: Vec<Option<u32>>,
}

impl SupplyPrices {
    /// By Bellman and Ford's method. The price of a site's throughput is taken as at least zero.
    pub fn new(
        block: &Block,
        prices: &[f64],
        ships: impl Fn(usize) -> bool,
        work: &mut u64,
    ) -> Self {
        let mut costs = vec![0.0; block.product_capacity.len()];
        let mut via = vec![None; costs.len()];
        for site in (0..block.facilities()).filter(|&it| block.needs_supply[it]) {
            costs[block.products_of(site)].fill(f64::INFINITY);
        }
        let mut changed = block.is_depot.clone();
        while changed.contains(&true) {
            for from in 0..block.facilities() {
                if !std::mem::take(&mut changed[from]) || !ships(from) {
                    continue;
                }
                let floor = if block.is_depot[from] { f64::NEG_INFINITY } else { 0.0 };
                let range = block.supplies_from(from);
                *work += 3 * range.len() as u64;
                for (at, supply) in range.clone().zip(&block.supplies[range]) {
                    let tail = from * block.products + supply.product as usize;
                    let head = supply.to as usize * block.products + supply.product as usize;
                    let lane = block.lane_price(prices, supply.lane as usize);
                    let cost = costs[tail] + (prices[tail].max(floor) + supply.rate + lane);
                    if cost < costs[head] {
                        (costs[head], via[head]) = (cost, Some(at as u32));
                        changed[supply.to as usize] |= block.has_transfers;
                    }
                }
            }
        }
        Self { costs, via }
    }

    pub fn of(&self, block: &Block, facility: usize) -> &[f64] {
        &self.costs[block.products_of(facility)]
    }
}

/// The mean over an order's products of a price for each product.
pub(crate) fn mean_price(order: &Order, prices: &[f64]) -> f64 {
    order.parts.iter().map(|&(product, share)| share * prices[product]).sum()
}

impl Block {
    pub fn lane_price(&self, prices: &[f64], lane: usize) -> f64 {
        self.capped(lane).map_or(0.0, |at| prices[self.layout.lanes + at])
    }

    fn service_price(&self, prices: &[f64], missed: u16) -> f64 {
        prices[self.layout.levels..][..missed.into()].iter().sum()
    }

    /// A delivery's lanes for a product, each with the cost of a unit under the prices.
    fn priced_modes(
        &self,
        prices: &[f64],
        delivery: &Delivery,
        product: usize,
    ) -> impl Iterator<Item = (f64, usize)> {
        let own = self.product_cost(delivery.from as usize, product);
        self.modes(delivery, product).map(move |lane| {
            let price =
                self.lane_price(prices, lane) + self.service_price(prices, self.missed(lane));
            (own + self.lanes[lane].cost + price, lane)
        })
    }

    /// Visits the lanes that a whole order fills, the cheapest first: each with its rate and quantity.
    pub fn fill_modes(
        &self,
        prices: &[f64],
        delivery: &Delivery,
        mut visit: impl FnMut(usize, f64, f64),
    ) {
        let order = &self.orders[delivery.order as usize];
        for &(product, share) in &order.parts {
            let (mut left, mut last) = (share * order.quantity, (f64::NEG_INFINITY, 0));
            while left > 0.0 {
                let dearer = self.priced_modes(prices, delivery, product).filter(|&it| it > last);
                let Some(next) = dearer.reduce(|a, b| if b < a { b } else { a }) else { break };
                let quantity = left.min(self.lanes[next.1].capacity);
                visit(next.1, next.0, quantity);
                (left, last) = (left - quantity, next);
            }
        }
    }

    /// A delivery's rate, with the prices of lanes and service levels.
    #[inline]
    pub fn priced_rate(&self, prices: &[f64], delivery: &Delivery) -> f64 {
        match (delivery.has_modes, delivery.missed) {
            (false, 0) => delivery.rate,
            (false, missed) => delivery.rate + self.service_price(prices, missed),
            (true, _) => self.rate_by_modes(prices, delivery),
        }
    }

    fn rate_by_modes(&self, prices: &[f64], delivery: &Delivery) -> f64 {
        let part = |&(product, share): &(usize, f64)| {
            let rates = self.priced_modes(prices, delivery, product).map(|it| it.0);
            share * rates.fold(f64::INFINITY, f64::min)
        };
        self.orders[delivery.order as usize].parts.iter().map(part).sum()
    }

    /// Visits each delivery from an open facility with the whole cost of a unit, from the depot on.
    pub fn price_deliveries(
        &self,
        prices: &[f64],
        open: &[bool],
        work: &mut u64,
        mut visit: impl FnMut(usize, &Delivery, f64),
    ) -> SupplyPrices {
        let supply = SupplyPrices::new(self, prices, |facility| open[facility], work);
        let mut leaving = vec![0.0; self.products];
        for facility in (0..self.facilities()).filter(|&it| open[it]) {
            for (price, at) in leaving.iter_mut().zip(self.products_of(facility)) {
                *price = supply.costs[at].min(self.penalty()) + prices[at];
            }
            for commodity in 0..self.commodities {
                let range = self.deliveries_of(facility, commodity);
                *work += (range.len() * (2 + 2 * self.products / self.commodities)) as u64;
                for (at, delivery) in range.clone().zip(&self.deliveries[range]) {
                    let before = match self.is_bundled() {
                        true => mean_price(&self.orders[delivery.order as usize], &leaving),
                        false => leaving[commodity],
                    };
                    visit(at, delivery, before + self.priced_rate(prices, delivery));
                }
            }
        }
        supply
    }

    /// The cheapest delivery from an open facility, of each order that is `wanted` and has any.
    pub fn cheapest_deliveries(
        &self,
        prices: &[f64],
        open: &[bool],
        wanted: impl Fn(usize) -> bool,
        work: &mut u64,
    ) -> Vec<u32> {
        let mut cheapest = vec![(f64::INFINITY, None); self.orders.len()];
        self.price_deliveries(prices, open, work, |at, delivery, cost| {
            let order = delivery.order as usize;
            if wanted(order) && cost < cheapest[order].0 {
                cheapest[order] = (cost, Some(at as u32));
            }
        });
        cheapest.into_iter().filter_map(|it| it.1).collect()
    }

    /// The cost of a unit of each order from its cheapest open source, and the supply prices.
    pub fn order_prices(
        &self,
        prices: &[f64],
        open: &[bool],
        work: &mut u64,
    ) -> (Vec<f64>, SupplyPrices) {
        let mut least = vec![4.0 * self.penalty(); self.orders.len()];
        let supply = self.price_deliveries(prices, open, work, |_, delivery, cost| {
            let least = &mut least[delivery.order as usize];
            *least = if cost < *least { cost } else { *least };
        });
        (least, supply)
    }
}
