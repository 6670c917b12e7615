//! Turns a period's lanes into supplies and deliveries.

use std::sync::Arc;

use super::SLACK;
use super::block::{Block, Delivery, Layout, Supply};
use super::prices::SupplyPrices;
use crate::network::{Lane, Node, Period};

impl Block {
    pub(super) fn list_arcs(&mut self, period: &Period, last: Option<&Self>) {
        self.sort_lanes(last);
        self.list_capped_lanes(period);
        self.layout = Layout::new(self);
        self.list_supplies();
        self.list_deliveries(period);

        let lanes = self.lanes.iter().map(|lane| lane.cost);
        let lane_cost = lanes.fold(period.unserved.unwrap_or(0.0), f64::max);
        let mean_order = self.total.max(f64::MIN_POSITIVE) / self.orders.len().max(1) as f64;
        let mut handling: f64 = 0.0;
        self.is_separable =
            !self.is_bundled() && self.capped_lanes.is_empty() && self.levels.is_empty();
        for (facility, terms) in self.terms.iter().enumerate() {
            let product = terms.products.iter().map(|it| it.unit_cost).fold(0.0, f64::max);
            let capacity: f64 = self.product_capacity[self.products_of(facility)].iter().sum();
            for size in &terms.sizes {
                let inventory = terms.inventory / mean_order.sqrt();
                handling = handling.max(size.unit_cost + product + inventory);
                let is_shared = self.products > 1 && size.capacity < capacity;
                self.is_separable &= !is_shared && size.min_throughput == 0.0;
            }
        }
        self.dearest = if lane_cost + handling > 0.0 { lane_cost + handling } else { 1.0 };
    }

    fn sort_lanes(&mut self, last: Option<&Self>) {
        if let Some(last) = last.filter(|last| Arc::ptr_eq(&last.lanes, &self.lanes)) {
            self.sorted_lanes = last.sorted_lanes.clone();
            return;
        }
        let mut sorted: Vec<u32> = (0..self.lanes.len() as u32).collect();
        sorted.sort_by_key(|&at| (self.lanes[at as usize].from, self.lanes[at as usize].to));
        self.sorted_lanes = sorted.into();
    }

    fn list_capped_lanes(&mut self, period: &Period) {
        let most: f64 = self.most.iter().sum();
        let wanted: Vec<f64> =
            period.demand.chunks(self.products).map(|demand| demand.iter().sum()).collect();
        let can_bind = |lane: &Lane| match lane.to {
            Node::Facility(_) => lane.capacity < most,
            Node::Customer(customer) => lane.capacity < wanted[customer as usize],
        };
        let all = 0..self.lanes.len() as u32;
        self.capped_lanes = all.filter(|&at| can_bind(&self.lanes[at as usize])).collect();
        for (place, &lane) in (0..).zip(&self.capped_lanes) {
            self.lane_places.resize(lane as usize, None);
            self.lane_places.push(Some(place));
        }
    }

    fn handles(&self, facility: usize, product: usize) -> bool {
        self.may_open(facility) && self.product_capacity[facility * self.products + product] > 0.0
    }

    fn list_supplies(&mut self) {
        let mut supplies = Vec::new();
        for &at in self.sorted_lanes.iter() {
            let lane = &self.lanes[at as usize];
            let Node::Facility(to) = lane.to else { continue };
            let ends = [lane.from as usize, to as usize];
            for product in (0..self.products).filter(|&product| carries(lane, product)) {
                if self.needs_supply[ends[1]] && ends.iter().all(|&it| self.handles(it, product)) {
                    let rate = lane.cost + self.product_cost(ends[0], product);
                    let product = product as u32;
                    supplies.push(Supply { rate, from: lane.from, to, product, lane: at });
                }
            }
        }
        let start = |from| supplies.partition_point(|it| (it.from as usize) < from);
        self.supply_starts = (0..=self.facilities()).map(start).collect();
        self.supplies = supplies;
    }

