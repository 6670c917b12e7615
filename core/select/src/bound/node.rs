//! One node of branch and bound: reduce, ascend, round, and fix by reduced costs.

use alloc::vec::Vec;

use super::branching::{Branch, choose};
use super::relaxation::Relaxation;
use super::sifting;
use super::volume::{Duals, ascend};
use crate::audit::Fault;
use crate::model::reduce::{Fixings, Reduced, Status, reduce};
use crate::model::{Model, Solution};
use crate::run::Run;
use crate::search::rounding;
use crate::tuning::{MOST_STALLS, STALL, Schedule};

#[derive(Clone)]
pub(crate) struct Node {
    /// No solution here that beats the incumbent costs less. It is infinite once there is none.
    pub bound: f64,
    pub fixings: Fixings,
    pub duals: Duals,
    /// The sites that were partly open in the last average solution, and how far.
    pub open: Vec<(u32, f64)>,
    /// Rises with each visit, here or above, that hardly raises the bound, and falls with any other.
    pub stalls: u32,
}

/// What a visit to a node found, in the indices of the tree's model.
#[derive(Default)]
pub(crate) struct Visit {
    /// A solution that beats the incumbent.
    pub found: Option<Solution>,
    /// Nothing if the node is closed, or if fixing has left nothing to branch on.
    pub branch: Option<Branch>,
    /// The work that went into rounding.
    pub rounding_work: u64,
}

impl Node {
    pub fn root(model: &Model, duals: Duals) -> Self {
        Self {
            bound: model.side.offset,
            fixings: Fixings::new(model),
            duals,
            open: Vec::new(),
            stalls: 0,
        }
    }

    /// A root for a reduced model, that starts from this node's multipliers and openings.
    pub fn within(&self, reduced: &Reduced) -> Self {
        let root = Self::root(&reduced.model, self.duals.of(&reduced.customers));
        Self { open: self.openings(reduced), ..root }
    }

    fn openings(&self, reduced: &Reduced) -> Vec<(u32, f64)> {
        let index = |site: u32| reduced.sites.binary_search(&site).ok();
        self.open.iter().filter_map(|&(site, open)| Some((index(site)? as u32, open))).collect()
    }

    /// Raises the bound and adds to the fixings. If `rounds`, it also looks for a solution.
    pub async fn visit(
        &mut self,
        model: &Model,
        mut incumbent: f64,
        schedule: &Schedule,
        rounds: bool,
        end: u64,
        run: &mut Run,
    ) -> Visit {
        let mut visit = Visit::default();
        let inherited = core::mem::replace(&mut self.bound, f64::INFINITY);
        let Some(reduced) = reduce(model, &self.fixings, run) else { return visit };
        let part = &reduced.model;
        let better = |found: Option<Solution>, incumbent: f64| {
            found.filter(|found| found.cost < incumbent).map(|found| reduced.lift(&found))
        };
        let is_decided = !part.couples_customers() && part.sites.iter().all(|site| site.open);
        if part.customers() == 0 || is_decided {
            visit.found = better(rounding::cheapest_sites(part), incumbent);
            return visit;
        }
        let mut relaxation = Relaxation::new(part);
        let mut duals = self.duals.of(&reduced.customers);
        run.spend(part.size(), 4);
        let aim = incumbent.min(part.ceiling);
        let ascent = if sifting::suits(part, run) && !self.open.is_empty() && incumbent.is_finite()
        {
            let open = self.openings(&reduced);
            sifting::ascend(&mut relaxation, part, &mut duals, open, aim, run).await
        } else {
            ascend(&mut relaxation, part, &mut duals, aim, schedule, end, run).await
        };
        self.duals.update(&reduced.customers, &duals);
        let partly = reduced.sites.iter().copied().zip(ascent.open.iter().copied());
        self.open = partly.filter(|&(_, open)| open > 0.01).collect();
        if part.known.as_ref().is_some_and(|known| ascent.bound > known.cost * (1.0 + 1e-12)) {
            run.progress.post_fault(Fault::NodeBound);
        }
        let bound = ascent.bound.max(inherited);
        if bound >= part.cutoff(aim) {
            return visit;
        }
        let is_whole = || ascent.open.iter().all(|&open| open.min(1.0 - open) < 0.02);
        if run.audit.heuristics && (rounds || is_whole()) {
            let before = run.work;
            let found = rounding::round(part, &ascent.open, &ascent.used, duals.far(), run).await;
            visit.found = better(found, incumbent);
            visit.rounding_work = run.work - before;
            incumbent = visit.found.as_ref().map_or(incumbent, |found| found.cost);
        }
        let cutoff = part.cutoff(incumbent.min(aim));
        if bound < cutoff && self.fix(&reduced, &mut relaxation, &duals.prices, cutoff, run) {
            let has_stalled = bound - inherited < STALL * (cutoff - inherited);
            let stalls = if has_stalled { self.stalls + 1 } else { self.stalls.saturating_sub(1) };
            self.stalls = stalls.min(MOST_STALLS);
            self.bound = bound;
            visit.branch = choose(model, &reduced, &self.fixings, &ascent, &duals.prices);
        }
        if let Some(known) = part.known.as_ref().filter(|known| known.cost < cutoff)
            && (self.bound >= cutoff || !self.fixings.admit(&reduced.lift(known)))
        {
            run.progress.post_fault(Fault::ReducedCosts);
        }
        visit
    }

    /// Rules out each choice that alone lifts the bound to `cutoff`. Returns whether a solution may
    /// be left.
    fn fix(
        &mut self,
        reduced: &Reduced,
        relaxation: &mut Relaxation,
        prices: &[f64],
        cutoff: f64,
        run: &mut Run,
    ) -> bool {
        let (part, bounds) = (&reduced.model, relaxation.alternatives(prices, run));
        for (&site, &[closed, open]) in reduced.sites.iter().zip(&bounds) {
            match (closed >= cutoff, open >= cutoff) {
                (true, true) => return false,
                (true, false) => self.fixings.status[site as usize] = Status::Open,
                (false, true) => self.fixings.status[site as usize] = Status::Closed,
                (false, false) => {}
            }
        }
        // The margin is far more than the rounding of one pair's reduced cost.
        for customer in 0..part.customers() {
            let cutoff = cutoff + 1e-12 * (cutoff + prices[customer].abs());
            for at in part.rows.range(customer) {
                let open = bounds[part.site_of(at)][1];
                if open + relaxation.surcharge(prices, customer, at) >= cutoff {
                    self.fixings.forbid(reduced.pairs[at] as usize);
                }
            }
        }
        run.spend(part.size(), 6);
        true
    }
}
