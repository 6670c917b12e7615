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
    /// Its lane, if it is one mode of a split order.
    pub lane: u32,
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

    /// Offers a facility's deliveries of a commodity, until the rest are surely too dear.
    fn gather(&self, facility: usize, commodity: usize, before: &[f64], list: &mut Shortlist) {
        let (block, is_bundled) = (self.block, self.block.is_bundled());
        let cheapest = match is_bundled {
            true => before.iter().copied().fold(f64::INFINITY, f64::min),
            false => before[commodity],
        };
        let range = block.deliveries_of(facility, commodity);
        let best_margin = cheapest - self.highest[commodity];
        for (id, delivery) in (range.start as u32..).zip(&block.deliveries[range]) {
            if delivery.rate + best_margin > list.threshold {
                break;
            }
            list.work += 2;
            let earned = self.orders[delivery.order as usize];
            if delivery.rate + cheapest - earned > list.threshold {
                continue;
            }
            let order = &block.orders[delivery.order as usize];
            let margin = if is_bundled { mean_price(order, before) } else { cheapest } - earned;
            let mut whole = Item { rate: margin, amount: order.quantity, id, lane: 0 };
            list.work += if delivery.has_modes {
                150
            } else if is_bundled {
                20
            } else {
                10
            };
            if !delivery.has_modes {
                whole.rate += block.priced_rate(self.prices, delivery);
            } else if block.is_split {
                block.fill_modes(self.prices, delivery, |lane, rate, amount| {
                    list.offer(Item { rate: margin + rate, amount, id, lane: lane as u32 });
                });
                continue;
            } else {
                block.fill_modes(self.prices, delivery, |_, rate, amount| {
                    whole.rate += rate * amount / order.quantity
                });
            }
            list.offer(whole);
        }
    }
}

/// The cheapest of the items that are offered, up to a rate and an amount.
pub(crate) struct Shortlist<'a> {
    /// Its own are those from `first` on.
    items: &'a mut Vec<Item>,
    first: usize,
    amount: f64,
    threshold: f64,
    limit: f64,
    /// It has reached the limit, and is sorted.
    is_full: bool,
    work: u64,
}

impl<'a> Shortlist<'a> {
    fn new(items: &'a mut Vec<Item>, threshold: f64, limit: f64) -> Self {
        Self { first: items.len(), items, amount: 0.0, threshold, limit, is_full: false, work: 30 }
    }

    #[inline]
    pub fn offer(&mut self, item: Item) {
        if self.is_full {
            if item.rate < self.threshold {
                let place = self.items[self.first..].partition_point(|it| it.rate <= item.rate);
                self.items.insert(self.first + place, item);
                self.work += 15 + (self.items.len() - self.first - place) as u64 / 2;
                self.cut(item.amount);
            }
        } else if item.rate <= self.threshold {
            self.items.push(item);
            self.amount += item.amount;
            if self.amount > self.limit {
                self.sort();
            }
        }
    }

    /// Sorts the items, and cuts them to the limit.
    fn sort(&mut self) {
        let items = &mut self.items[self.first..];
        items.sort_by(|a, b| a.rate.total_cmp(&b.rate));
        self.work += 20 * items.len() as u64;
        if self.amount > self.limit {
            self.cut(self.amount - self.limit);
            (self.amount, self.is_full) = (self.limit, true);
        }
    }

    /// Takes an amount from the dearest items.
    fn cut(&mut self, mut excess: f64) {
        while let Some(last) = self.items[self.first..].last_mut() {
            self.threshold = last.rate;
            if last.amount > excess {
                last.amount -= excess;
                return;
            }
            excess -= last.amount;
            self.items.pop();
        }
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
        to_sites: impl Fn(usize, &mut Shortlist),
        work: &mut u64,
    ) {
        let (block, terms) = (market.block, &market.block.terms[facility]);
        let least = terms.sizes.iter().map(|size| size.min_throughput).fold(0.0, f64::max);
        let capacity = block.largest_capacity(facility);
        let width = block.products / block.commodities;
        // Items at a loss are gathered only if those at a gain do not make up a least throughput.
        for (threshold, limit) in [(-block.least_unit_cost(facility), capacity), (f64::MAX, least)]
        {
            self.items.clear();
            self.total = 0.0;
            for commodity in 0..block.commodities {
                let products = commodity..commodity + width;
                let own = block.product_capacity[block.products_of(facility)][products.clone()]
                    .iter()
                    .sum();
                let mut list = Shortlist::new(&mut self.items, threshold, limit.min(own));
                products.for_each(|product| to_sites(product, &mut list));
                market.gather(facility, commodity, before, &mut list);

                self.total += list.amount;
                *work += list.work;
            }
            if self.total >= least {
                break;
            }
        }
        if terms.sizes.len() > 1 || terms.inventory > 0.0 || least > 0.0 || self.total > capacity {
            let mut list = Shortlist::new(&mut self.items, f64::MAX, capacity);
            (list.first, list.amount) = (0, self.total);
            list.sort();
            self.total = list.amount;
            *work += list.work;
        }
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
    pub fn taken(&self, mut throughput: f64) -> impl Iterator<Item = Item> {
        if throughput >= self.total {
            throughput = f64::INFINITY;
        }
        self.items.iter().map_while(move |item| {
            let amount = item.amount.min(throughput);
            throughput -= amount;
            (amount > 0.0 || throughput > 0.0).then_some(Item { amount, ..*item })
        })
    }
}
