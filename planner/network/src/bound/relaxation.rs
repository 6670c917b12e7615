//! The Lagrangian relaxation: its value at any multipliers is a lower bound.
//!
//! Orders, service levels, lane capacities and what facilities send to sites are priced. Sites then
//! buy along shortest paths, and each facility solves a knapsack of its own.

use super::knapsack::{Item, Knapsack, Market, Shortlist};
use super::multipliers::Multipliers;
use super::selection::{Selection, count_rows, is_in_row};
use crate::model::{Block, Counts, Cover, Delivery, Domain, Model, SupplyPrices};

pub(crate) struct Relaxation {
    pub multipliers: Multipliers,
    pub selection: Selection,
    /// A subgradient at the last multipliers.
    pub(super) gradient: Vec<f64>,
    /// By period and facility.
    knapsacks: Vec<Vec<Knapsack>>,
    /// By period and size of each facility.
    throughputs: Vec<Vec<f64>>,
}

/// A sum, with the sum of its terms' magnitudes.
#[derive(Default)]
struct Sum {
    value: f64,
    magnitude: f64,
}

impl Sum {
    fn add(&mut self, term: f64) {
        self.value += term;
        self.magnitude += term.abs();
    }
}

impl Relaxation {
    pub fn new(model: &Model) -> Self {
        let (multipliers, selection) = (Multipliers::new(model), Selection::new(model));
        Self {
            gradient: vec![0.0; multipliers.floors.len()],
            knapsacks: vec![vec![Knapsack::default(); model.facilities.len()]; model.blocks.len()],
            throughputs: selection.values.clone(),
            multipliers,
            selection,
        }
    }

    /// A bound on the plans of a domain, less its rounding error. No multiplier may be below its
    /// floor. With `penalties`, the selection's are set.
    pub fn evaluate(
        &mut self,
        model: &Model,
        (domain, counts): (&Domain, &[Counts]),
        at: &[f64],
        penalties: bool,
        work: &mut u64,
    ) -> f64 {
        let mut sum = Sum::default();
        self.gradient.fill(0.0);
        let mut paths = Vec::new();
        for (period, &counts) in counts.iter().enumerate() {
            paths.push(self.price_flows(model, domain, period, at, &mut sum, work));
            self.price_rules(model, domain, (period, counts), at, &mut sum, work);
        }
        sum.add(self.selection.choose(model, domain, counts, penalties));
        *work += (4 * at.len() + 30 * counts.len() * model.facilities.len()) as u64;
        if sum.value == f64::INFINITY {
            return sum.value;
        }
        for (period, paths) in paths.iter().enumerate() {
            self.add_flows(model, period, at, paths, work);
            self.add_rules(model, domain, period, counts[period]);
        }
        sum.value - 4.0 * (at.len() + 16) as f64 * f64::EPSILON * sum.magnitude
    }

