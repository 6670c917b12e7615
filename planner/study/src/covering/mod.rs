//! Covers demand with equal disks: few, for a distance limit on a density, or small, for the least
//! greatest distance.
//!
//! The core holds a density to the limit at the corners of its cells, and so gives away a few percent
//! of the radius. Here the farthest places are found exactly, on the Voronoi diagram.

mod farthest;
mod lattice;
mod region;
mod relaxation;
mod search;
mod stages;
#[cfg(test)]
mod tests;
mod tuning;

pub(crate) use lattice::HEXAGON;
pub(crate) use stages::{Centres, Cover};
