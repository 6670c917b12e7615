//! The state of a solver.

use super::results::{Stage, Stop};
use crate::cost::{Cost, PricingCursor};
use crate::design::{Design, SurchargeScale};
use crate::disks::Disks;
use crate::frugal::FrugalSearch;
use crate::input::Problem;
use crate::model::{Cursor, Model};
use crate::random::Random;
use crate::refine::{LimitHooks, Refiner, Sizes};
use crate::settings::Settings;
use crate::storage::Arena;
use crate::workers::{SingleThread, Workers};

/// The state of the refinement.
#[derive(Clone, Copy)]
pub(super) enum Search {
    /// It has not begun, or must begin again.
    None,
    Stored {
        refiner: Refiner,
        /// The terminals of the design that it began from, and its cost.
        began: (u32, f64),
        /// That design broke a limit, or would if it were taken up again.
        fell_short: bool,
    },
    Frugal(FrugalSearch),
}

/// How far the design as it stands has been priced.
#[derive(Clone, Copy)]
pub(super) enum Priced {
    Partly(PricingCursor),
    /// The cost is known. The areas are measured only when they are read.
    Wholly {
        cost: Cost,
        areas_due: bool,
    },
}

impl Priced {
    pub const NOT: Self = Self::Partly(PricingCursor::new(Cursor::STEPPED));
}

/// Designs a network, one bounded step at a time, in storage that the caller lends it.
///
/// The same problem, settings and calls give the same [digest](Self::digest) on every target.
/// Reading and [pricing](Self::price) between steps change no design. In a frugal run a pricing may
/// spare later steps theirs, so that the run ends in fewer.
pub struct Solver<'a> {
    pub(super) model: Model<'a>,
    pub(super) steps: u64,
    pub(super) settings: Settings,
    pub(super) sizes: Sizes,
    pub(super) design: Design<'a>,
    /// The disks, and later the refinement's store.
    pub(super) persistent: &'a mut [u32],
    /// Holds nothing between calls but the service totals of the last pricing.
    pub(super) scratch: &'a mut [u32],
    pub(super) workers: &'a dyn Workers,
    pub(super) random: Random,
    pub(super) stage: Stage,
    pub(super) stop: Option<Stop>,
    pub(super) disks: Disks,
    pub(super) search: Search,
    /// The design is final for this stage, which ends once it is priced.
    pub(super) closing: bool,
    /// Customers are served as the refinement's sample says, and not by the partition.
    pub(super) assigned: bool,
    pub(super) priced: Priced,
    /// The number of terminals in the disk design, and its cost.
    pub(super) disk_design: Option<(u32, Cost)>,
    pub(super) hooks: Option<&'static LimitHooks>,
}

impl<'a> Solver<'a> {
    /// A solver that a [`Start`](crate::Start) is still to fill in.
    #[inline(always)]
    pub(super) fn blank(
        problem: &Problem<'a>,
        settings: &Settings,
        storage: &'a mut [u32],
    ) -> Self {
        Self {
            model: Model::blank(&problem.instance(), settings.frugal),
            steps: 0,
            settings: *settings,
            sizes: Sizes::default(),
            design: Design::new(&mut Arena::new(&mut []), 0, true, SurchargeScale::default()),
            persistent: &mut [],
            scratch: storage,
            workers: &SingleThread,
            random: Random::new(settings.seed, 0),
            stage: Stage::Disks,
            stop: None,
            disks: Disks::default(),
            search: Search::None,
            closing: false,
            assigned: false,
            priced: Priced::NOT,
            disk_design: None,
            hooks: problem.limits.hooks,
        }
    }

    /// Lends the solver threads and vector units. This serves the `catchment` program, and is no
    /// part of the stable interface.
    #[doc(hidden)]
    pub fn set_workers(&mut self, workers: &'a dyn Workers) {
        self.workers = workers;
    }
}