    /// Solves a period's knapsacks, and sets the constant part of its subgradient.
    fn price_flows(
        &mut self,
        model: &Model,
        domain: &Domain,
        period: usize,
        at: &[f64],
        sum: &mut Sum,
        work: &mut u64,
    ) -> SupplyPrices {
        let (block, places) = (&model.blocks[period], &self.multipliers.places[period]);
        let (prices, earned) = (&at[places.prices.clone()], &at[places.orders.clone()]);
        let lanes = block.capped_lanes.iter().map(|&lane| -block.lanes[lane as usize].capacity);
        let limits = lanes.chain(block.levels.iter().map(|level| -level.far_limit));
        let constants = limits.chain(block.orders.iter().map(|order| order.quantity));
        for (index, constant) in (places.prices.start + block.layout.lanes..).zip(constants) {
            self.gradient[index] = block.weight * constant;
            sum.add(block.weight * constant * at[index]);
        }
        let paths = SupplyPrices::new(block, prices, |it| domain.may_open(period, it), work);
        let market = Market::new(block, prices, earned);
        let mut before = vec![0.0; block.products];
        for facility in (0..block.facilities()).filter(|&it| domain.may_open(period, it)) {
            let first = facility * block.products;
            let own = &prices[block.layout.products + first..][..block.products];
            let capacities = &block.product_capacity[block.products_of(facility)];
            let rent: f64 =
                own.iter().zip(capacities).map(|(price, capacity)| price * capacity).sum();
            for (product, before) in before.iter_mut().enumerate() {
                *before = paths.costs[first + product] + own[product];
            }
            let to_sites = |product: usize, items: &mut Shortlist| {
                if !block.supplies_from(facility).is_empty() {
                    let (rate, id) =
                        (own[product] - prices[first + product], block.deliveries.len() + product);
                    items.offer(Item { rate, amount: capacities[product], id: id as u32, lane: 0 });
                }
            };
            let knapsack = &mut self.knapsacks[period][facility];
            knapsack.fill(&market, facility, &before, to_sites, work);
            for size in domain.sizes[facility].clone() {
                let (value, throughput) = knapsack.best(block, facility, size);
                let index = model.size_starts[facility] + size;
                self.throughputs[period][index] = throughput;
                let value = if value.is_finite() { block.weight * (value - rent) } else { value };
                self.selection.values[period][index] = value;
                sum.magnitude +=
                    if value.is_finite() { value.abs() + block.weight * rent } else { 0.0 };
            }
        }
        paths
    }

    /// Adds the prices of counts and of backup cover to the facilities' values.
    fn price_rules(
        &mut self,
        model: &Model,
        domain: &Domain,
        (period, counts): (usize, Counts),
        at: &[f64],
        sum: &mut Sum,
        work: &mut u64,
    ) {
        let (weight, places) = (model.blocks[period].weight, &self.multipliers.places[period]);
        let possible = || (0..model.facilities.len()).filter(|&it| domain.may_open(period, it));
        let values = &mut self.selection.values[period];
        let mut charge = |facility: usize, price: f64| {
            let sizes = model.size_starts[facility]..model.size_starts[facility + 1];
            values[sizes].iter_mut().for_each(|value| *value += weight * price);
        };
        for (row, sign, limit) in count_rows(model, counts, period) {
            let index = places.counts.start + row;
            let counted = possible().filter(|&it| is_in_row(model, row, period, it));
            counted.for_each(|facility| charge(facility, sign * at[index]));
            self.gradient[index] = -weight * limit;
            sum.add(-weight * limit * at[index]);
        }
        for (cover, place) in model.rules[period].backups.iter().zip(&places.backups) {
            // Sites that must be open lower what a member needs, which tightens its constraint.
            let (prices, mut needs) = (&at[place.clone()], vec![cover.times; cover.weights.len()]);
            let mut near = vec![0; needs.len()];
            for facility in possible() {
                let members = cover.members[facility].iter().map(|&member| member as usize);
                members.clone().for_each(|member| near[member] += 1);
                if domain.is_free(period, facility) {
                    charge(facility, -members.map(|member| prices[member]).sum::<f64>());
                } else {
                    members.for_each(|member| needs[member] = needs[member].saturating_sub(1));
                }
                *work += 2 * cover.members[facility].len() as u64;
            }
            let cost = |member: usize| f64::from(needs[member]) * prices[member];
            for (member, share) in cheapest_cover(cover, cost, &near) {
                self.gradient[place.start + member] = weight * share * f64::from(needs[member]);
                sum.add(weight * share * cost(member));
            }
            *work += 50 * near.len() as u64;
        }
    }

