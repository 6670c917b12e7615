//! A network with places on it and a cost on every road.

use std::sync::Mutex;

use serde::{Deserialize, Serialize};

use super::arcs::{Arcs, parts};
use super::grid::{Point, decimal_scale, z_order};
use super::network::{Cut, Kind, Network};
use super::search::Search;
use super::snap::snap;
use crate::Position;

/// All roads together cost about this much at most, so no route costs more.
const ALL_ROADS: f64 = (1_u64 << 34) as f64;
/// No route costs this much, however its roads were rounded.
pub(super) const BEYOND: u64 = 3 << 33;

/// What a route is chosen for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Measure {
    #[default]
    Distance,
    /// In minutes.
    Time,
}

/// Where a place is on the roads.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stop {
    pub node: u32,
    /// How far it was moved to get there, in the graph's unit.
    pub moved: f64,
}

/// Each road's length or time, as a whole number above zero.
#[derive(Debug)]
pub(super) struct Costs {
    pub of_road: Vec<u32>,
    /// A power of ten: the cost of a unit of distance, or of a minute.
    pub scale: f64,
}

impl Costs {
    fn new(values: Vec<f64>) -> Self {
        let (total, most) = (values.iter().sum(), values.iter().copied().fold(0.0, f64::max));
        let scale = decimal_scale(total, ALL_ROADS).min(decimal_scale(most, f64::from(u32::MAX)));
        let whole = |value: f64| (libm::round(value * scale) as u32).max(1);
        Self { of_road: values.into_iter().map(whole).collect(), scale }
    }
}

/// Its nodes are the junctions and the points to which places were snapped.
pub struct Graph {
    network: Network,
    nodes: Vec<Point>,
    joined: Vec<[u32; 2]>,
    measure: Measure,
    /// By distance, and by time.
    pub(super) costs: [Costs; 2],
    /// Along the traffic, and against it.
    pub(super) arcs: [Arcs; 2],
    /// Storage that searches have finished with.
    spare: Mutex<Vec<Search>>,
}

impl Graph {
    /// Snaps `places` onto a network, unless it has only ferries. Distances will be in a unit that is
    /// `unit` of the surface's lengths: 1000 for kilometres on the globe.
    pub fn new(
        network: &Network,
        places: &[Position],
        measure: Measure,
        unit: f64,
    ) -> Option<(Self, Vec<Stop>)> {
        let (cuts, grid) = (snap(network, places)?, network.grid);
        let network = network.cut(cuts.clone());
        let ((nodes, joined), lengths) = rayon::join(|| network.junctions(), || network.lengths());
        let kilometres = grid.surface.metres().map_or(1.0, |metres| metres / 1000.0);
        let minutes = (lengths.iter().zip(&network.traffic))
            .map(|(length, traffic)| 60.0 * length * kilometres / f64::from(traffic.speed))
            .collect();
        let costs = [lengths.iter().map(|length| length / unit).collect(), minutes].map(Costs::new);
        let cost = |road: usize| costs[measure as usize].of_road[road];
        let arcs = Arcs::both_ways(nodes.len(), &joined, &network.traffic, cost);
        let stop = |(point, &at): (Point, &Position)| Stop {
            node: nodes.partition_point(|&node| z_order(node) < z_order(point)) as u32,
            moved: grid.surface.length(at, grid.position(point)) / unit,
        };
        let stops = cuts.iter().map(|cut| cut.point).zip(places).map(stop).collect();
        Some((
            Self { network, nodes, joined, measure, costs, arcs, spare: Mutex::default() },
            stops,
        ))
    }

    /// The roads, cut at every node.
    pub fn network(&self) -> &Network {
        &self.network
    }

    /// The nodes at which each road begins and ends.
    pub fn joined(&self) -> &[[u32; 2]] {
        &self.joined
    }

    pub fn nodes(&self) -> usize {
        self.nodes.len()
    }

    pub fn position(&self, node: u32) -> Position {
        self.network.grid.position(self.nodes[node as usize])
    }

    /// The node at each position, or else the nearer end of the road to which it would be snapped.
    pub fn nodes_near(&self, positions: &[Position]) -> Vec<u32> {
        let grid = &self.network.grid;
        let exact = |&at: &Position| {
            let key = z_order(grid.point(at));
            self.nodes.binary_search_by_key(&key, |&node| z_order(node)).ok().map(|it| it as u32)
        };
        positions.iter().map(exact).collect::<Option<_>>().unwrap_or_else(|| {
            let nearer = |(cut, at): (Cut, &Position)| {
                let ends = self.joined[cut.road as usize];
                let [a, b] = ends.map(|end| grid.surface.length(*at, self.position(end)));
                exact(at).unwrap_or(ends[usize::from(b < a)])
            };
            snap(&self.network, positions)
                .into_iter()
                .flatten()
                .zip(positions)
                .map(nearer)
                .collect()
        })
    }

    /// Whether a road other than a ferry ends at the node.
    pub fn is_on_land(&self, node: u32) -> bool {
        let mut roads = self.arcs.iter().flat_map(|arcs| arcs.roads_from(node));
        roads.any(|(_, road)| self.network.traffic[road as usize].kind != Kind::Ferry)
    }

    /// A label for each node, which two nodes share if each has a route to the other.
    pub fn parts(&self) -> Vec<u32> {
        parts(&self.arcs)
    }

    pub fn measure(&self) -> Measure {
        self.measure
    }

    /// Every cost is a multiple of this.
    pub fn resolution(&self) -> f64 {
        self.value(1)
    }

    pub(super) fn with_search<R>(&self, work: impl FnOnce(&mut Search) -> R) -> R {
        let spare = self.spare.lock().ok().and_then(|mut spare| spare.pop());
        let mut search = spare.unwrap_or_else(|| Search::new(self.nodes()));
        let result = work(&mut search);
        if let Ok(mut spare) = self.spare.lock() {
            spare.push(search);
        }
        result
    }

    /// The distance or time of a whole cost.
    pub(super) fn value(&self, cost: u64) -> f64 {
        cost as f64 / self.costs[self.measure as usize].scale
    }

    /// The whole cost of a distance or time, up to [`BEYOND`].
    pub(super) fn cost(&self, value: f64) -> u64 {
        (libm::round(value * self.costs[self.measure as usize].scale) as u64).min(BEYOND)
    }
}
