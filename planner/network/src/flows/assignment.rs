//! Gives each order one source, by shifts and ejection pairs under rising penalties.

use super::columns::solve_among;
use super::routing::{Open, Routing};
use crate::model::{SLACK, SupplyPrices, mean_price};

/// The sources that are tried for each order.
const SOURCES: usize = 6;
/// The most times that the penalties change.
const ROUNDS: usize = 40;

#[derive(Clone, Copy)]
struct Source {
    delivery: u32,
    order: usize,
    from: usize,
    missed: usize,
    /// For the whole order, without handling.
    cost: f64,
    /// For a unit, under the prices of the split flows.
    priced: f64,
}

struct Assignment<'a> {
    open: Open<'a>,
    chosen: Vec<Source>,
    loads: Vec<f64>,
    throughputs: Vec<f64>,
    far: Vec<f64>,
    /// The price of a unit beyond a limit: for each facility, then for each service level.
    penalties: Vec<f64>,
    work: u64,
}

/// Feasible flows near the split ones, if any are found.
pub(crate) fn single_sourced(open: Open, split: &Routing, work: &mut u64) -> Option<Routing> {
    let block = open.block;
    let sources = list_sources(open, split, work);
    let mut largest = vec![(0.0, None); block.orders.len()];
    for &(at, share) in &split.deliveries {
        let order = block.order_of(at);
        if share > largest[order].0 {
            largest[order] = (share, sources[order].iter().find(|it| it.delivery == at));
        }
    }
    let start = largest.iter().zip(&sources).map(|(it, all)| it.1.or(all.first()).copied());
    let mut assignment = Assignment::new(open, split, start.collect::<Option<_>>()?);
    let regret = |source: &Source| source.priced - sources[source.order][0].priced;
    let all: Vec<Source> = sources.iter().flatten().copied().collect();
    let mut others: Vec<Source> = sources.iter().flat_map(|it| &it[1..]).copied().collect();
    others.sort_by(|a, b| regret(a).total_cmp(&regret(b)));
    others.truncate(100 + 12 * open.facilities().count());
    let mut close: Vec<Source> = others.iter().flat_map(|it| [*it, sources[it.order][0]]).collect();
    close.sort_by_key(|it| it.delivery);
    close.dedup_by_key(|it| it.delivery);

    let typical = others.last().map_or(0.0, regret).max(1e-6 * block.dearest);
    assignment.penalties.iter_mut().for_each(|penalty| *penalty += typical);
    let mut is_feasible = false;
    for round in 0..ROUNDS {
        let shifts = if round % 4 == 3 || block.has_inventory() { &all } else { &close };
        while assignment.shift(shifts) || assignment.eject(&close) {}
        is_feasible = !assignment.raise_penalties();
        if is_feasible {
            break;
        }
    }
    *work += assignment.work;
    if !is_feasible {
        return None;
    }
    let choices: Vec<u32> = assignment.chosen.iter().map(|it| it.delivery).collect();
    let has_modes = choices.iter().any(|&at| block.deliveries[at as usize].has_modes);
    let routing = if has_modes || !block.supplies.is_empty() {
        solve_among(open, &open.tangents(split).0, &choices, work)?
    } else {
        let deliveries = choices.iter().map(|&at| (at, 1.0)).collect();
        Routing { deliveries, ..Routing::default() }.checked(open)
    };
    routing.is_feasible(block).then_some(routing)
}

/// Each order's cheapest sources under the prices, the cheapest first.
fn list_sources(open: Open, split: &Routing, work: &mut u64) -> Vec<Vec<Source>> {
    let (block, prices) = (open.block, &split.prices);
    let supply = SupplyPrices::new(block, prices, |it| open.open[it], work);
    let mut unpriced_lanes = prices.clone();
    unpriced_lanes[block.layout.lanes..block.layout.levels].fill(0.0);
    let mut sources: Vec<Vec<Source>> = vec![Vec::new(); block.orders.len()];
    block.price_deliveries(prices, open.open, work, |at, delivery, priced| {
        let (order, from) = (delivery.order as usize, delivery.from as usize);
        let place = sources[order].partition_point(|it| it.priced <= priced);
        if place == SOURCES {
            return;
        }
        let supplied = mean_price(&block.orders[order], supply.of(block, from));
        let own = if delivery.has_modes { 0.0 } else { delivery.rate };
        let mut cost = (own + supplied) * block.orders[order].quantity;
        if delivery.has_modes {
            block
                .fill_modes(&unpriced_lanes, delivery, |_, rate, quantity| cost += rate * quantity);
        }
        if cost.is_finite() {
            let missed = delivery.missed.into();
            sources[order]
                .insert(place, Source { delivery: at as u32, order, from, missed, cost, priced });
            sources[order].truncate(SOURCES);
        }
    });
    *work += 900 * block.orders.len() as u64;
    sources
}

