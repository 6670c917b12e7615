//! The state of a trial, and what the trials of a step share.

use super::limit_state::{LimitState, WindowLimits};
use super::record::TrialRecord;
use super::storage::TrialStorage;
use super::terminal::WindowTerminal;
use crate::design::Design;
use crate::geometry::HALF_EXTENT;
use crate::kernel::{Space, WINDOW};
use crate::model::Model;
use crate::random::Random;
use crate::refine::sample::Store;
use crate::storage::View;
use crate::workers::Workers;

/// What every trial of a step shares.
pub(crate) struct TrialContext<'c> {
    pub model: &'c Model<'c>,
    pub design: &'c Design<'c>,
    pub store: &'c Store<'c>,
    pub workers: &'c dyn Workers,
    pub space: Space,
    pub count_bounds: (u32, u32),
    /// The cost of a terminal, as the search sees it.
    pub terminal_cost: f64,
    /// A step that saves less than this share of a window's outbound cost ends a descent.
    pub precision: f64,
    pub limit_state: LimitState,
    pub hooks: Option<&'static TrialHooks>,
}

impl TrialContext<'_> {
    /// What it costs to carry all the demand over a unit of the search's space.
    pub fn unit_cost(&self) -> f64 {
        self.model.estimate.demand * self.design.surcharge_scale.per_unit * HALF_EXTENT
    }
}

pub(crate) struct Trial<'t> {
    pub context: &'t TrialContext<'t>,
    pub storage: TrialStorage<'t>,
    pub record: TrialRecord,
    pub random: Random,
    /// The terminals in use.
    pub count: u32,
    /// The cost of the terminals when they were last priced.
    pub cost: f64,
    /// The cost that an outcome must beat.
    pub best: f64,
    /// The window's outbound cost at the start, which sets the scale of tolerances.
    pub scale: f64,
    /// The axis of the next Manhattan step.
    pub axis: usize,
    pub window_limits: WindowLimits,
}

impl<'t> Trial<'t> {
    #[inline(always)]
    pub fn new(context: &'t TrialContext<'t>, storage: TrialStorage<'t>) -> Self {
        let record = storage.record.get(0);
        Self {
            context,
            storage,
            record,
            random: Random::new(record.seed, 0),
            count: record.size,
            cost: 0.0,
            best: f64::MIN,
            scale: 0.0,
            axis: 0,
            window_limits: WindowLimits::default(),
        }
    }

    /// Keeps the terminals as the outcome if they are the cheapest yet, and their number is allowed.
    pub fn keep_if_best(&mut self) -> bool {
        if !(self.cost < self.best && self.count_allowed()) {
            return false;
        }
        for facility in 0..self.count {
            self.storage.outcome.set(facility, self.storage.facilities.get(facility));
        }
        (self.best, self.record.kept) = (self.cost, self.count);
        true
    }

    pub fn count_allowed(&self) -> bool {
        let (least, most) = self.context.count_bounds;
        (least..=most).contains(&(self.context.design.count - self.record.size + self.count))
    }

    pub fn window(&self) -> &[u32] {
        &self.storage.window[..self.record.size as usize]
    }

    pub fn facilities(&self) -> View<'_, WindowTerminal> {
        self.storage.facilities.first(self.count)
    }
}

/// What a trial calls in place of its own steps where there are limits.
pub(crate) struct TrialHooks {
    /// Prices a window as the design serves it.
    pub begin: fn(&mut Trial<'_>),
    pub descend: fn(&mut Trial<'_>),
    /// What each terminal's places would pay more without it.
    pub losses: fn(&mut Trial<'_>, &mut [f32; WINDOW]),
}
