//! Takes a solver back to an earlier step. This serves the `catchment` program, and is no part of
//! the stable interface.

use super::results::{Stage, Stop};
use super::state::{Priced, Search, Solver};
use crate::cost::{Cost, ServiceTotals};
use crate::design::Rule;
use crate::disks::Disks;
use crate::random::Random;
use crate::settings::Settings;
use crate::storage::{part_mut, words};

/// With [`Solver::changing_words`], all of a solver that steps and edits change.
#[doc(hidden)]
#[derive(Clone)]
pub struct Snapshot {
    steps: u64,
    settings: Settings,
    /// The terminals, those in their index, and their rule.
    design: (u32, u32, Rule),
    random: Random,
    stage: Stage,
    stop: Option<Stop>,
    disks: Disks,
    search: Search,
    closing: bool,
    assigned: bool,
    priced: Priced,
    disk_design: Option<(u32, Cost)>,
}

#[doc(hidden)]
impl Solver<'_> {
    pub fn snapshot(&self) -> Snapshot {
        // Every field is named, so that a new one cannot be forgotten.
        let Self {
            model: _,
            sizes: _,
            persistent: _,
            scratch: _,
            workers: _,
            hooks: _,
            ref design,
            ref random,
            steps,
            settings,
            stage,
            stop,
            disks,
            search,
            closing,
            assigned,
            priced,
            disk_design,
        } = *self;
        Snapshot {
            design: (design.count, design.tree.len(), design.rule),
            random: random.clone(),
            steps,
            settings,
            stage,
            stop,
            disks,
            search,
            closing,
            assigned,
            priced,
            disk_design,
        }
    }

    /// The parts of the storage that steps and edits change.
    pub fn changing_words(&mut self) -> [&mut [u32]; 5] {
        let totals = words::<ServiceTotals>(self.sizes.terminals) as usize;
        let [terminals, order, nodes] = self.design.storage();
        [terminals, order, nodes, self.persistent, part_mut(self.scratch, 0..totals)]
    }

    /// Takes up a snapshot of this same solver. The caller puts the changing words back.
    pub fn rewind(&mut self, to: &Snapshot) {
        let (count, indexed, rule) = to.design;
        (self.design.count, self.design.rule) = (count, rule);
        self.design.tree.resume(indexed);
        (self.steps, self.settings, self.random) = (to.steps, to.settings, to.random.clone());
        (self.stage, self.stop, self.disks, self.search) = (to.stage, to.stop, to.disks, to.search);
        (self.closing, self.assigned) = (to.closing, to.assigned);
        (self.priced, self.disk_design) = (to.priced, to.disk_design);
    }
}
