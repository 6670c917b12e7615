//! The distance of each pair of a customer and a site, by whatever way the problem travels.
//!
//! The search and the evaluator both ask here, so that they agree to the last bit.

mod drives;
mod matrix;
mod roads;
mod source;
mod straight;

pub(crate) use drives::{drives, straight_drives};
pub(crate) use roads::Ends;
pub(crate) use source::{
    between, depots, from_terminals, head_starts, inbound_distances, to_customers,
};
pub(crate) use straight::{Point, StraightMetric};
