//! Where a place meets the roads.

use rayon::prelude::*;

use super::index::Index;
use super::network::{Cut, Network};
use super::traffic::Kind;
use crate::Position;

/// A place goes this much farther to reach a street in a large part than to the nearest road. It is
/// wider than a car park or a works, and narrower than the water around most islands.
const DETOUR_METRES: f64 = 500.0;
/// A part is large with this many roads, or with a tenth of those of the largest part.
const LARGE_ROADS: u32 = 1000;
/// A place this near to a motorway or a tunnel is on it.
const ON_ROAD_METRES: f64 = 1.0;

/// The point of a road to which each place is moved. It is `None` if there are only ferries.
pub(super) fn snap(network: &Network, places: &[Position]) -> Option<Vec<Cut>> {
    let (parts, index) = rayon::join(|| network.parts(), || Index::new(network));
    let large = parts.sizes.iter().max().map_or(0, |most| most.div_ceil(10)).min(LARGE_ROADS);
    let shortfall = |road| large.saturating_sub(parts.of(road).map_or(0, |(size, _)| size));
    let metre = network.nominal_metre();
    let snap_one = |&at: &Position| {
        let (mut reach, mut found) = (f64::INFINITY, Vec::new());
        index.visit(network.grid.steps(at), reach, |cut, distance| {
            let kind = network.traffic[cut.road as usize].kind;
            if kind != Kind::Ferry {
                let passes_by = kind == Kind::Through && distance > ON_ROAD_METRES * metre;
                let rank = (shortfall(cut.road), passes_by);
                let detour = if rank == (0, false) { 0.0 } else { DETOUR_METRES * metre };
                reach = reach.min(distance + detour);
                let is_inner = !network.ends_of(cut.road as usize).contains(&cut.point);
                found.push(((rank, distance.to_bits(), is_inner, cut.road), cut));
            }
            reach
        });
        let near = found.iter().filter(|(key, _)| f64::from_bits(key.1) <= reach);
        let &((_, _, is_inner, _), mut cut) = near.min_by_key(|(key, _)| *key)?;
        // A cut on the spot of another road's end would join the two.
        let is_end =
            |(_, other): &(_, Cut)| network.ends_of(other.road as usize).contains(&cut.point);
        if is_inner && found.iter().any(is_end) {
            cut.point[0] -= cut.point[0].signum() | 1;
        }
        Some(cut)
    };
    places.par_iter().map(snap_one).collect()
}
