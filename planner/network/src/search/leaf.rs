//! Searches the flows of one design exactly, a period at a time.

use std::sync::Arc;

use super::pool::{Pool, Solution};
use crate::flows::{ExactFlows, Open, Routing};
use crate::model::Model;

pub(crate) struct Leaf {
    split: Arc<Solution>,
    /// The periods that have been searched, and the one that is.
    periods: Vec<ExactFlows>,
    /// The work that a period may take, and when this one's ends.
    allowance: u64,
    end: u64,
}

impl Leaf {
    pub fn new(split: Arc<Solution>, allowance: u64) -> Self {
        let allowance = allowance / split.flows.len() as u64;
        Self { split, periods: Vec::new(), allowance, end: 0 }
    }

    /// Does one node. It is false when the search has ended.
    pub fn step(&mut self, model: &Model, pool: &mut Pool) -> bool {
        let (design, started) = (&self.split.design, self.periods.len());
        if self.periods.last().is_some_and(|it| !it.is_done()) && pool.work < self.end {
            let period = started - 1;
            let target = pool.cost() * (1.0 - 2e-8);
            let cutoff = (target - self.cost_without(model, period)) / model.blocks[period].weight;
            let cutoff = if model.blocks[period].weight > 0.0 { cutoff } else { f64::INFINITY };
            self.periods[period].step(Open::new(model, design, period), cutoff, &mut pool.work);
            return true;
        }
        if started < model.blocks.len() && self.bound(model) < pool.cost() {
            let kept = pool.best.as_ref().filter(|best| best.design == *design);
            let kept = kept.map(|best| best.flows[started].clone());
            let best = kept.or_else(|| pool.round(model, &self.split, started));
            let (open, split) = (Open::new(model, design, started), &self.split.flows[started]);
            self.periods.push(ExactFlows::new(open, split, best, &mut pool.work));
            self.end = pool.work.saturating_add(self.allowance);
            return true;
        }
        let flows: Option<Vec<Routing>> = self.periods.iter().map(|it| it.best.clone()).collect();
        if let Some(flows) = flows.filter(|_| started == model.blocks.len()) {
            pool.offer(model, Solution::new(model, design.clone(), flows));
        }
        false
    }

    /// What the rest is expected to cost at least. It only sets cutoffs: no bound rests on it.
    fn cost_without(&self, model: &Model, period: usize) -> f64 {
        let others =
            model.blocks.iter().enumerate().filter(|it| it.0 != period).map(|(at, block)| {
                let split = if block.has_inventory() { 0.0 } else { self.split.flows[at].cost };
                let proved =
                    self.periods.get(at).filter(|it| it.is_complete).map(ExactFlows::bound);
                block.weight * proved.unwrap_or(split)
            });
        self.split.design.fixed_cost(model) + others.sum::<f64>()
    }

    pub fn bound(&self, model: &Model) -> f64 {
        let periods = self.periods.iter().map(ExactFlows::bound).zip(&model.blocks);
        let weighted = periods
            .map(|(bound, block)| if bound.is_finite() { block.weight * bound } else { bound });
        (self.split.design.fixed_cost(model) + weighted.sum::<f64>()) * (1.0 - 1e-12)
    }

    /// Whether more work could raise the bound.
    pub fn was_cut_short(&self) -> bool {
        self.periods.iter().all(|it| it.is_complete) && self.periods.iter().any(|it| !it.is_done())
    }
}
