//! The engines of a problem, joined into one sequence of steps.

mod action;
mod implied_count;
mod reading;
mod snapshot;
mod stages;
mod status;
mod straight_start;

pub use action::Action;
pub use catchment_select::Phase;
pub(crate) use snapshot::Snapshot;
pub(crate) use stages::Engine;
pub use status::{DiskMotion, Marker, Stage, Status};
