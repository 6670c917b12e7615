//! Solves one model: local search, the root's bound, and then branching and heuristics in turn.

use alloc::vec::Vec;

use crate::answer::Phase;
use crate::bound::node::Node;
use crate::bound::tree::Tree;
use crate::bound::volume::Duals;
use crate::load_prices;
use crate::model::reduce::{Fixings, Reduced, reduce};
use crate::model::{Model, Solution, count_open, keep_cheaper};
use crate::neighbourhood::Neighbourhoods;
use crate::run::Run;
use crate::search::local;
use crate::tuning::{
    FIRST_EXPLORATION, LEAST_NEIGHBOURHOOD_PRICE, LOCAL_SEARCH_PRICE, NEIGHBOURHOOD_PRICE,
    ROOT_PROGRESS, ROOT_SCHEDULE, ROOT_STEP,
};

/// Sites and pairs to start from. They need not make a solution.
pub(crate) struct Start {
    pub open: Vec<bool>,
    pub pairs: Vec<u32>,
    pub duals: Option<Duals>,
}

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    Descent,
    Exploration,
    Root,
    Rounds,
}

pub(crate) struct Optimiser<'a> {
    model: &'a Model,
    start: Start,
    stage: Stage,
    pub best: Option<Solution>,
    pub root: Node,
    /// How many ascents the root has had.
    pub ascents: usize,
    /// Whether the root's multipliers must suit the whole model, so that nothing is fixed at first.
    keeps_sites: bool,
    /// What the root's fixings leave, and the search of it.
    core: Option<(Reduced, Tree)>,
    neighbourhoods: Neighbourhoods,
    /// The work of branching, local search and neighbourhood search. Success cuts an account.
    accounts: [f64; 3],
}

impl<'a> Optimiser<'a> {
    pub fn new(model: &'a Model, start: Start, keeps_sites: bool) -> Self {
        Self {
            model,
            root: Node::root(model, start.duals.clone().unwrap_or_else(|| Duals::new(model))),
            start,
            stage: Stage::Descent,
            best: None,
            ascents: 0,
            keeps_sites,
            core: None,
            neighbourhoods: Neighbourhoods::new(),
            accounts: [0.0; 3],
        }
    }

    fn incumbent(&self) -> f64 {
        self.best.as_ref().map_or(f64::INFINITY, |best| best.cost)
    }

    fn open_bound(&self) -> f64 {
        self.core.as_ref().map_or(self.root.bound, |(_, tree)| tree.bound())
    }

    /// Whether the best solution is proved optimal, or it is proved that there is none.
    pub fn is_done(&self) -> bool {
        self.open_bound() >= self.model.cutoff(self.incumbent())
    }

    pub fn is_past_root(&self) -> bool {
        self.stage == Stage::Rounds || self.is_done()
    }

    /// No solution costs less. It is infinite if there is none.
    pub fn bound(&self) -> f64 {
        if self.is_done() && self.best.is_none() {
            return f64::INFINITY;
        }
        let bound = self.open_bound().min(self.model.cutoff(self.incumbent()));
        self.model.side.divisor.round_up(bound).min(self.incumbent()).max(0.0)
    }

    pub fn phase(&self) -> Phase {
        match self.stage {
            Stage::Descent | Stage::Exploration => Phase::Searching,
            Stage::Root => Phase::Bounding,
            Stage::Rounds => Phase::Branching,
        }
    }

    /// Does the next piece of work, and returns whether it found a better solution.
    pub async fn advance(&mut self, end: u64, run: &mut Run) -> bool {
        let model = self.model;
        let found = match self.stage {
            Stage::Descent if !run.audit.heuristics => {
                self.stage = Stage::Root;
                None
            }
            Stage::Descent => {
                self.stage = Stage::Exploration;
                let (open, pairs) =
                    (self.start.open.clone(), core::mem::take(&mut self.start.pairs));
                local::complete(model, open, pairs, self.root.duals.far(), run).await
            }
            Stage::Exploration => {
                self.stage = Stage::Root;
                let end = run.after(FIRST_EXPLORATION * model.size() as u64).min(run.part(end, 30));
                self.explore(end, run).await
            }
            Stage::Root => self.ascend(end, run).await,
            Stage::Rounds => self.take_turn(end, run).await,
        };
        // Solutions of reduced models are checked and priced again in the whole.
        run.spend(model.customers() + model.sites.len(), 4);
        let found = found.and_then(|found| model.solution(found.open, found.pairs));
        keep_cheaper(&mut self.best, found)
    }

