//! The steps of the refinement on a stored sample.

use super::results::{Stage, Stop};
use super::state::{Priced, Search, Solver};
use crate::cost::pricing_cells;
use crate::design::Rule;
use crate::model::wants_fewest;
use crate::random::Random;
use crate::refine::{RefineContext, Refiner, Store};

impl<'a> Solver<'a> {
    fn with_context<R>(
        &mut self,
        work: impl FnOnce(&mut RefineContext<'_, 'a>, &mut [u32], &mut Random) -> R,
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
        self.priced = Priced::NOT;
        work(&mut context, self.scratch, &mut self.random)
    }

    #[inline(never)]
    pub(super) fn refine_step(&mut self) {
        let Search::Stored { mut refiner, began, fell_short } = self.search else {
            return self.begin_refining();
        };
        let going =
            self.with_context(|context, scratch, random| refiner.step(context, scratch, random));
        self.assigned = refiner.is_exact(&self.model) && self.model.problem.limits.apply();
        if !going {
            let cells = pricing_cells(&self.model);
            self.with_context(|context, scratch, _| refiner.finish(context, scratch, cells));
            self.end_refining(began, fell_short);
            let converged = refiner.schedule.converged;
            self.stop = Some(if converged { Stop::Converged } else { Stop::EffortSpent });
        }
        self.search = Search::Stored { refiner, began, fell_short };
    }

    #[inline(never)]
    fn begin_refining(&mut self) {
        let began = (self.design.count, self.price().total);
        // Falling back would lose the assignments and the prices by which a design meets its limits.
        let held =
            self.model.problem.limits.capacity.is_some() && self.design.rule == Rule::Surcharge;
        let fell_short = self.falls_short() || held;
        self.assigned = false;
        if !held {
            self.update_surcharges();
        }
        let refiner = self.with_context(|context, _, _| {
            for index in 0..context.design.count {
                context.store.fallback.set(index, context.design.get(index));
            }
            Refiner::new(context)
        });
        self.search = Search::Stored { refiner, began, fell_short };
    }

    #[inline(never)]
    fn end_refining(&mut self, (count, cost): (u32, f64), fell_short: bool) {
        // The sample only approximates the demand, so the saving is checked on the true cost.
        let dearer = |solver: &mut Self| {
            let now = if wants_fewest(&solver.model) { solver.design.count } else { count };
            (now, solver.price().total) > (count, cost) && !fell_short
        };
        if dearer(self) || (self.falls_short() && !fell_short) {
            self.fall_back(count);
            if dearer(self) || self.falls_short() {
                self.design.rule = Rule::Radius;
                self.design.reindex();
                self.priced = Priced::NOT;
            }
        }
        self.update_radii();
        self.price();
        self.stage = Stage::Done;
    }

    fn fall_back(&mut self, count: u32) {
        self.assigned = false;
        self.with_context(|context, _, _| {
            context.design.count = 0;
            for terminal in context.store.fallback.first(count).iter() {
                context.design.push(terminal);
            }
            context.design.reindex();
        });
    }
}
