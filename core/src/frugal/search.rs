//! Which pass comes next, and when the search ends.

use super::context::FrugalContext;
use super::pass::Pass;
use super::sums::LocationSums;
use crate::cost::{Cost, ServiceTotals};
use crate::design::Rule;
use crate::problem::Norm;
use crate::random::Random;
use crate::storage::View;
use crate::tuning::{
    FRUGAL_PASSES, FRUGAL_PATIENCE, FRUGAL_WORK, PRECISION, PROGRESS, REMAINING_SAVING,
};

/// What a pass is for.
#[derive(Clone, Copy, PartialEq)]
enum Phase {
    /// It shows where a move on the best design may pay.
    Survey,
    /// It is a step of a trial's descent.
    Descend,
    /// It finds the true cost of a trial that is cheaper on the coarse grid.
    Confirm,
    /// It is a step of the last descent, under the true cost.
    Polish,
    Over,
}

#[derive(Clone, Copy)]
pub(crate) struct FrugalSearch {
    phase: Phase,
    pass: Pass,
    /// The pass has ended, and the next step acts on it.
    ended: bool,
    /// The search ended for want of progress, and not of effort.
    pub converged: bool,
    /// The terminals of the trial, and their fewest and most.
    pub count: u32,
    bounds: (u32, u32),
    /// The passes of this descent.
    passes: u32,
    /// The trials so far, the last that made progress, and how many may follow it without any.
    trials: u32,
    progressed: u32,
    patience: u32,
    /// The places read, and the number at which the search ends.
    work: u64,
    budget: u64,
    /// The trial's cost at its last step.
    last: f64,
    /// The design's true cost, and its cost on the coarse grid.
    best: f64,
    best_coarse: f64,
}

impl FrugalSearch {
    /// Begins from the design as it was last priced.
    #[inline(always)]
    pub fn new(
        context: &mut FrugalContext<'_, '_>,
        (cost, all_totals): (&Cost, View<'_, ServiceTotals>),
        bounds: (u32, u32),
        effort: f64,
    ) -> Self {
        let (model, count) = (context.model, context.design.count);
        context.trial.copy_from(context.design);
        context.trial.charge(model, &|index| all_totals.get(index).demand);
        context.trial.refit();
        context.clear_sums();
        let customers = model.smoothed.is_some();
        let scaled = |each: u32| effort * f64::from(each) * f64::from(count);
        Self {
            phase: Phase::Descend,
            pass: Pass { fine: customers, ..Pass::NEW },
            ended: false,
            converged: false,
            count,
            bounds,
            passes: 0,
            trials: 0,
            progressed: 0,
            patience: scaled(FRUGAL_PATIENCE) as u32,
            work: 0,
            budget: u64::from(scaled(FRUGAL_WORK[usize::from(customers)] / 64) as u32) * 64,
            last: f64::MAX,
            best: cost.total - cost.inventory,
            best_coarse: f64::MAX,
        }
    }

    pub fn is_over(&self) -> bool {
        self.phase == Phase::Over
    }

    /// The share of the work that is done, from 0 to 1.
    pub fn done(&self) -> f64 {
        (self.work as f64 / self.budget.max(1) as f64).min(1.0)
    }

    /// Reads a few places, or acts on a pass that has ended. Says whether the design changed.
    #[inline(always)]
    pub fn step(&mut self, context: &mut FrugalContext<'_, '_>, random: &mut Random) -> bool {
        if !core::mem::take(&mut self.ended) {
            self.ended = self.pass.resume(context, &mut self.work);
            return false;
        }
        self.after_pass(context, random)
    }

    #[inline(never)]
    fn after_pass(&mut self, context: &mut FrugalContext<'_, '_>, random: &mut Random) -> bool {
        let (model, cost) = (context.model, context.cost(&self.pass));
        let outbound = self.pass.outbound_cost(model).abs();
        // The margin covers the other order in which a pricing adds.
        let cheaper = self.pass.fine && cost < self.best - 1e-11 * self.best.abs();
        if cheaper {
            if (self.best - cost) * f64::from(self.count) > f64::from(PROGRESS) * outbound {
                self.progressed = self.trials;
            }
            self.best = cost;
            self.best_coarse = if self.phase == Phase::Confirm { self.last } else { cost };
            context.design.copy_from(&context.trial);
        }
        self.work += 2 * u64::from(self.count);
        self.passes += 1;
        let descends = matches!(self.phase, Phase::Descend | Phase::Polish)
            && self.descends(context, cost, outbound);
        match self.phase {
            Phase::Survey => {
                context.perturb(self.pass.drawn, self.bounds, self.trials == 0, random);
                self.trials += 1;
                self.begin(Phase::Descend, false, context);
            }
            _ if descends => {
                context.locate(&self.pass);
                self.pass.along_y ^= true;
            }
            Phase::Polish | Phase::Over => self.phase = Phase::Over,
            Phase::Descend if !self.pass.fine && cost < self.best_coarse => {
                (self.phase, self.pass.fine) = (Phase::Confirm, true);
            }
            Phase::Descend | Phase::Confirm => self.next_trial(context, random),
        }
        (self.count, self.pass.outbound) = (context.trial.count, 0.0);
        context.clear_sums();
        cheaper
    }

    /// Whether a descent goes on, after a pass that found this `cost`.
    fn descends(&mut self, context: &FrugalContext<'_, '_>, cost: f64, outbound: f64) -> bool {
        let (model, polishing) = (context.model, self.phase == Phase::Polish);
        // A Manhattan step takes one pass for each axis.
        if model.frame.norm.built() == Norm::Manhattan && self.passes.is_multiple_of(2) {
            return true;
        }
        let (saved, density) =
            (core::mem::replace(&mut self.last, cost) - cost, !model.smoothed.is_some());
        let remaining = REMAINING_SAVING[usize::from(density)] * saved;
        saved > PRECISION[usize::from(polishing && !density)] * outbound
            && self.passes < FRUGAL_PASSES[usize::from(polishing && density)]
            && (polishing || cost - remaining < self.best_coarse)
    }

    /// Goes back to the best design, for another move or for the last descent.
    fn next_trial(&mut self, context: &mut FrugalContext<'_, '_>, random: &mut Random) {
        // If no trial has been kept, the design still has the disks' partition.
        if context.design.rule == Rule::Surcharge {
            context.trial.copy_from(context.design);
        }
        self.converged = self.trials - self.progressed >= self.patience;
        let over = self.converged || self.work >= self.budget;
        self.pass.draw = random.fraction() * self.pass.outbound;
        if self.trials == 0 {
            self.best_coarse = self.last;
        }
        self.begin(if over { Phase::Polish } else { Phase::Survey }, over, context);
    }

    fn begin(&mut self, phase: Phase, fine: bool, context: &FrugalContext<'_, '_>) {
        (self.phase, self.passes, self.last) = (phase, 0, f64::MAX);
        self.pass.fine = fine || context.model.smoothed.is_some();
    }
}

impl FrugalContext<'_, '_> {
    fn clear_sums(&mut self) {
        (0..self.trial.count).for_each(|index| self.sums.set(index, LocationSums::default()));
    }
}
