//! Plans the stages of a problem, and joins them into one sequence of steps and edits.

mod action;
mod edits;
mod explanation;
mod implied_count;
mod plan;
mod reading;
mod script;
mod stages;
mod state;
mod status;
mod straight_start;
#[cfg(test)]
mod tests;
mod trail;

pub use action::Action;
pub use catchment_select::Phase;
pub use script::{Checkpoint, Recorded, Script};
pub(crate) use state::Place;
pub use state::Run;
pub use status::{DiskMotion, Marker, Stage, Status};