    /// Adds to the subgradient what the open facilities ship.
    fn add_flows(
        &mut self,
        model: &Model,
        period: usize,
        at: &[f64],
        paths: &SupplyPrices,
        work: &mut u64,
    ) {
        let (block, places) = (&model.blocks[period], &self.multipliers.places[period]);
        let prices = &at[places.prices.clone()];
        let both = &mut self.gradient[places.prices.start..places.orders.end];
        let (gradient, orders) = both.split_at_mut(block.layout.end);
        let mut delivered = vec![0.0; block.products];
        for facility in 0..block.facilities() {
            let Some(size) = self.selection.design.size(period, facility) else { continue };
            let throughput = self.throughputs[period][model.size_starts[facility] + size];
            let first = facility * block.products;
            for item in self.knapsacks[period][facility].taken(throughput) {
                let (id, amount) = (item.id as usize, block.weight * item.amount);
                let Some(delivery) = block.deliveries.get(id) else {
                    let at = first + id - block.deliveries.len();
                    gradient[at] -= amount;
                    gradient[block.layout.products + at] += amount;
                    continue;
                };
                orders[delivery.order as usize] -= amount;
                for &(product, share) in &block.orders[delivery.order as usize].parts {
                    delivered[product] += share * amount;
                }
                add_lanes(block, prices, delivery, item.lane as usize, amount, gradient);
                *work += 8;
            }
            for (mut at, amount) in (first..).zip(delivered.iter_mut().map(std::mem::take)) {
                gradient[block.layout.products + at] +=
                    amount - block.weight * block.product_capacity[at];
                while let Some(supply) = paths.via[at].map(|via| &block.supplies[via as usize]) {
                    at = supply.from as usize * block.products + supply.product as usize;
                    gradient[at] += amount;
                    if let Some(lane) = block.capped(supply.lane as usize) {
                        gradient[block.layout.lanes + lane] += amount;
                    }
                }
            }
        }
    }

    fn add_rules(&mut self, model: &Model, domain: &Domain, period: usize, counts: Counts) {
        let (weight, places) = (model.blocks[period].weight, &self.multipliers.places[period]);
        let open =
            || (0..model.facilities.len()).filter(|&it| self.selection.design.open[period][it]);
        for (row, sign, _) in count_rows(model, counts, period) {
            let count = open().filter(|&it| is_in_row(model, row, period, it)).count();
            self.gradient[places.counts.start + row] += weight * sign * count as f64;
        }
        for (cover, place) in model.rules[period].backups.iter().zip(&places.backups) {
            let free = open().filter(|&it| domain.is_free(period, it));
            for &member in free.flat_map(|facility| &cover.members[facility]) {
                self.gradient[place.start + member as usize] -= weight;
            }
        }
    }
}

/// Adds a delivery's use of lane capacities and of service levels.
fn add_lanes(
    block: &Block,
    prices: &[f64],
    delivery: &Delivery,
    lane: usize,
    amount: f64,
    gradient: &mut [f64],
) {
    let mut add = |missed: u16, capped: Option<usize>, amount: f64| {
        gradient[block.layout.levels..][..missed.into()].iter_mut().for_each(|it| *it += amount);
        capped.into_iter().for_each(|lane| gradient[block.layout.lanes + lane] += amount);
    };
    if !delivery.has_modes {
        return add(delivery.missed, None, amount);
    }
    if block.is_split {
        return add(block.missed(lane), block.capped(lane), amount);
    }
    let share = amount / block.orders[delivery.order as usize].quantity;
    block.fill_modes(prices, delivery, |lane, _, quantity| {
        add(block.missed(lane), block.capped(lane), share * quantity)
    });
}

/// The members that make up a cover's need at the least price, and the share of each.
fn cheapest_cover(cover: &Cover, cost: impl Fn(usize) -> f64, near: &[u32]) -> Vec<(usize, f64)> {
    let possible = (0..near.len()).filter(|&it| near[it] >= cover.times && cover.weights[it] > 0.0);
    let mut members: Vec<(usize, f64)> =
        possible.map(|it| (it, cost(it) / cover.weights[it])).collect();
    members.sort_by(|a, b| a.1.total_cmp(&b.1));
    let mut need = cover.need;
    for (member, share) in &mut members {
        *share = (need / cover.weights[*member]).clamp(0.0, 1.0);
        need -= cover.weights[*member];
    }
    members
}
