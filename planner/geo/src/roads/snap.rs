//! Where a place meets the roads.

use rayon::prelude::*;

use super::arcs::{Arcs, parts};
use super::index::Index;
use super::network::{Cut, Kind, Network};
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
    let (index, shortfalls) = rayon::join(|| Index::new(network), || shortfalls(network));
    let metre = network.nominal_metre();
    let snap_one = |&at: &Position| {
        let (mut reach, mut best) = (f64::INFINITY, None);
        let mut found = Vec::new();
        index.visit(network.grid.steps(at), reach, |cut, distance| {
            let kind = network.traffic[cut.road as usize].kind;
            if kind != Kind::Ferry {
                let passes_by = kind == Kind::Through && distance > ON_ROAD_METRES * metre;
                let rank = (shortfalls[cut.road as usize], passes_by);
                let detour = if rank == (0, false) { 0.0 } else { DETOUR_METRES * metre };
                reach = reach.min(distance + detour);
                found.push(((rank, distance.to_bits(), cut.road), cut));
            }
            reach
        });
        for (key, cut) in found.into_iter().filter(|(key, _)| f64::from_bits(key.1) <= reach) {
            if best.is_none_or(|(least, _)| key < least) {
                best = Some((key, cut));
            }
        }
        best.map(|(_, cut)| cut)
    };
    places.par_iter().map(snap_one).collect()
}

/// By how many roads the strongly connected part of each road falls short of being large.
fn shortfalls(network: &Network) -> Vec<u32> {
    let (junctions, joined) = network.junctions();
    let part = parts(&Arcs::both_ways(junctions.len(), &joined, &network.traffic, |_| 0));
    let within = |ends: &[u32; 2]| {
        let [from, to] = ends.map(|end| part[end as usize] as usize);
        (from == to).then_some(from)
    };
    let mut sizes = vec![0_u32; junctions.len()];
    joined.iter().filter_map(within).for_each(|part| sizes[part] += 1);
    let large = sizes.iter().max().map_or(0, |most| most.div_ceil(10)).min(LARGE_ROADS);
    let size = |ends| within(ends).map_or(0, |part| sizes[part]);
    joined.iter().map(|ends| large.saturating_sub(size(ends))).collect()
}
