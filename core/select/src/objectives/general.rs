//! Answers any subproblem: lists a model, optimises it, and lists again while the lists are in the way.

use alloc::vec::Vec;

use super::sample;
use crate::answer::Phase;
use crate::bound::volume::Duals;
use crate::designs::{Draft, Record};
use crate::listing::generation::Generation;
use crate::listing::{Extent, Listing, plan, pricing};
use crate::model::Solution;
use crate::model::divisor::CostDivisor;
use crate::optimiser::{Optimiser, Start};
use crate::problem::Objective;
use crate::run::Run;
use crate::subproblem::{Goal, Subproblem};
use crate::tuning::{FIRST_ROW, ROOT_STEP, SMALL_GAP, SMOOTHING};

/// How often the rows may grow. Each time they double, so only a shortlist can use these up.
const GROWTHS: usize = 24;

/// What is known of a subproblem, and is carried from one listing to the next.
struct SearchState<'r, 'a> {
    record: &'r mut Record<'a>,
    subproblem: Subproblem<'r>,
    /// Whether the subproblem's goal is the problem's objective, and it has no further terms.
    is_main: bool,
    bound: f64,
    /// The best solution so far, and whether any has made a design.
    draft: Draft,
    found: bool,
    duals: Option<Duals>,
    /// The multipliers of the best pricing so far, and its bound.
    centre: Option<(Duals, f64)>,
    /// After column generation: each site after the bound with it open, the least first.
    ranking: Vec<(f64, u32)>,
    is_widened: bool,
    growths: usize,
    /// The work counts at which it ends, and at which it does so if the gap is small.
    early_end: u64,
    end: u64,
    gives_up: u64,
}

/// What a search has shown.
pub(super) struct Finding {
    /// A lower bound on the subproblem's goal. It is infinite if there is no design.
    pub bound: f64,
    pub has_design: bool,
}

/// Searches from `start` until the work count `end`, and offers what it finds to `record`. A search
/// for the problem's objective gives up early if it finds no design.
pub(super) async fn answer(
    record: &mut Record<'_>,
    subproblem: Subproblem<'_>,
    mut start: Draft,
    end: u64,
    run: &mut Run,
) -> Finding {
    let data = record.data;
    let is_main = !subproblem.any
        && matches!(
            (data.problem.objective, subproblem.goal),
            (Objective::Cost, Goal::Cost)
                | (Objective::Terminals, Goal::Terminals)
                | (Objective::Coverage, Goal::Uncovered)
        );
    let mut extent = Extent::new(&subproblem, &start.open, run);
    let length = extent.among.len();
    if is_main
        && length < data.usable.len()
        && subproblem.goal != Goal::Terminals
        && !(subproblem.is_uncoupled() && record.best.is_some())
        && let Some((sites, open)) =
            sample::shortlist(&subproblem, length, run.part(end, 3), run).await
    {
        extent.among = sites;
        extent.include(start.open.iter().copied());
        if record.best.is_none() {
            start = Draft::new(data, open.into_iter());
        }
    }
    let mut state = SearchState {
        record,
        subproblem,
        is_main,
        bound: 0.0,
        draft: start,
        found: false,
        duals: None,
        centre: None,
        ranking: Vec::new(),
        is_widened: false,
        growths: 0,
        early_end: run.part(end, 4),
        end,
        gives_up: u64::MAX,
    };
    let (mut old, mut is_first) = (None, true);
    loop {
        state.announce(Phase::Listing, run);
        let before = run.work;
        let listing = match Listing::new(&subproblem, extent.clone(), old.take(), run).await {
            Ok(listing) => listing,
            Err(unreached) => {
                let mut added = Vec::new();
                for customer in unreached {
                    if data.near(customer, &added, 1, subproblem.reach, run).is_empty() {
                        let Some(site) =
                            data.near(customer, &data.usable, 1, subproblem.reach, run).pop()
                        else {
                            return Finding { bound: f64::INFINITY, has_design: false };
                        };
                        added
                            .insert(added.partition_point(|&other| other < site.index), site.index);
                    }
                    run.pace().await;
                }
                extent.include(added.into_iter());
                continue;
            }
        };
        if core::mem::take(&mut is_first) && is_main {
            state.end = end.saturating_add(run.work - before);
            state.gives_up = run.part(state.end, 8);
        }
        match state.optimise(&listing, run.work - before, run).await {
            Some(next) => (extent, old) = (next, Some(listing)),
            None => break,
        }
    }
    if let Some(duals) = state.duals.as_ref().filter(|_| state.record.is_contradicted) {
        let bound = pricing::price(subproblem, &duals.prices, run).await.bound;
        state.prove(bound, Record::prove_plainly, run);
    }
    Finding { bound: state.bound, has_design: state.found }
}

