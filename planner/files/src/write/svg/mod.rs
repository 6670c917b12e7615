//! The map: `design.svg`, and the same within the report.
//!
//! The report's script moves the group `ground`, and draws what is in the groups `still` anew.

mod dots;
mod ground;
mod key;
mod labels;
mod map;
mod movements;
mod page;
mod roads;

pub(super) use key::PALETTE;
pub(super) use map::{Map, Marker};
