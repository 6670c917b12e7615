//! One trial: a change to a few neighbouring terminals, priced on the places that they serve.
//!
//! No other terminal gains or loses a place, so what a trial saves the whole design saves, and
//! trials on separate windows add up. A trial only reads the design, so many run side by side.

mod close;
mod costs;
mod descent;
mod limit_state;
mod moves;
mod open;
mod pass;
mod record;
mod state;
mod storage;
mod terminal;
#[cfg(test)]
mod tests;

pub(crate) use limit_state::{LimitState, fourth_power};
pub(crate) use moves::run_trial;
pub(crate) use record::{Move, TrialRecord};
pub(crate) use state::{Trial, TrialContext, TrialHooks};
pub(crate) use storage::{OPENINGS, TrialStorage, assignment_words};
pub(crate) use terminal::{SURCHARGE_SPAN, WindowTerminal};
