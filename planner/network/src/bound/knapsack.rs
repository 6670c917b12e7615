//! One facility's subproblem: what it would ship at given prices, as a continuous knapsack.

use crate::model::{Block, SLACK, mean_price};

/// Something that a facility may ship.
#[derive(Clone, Copy)]
pub(crate) struct Item {
    /// The reduced cost of a unit, without handling.
    pub rate: f64,
    pub amount: f64,
    /// A delivery, or past those, a product that goes to sites.
    pub id: u32,
}

/// The prices that all facilities of a period see.
pub(crate) struct Market<'a> {
    block: &'a Block,
    prices: &'a [f64],
    /// What a unit of each order earns.
    orders: &'a [f64],
    /// The most that a unit of each commodity earns.
    highest: Vec<f64>,
}

impl<'a> Market<'a> {
    pub fn new(block: &'a Block, prices: &'a [f64], orders: &'a [f64]) -> Self {
        let mut highest = vec![f64::NEG_INFINITY; block.commodities];
        for (&commodity, &price) in block.order_commodities.iter().zip(orders) {
            let highest = &mut highest[commodity as usize];
            *highest = if price > *highest { price } else { *highest };
        }
        Self { block, prices, orders, highest }
    }
}

#[derive(Clone, Default)]
pub(crate) struct Knapsack {
    /// Ascending by rate, unless all are taken.
    items: Vec<Item>,
    total: f64,
}

impl Knapsack {
    /// Gathers the items that any size may take. `before` is the cost of each product at the
    /// facility, and `to_sites` adds the items of a product that are no deliveries.
    pub fn fill(
        &mut self,
        market: &Market,
        facility: usize,
        before: &[f64],
        to_sites: impl Fn(usize, &mut Vec<Item>),
        work: &mut u64,
    ) {
        let (block, terms) = (market.block, &market.block.terms[facility]);
        let least = terms.sizes.iter().map(|size| size.min_throughput).fold(0.0, f64::max);
        let capacity = block.largest_capacity(facility);
        for (threshold, limit) in
            [(-block.least_unit_cost(facility), capacity), (f64::INFINITY, least)]
        {
            self.items.clear();
            self.total = 0.0;
            let width = block.products / block.commodities;
            for commodity in 0..block.commodities {
                let first = self.items.len();
                let products = commodity..commodity + width;
                products.clone().for_each(|product| to_sites(product, &mut self.items));
                let own =
                    block.product_capacity[block.products_of(facility)][products].iter().sum();
                self.gather(
                    market,
                    facility,
                    commodity,
                    before,
                    first,
                    threshold,
                    limit.min(own),
                    work,
                );
            }
            if self.total >= least {
                break;
            }
        }
        if terms.sizes.len() > 1 || terms.inventory > 0.0 || least > 0.0 || self.total > capacity {
            self.total = self.trim(0, capacity, work);
        }
    }

    /// Keeps the cheapest items from `first` on, of those below a rate and up to an amount.
    #[expect(clippy::too_many_arguments)]
    fn gather(
        &mut self,
        market: &Market,
        facility: usize,
        commodity: usize,
        before: &[f64],
        first: usize,
        mut threshold: f64,
        limit: f64,
        work: &mut u64,
    ) {
        let block = market.block;
        let mut at = 0;
        if self.items.len() > first {
            self.items.retain(|item| {
                at += 1;
                at <= first || item.rate <= threshold && item.rate.is_finite()
            });
        }
        let mut amount: f64 = self.items[first..].iter().map(|item| item.amount).sum();
        let is_bundled = block.is_bundled();
        let cheapest = match is_bundled {
            true => before.iter().copied().fold(f64::INFINITY, f64::min),
            false => before[commodity],
        };
        let range = block.deliveries_of(facility, commodity);
        let (best_margin, mut spent) = (cheapest - market.highest[commodity], 30);
        for (at, delivery) in range.clone().zip(&block.deliveries[range]) {
            if delivery.rate + best_margin >= threshold {
                break;
            }
            spent += 2;
            let earned = market.orders[delivery.order as usize];
            if delivery.rate + cheapest - earned >= threshold {
                continue;
            }
            let order = &block.orders[delivery.order as usize];
            let before = if is_bundled { mean_price(order, before) } else { cheapest };
            let rate = block.priced_rate(market.prices, delivery) + before - earned;
            spent += if delivery.has_modes { 80 } else { 10 };
            if rate < threshold {
                self.items.push(Item { rate, amount: order.quantity, id: at as u32 });
                amount += order.quantity;
                if amount > 2.0 * limit {
                    amount = self.trim(first, limit, work);
                    threshold = self.items.last().map_or(threshold, |last| last.rate);
                }
            }
        }
        *work += spent;
        self.total += if amount > limit { self.trim(first, limit, work) } else { amount };
    }

    /// Sorts the items from `first` on, cuts them to an amount, and returns what is left.
    fn trim(&mut self, first: usize, limit: f64, work: &mut u64) -> f64 {
        let items = &mut self.items[first..];
        items.sort_unstable_by(|a, b| a.rate.total_cmp(&b.rate).then(a.id.cmp(&b.id)));
        *work += 25 * items.len() as u64;
        let mut amount = 0.0;
        for (at, item) in items.iter_mut().enumerate() {
            if amount + item.amount >= limit {
                item.amount = limit - amount;
                self.items.truncate(first + at + 1);
                return limit;
            }
            amount += item.amount;
        }
        amount
    }

    /// The least reduced cost of a size with its handling, and the throughput that has it. The
    /// cost is concave between the ends of items, so the least is at one of them or at a limit.
    pub fn best(&self, block: &Block, facility: usize, size: usize) -> (f64, f64) {
        let terms = &block.terms[facility];
        let (least, capacity) = (terms.sizes[size].min_throughput, terms.sizes[size].capacity);
        if terms.sizes.len() == 1 && terms.inventory == 0.0 && least == 0.0 {
            let cost: f64 = self.items.iter().map(|item| item.rate * item.amount).sum();
            return (cost + block.handling_cost(facility, size, self.total), self.total);
        }
        let most = capacity.min(self.total);
        if most < least * (1.0 - SLACK) {
            return (f64::INFINITY, 0.0);
        }
        let least = least.min(most);
        let mut best = (if least == 0.0 { 0.0 } else { f64::INFINITY }, 0.0);
        let (mut amount, mut cost) = (0.0, 0.0);
        for (at, item) in self.items.iter().enumerate() {
            let end =
                if at + 1 == self.items.len() { most } else { most.min(amount + item.amount) };
            for throughput in [least, end] {
                if throughput >= least && amount < throughput && throughput <= end {
                    let handling = block.handling_cost(facility, size, throughput);
                    let value = cost + item.rate * (throughput - amount) + handling;
                    best = if value <= best.0 { (value, throughput) } else { best };
                }
            }
            (amount, cost) = (amount + item.amount, cost + item.rate * item.amount);
        }
        best
    }

    /// The items that make up a throughput, and the amount of each.
    pub fn taken(&self, mut throughput: f64) -> impl Iterator<Item = (usize, f64)> {
        if throughput >= self.total {
            throughput = f64::INFINITY;
        }
        self.items.iter().map_while(move |item| {
            let amount = item.amount.min(throughput);
            throughput -= amount;
            (amount > 0.0 || throughput > 0.0).then_some((item.id as usize, amount))
        })
    }
}
