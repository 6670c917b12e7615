//! Prices designs, and keeps the best.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::flows::{Open, Routing, single_sourced, split_flows};
use crate::model::{Design, Model};
use crate::plan::{PeriodPlan, Plan};

/// A design that keeps the rules, with flows in each period.
#[derive(Clone)]
pub(crate) struct Solution {
    pub design: Design,
    pub flows: Vec<Routing>,
    /// With a penalty for the limits that the flows break.
    pub cost: f64,
}

impl Solution {
    pub fn new(model: &Model, design: Design, flows: Vec<Routing>) -> Self {
        let periods = model.blocks.iter().zip(&flows);
        let variable: f64 =
            periods.map(|(block, flows)| block.weight * flows.penalised(block)).sum();
        Self { cost: design.fixed_cost(model) + variable, design, flows }
    }

    pub fn is_feasible(&self, model: &Model) -> bool {
        self.flows.iter().zip(&model.blocks).all(|(flows, block)| flows.is_feasible(block))
    }

    fn plan(&self, model: &Model) -> Plan {
        let mut design = self.design.clone();
        let listed = 0..model.network.facilities.len();
        let (mut periods, mut cost) = (Vec::new(), 0.0);
        for ((block, flows), open) in model.blocks.iter().zip(&self.flows).zip(&mut design.open) {
            for depot in listed.clone().filter(|&it| block.is_depot[it]) {
                open[depot] = flows.throughput(block, depot) > 0.0;
            }
            let open = listed.clone().filter(|&it| open[it]).map(|it| it as u32).collect();
            periods.push(PeriodPlan { open, flows: flows.lane_flows(block) });
            cost += block.weight * flows.cost;
        }
        let size = |it: usize| if design.ever_opens(it) { design.sizes[it] as u32 } else { 0 };
        Plan { sizes: listed.map(size).collect(), periods, cost: cost + design.fixed_cost(model) }
    }
}

#[derive(Default)]
pub(crate) struct Pool {
    pub plan: Option<Plan>,
    pub plans_found: u64,
    /// The work at which the plan was found.
    pub improved_at: u64,
    /// The plan's design and flows.
    pub best: Option<Arc<Solution>>,
    /// The cheapest with split orders.
    pub cheapest: Option<Arc<Solution>>,
    /// The cost with split orders of each design that has been priced, by its key.
    pub costs: BTreeMap<u64, f64>,
    /// About a nanosecond each.
    pub work: u64,
}

impl Pool {
    /// That of the best plan.
    pub fn cost(&self) -> f64 {
        self.plan.as_ref().map_or(f64::INFINITY, |plan| plan.cost)
    }

    /// Finds a design's flows with split orders, from those of a like design. If they may lead to
    /// a better plan, it tries to make one.
    pub fn price(
        &mut self,
        model: &Model,
        design: Design,
        like: Option<&Solution>,
    ) -> Arc<Solution> {
        let like = like.or(self.cheapest.as_deref());
        let mut flows: Vec<Routing> = Vec::new();
        for (period, block) in model.blocks.iter().enumerate() {
            let open = Open::new(model, &design, period);
            let is_same = |like: &Solution| {
                (0..block.facilities())
                    .all(|it| like.design.size(period, it) == design.size(period, it))
            };
            self.work += 10 * (block.orders.len() + block.layout.end) as u64;
            flows.push(match like {
                Some(like) if is_same(like) => like.flows[period].clone(),
                Some(like) => split_flows(open, &like.flows[period], &mut self.work),
                None => split_flows(open, &Routing::empty(block), &mut self.work),
            });
        }
        let split = Arc::new(Solution::new(model, design, flows));
        let is_new = self.costs.insert(split.design.key(), split.cost).is_none();
        if self.cheapest.as_ref().is_none_or(|cheapest| split.cost < cheapest.cost) {
            self.cheapest = Some(split.clone());
        }
        let holds = split.flows.iter().all(|flows| flows.shortfall == 0.0);
        if holds && split.cost < self.cost() && (is_new || split.is_feasible(model)) {
            let periods = (0..model.blocks.len()).map(|period| self.round(model, &split, period));
            if let Some(flows) = periods.collect() {
                self.offer(model, Solution::new(model, split.design.clone(), flows));
            }
        }
        split
    }

    /// Feasible flows for one period, near those with split orders.
    pub fn round(&mut self, model: &Model, split: &Solution, period: usize) -> Option<Routing> {
        let (open, flows) = (Open::new(model, &split.design, period), &split.flows[period]);
        if open.block.is_split || flows.shortfall > 0.0 {
            return flows.is_feasible(open.block).then(|| flows.clone());
        }
        if flows.is_feasible(open.block) && !open.block.has_inventory() {
            return Some(flows.clone());
        }
        let rounded = single_sourced(open, flows, &mut self.work);
        let own = flows.is_feasible(open.block).then(|| flows.clone());
        rounded.into_iter().chain(own).min_by(|a, b| a.cost.total_cmp(&b.cost))
    }

    /// Keeps a feasible solution if it is the best.
    pub fn offer(&mut self, model: &Model, solution: Solution) {
        debug_assert!(solution.is_feasible(model));
        if self.plan.is_none() || solution.cost < self.cost() * (1.0 - 1e-12) {
            let plan = solution.plan(model);
            self.work += plan.periods.iter().map(|it| 100 * it.flows.len() as u64).sum::<u64>();
            (self.plan, self.best) = (Some(plan), Some(Arc::new(solution)));
            self.plans_found += 1;
            self.improved_at = self.work;
        }
    }
}
