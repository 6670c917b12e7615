//! Who serves each place: step 5 of section 2.2, and its counterpart for refined designs.
//!
//! Places come in tiles. One search of the terminals finds the few that may serve any part of a
//! tile, and only those are compared at each place.

mod owner;
mod places;
mod rough;

pub(crate) use owner::Partition;
pub(crate) use places::Served;
