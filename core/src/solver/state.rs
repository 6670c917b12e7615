//! The state of a solver.

use super::results::{Stage, Stop};
use crate::cost::Cost;
use crate::design::Design;
use crate::disks::Disks;
use crate::model::Model;
use crate::random::Random;
use crate::refine::{LimitHooks, Refiner, Sizes};
use crate::settings::Settings;
use crate::workers::Workers;

/// Designs a network, one bounded step at a time, in storage that the caller lends it.
///
/// The same problem, settings and calls give the same [digest](Self::digest) on every target.
/// Reading and [pricing](Self::price) between steps change nothing that follows.
// With a number right after the model, `new` copies it straight into place and not by the stack.
#[repr(C)]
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
    pub(super) refiner: Refiner,
    /// The terminals of the design that the refinement began from, and its cost.
    pub(super) began: (u32, f64),
    /// That design broke a limit, or would if it were taken up again.
    pub(super) fell_short: bool,
    /// Customers are served as the refinement's sample says, and not by the partition.
    pub(super) assigned: bool,
    pub(super) priced: Option<Cost>,
    /// The number of terminals in the disk design, and its cost.
    pub(super) disk_design: Option<(u32, Cost)>,
    pub(super) hooks: Option<&'static LimitHooks>,
}

impl<'a> Solver<'a> {
    /// Lends the solver threads and vector units. This serves the `catchment` program, and is no
    /// part of the stable interface.
    #[doc(hidden)]
    pub fn set_workers(&mut self, workers: &'a dyn Workers) {
        self.workers = workers;
    }
}
