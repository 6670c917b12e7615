//! Covers a region with few equal disks, which is what a distance limit asks of a density.
//!
//! The core holds a density to the limit at the corners of its cells, and so gives away a few percent
//! of the radius. Here the farthest places are found exactly, on the Voronoi diagram.

mod farthest;
mod lattice;
mod region;
mod relaxation;
mod search;
#[cfg(test)]
mod tests;
mod tuning;

pub(crate) use lattice::HEXAGON;
pub(crate) use search::CoverSearch;
