//! Simulated annealing over designs. Only a move whose estimate would be accepted is priced.

use std::ops::Range;
use std::sync::Arc;

use catchment_select::Random;
use rand_core::SeedableRng;
use rand_xorshift::XorShiftRng;

use super::branching::Root;
use super::moves::Partial;

use super::pool::{Pool, Solution};
use crate::model::{Change, Design, Domain, Model, Tally};

/// How many facilities a move closes.
const CLOSINGS: [usize; 16] = [0, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 2, 2, 3, 3, 3];

/// The temperature is steered so that a share of the moves goes uphill. In each cycle that share
/// falls from this to zero.
const UPHILL_SHARE: f64 = 0.16;
/// The moves of a cycle, for each open facility.
const CYCLE_MOVES: u64 = 40;
/// After so many cycles the search returns to the cheapest design.
const RESTART_CYCLES: u64 = 3;

struct Current {
    solution: Arc<Solution>,
    tally: Tally,
    /// By period, the cost of a unit of each order under the solution's prices.
    order_prices: Vec<Vec<f64>>,
}

impl Current {
    fn new(model: &Model, solution: Arc<Solution>, work: &mut u64) -> Self {
        let periods = model.blocks.iter().zip(&solution.flows).zip(&solution.design.open);
        let order_prices = periods
            .map(|((block, flows), open)| block.order_prices(&flows.prices, open, work).0)
            .collect();
        Self { tally: Tally::new(model, &solution.design, work), order_prices, solution }
    }
}

pub(crate) struct Annealing {
    random: Random,
    current: Option<Current>,
    /// The cost of the pool's cheapest design when it was last looked at.
    record: f64,
    temperature: f64,
    steps: u64,
    pub work: u64,
}

impl Annealing {
    pub fn new(seed: u64) -> Self {
        Self {
            random: Random(XorShiftRng::seed_from_u64(seed)),
            current: None,
            record: f64::INFINITY,
            temperature: 0.0,
            steps: 0,
            work: 0,
        }
    }

    /// Tries one move.
    pub fn step(&mut self, model: &Model, domain: &Domain, root: &Root, pool: &mut Pool) {
        let start = pool.work;
        pool.work += 2000 + 60 * (model.facilities.len() * model.blocks.len()) as u64;
        if let Some(cheapest) = pool.cheapest.clone() {
            let open = cheapest.design.open[0].iter().filter(|&&open| open).count().max(1) as u64;
            let cycle = CYCLE_MOVES * open;
            if self.steps == 0 {
                self.temperature = 0.002 * root.bound.abs() / open as f64;
            }
            let restarts =
                cheapest.cost < self.record || self.steps.is_multiple_of(RESTART_CYCLES * cycle);
            let current = self.current.take().filter(|_| !restarts);
            let current =
                current.unwrap_or_else(|| Current::new(model, cheapest.clone(), &mut pool.work));
            self.record = cheapest.cost;

            let cost = current.solution.cost;
            let limit = cost - self.temperature * libm::log(1.0 - self.random.fraction());
            let next = self.try_move(model, domain, root, pool, &current, limit);
            let has_risen = next.as_ref().is_some_and(|next| next.solution.cost > cost);
            let wanted = UPHILL_SHARE * (1.0 - (self.steps % cycle) as f64 / cycle as f64);
            self.temperature *= 1.0 + 0.2 * (wanted - f64::from(has_risen));
            self.temperature = self.temperature.min(self.record);
            self.current = Some(next.unwrap_or(current));
            self.steps += 1;
        }
        self.work += pool.work - start;
    }

    /// A neighbour that costs less than the limit.
    fn try_move(
        &mut self,
        model: &Model,
        domain: &Domain,
        root: &Root,
        pool: &mut Pool,
        current: &Current,
        limit: f64,
    ) -> Option<Current> {
        let (solution, periods) = (&*current.solution, self.draw_periods(model));
        let is_whole = periods.len() == model.blocks.len();
        let may_change = |facility: usize| {
            let is_free = periods.clone().any(|period| domain.is_free(period, facility));
            (is_free || model.sizes(facility) > 1) && (is_whole || !model.is_tied(facility))
        };
        let period = periods.start + self.random.below(periods.len());
        let count = CLOSINGS[self.random.below(CLOSINGS.len())];
        let closed = related(model, solution, period, count, may_change, &mut self.random);
        let mut tally = current.tally.clone();
        for &facility in &closed {
            let change = Change {
                facility,
                periods: periods.clone(),
                open: false,
                size: solution.design.sizes[facility],
            };
            tally.apply(model, &change, &mut pool.work);
        }
        let is_any_kind = closed.is_empty() || self.random.below(8) == 0;
        let is_candidate = |&facility: &usize| {
            let is_like = |&other: &usize| {
                model.facilities[other].is_depot == model.facilities[facility].is_depot
            };
            let can_open = |period: usize| {
                let is_ruled_out = root.rules_out(period, facility, limit.max(pool.cost()));
                domain.may_open(period, facility)
                    && !tally.design.open[period][facility]
                    && !is_ruled_out
            };
            may_change(facility)
                && periods.clone().any(can_open)
                && (is_any_kind || closed.iter().any(is_like))
        };
        let candidates: Vec<usize> = (0..model.facilities.len()).filter(is_candidate).collect();
        let partial = Partial::new(
            model,
            (solution, &current.order_prices),
            tally,
            periods,
            &candidates,
            &mut pool.work,
        );
        let wanted = |design: &Design| {
            *design != solution.design
                && pool.costs.get(&design.key()).is_none_or(|&cost| cost < limit)
        };
        let tally = partial.complete(closed.len() + 1, limit, &wanted, &mut pool.work)?;
        let priced = pool.price(model, tally.design, Some(solution));
        (priced.cost < limit).then(|| Current::new(model, priced, &mut pool.work))
    }

    /// All periods, or the first or last few, or one.
    fn draw_periods(&mut self, model: &Model) -> Range<usize> {
        let (count, period) = (model.blocks.len(), self.random.below(model.blocks.len()));
        match self.random.below(if model.network.same_sites { 4 } else { 7 }) {
            0..3 => 0..count,
            3 => period..period + 1,
            4 => 0..period + 1,
            _ => period..count,
        }
    }
}

/// Draws open facilities. A later one often serves customers near one before it.
fn related(
    model: &Model,
    solution: &Solution,
    period: usize,
    count: usize,
    may_change: impl Fn(usize) -> bool,
    random: &mut Random,
) -> Vec<usize> {
    let (block, flows) = (&model.blocks[period], &solution.flows[period]);
    let mut open: Vec<usize> =
        (0..block.facilities()).filter(|&it| solution.design.open[period][it]).collect();
    let reach = 4 * block.orders.len() / block.commodities / (open.len() + 1) + 1;
    open.retain(|&facility| may_change(facility));
    let mut drawn = Vec::new();
    for _ in 0..count {
        let neighbour = |_| {
            let last = random.pick(&drawn)?;
            let near =
                &block.deliveries[block.deliveries_of(last, random.below(block.commodities))];
            let order = random.pick(&near[..reach.min(near.len())])?.order;
            let mut used = flows.deliveries.iter().map(|it| &block.deliveries[it.0 as usize]);
            used.find(|it| it.order == order)
                .map(|it| it.from as usize)
                .filter(|it| open.contains(it))
        };
        let facility = (0..drawn.len()).find_map(neighbour).or_else(|| random.pick(&open));
        open.retain(|&it| Some(it) != facility);
        drawn.extend(facility);
    }
    drawn
}