    fn list_deliveries(&mut self, period: &Period) {
        let supply = SupplyPrices::new(self, &vec![0.0; self.layout.end], |_| true, &mut 0);
        let mut lists = vec![Vec::new(); self.facilities() * self.commodities];
        let list = |from: usize, parts: &[(usize, f64)]| {
            from * self.commodities + parts[0].0 % self.commodities
        };
        let mut reached = vec![period.unserved.is_some(); period.demand.len()];
        let mut excess = vec![f64::INFINITY; self.orders.len()];
        let ends = |at: &u32| (self.lanes[*at as usize].from, self.lanes[*at as usize].to);
        let mut next_lane = 0;
        for pair in self.sorted_lanes.chunk_by(|a, b| ends(a) == ends(b)) {
            let first_lane = next_lane;
            next_lane += pair.len() as u32;
            let (from, Node::Customer(customer)) = ends(&pair[0]) else { continue };
            let (facility, customer) = (from as usize, customer as usize);
            let has = |product: usize| {
                self.handles(facility, product) && supply.of(self, facility)[product].is_finite()
            };
            for product in (0..self.products).filter(|&product| has(product)) {
                let is_carried = pair.iter().any(|&at| carries(&self.lanes[at as usize], product));
                reached[customer * self.products + product] |= is_carried;
            }
            let first = self.orders.partition_point(|order| order.customer < customer);
            for at in
                (first..self.orders.len()).take_while(|&it| self.orders[it].customer == customer)
            {
                let order = at as u32;
                let mut delivery =
                    Delivery { rate: 0.0, order, from, first_lane, missed: 0, has_modes: false };
                let short = self.complete(&mut delivery, has);
                excess[at] = excess[at].min(short);
                if short == 0.0 {
                    lists[list(facility, &self.orders[at].parts)].push(delivery);
                }
            }
        }
        if let Some(rate) = period.unserved.filter(|_| self.allows(self.levels.len())) {
            let (from, missed) = (self.facilities() as u32 - 1, self.levels.len() as u16);
            for (order, it) in (0..).zip(&self.orders) {
                let unserved =
                    Delivery { rate, order, from, first_lane: 0, missed, has_modes: false };
                lists[list(from as usize, &it.parts)].push(unserved);
            }
            excess.fill(0.0);
        }
        (self.reached, self.excess, self.delivery_starts) = (reached, excess, vec![0]);
        self.deliveries.reserve_exact(lists.iter().map(Vec::len).sum());
        for mut list in lists {
            list.sort_by(|a, b| a.rate.total_cmp(&b.rate));
            self.deliveries.extend(list);
            self.delivery_starts.push(self.deliveries.len());
        }
    }

    /// Sets a delivery's rate and service, and returns by how much its source is too small.
    fn complete(&self, delivery: &mut Delivery, has: impl Fn(usize) -> bool) -> f64 {
        let (order, from) = (&self.orders[delivery.order as usize], delivery.from as usize);
        let (mut lacking, mut over) = (0.0, order.quantity - self.largest_capacity(from));
        for (at, &(product, share)) in order.parts.iter().enumerate() {
            let quantity = share * order.quantity;
            let cheapest = self.cheapest_lane(delivery, product).filter(|_| has(product));
            let Some(cheapest) = cheapest else {
                lacking += quantity;
                continue;
            };
            let (mut nearest, mut capacity) = (u16::MAX, 0.0);
            for lane in self.modes(delivery, product) {
                nearest = nearest.min(self.missed(lane));
                capacity += self.lanes[lane].capacity;
            }
            capacity = capacity.min(self.product_capacity[from * self.products + product]);
            over = over.max(quantity - capacity);
            delivery.has_modes |= self.capped(cheapest).is_some()
                || nearest < self.missed(cheapest)
                || at > 0 && nearest != delivery.missed;
            delivery.missed = delivery.missed.max(nearest);
            delivery.rate += share * (self.lanes[cheapest].cost + self.product_cost(from, product));
        }
        if self.is_split || over <= SLACK * order.quantity { lacking } else { over.max(lacking) }
    }

    /// Whether any goods may miss so many levels.
    fn allows(&self, missed: usize) -> bool {
        self.levels[..missed].iter().all(|level| level.far_limit > 0.0)
    }

    /// How many levels a lane is too long for.
    pub fn missed(&self, lane: usize) -> u16 {
        self.levels.partition_point(|level| level.distance < self.lanes[lane].distance) as u16
    }

    /// A lane's place among those whose capacity can bind.
    pub fn capped(&self, lane: usize) -> Option<usize> {
        self.lane_places.get(lane).copied().flatten().map(|place| place as usize)
    }

    /// The lanes on which a delivery can send a product. Unserved demand has none.
    pub fn modes(&self, delivery: &Delivery, product: usize) -> impl Iterator<Item = usize> {
        let customer = self.orders[delivery.order as usize].customer;
        let ends = (delivery.from, Node::Customer(customer as u32));
        let rest = self.sorted_lanes[delivery.first_lane as usize..].iter().map(|&at| at as usize);
        rest.take_while(move |&at| (self.lanes[at].from, self.lanes[at].to) == ends).filter(
            move |&at| carries(&self.lanes[at], product) && self.allows(self.missed(at).into()),
        )
    }

    pub fn cheapest_lane(&self, delivery: &Delivery, product: usize) -> Option<usize> {
        self.modes(delivery, product).min_by(|&a, &b| {
            let by_cost = self.lanes[a].cost.total_cmp(&self.lanes[b].cost);
            by_cost.then_with(|| self.missed(a).cmp(&self.missed(b)))
        })
    }
}

fn carries(lane: &Lane, product: usize) -> bool {
    lane.capacity > 0.0 && lane.product.is_none_or(|only| only as usize == product)
}
