//! The steps of the refinement.

use super::results::{Stage, Stop};
use super::state::Solver;
use crate::cost::{ServiceTotals, pricing_cells};
use crate::design::Rule;
use crate::disks::ideal_radius;
use crate::model::wants_fewest;
use crate::random::Random;
use crate::refine::{RefineContext, Refiner, Store};
use crate::storage::View;

impl<'a> Solver<'a> {
    fn with_refiner<R>(
        &mut self,
        work: impl FnOnce(&mut Refiner, &mut RefineContext<'_, 'a>, &mut [u32], &mut Random) -> R,
    ) -> R {
        let mut context = RefineContext {
            model: &self.model,
            settings: &self.settings,
            sizes: &self.sizes,
            design: &mut self.design,
            store: Store::new(self.persistent, self.sizes.terminals, self.sizes.places),
            workers: self.workers,
            hooks: self.hooks,
        };
        self.priced = None;
        work(&mut self.refiner, &mut context, self.scratch, &mut self.random)
    }

    #[inline(never)]
    pub(super) fn refine_step(&mut self) {
        if self.began.0 == 0 {
            return self.begin_refining();
        }
        let going = self.with_refiner(|refiner, context, scratch, random| {
            refiner.step(context, scratch, random)
        });
        self.assigned = self.refiner.is_exact(&self.model) && self.model.problem.limits.apply();
        if !going {
            self.end_refining();
        }
    }

    #[inline(never)]
    fn begin_refining(&mut self) {
        self.began = (self.design.count, self.price().total);
        // Falling back would lose the assignments and the prices by which a design meets its limits.
        let held =
            self.model.problem.limits.capacity.is_some() && self.design.rule == Rule::Surcharge;
        self.fell_short = self.falls_short() || held;
        self.assigned = false;
        self.update_surcharges();
        self.with_refiner(|refiner, context, _, _| {
            for index in 0..context.design.count {
                context.store.fallback.set(index, context.design.get(index));
            }
            *refiner = Refiner::new(context);
        });
    }

    /// Gives each terminal the surcharge of its last priced throughput, and lets places choose by it.
    pub(super) fn update_surcharges(&mut self) {
        let (model, surcharge_scale, all_totals) =
            (&self.model, self.design.surcharge_scale, View::<ServiceTotals>::new(self.scratch));
        for index in 0..self.design.count {
            self.design.update(index, |terminal| {
                terminal.surcharge_units = surcharge_scale.surcharge_units(
                    model,
                    model.position(terminal),
                    all_totals.get(index).demand,
                );
            });
        }
        self.design.rule = Rule::Surcharge;
        self.design.reindex();
        self.priced = None;
    }

    #[inline(never)]
    fn end_refining(&mut self) {
        let cells = pricing_cells(&self.model, self.settings.frugal());
        self.with_refiner(|refiner, context, scratch, _| refiner.finish(context, scratch, cells));
        // The sample only approximates the demand, so the saving is checked on the true cost.
        let dearer = |solver: &mut Self| {
            let fewer = wants_fewest(&solver.model) && solver.design.count < solver.began.0;
            solver.price().total > solver.began.1 && !solver.fell_short && !fewer
        };
        if dearer(self) || (self.falls_short() && !self.fell_short) {
            self.fall_back();
            if dearer(self) || self.falls_short() {
                self.design.rule = Rule::Radius;
                self.design.reindex();
                self.priced = None;
            }
        }
        if self.design.rule == Rule::Surcharge {
            for index in 0..self.design.count {
                self.design.update(index, |terminal| {
                    terminal.radius = ideal_radius(&self.model, terminal.at, self.disks.k)
                });
            }
        }
        self.price();
        self.stage = Stage::Done;
        self.stop =
            Some(if self.refiner.schedule.converged { Stop::Converged } else { Stop::EffortSpent });
    }

    fn fall_back(&mut self) {
        let count = self.began.0;
        self.assigned = false;
        self.with_refiner(|_, context, _, _| {
            context.design.count = 0;
            for terminal in context.store.fallback.first(count).iter() {
                context.design.push(terminal);
            }
            context.design.reindex();
        });
    }
}
