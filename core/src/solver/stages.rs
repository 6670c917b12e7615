//! One step of each stage, and the passage from one stage to the next.

use super::{Solver, Stage, Stop};
use crate::Method;
use crate::cost::{Cost, Pricing, Tally, pricing_cells};
use crate::design::{Footing, Rule, Site};
use crate::disks::{self, Disks, ideal_radius};
use crate::estimate::wants_fewest;
use crate::partition::Partition;
use crate::random::Random;
use crate::refine::{self, Refiner, Store};
use crate::storage::{Table, View};

impl<'a> Solver<'a> {
    pub(super) fn with_disks<R>(
        &mut self,
        work: impl FnOnce(&mut Disks, &mut disks::Stage<'_, 'a>, &mut Random) -> R,
    ) -> R {
        let mut stage = disks::Stage {
            model: &self.model,
            settings: &self.settings,
            design: &mut self.design,
            disks: Table::new(&mut *self.lasting),
            workers: self.workers,
        };
        self.priced = None;
        work(&mut self.disks, &mut stage, &mut self.random)
    }

    fn with_refiner<R>(
        &mut self,
        work: impl FnOnce(&mut Refiner, &mut refine::Stage<'_, 'a>, &mut [u32], &mut Random) -> R,
    ) -> R {
        let mut stage = refine::Stage {
            model: &self.model,
            settings: &self.settings,
            sizes: &self.sizes,
            design: &mut self.design,
            store: Store::new(self.lasting, self.sizes.terminals, self.sizes.places),
            workers: self.workers,
        };
        self.priced = None;
        work(&mut self.refiner, &mut stage, self.scratch, &mut self.random)
    }

    #[inline(never)]
    pub(super) fn disk_step(&mut self) {
        let ended = self.with_disks(|disks, stage, random| {
            if !disks.in_equilibrium(stage) {
                disks.step(stage, random);
            }
            disks.in_equilibrium(stage) || disks.out_of_steps(stage.design.count)
        });
        if ended {
            self.stage = Stage::Partition;
        }
    }

    pub(super) fn disk_stop(&self) -> Stop {
        if self.disks.worst_overlap <= self.disks.tolerance {
            Stop::Equilibrium
        } else {
            Stop::StepLimit
        }
    }

    #[inline(never)]
    pub(super) fn partition_step(&mut self) {
        for index in 0..self.design.count {
            self.settle_on_site(index);
        }
        self.design.reindex();
        self.priced = None;
        self.disk_cost = Some(self.price());
        self.began = (0, 0.0);
        (self.stage, self.stop) = match self.settings.method {
            Method::Refined => (Stage::Refine, None),
            Method::Paper => (Stage::Done, Some(self.disk_stop())),
        };
    }

    /// Disks know nothing of candidates and exclusion zones, so a terminal goes from its disk's
    /// centre to the nearest place where it may stand.
    fn settle_on_site(&mut self, index: u32) {
        let mut terminal = self.design.get(index);
        if terminal.footing.pinned {
            return;
        }
        if self.model.problem.candidates().is_empty() {
            terminal.at = self.model.allowed_near(terminal.at);
        } else if let Some(site) = self.free_candidate(terminal.at.exact(), index) {
            self.model.stand_on(&mut terminal, site);
        }
        self.design.set(index, terminal);
    }

    /// The nearest candidate that no terminal but `mover` stands on.
    pub(super) fn free_candidate(&self, at: [f64; 2], mover: u32) -> Option<Site> {
        let free = |candidate| {
            let mut others =
                (0..).zip(self.design.terminals().iter()).filter(|&(index, _)| index != mover);
            others.all(|(_, terminal)| terminal.footing.site != Site::Candidate(candidate))
        };
        self.model.candidate_near(at, &free).map(Site::Candidate)
    }

    #[inline(never)]
    pub(super) fn refine_step(&mut self) {
        if self.began.0 == 0 {
            return self.begin_refining();
        }
        let going = self
            .with_refiner(|refiner, stage, scratch, random| refiner.step(stage, scratch, random));
        self.assigned =
            self.refiner.is_exact(&self.model) && self.model.problem.limits.enforcer().is_some();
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
        self.update_handicaps();
        self.with_refiner(|refiner, stage, _, _| {
            for index in 0..stage.design.count {
                stage.store.fallback.set(index, stage.design.get(index));
            }
            *refiner = Refiner::new(stage);
        });
    }

    /// Gives each terminal the surcharge of its last priced throughput, and lets places choose by it.
    pub(super) fn update_handicaps(&mut self) {
        let (model, tariff, tallies) =
            (&self.model, self.design.tariff, View::<Tally>::new(self.scratch));
        for index in 0..self.design.count {
            self.design.update(index, |terminal| {
                terminal.handicap =
                    tariff.handicap(model, model.position(terminal), tallies.get(index).demand);
            });
        }
        self.design.rule = Rule::Surcharge;
        self.design.reindex();
        self.priced = None;
    }

    #[inline(never)]
    fn end_refining(&mut self) {
        let cells = pricing_cells(&self.model, self.settings.frugal());
        self.with_refiner(|refiner, stage, scratch, _| refiner.finish(stage, scratch, cells));
        // The sample is not the demand, so the last word on whether anything was saved is here.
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
        self.with_refiner(|_, stage, _, _| {
            stage.design.count = 0;
            for terminal in stage.store.fallback.first(count).iter() {
                stage.design.push(terminal);
            }
            stage.design.reindex();
        });
    }

    /// Goes back to the disks, from wherever the terminals stand.
    pub(super) fn resume_disks(&mut self) {
        for index in 0..self.design.count {
            self.design.update(index, |terminal| {
                terminal.handicap = 0;
                if !terminal.footing.pinned {
                    terminal.footing = Footing::default();
                }
            });
        }
        self.design.rule = Rule::Radius;
        (self.stage, self.stop, self.assigned, self.disk_cost) = (Stage::Disks, None, false, None);
        self.with_disks(|disks, stage, _| disks.restart(stage));
    }

    pub(super) fn pricing(&self) -> Pricing<'_> {
        Pricing {
            partition: Partition { model: &self.model, design: &self.design },
            assigned: self.assignments(),
            cells: pricing_cells(&self.model, self.settings.frugal()),
        }
    }

    #[inline(always)]
    pub(super) fn assignments(&self) -> Option<View<'_, refine::Sampled>> {
        (crate::features::STORED && self.assigned)
            .then(|| Store::assignments(self.lasting, self.refiner.places))
    }

    /// Lends the scratch words beside the pricing that they would otherwise be borrowed with.
    pub(super) fn with_scratch<R>(&mut self, work: impl FnOnce(Pricing<'_>, &mut [u32]) -> R) -> R {
        let scratch = core::mem::take(&mut self.scratch);
        let result = work(self.pricing(), scratch);
        self.scratch = scratch;
        result
    }

    /// The true cost Z_D of the design as it stands. It tessellates the region, unless nothing has
    /// changed since it last did.
    pub fn price(&mut self) -> Cost {
        let cost = self.priced.unwrap_or_else(|| {
            self.with_scratch(|pricing, scratch| pricing.price(&mut Table::new(scratch)))
        });
        *self.priced.insert(cost)
    }
}