impl<'a> Assignment<'a> {
    fn new(open: Open<'a>, split: &Routing, chosen: Vec<Source>) -> Self {
        let block = open.block;
        let slopes = open.tangents(split).0;
        let rent = |facility: usize| {
            let prices = split.prices[block.products_of(facility)].iter();
            prices.map(|price| (price - slopes[facility]).abs()).fold(0.0, f64::max)
        };
        let levels = split.prices[block.layout.levels..].iter().copied();
        let mut this = Self {
            open,
            chosen: chosen.clone(),
            loads: vec![0.0; split.loads.len()],
            throughputs: vec![0.0; block.facilities()],
            far: vec![0.0; block.levels.len()],
            penalties: (0..block.facilities()).map(rent).chain(levels).collect(),
            work: 0,
        };
        for &(at, quantity) in &split.supplies {
            // What a site passes on stays as it is. Depots' supplies are left to their prices.
            let supply = &block.supplies[at as usize];
            this.loads[supply.from as usize * block.products + supply.product as usize] += quantity;
            this.throughputs[supply.from as usize] += quantity;
        }
        chosen.iter().for_each(|source| this.load(source, 1.0));
        this
    }

    fn load(&mut self, source: &Source, sign: f64) {
        let block = self.open.block;
        let order = &block.orders[source.order];
        let quantity = sign * order.quantity;
        self.throughputs[source.from] += quantity;
        for &(product, share) in &order.parts {
            self.loads[source.from * block.products + product] += share * quantity;
        }
        self.far[..source.missed].iter_mut().for_each(|far| *far += quantity);
    }

    /// Returns the source that it replaces.
    fn choose(&mut self, source: Source) -> Source {
        let old = std::mem::replace(&mut self.chosen[source.order], source);
        self.load(&old, -1.0);
        self.load(&source, 1.0);
        old
    }

    /// The change in penalised cost at a source's facility, if its order is added or taken away.
    fn change_at(&self, source: &Source, sign: f64) -> f64 {
        let (block, from) = (self.open.block, source.from);
        let order = &block.orders[source.order];
        let (before, quantity) = (self.throughputs[from], sign * order.quantity);
        let mut excess = self.excess(from, before + quantity) - self.excess(from, before);
        for &(product, share) in &order.parts {
            let at = from * block.products + product;
            let over = self.loads[at] - block.product_capacity[at];
            excess += (over + share * quantity).max(0.0) - over.max(0.0);
        }
        let handling = |throughput| block.handling_cost(from, self.open.sizes[from], throughput);
        sign * source.cost + handling(before + quantity) - handling(before)
            + self.penalties[from] * excess
    }

    fn excess(&self, facility: usize, throughput: f64) -> f64 {
        let size = self.open.size(facility);
        (throughput - size.capacity).max(size.min_throughput - throughput).max(0.0)
    }

    /// The change in penalised cost if an order moves, and a little for rounding errors.
    fn change(&mut self, source: &Source) -> f64 {
        let (block, old) = (self.open.block, &self.chosen[source.order]);
        self.work += 30;
        if old.from == source.from {
            return f64::INFINITY;
        }
        let mut change = self.change_at(old, -1.0) + self.change_at(source, 1.0);
        let quantity = block.orders[source.order].quantity;
        let farther = if source.missed > old.missed { quantity } else { -quantity };
        let mut scale = block.dearest + self.penalties[old.from] + self.penalties[source.from];
        for level in old.missed.min(source.missed)..old.missed.max(source.missed) {
            let over = self.far[level] - block.levels[level].far_limit;
            let penalty = self.penalties[block.facilities() + level];
            change += penalty * ((over + farther).max(0.0) - over.max(0.0));
            scale += penalty;
        }
        change + 1e-13 * scale * block.total
    }

    fn shift(&mut self, sources: &[Source]) -> bool {
        let mut gains: Vec<(f64, &Source)> =
            sources.iter().map(|it| (self.change(it), it)).collect();
        gains.retain(|it| it.0 < 0.0);
        gains.sort_by(|a, b| a.0.total_cmp(&b.0));
        for &(_, source) in &gains {
            if self.change(source) < 0.0 {
                self.choose(*source);
            }
        }
        !gains.is_empty()
    }

    /// Moves an order to a facility, and another away from it.
    fn eject(&mut self, sources: &[Source]) -> bool {
        let mut leaving = vec![Vec::new(); self.throughputs.len()];
        sources.iter().for_each(|it| leaving[self.chosen[it.order].from].push(it));
        let mut has_improved = false;
        for first in sources {
            let change = self.change(first);
            if change.is_infinite() {
                continue;
            }
            let old = self.choose(*first);
            let mut best = (-change, old);
            for &second in leaving[first.from].iter().filter(|it| it.order != first.order) {
                let change = self.change(second);
                best = if change < best.0 { (change, *second) } else { best };
            }
            has_improved |= best.1.order != first.order;
            self.choose(best.1);
        }
        has_improved
    }

    /// Doubles the penalty of each limit that is broken, and says whether any is.
    fn raise_penalties(&mut self) -> bool {
        let block = self.open.block;
        let facilities = (0..block.facilities()).map(|it| {
            let is_over = |at: usize| {
                self.loads[at] > block.product_capacity[at] * (1.0 + SLACK) + 1e-14 * block.total
            };
            let is_outside =
                self.excess(it, self.throughputs[it]) > SLACK * self.throughputs[it].abs();
            self.open.open[it] && (is_outside || block.products_of(it).any(is_over))
        });
        let levels = block.levels.iter().zip(&self.far);
        let levels = levels.map(|(level, far)| far - level.far_limit > SLACK * (block.total - far));
        let broken: Vec<bool> = facilities.chain(levels).collect();
        self.penalties.iter_mut().zip(&broken).filter(|it| *it.1).for_each(|it| *it.0 *= 2.0);
        broken.contains(&true)
    }
}
