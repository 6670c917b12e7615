//! The best flows for given facilities, by branch and bound on all sources or on the closest.

use super::routing::{Open, Routing};
use crate::mip::{BranchAndBound, Choices, Formulation, Program};

/// With no more sources than this, the program holds all and its bound is valid.
const MOST_SOURCES: usize = 1500;
/// Otherwise it holds so many beside those in use.
const CLOSEST_SOURCES: usize = 150;

pub(crate) struct ExactFlows {
    flows: Formulation,
    search: BranchAndBound,
    pub is_complete: bool,
    pub best: Option<Routing>,
}

impl ExactFlows {
    pub fn new(open: Open, split: &Routing, best: Option<Routing>, work: &mut u64) -> Self {
        let block = open.block;
        let least = block.order_prices(&split.prices, open.open, work).0;
        let mut sources = Vec::new();
        block.price_deliveries(&split.prices, open.open, work, |at, delivery, cost| {
            let order = delivery.order as usize;
            sources.push(((cost - least[order]) * block.orders[order].quantity, at as u32));
        });
        *work += 60 * sources.len() as u64;
        let is_complete = sources.len() <= MOST_SOURCES;
        if !is_complete {
            sources.sort_by(|a, b| a.0.total_cmp(&b.0));
            sources.truncate(block.orders.len() + CLOSEST_SOURCES + open.facilities().count());
        }
        let used = best.iter().chain([split]).flat_map(|it| &it.deliveries).map(|it| it.0);
        let mut choices: Vec<u32> = sources.iter().map(|it| it.1).chain(used).collect();
        choices.sort_unstable_by_key(|&at| (block.order_of(at), at));
        choices.dedup();
        let choices =
            if is_complete { Choices::Columns(&choices) } else { Choices::Keyed(&choices) };
        let mut program = Program::default();
        let flows = Formulation::new(&mut program, block, &open.size_ranges(), choices);
        Self { flows, search: BranchAndBound::new(program), is_complete, best }
    }

    pub fn is_done(&self) -> bool {
        self.search.is_done()
    }

    pub fn bound(&self) -> f64 {
        if self.is_complete { self.search.bound() } else { 0.0 }
    }

    /// Solves one node. Flows that cost `cutoff` or more are of no use.
    pub fn step(&mut self, open: Open, cutoff: f64, work: &mut u64) {
        let cost = self.best.as_ref().map_or(f64::INFINITY, |best| best.cost);
        let Some(values) = self.search.step(cutoff.min(cost * (1.0 - 2e-8)), work) else { return };
        let found = Routing::read(open, &self.flows, &values, !open.block.is_split);
        *work += 60 * open.block.orders.len() as u64;
        if found.is_feasible(open.block) && found.cost < cost {
            self.best = Some(found);
        }
    }
}
