//! Refines a design under the true cost.
//!
//! A step plans a batch of trials, runs them side by side against the design as it
//! stands, and commits those that save something, in a fixed order. The search runs on a coarse
//! sample of the demand, and is polished on a fine one. Effort is counted in blocks of places
//! read, so a run is the same on any machine.

mod sample;
mod search;
mod trial;

pub(crate) use sample::Store;
pub(crate) use search::{LimitHooks, RefineContext, Refiner, Scale, Sizes};
pub(crate) use trial::{
    LimitState, Move, Trial, TrialContext, TrialHooks, TrialStorage, WindowTerminal, fourth_power,
};
