//! Closes a few facilities, and finds what to open instead by estimates from the dual prices.

use std::ops::Range;

use super::pool::Solution;
use crate::bound::{Item, Knapsack, Market, Shortlist};
use crate::model::{Change, Design, Model, Tally};

/// The most sets of openings that are looked at for one set of closings.
const MOST_VISITS: usize = 3000;

/// A solution with some facilities closed.
pub(super) struct Partial<'a> {
    model: &'a Model,
    tally: Tally,
    /// Its estimated cost.
    cost: f64,
    /// With the estimated change in cost of each, ascending.
    openings: Vec<(f64, Change)>,
    visits: usize,
}

impl<'a> Partial<'a> {
    /// `tally` is of the solution's design with facilities closed in `periods`.
    pub fn new(
        model: &'a Model,
        (solution, order_prices): (&Solution, &[Vec<f64>]),
        tally: Tally,
        periods: Range<usize>,
        candidates: &[usize],

        work: &mut u64,
    ) -> Self {
        let design = &tally.design;
        let mut cost = solution.cost + design.fixed_cost(model) - solution.design.fixed_cost(model);
        let mut openings = Vec::new();
        for &facility in candidates {
            let may_open = |period: usize| model.blocks[period].may_open(facility);
            let open = |period: usize| {
                design.open[period][facility] || periods.contains(&period) && may_open(period)
            };
            for size in 0..model.sizes(facility) {
                let fixed =
                    model.fixed_cost(facility, size, open) - design.fixed_cost_of(model, facility);
                openings
                    .push((fixed, Change { facility, periods: periods.clone(), open: true, size }));
            }
        }
        let mut knapsack = Knapsack::default();
        for period in periods {
            let (block, flows, open) =
                (&model.blocks[period], &solution.flows[period], &design.open[period]);
            let (earned, supply) = block.order_prices(&flows.prices, open, work);
            let rises = block.orders.iter().zip(&earned).zip(&order_prices[period]);
            cost += block.weight
                * rises.map(|((order, now), was)| order.quantity * (now - was)).sum::<f64>();
            for closed in
                (0..open.len()).filter(|&it| solution.design.open[period][it] && !open[it])
            {
                let paid: f64 =
                    block.products_of(closed).map(|at| flows.prices[at] * flows.loads[at]).sum();
                let size = solution.design.sizes[closed];
                cost += block.weight
                    * (paid - block.handling_cost(closed, size, flows.throughput(block, closed)));
            }
            let market = Market::new(block, &flows.prices, &earned);
            for sizes in openings.chunk_by_mut(|a, b| a.1.facility == b.1.facility) {
                let facility = sizes[0].1.facility;
                if open[facility] || !block.may_open(facility) {
                    continue;
                }
                let mut before = supply.of(block, facility).to_vec();
                before.iter_mut().for_each(|it| *it = it.min(block.penalty()));
                let to_sites = |product: usize, items: &mut Shortlist| {
                    for id in block.supplies_from(facility) {
                        let it = &block.supplies[id];
                        let at = it.to as usize * block.products + product;
                        if it.product as usize == product && open[it.to as usize] {
                            let rate =
                                before[product] + it.rate - supply.costs[at].min(block.penalty());
                            items.offer(Item {
                                rate,
                                amount: flows.loads[at],
                                id: id as u32,
                                lane: 0,
                            });
                        }
                    }
                };
                knapsack.fill(&market, facility, &before, to_sites, work);
                *work += 100 + (block.products * block.supplies_from(facility).len()) as u64;
                for (estimate, change) in sizes {
                    *estimate += block.weight * knapsack.best(block, facility, change.size).0;
                }
            }
        }
        openings.retain(|it| it.0.is_finite());
        openings.sort_by(|a, b| a.0.total_cmp(&b.0));
        Self { model, tally, cost, openings, visits: 0 }
    }

    /// The wanted design of least estimate below a limit. One facility opens, or none, or up to
    /// `most` where fewer break the rules.
    pub fn complete(
        mut self,
        most: usize,
        limit: f64,
        wanted: &impl Fn(&Design) -> bool,
        work: &mut u64,
    ) -> Option<Tally> {
        let base = self.tally.design.clone();
        let mut best = (limit, None);
        if self.cost < limit && self.tally.violation(self.model) == 0.0 && wanted(&base) {
            best = (self.cost, Some(self.tally.clone()));
        }
        self.extend(&base, 0, most, self.cost, &mut best, wanted, work);
        *work += 15 * self.visits as u64;
        best.1
    }

    #[expect(clippy::too_many_arguments)]
    fn extend(
        &mut self,
        base: &Design,
        first: usize,
        left: usize,
        cost: f64,
        best: &mut (f64, Option<Tally>),
        wanted: &impl Fn(&Design) -> bool,
        work: &mut u64,
    ) {
        let model = self.model;
        for at in first..self.openings.len() {
            let (estimate, change) = self.openings[at].clone();
            let least = cost + estimate + (left - 1) as f64 * estimate.min(0.0);
            if least >= best.0 || self.visits > MOST_VISITS {
                break;
            }
            self.visits += 1;
            let is_changed = change.periods.clone().any(|it| {
                self.tally.design.size(it, change.facility) != base.size(it, change.facility)
            });
            if is_changed || left == 1 && !self.tally.may_suffice(model, &change) {
                continue;
            }
            self.tally.apply(model, &change, work);
            if self.tally.violation(model) > 0.0 {
                if left > 1 {
                    self.extend(base, at + 1, left - 1, cost + estimate, best, wanted, work);
                }
            } else if cost + estimate < best.0 {
                *work += (base.sizes.len() * base.open.len()) as u64;
                if wanted(&self.tally.design) {
                    *best = (cost + estimate, Some(self.tally.clone()));
                }
            }
            self.tally.copy(model, base, change.facility, work);
        }
    }
}
