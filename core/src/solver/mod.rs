//! The one steppable solver, which the screen, the commands, C and firmware all drive.

mod edit;
mod layout;
mod read;
mod restore;
mod shortfall;
mod siting;
mod stages;

pub use layout::words_needed;
pub use read::{Progress, Service, Terminal};
pub use shortfall::{Limit, Proof, Shortfall};

use crate::cost::Cost;
use crate::design::{Design, Tariff};
use crate::disks::{self, Disks};
use crate::estimate::estimate;
use crate::model::Model;
use crate::random::Random;
use crate::refine::{Refiner, Scale, Sizes};
use crate::storage::{Arena, Table};
use crate::workers::{Alone, Workers};
use crate::{Error, Problem, Settings};

/// What the next step will do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Stage {
    /// Move the disks.
    Disks,
    /// Tessellate the region, and price the disk design.
    Partition,
    /// Lower the true cost.
    Refine,
    /// Nothing: the design is finished and priced.
    Done,
}

/// Why a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Stop {
    /// No disk overlaps or protrudes by more than the tolerance.
    Equilibrium,
    /// The disks found no equilibrium in the steps that they are allowed.
    StepLimit,
    /// The refinement had found nothing cheaper for a long while.
    Converged,
    /// The refinement used up its effort.
    EffortSpent,
    /// The design was changed by hand.
    Edited,
}

/// Designs a network, one bounded step at a time, in storage that the caller lends it.
///
/// The same problem, settings and calls give the same [digest](Self::digest) on every target.
/// Reading and [pricing](Self::price) between steps change nothing that follows.
// With a number right after the model, `new` copies it straight into place and not by the stack.
#[repr(C)]
pub struct Solver<'a> {
    model: Model<'a>,
    steps: u64,
    settings: Settings,
    sizes: Sizes,
    design: Design<'a>,
    /// The disks, and later the refinement's store.
    lasting: &'a mut [u32],
    /// Holds nothing between calls but the tallies of the last pricing.
    scratch: &'a mut [u32],
    workers: &'a dyn Workers,
    random: Random,
    stage: Stage,
    stop: Option<Stop>,
    disks: Disks,
    refiner: Refiner,
    /// The terminals of the design that the refinement began from, and its cost.
    began: (u32, f64),
    /// That design broke a limit, or would if it were taken up again.
    fell_short: bool,
    /// Customers are served as the refinement's sample says, and not by the partition.
    assigned: bool,
    priced: Option<Cost>,
    disk_cost: Option<Cost>,
}

impl<'a> Solver<'a> {
    /// Checks the problem, makes the estimate, and sets the disks down. It need not find `storage`
    /// cleared.
    ///
    /// # Errors
    ///
    /// If the problem has no best design, or `storage` is too small: see [`words_needed`].
    #[inline(never)]
    pub fn new(
        problem: &Problem<'a>,
        settings: &Settings,
        storage: &'a mut [u32],
    ) -> Result<Self, Error> {
        layout::check(problem, settings)?;
        let fixed = layout::fixed_words(problem, settings);
        let mut arena = Arena::new(storage);
        arena
            .require(0, fixed)
            .map_err(|_| Error::Storage { words: layout::guess(problem, settings) })?;
        // The model is large, so it is worked on where it lies and moved only once.
        let mut made = Model::new(problem, &mut arena);
        let model = made.as_mut().map_err(|error| *error)?;
        model.find_room(&mut arena)?;
        estimate(model, settings, &mut arena)?;
        let sizes = Sizes::new(problem, settings, Scale::of(model));
        let (lasting, scratch) = layout::stage_words(problem, settings, &sizes);
        arena.require(fixed, Design::words(sizes.terminals) + lasting + scratch)?;
        let mut design = Design::new(&mut arena, sizes.terminals, Tariff::new(model));
        let (lasting, scratch) = (arena.take(lasting), arena.take(scratch));
        let mut random = Random::new(settings.seed, 0);
        let on_lattice =
            disks::place(model, settings, &mut design, &mut Table::new(scratch), &mut random);
        let table = Table::new(&mut *lasting);
        let mut stage =
            disks::Stage { model, settings, design: &mut design, disks: table, workers: &Alone };
        let disks = Disks::new(&mut stage, on_lattice);
        Ok(Self {
            model: *model,
            settings: *settings,
            sizes,
            design,
            lasting,
            scratch,
            workers: &Alone,
            random,
            stage: Stage::Disks,
            stop: None,
            steps: 0,
            disks,
            refiner: Refiner::default(),
            began: (0, 0.0),
            fell_short: false,
            assigned: false,
            priced: None,
            disk_cost: None,
        })
    }

    /// Lends the solver threads and vector units. This serves the `catchment` program, and is no
    /// part of the stable interface.
    #[doc(hidden)]
    pub fn set_workers(&mut self, workers: &'a dyn Workers) {
        self.workers = workers;
    }

    /// Takes one step, and returns why the run has ended if it has.
    pub fn step(&mut self) -> Option<Stop> {
        if self.stage == Stage::Refine {
            self.steps += 1;
            self.refine_step();
        } else {
            self.step_paper();
        }
        self.stop
    }

    /// As [`Self::step`], but ends with the disk design, whatever the method. A program that calls
    /// only this does not link the refinement.
    pub fn step_paper(&mut self) -> Option<Stop> {
        match self.stage {
            Stage::Disks => self.disk_step(),
            Stage::Partition => self.partition_step(),
            Stage::Refine => return Some(self.disk_stop()),
            Stage::Done => return self.stop,
        }
        self.steps += 1;
        (self.stage == Stage::Refine).then(|| self.disk_stop()).or(self.stop)
    }

    /// Steps to the end.
    pub fn run(&mut self) -> Stop {
        loop {
            if let Some(stop) = self.step() {
                return stop;
            }
        }
    }
}