impl<'a> SearchState<'_, 'a> {
    fn announce(&self, phase: Phase, run: &Run) {
        if self.is_main {
            run.progress.post_phase(phase);
        }
    }

    /// Takes a bound on the goal, and gives the record the bound on the objective that follows.
    fn prove(&mut self, bound: f64, post: fn(&mut Record<'a>, f64, &Run), run: &Run) {
        self.bound = self.bound.max(bound);
        if !self.is_main {
            return;
        }
        let data = self.record.data;
        if self.subproblem.goal != Goal::Uncovered {
            return post(self.record, bound, run);
        }
        let whole = data.demand < 1e15
            && data.problem.demand.iter().all(|&demand| demand == libm::floor(demand));
        let covered = data.demand * (1.0 + data.customers() as f64 * f64::EPSILON) - bound;
        let is_nobody = data.problem.demand.iter().all(|&demand| demand == 0.0 || demand > covered);
        let covered = if is_nobody && bound.is_finite() { 0.0 } else { covered };
        post(self.record, if whole { libm::floor(covered) } else { covered }, run);
    }

    fn is_settled(&self, run: &Run) -> bool {
        match self.subproblem.any {
            true if self.subproblem.goal == Goal::Uncovered
                && self.bound > self.record.data.most_far_demand(self.record.terms.far_limit) =>
            {
                true
            }
            true => self.found,
            false => {
                let is_close = self.bound >= (1.0 - SMALL_GAP) * self.record.value();
                let is_enough = is_close && !self.ranking.is_empty() && run.work >= self.early_end;
                self.is_main && (is_enough || self.record.is_optimal())
            }
        }
    }

    /// Proves a bound over all sites, and returns the next shortlist if it is worth having.
    ///
    /// Each shortlist's multipliers are too high around other sites that it lacks, so a mean with
    /// earlier ones gives the better bound (Wentges, 1997).
    async fn price(
        &mut self,
        listing: &Listing,
        optimiser: &Optimiser<'_>,
        run: &mut Run,
    ) -> Option<Extent> {
        let (data, subproblem) = (self.record.data, self.subproblem);
        let mut duals = optimiser.root.duals.clone();
        if let Some((centre, _)) = &self.centre {
            duals
                .prices
                .iter_mut()
                .zip(&centre.prices)
                .for_each(|(new, old)| *new += SMOOTHING * (old - *new));
        }
        let pricing = pricing::price(subproblem, &duals.prices, run).await;
        if self.centre.as_ref().is_none_or(|centre| pricing.bound > centre.1) {
            self.centre = Some((duals, pricing.bound));
        }
        self.duals = self.centre.as_ref().map(|centre| centre.0.clone());
        let divisor = if subproblem.goal == Goal::Terminals {
            CostDivisor::ONE
        } else {
            CostDivisor::default()
        };
        self.prove(divisor.round_up(pricing.bound), Record::prove_plainly, run);
        let length = listing.extent.among.len();
        let gains = optimiser.is_done() || pricing.bound < optimiser.bound() * (1.0 - 1e-4);
        (length < data.usable.len() && gains && !self.is_settled(run)).then(|| {
            let among = pricing.shortlist(listing, &self.draft, &optimiser.root.open, length, run);
            Extent { among, excluded: 0.0, ..listing.extent.clone() }
        })
    }

    /// Raises the bound by column generation, and returns a small shortlist of the best sites.
    async fn generate(&mut self, listing: &Listing, best: &Solution, run: &mut Run) -> Extent {
        let (data, draft) = (self.record.data, self.draft.clone());
        let generation = Generation::new(self.subproblem, listing, best, self.record.value());
        let end = self.end - self.end.saturating_sub(run.work) / 4;
        let post = |bound: f64, run: &Run| self.prove(bound, Record::prove_plainly, run);
        let (pricing, open) = generation.run(&draft, end, post, run).await;
        self.ranking = pricing.ranking(run);
        self.duals = Some(Duals { prices: pricing.prices, step: ROOT_STEP });
        self.ranked(open, run.audit.few_pairs.max(3 * FIRST_ROW * data.customers()), run)
    }

    /// The sites `keep`, the design's, and the best ranked that may be in a better design.
    fn ranked(&self, mut keep: Vec<u32>, pairs: usize, run: &Run) -> Extent {
        keep.extend(&self.draft.open);
        let count = self.ranking.partition_point(|site| site.0 < self.record.value());
        let pairs = pairs.min(run.audit.most_pairs);
        plan::ranked(&self.subproblem, &self.ranking, count, &keep, pairs, run)
    }

    /// What to list next because of column generation, if anything.
    async fn regenerated(
        &mut self,
        listing: &Listing,
        optimiser: &Optimiser<'_>,
        has_time: bool,
        run: &mut Run,
    ) -> Option<Extent> {
        let excluded = listing.extent.excluded;
        let applies = self.is_main && self.subproblem.is_uncoupled();
        if !applies || self.record.best.is_none() || excluded >= self.record.value() {
            return None;
        }
        if self.ranking.is_empty() {
            let best = optimiser.best.as_ref().filter(|_| optimiser.phase() == Phase::Bounding)?;
            self.announce(Phase::Bounding, run);
            return Some(self.generate(listing, best, run).await);
        }
        // Once the small shortlist has given a good design, branching needs every site that is left.
        if self.is_widened || !optimiser.is_past_root() || !has_time {
            return None;
        }
        self.is_widened = true;
        Some(self.ranked(Vec::new(), usize::MAX, run)).filter(|wide| wide.excluded > excluded)
    }

    /// Optimises one listing. Returns what to list next, if anything.
    async fn optimise(
        &mut self,
        listing: &Listing,
        listing_work: u64,
        run: &mut Run,
    ) -> Option<Extent> {
        let subproblem = self.subproblem;
        let (open, pairs) = listing.choices(&self.draft);
        let start = Start { open, pairs, duals: self.duals.clone() };
        let mut optimiser = Optimiser::new(&listing.model, start, !listing.relaxes);
        let (mut is_priced, began) = (listing.relaxes, run.work);
        loop {
            self.announce(optimiser.phase(), run);
            let ascents = optimiser.ascents;
            let end = if is_priced { self.end } else { run.part(self.end, 3) };
            let improved = optimiser.advance(end, run).await;
            let (best, mut is_short) = (optimiser.best.as_ref(), false);
            if let Some(best) = best.filter(|_| improved) {
                self.draft = listing.draft(best);
                self.draft.serve_rest(&subproblem, run).await;
                let is_design = self.record.offer(&self.draft, run);
                self.found |= is_design;
                is_short = !is_design || subproblem.goal == Goal::Cost;
            }
            if listing.relaxes {
                self.prove(optimiser.bound().min(listing.extent.excluded), Record::prove, run);
            }
            let is_stuck =
                self.record.best.is_none() && best.is_none() && run.work >= self.gives_up;
            if self.is_settled(run) || is_stuck {
                return None;
            }
            let has_time = run.after(4 * listing_work) < self.end;
            if let Some(extent) = self.regenerated(listing, &optimiser, has_time, run).await {
                return Some(extent).filter(|_| !self.is_settled(run));
            }
            let ascended = optimiser.ascents > ascents;
            if ascended {
                self.duals = Some(optimiser.root.duals.clone());
            }
            let prices = Some(&optimiser.root.duals.prices[..])
                .filter(|_| ascended && subproblem.goal == Goal::Cost);
            let has_time = run.after(2 * listing_work) < self.end || self.record.best.is_none();
            if (is_short || prices.is_some()) && self.growths < GROWTHS && has_time {
                let best = best.filter(|_| is_short || subproblem.goal == Goal::Cost);
                if let Some(extent) =
                    plan::grown(&subproblem, listing, best, prices, self.growths % 3 == 2, run)
                {
                    self.growths += 1;
                    return Some(extent);
                }
            }
            let is_late = run.work >= self.end && (optimiser.ascents > 0 || !self.is_main);
            if !is_priced && (optimiser.is_past_root() || is_late && self.is_main) {
                is_priced = true;
                let has_time = run.after(2 * listing_work + (run.work - began) / 2) < self.end;
                let next = self.price(listing, &optimiser, run).await;
                if has_time && next.is_some() {
                    return next;
                }
            }
            if optimiser.is_done() || is_late {
                return None;
            }
        }
    }
}
