//! Road networks and shortest paths.
//!
//! A [`Network`] is plain data: the shape, speed and direction of each road, and the turns that are
//! forbidden. A [`Graph`] is a network with places snapped onto it and a cost on every road and turn,
//! ready for Dijkstra's search or for a [`Table`]. Costs are whole numbers inside, so a route costs
//! the same bits from either end, by either method and on every machine.

mod arcs;
mod costs;
mod descent;
mod encoding;
mod graph;
mod grid;
mod hierarchy;
mod index;
mod join;
mod network;
mod parts;
mod path;
mod pieces;
mod reach;
mod restrictions;
mod search;
mod snap;
mod states;
mod table;
#[cfg(test)]
mod tests;
mod traffic;
mod tree;

pub use graph::{Graph, Measure, Stop};
pub use grid::{Grid, Point, Surface};
pub use network::Network;
pub use reach::{Origin, Pair, Target};
pub use restrictions::{Link, Restriction};
pub use states::Heading;
pub use table::{Drive, Table};
pub use traffic::{Access, Kind, Traffic, Vehicle, VehicleKind};
pub use tree::Forest;
