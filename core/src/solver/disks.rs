//! The steps of the paper's method.

use super::results::{Stage, Stop};
use super::state::{Priced, Search, Solver};
use crate::design::{Rule, Siting};
use crate::disks::{DiskContext, Disks, ideal_radius};
use crate::random::Random;
use crate::settings::Method;
use crate::storage::Table;

impl<'a> Solver<'a> {
    pub(super) fn with_disks<R>(
        &mut self,
        work: impl FnOnce(&mut Disks, &mut DiskContext<'_, 'a>, &mut Random) -> R,
    ) -> R {
        let mut context = DiskContext {
            model: &self.model,
            settings: &self.settings,
            design: &mut self.design,
            disks: Table::new(&mut *self.persistent),
            workers: self.workers,
        };
        self.priced = Priced::NOT;
        work(&mut self.disks, &mut context, &mut self.random)
    }

    #[inline(never)]
    pub(super) fn disk_step(&mut self) {
        let ended = self.with_disks(|disks, context, random| {
            if !disks.in_equilibrium(context) {
                disks.step(context, random);
            }
            disks.in_equilibrium(context) || disks.out_of_steps(context.design.count)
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
        if !core::mem::replace(&mut self.closing, true) {
            (0..self.design.count).for_each(|index| self.snap_to_site(index));
            self.design.reindex();
            self.priced = Priced::NOT;
        }
        let Some(cost) = self.price_in_stage() else { return };
        (self.disk_design, self.search, self.closing) =
            (Some((self.design.count, cost)), Search::None, false);
        (self.stage, self.stop) = match self.settings.method {
            Method::Refined => (Stage::Refine, None),
            Method::Paper => (Stage::Done, Some(self.disk_stop())),
        };
    }

    /// The disks ignore candidates and exclusion zones, so a terminal goes from its disk's centre
    /// to the nearest place where it may stand.
    fn snap_to_site(&mut self, index: u32) {
        let mut terminal = self.design.get(index);
        if terminal.siting.pinned {
            return;
        }
        if self.model.problem.candidates().is_empty() {
            terminal.at = self.model.allowed_near(terminal.at);
        } else if let Some(site) =
            self.design.free_candidate(&self.model, terminal.at.exact(), index)
        {
            self.model.stand_on(&mut terminal, site);
        }
        self.design.set(index, terminal);
    }

    /// Gives the terminals of a refined design the radii of equation (4b).
    pub(super) fn update_radii(&mut self) {
        if self.design.rule == Rule::Surcharge {
            for index in 0..self.design.count {
                let radius = ideal_radius(&self.model, self.design.get(index).at, self.disks.k);
                self.design.update(index, |terminal| terminal.radius = radius);
            }
        }
    }

    /// Goes back to the disks, from wherever the terminals stand.
    pub(super) fn resume_disks(&mut self) {
        for index in 0..self.design.count {
            self.design.update(index, |terminal| {
                terminal.surcharge_units = 0;
                if !terminal.siting.pinned {
                    terminal.siting = Siting::default();
                }
            });
        }
        (self.design.rule, self.closing) = (Rule::Radius, false);
        (self.stage, self.stop, self.assigned, self.disk_design) =
            (Stage::Disks, None, false, None);
        self.with_disks(|disks, context, _| disks.restart(context));
    }
}
