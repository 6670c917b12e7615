//! The roads as a map draws them.

use std::collections::BTreeSet;

use catchment_geo::Position;
use catchment_geo::polygon::Bounds;
use catchment_geo::roads::Origin;
use rayon::prelude::*;

use super::priced::Evaluation;
use crate::distances::head_starts;

/// Detail below this share of the map's extent is left out: about a dot of a printed page.
const DETAIL: f64 = 1.0 / 1500.0;
/// Of the roads that carry no delivery, the fastest so many are drawn.
const MOST_SIDE_ROADS: usize = 30_000;

#[derive(Clone, Debug, Default)]
pub struct RoadMap {
    pub lines: Vec<RoadLine>,
    /// The pairs of terminals whose roads meet.
    pub neighbours: Vec<[u32; 2]>,
}

#[derive(Clone, Debug)]
pub struct RoadLine {
    /// In the plane.
    pub points: Vec<Position>,
    /// The terminal that would serve a customer on it most cheaply, if any has a route there.
    pub terminal: Option<u32>,
    /// It lies on the way from that terminal to a customer.
    pub is_route: bool,
}

impl Evaluation<'_> {
    /// The roads that have an end within `bounds`, which are in the plane, and every route.
    pub fn road_map(&self, bounds: Bounds) -> RoadMap {
        let (prepared, terminals) = (self.prepared, &self.solution.terminals);
        let Some(roads) = &prepared.roads else { return RoadMap::default() };
        let (graph, starts) = (&roads.graph, head_starts(prepared, terminals));
        let origins = roads.nodes_of(terminals).into_iter().enumerate().map(|(at, node)| Origin {
            node,
            head_start: starts.as_ref().map_or(0.0, |starts| starts[at]),
        });
        let origins: Vec<Origin> = origins.collect();
        let forest = graph.forest_from(&origins);
        let is_route = graph.roads_driven(&origins, roads.customers.iter().map(|stop| stop.node));
        let detail = DETAIL * bounds.extent();
        let cell = |at: Position| at.map(|part| (part / detail).floor() as i64);
        let flat = |node| prepared.plane.forward(graph.position(node));
        let nodes: Vec<Position> = (0..graph.nodes() as u32).into_par_iter().map(flat).collect();
        let owners = |road: usize| graph.joined()[road].map(|end| forest.source(end));
        let is_drawn = |&road: &usize| {
            let ends = graph.joined()[road].map(|end| nodes[end as usize]);
            let shows = ends.iter().any(|&at| bounds.join(Bounds { min: at, max: at }) == bounds);
            cell(ends[0]) != cell(ends[1]) && (shows || is_route[road])
        };
        let (routes, mut others): (Vec<usize>, Vec<usize>) =
            (0..is_route.len()).filter(is_drawn).partition(|&road| is_route[road]);
        others.sort_by_key(|&road| !graph.traffic(road).speeds[0].to_bits());
        others.truncate(MOST_SIDE_ROADS);
        let line = |&road: &usize| {
            let shape = graph.shape(road).map(|at| prepared.plane.forward(at));
            let (mut points, [from, to]): (Vec<Position>, _) = (shape.collect(), owners(road));
            let last = points.pop();
            points.dedup_by_key(|&mut at| cell(at));
            points.extend(last);
            RoadLine { points, terminal: from.or(to), is_route: is_route[road] }
        };
        let meeting = (0..is_route.len()).filter_map(|road| match owners(road) {
            [Some(a), Some(b)] if a != b => Some([a.min(b), a.max(b)]),
            _ => None,
        });
        RoadMap {
            lines: others.par_iter().chain(&routes).map(line).collect(),
            neighbours: meeting.collect::<BTreeSet<_>>().into_iter().collect(),
        }
    }
}
