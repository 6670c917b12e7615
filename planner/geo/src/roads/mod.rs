//! Road networks and shortest paths.
//!
//! A [`Network`] is plain data: the shape, speed and direction of each road. A [`Graph`] is a network
//! with places snapped onto it and a cost on every road, ready for Dijkstra's search. Costs are whole
//! numbers inside, so a route costs the same bits from either end and on every machine.

mod arcs;
mod encoding;
mod graph;
mod grid;
mod index;
mod join;
mod network;
mod reach;
mod search;
mod snap;
#[cfg(test)]
mod tests;
mod tree;

pub use graph::{Graph, Measure, Stop};
pub use grid::{Grid, Point, Surface};
pub use network::{Kind, Network, Traffic};
pub use reach::{Heading, Origin, Pair, Target};
pub use tree::{Branch, Forest};