    async fn explore(&mut self, end: u64, run: &mut Run) -> Option<Solution> {
        let (model, penalty) = (self.model, self.root.duals.far());
        if let Some(best) = &self.best {
            return local::explore(model, best, penalty, end, run).await;
        }
        if !model.capacitated {
            return local::descend(model, &self.start.open, penalty, end, run).await;
        }
        let count = model.side.count;
        loop {
            let wanted = (count.min + run.random.below(count.min + 3)).min(count.max);
            let mut order: Vec<usize> = (0..model.sites.len()).collect();
            run.random.shuffle(&mut order);
            order.sort_by_key(|&site| !model.sites[site].open);
            let mut open = alloc::vec![false; order.len()];
            order.iter().take(wanted).for_each(|&site| open[site] = true);
            run.spend(order.len() + 20, 20);
            let found = local::complete(model, open, Vec::new(), penalty, run).await;
            if found.is_some() || run.work >= end {
                return found;
            }
        }
    }

    /// One ascent at the root. They go on while each closes a good part of the gap.
    async fn ascend(&mut self, end: u64, run: &mut Run) -> Option<Solution> {
        let (model, before) = (self.model, self.root.bound);
        if let (0, None, Some(best)) = (self.ascents, &self.start.duals, &self.best) {
            let mut rents = alloc::vec![0.0; best.open.len()];
            if load_prices::suits(model, &best.open) {
                rents = load_prices::prices(model, &best.open, rents, run).await;
            }
            self.root.duals = Duals::around(model, best, &rents);
        }
        if let (0, Some(best)) = (self.ascents, &self.best) {
            self.root.open = best.open_sites().map(|site| (site as u32, 1.0)).collect();
        }
        self.ascents += 1;
        self.root.duals.step = self.root.duals.step.max(ROOT_STEP);
        let (incumbent, end) = (self.incumbent(), run.part(end, 4));
        let visit = self.root.visit(model, incumbent, &ROOT_SCHEDULE, true, end, run).await;
        let incumbent = visit.found.as_ref().map_or(incumbent, |found| found.cost);
        let gap = (model.cutoff(incumbent) - before).min(self.root.bound);
        let stalls = self.root.bound - before <= ROOT_PROGRESS * gap;
        if self.root.bound == f64::INFINITY {
            return visit.found;
        }
        if stalls || self.ascents >= if self.keeps_sites { 2 } else { 30 } {
            self.stage = Stage::Rounds;
        } else if self.keeps_sites {
            self.root.fixings = Fixings::new(model);
        }
        visit.found
    }

    /// Gives a slice of work to the method that has had least.
    async fn take_turn(&mut self, end: u64, run: &mut Run) -> Option<Solution> {
        let model = self.model;
        if self.core.is_none() {
            let Some(core) = reduce(model, &self.root.fixings, run) else {
                self.root.bound = f64::INFINITY;
                return None;
            };
            let root = self.root.within(&core);
            self.core = Some((
                core,
                Tree::new(Node { bound: self.root.bound.max(root.bound), ..root }, run),
            ));
        }
        let methods = if run.audit.heuristics { 3 } else { 1 };
        let turn = (0..methods).min_by(|&a, &b| self.accounts[a].total_cmp(&self.accounts[b]))?;
        let spent = self.accounts[0] as u64;
        let slice = run
            .after((20 * model.size() as u64).max(spent / 8).clamp(200_000, 200_000_000))
            .min(end);
        let (before, incumbent) = (run.work, self.incumbent());
        let terminals = self.best.as_ref().map_or(0, |best| count_open(&best.open));
        let (found, price) = match (turn, &self.best) {
            (0, _) => {
                let (core, tree) = self.core.as_mut()?;
                let found = tree.search(&core.model, incumbent, slice, run).await;
                (found.map(|found| core.lift(&found)), 1.0)
            }
            (2, Some(best)) if terminals > 4 => {
                let found = self.neighbourhoods.search(model, best, &self.root, run).await;
                (found, (NEIGHBOURHOOD_PRICE / terminals as f64).max(LEAST_NEIGHBOURHOOD_PRICE))
            }
            _ => {
                (self.explore(slice, run).await, if turn == 1 { LOCAL_SEARCH_PRICE } else { 50.0 })
            }
        };
        let improves = found.as_ref().is_some_and(|found| found.cost < incumbent);
        self.accounts[turn] +=
            (run.work - before + 1000) as f64 * if improves { 0.1 } else { price };
        found
    }
}
