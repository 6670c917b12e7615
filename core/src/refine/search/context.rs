//! What the search works on.

use super::sizes::Sizes;
use crate::design::Design;
use crate::model::Model;
use crate::refine::sample::Store;
use crate::refine::trial::{LimitState, TrialHooks, TrialStorage};
use crate::settings::Settings;
use crate::workers::Workers;

/// What the refinement borrows from the solver.
pub(crate) struct RefineContext<'s, 'a> {
    pub model: &'s Model<'a>,
    pub settings: &'s Settings,
    pub sizes: &'s Sizes,
    pub design: &'s mut Design<'a>,
    pub store: Store<'s>,
    pub workers: &'s dyn Workers,
    pub hooks: Option<&'static LimitHooks>,
}

/// What the search calls where there are limits. A program that sets none links none of it.
pub(crate) struct LimitHooks {
    pub trial: TrialHooks,
    /// Writes the assignment of a trial's outcome into the sample.
    pub hand_over: fn(&mut Store<'_>, &mut TrialStorage<'_>),
    /// Finds how the whole design stands against the limits, given the side of the sample's largest
    /// cell, and whether its places are the customers themselves.
    pub review: fn(&mut RefineContext<'_, '_>, f32, bool) -> LimitState,
    /// Holds a density's partition to the capacity on the grid of this many cells.
    pub finish: fn(&mut RefineContext<'_, '_>, &mut [u32], u32),
}
