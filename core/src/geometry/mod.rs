//! Integer geometry in a frame normalised to the problem.
//!
//! Every coordinate lies within ±[`EDGE`], so a difference is at most 2³⁰, a sum of two products
//! of differences at most 2⁶¹, and `i64` holds both.

mod clearance;
mod clip;
mod frame;
mod outline;
mod point;
mod rough_clip;
mod select;
mod tree;

pub(crate) use clearance::NearestEdge;
pub(crate) use clip::{Cover, Square};
pub(crate) use frame::{Frame, HALF_EXTENT};
pub(crate) use outline::{Outline, Side};
pub(crate) use point::{EDGE, Exact, Point, Vector, round_units};
pub(crate) use tree::{LEAF, Node, Tree, TreeView};
