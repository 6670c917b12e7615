//! A network with places on it and a cost on every road.

use std::sync::{Arc, Mutex, OnceLock};

use serde::{Deserialize, Serialize};

use super::costs::{BEYOND, Costs};
use super::grid::{Point, z_order};
use super::hierarchy::Hierarchy;
use super::network::{Cut, Network};
use super::pieces::Pieces;
use super::restrictions::Link;
use super::search::Search;
use super::snap::snap;
use super::states::{Heading, States};
use super::traffic::{Kind, Traffic};
use crate::Position;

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

/// Its nodes are the junctions and the points to which places were snapped, and its roads are cut at
/// every node. A route may leave its first node by any road, so two routes that meet at a node can
/// cost less than the best one that passes through it.
pub struct Graph {
    pub(super) pieces: Pieces,
    pub(super) costs: Costs,
    measure: Measure,
    on_land: Vec<bool>,
    /// Whether turns can change which route is best.
    has_turns: bool,
    /// Without turns, and with them. Like the hierarchy, each is made when it is first needed.
    states: [OnceLock<States>; 2],
    pub(super) hierarchy: OnceLock<Option<Hierarchy>>,
    /// Storage that searches have finished with.
    spare: Mutex<Vec<Search>>,
}

impl Graph {
    /// Snaps `places` onto a network, unless it has only ferries. Distances will be in a unit that is
    /// `unit` of the surface's lengths: 1000 for kilometres on the globe.
    pub fn new(
        network: &Arc<Network>,
        places: &[Position],
        measure: Measure,
        unit: f64,
    ) -> Option<(Self, Vec<Stop>)> {
        let (cuts, grid) = (snap(network, places)?, network.grid);
        let pieces = Pieces::new(network, cuts.clone());
        let stop = |(point, &at): (Point, &Position)| Stop {
            node: pieces.nodes.partition_point(|&node| z_order(node) < z_order(point)) as u32,
            moved: grid.surface.length(at, grid.position(point)) / unit,
        };
        let stops = cuts.iter().map(|cut| cut.point).zip(places).map(stop).collect();
        let mut on_land = vec![false; pieces.nodes.len()];
        for (ends, &road) in pieces.joined.iter().zip(&pieces.roads) {
            if network.traffic[road as usize].kind != Kind::Ferry {
                ends.iter().for_each(|&end| on_land[end as usize] = true);
            }
        }
        let costs = Costs::new(&pieces, unit);
        let has_turns = network.limits_turns() || measure == Measure::Time && costs.times_turns();
        let (states, hierarchy, spare) = Default::default();
        Some((Self { pieces, costs, measure, on_land, has_turns, states, hierarchy, spare }, stops))
    }

    /// The nodes at which each road begins and ends.
    pub fn joined(&self) -> &[[u32; 2]] {
        &self.pieces.joined
    }

    pub fn shape(&self, road: usize) -> impl DoubleEndedIterator<Item = Position> + Clone {
        let (network, road) = self.pieces.find(road);
        network.shape(road)
    }

    pub fn traffic(&self, road: usize) -> Traffic {
        self.pieces.traffic(road)
    }

    pub fn nodes(&self) -> usize {
        self.pieces.nodes.len()
    }

    pub fn position(&self, node: u32) -> Position {
        self.pieces.whole.grid.position(self.pieces.nodes[node as usize])
    }

    /// The node at each position, or else the nearest on the road to which it would be snapped.
    pub fn nodes_near(&self, positions: &[Position]) -> Vec<u32> {
        let Pieces { whole, nodes, joined, .. } = &self.pieces;
        let exact = |&at: &Position| {
            let key = z_order(whole.grid.point(at));
            nodes.binary_search_by_key(&key, |&node| z_order(node)).ok().map(|it| it as u32)
        };
        positions.iter().map(exact).collect::<Option<_>>().unwrap_or_else(|| {
            let nearest = |(cut, at): (Cut, &Position)| {
                let away = |&node: &u32| whole.grid.surface.length(*at, self.position(node));
                let ends = joined[self.pieces.of(cut.road)].as_flattened().iter().copied();
                exact(at).or_else(|| ends.min_by(|a, b| away(a).total_cmp(&away(b))))
            };
            snap(whole, positions)
                .into_iter()
                .flatten()
                .zip(positions)
                .filter_map(nearest)
                .collect()
        })
    }

    /// Whether a road other than a ferry ends at the node.
    pub fn is_on_land(&self, node: u32) -> bool {
        self.on_land[node as usize]
    }

    /// A label for each node. Two nodes that share one have a route to each other.
    pub fn parts(&self) -> Vec<u32> {
        let parts = self.pieces.whole.parts();
        let alone = (parts.sizes.len() as u32..).map(|label| (0, label));
        let mut largest: Vec<(u32, u32)> = alone.take(self.nodes()).collect();
        for (ends, &road) in self.pieces.joined.iter().zip(&self.pieces.roads) {
            for (&end, part) in ends.iter().filter_map(|end| Some((end, parts.of(road)?))) {
                largest[end as usize] = part.max(largest[end as usize]);
            }
        }
        largest.into_iter().map(|(_, label)| label).collect()
    }

    pub fn measure(&self) -> Measure {
        self.measure
    }

    /// Every cost is a multiple of this.
    pub fn resolution(&self) -> f64 {
        self.value(1)
    }

    /// The states on which the best route under the graph's measure is found.
    pub(super) fn states(&self) -> &States {
        self.states_with(self.has_turns)
    }

    /// The states on which every arc has a time of its own as well.
    pub(super) fn timed_states(&self) -> &States {
        self.states_with(self.has_turns || self.costs.times_turns())
    }

    fn states_with(&self, turns: bool) -> &States {
        self.states[usize::from(turns)].get_or_init(|| {
            let roads = self.pieces.topology();
            let cost =
                |before, link| self.costs.of(&self.pieces, self.measure as usize, before, link);
            let is_undirected = |Traffic { access, speeds, .. }: &Traffic| {
                access[0] == access[1] && speeds[0] == speeds[1]
            };
            match turns {
                true => States::with_turns(&roads, &self.pieces.restrictions(), cost),
                false => States::without_turns(
                    &roads,
                    self.pieces.whole.traffic.iter().all(is_undirected),
                    |link| cost(None, link),
                ),
            }
        })
    }

    /// The cost of `link` after the link `before` it, under the measure that is not the graph's.
    pub(super) fn other_cost(&self, before: Option<Link>, link: Link) -> u64 {
        self.costs.of(&self.pieces, 1 - self.measure as usize, before, link).into()
    }

    /// The distance and the minutes of a whole cost under the graph's measure, and one under the other.
    pub(super) fn totals(&self, [cost, other]: [u64; 2]) -> [f64; 2] {
        let both = if self.measure == Measure::Distance { [cost, other] } else { [other, cost] };
        [0, 1].map(|at| both[at].cast_signed() as f64 / self.costs.scales[at])
    }

    pub(super) fn with_search<R>(&self, work: impl FnOnce(&mut Search) -> R) -> R {
        let spare = self.spare.lock().ok().and_then(|mut spare| spare.pop());
        let mut search = spare.unwrap_or_else(|| Search::new(self.states().arcs(Heading::From)));
        let result = work(&mut search);
        if let Ok(mut spare) = self.spare.lock() {
            spare.push(search);
        }
        result
    }

    /// The distance or time of a whole cost.
    pub(super) fn value(&self, cost: u64) -> f64 {
        cost as f64 / self.costs.scales[self.measure as usize]
    }

    /// The whole cost of a distance or time, up to [`BEYOND`].
    pub(super) fn cost(&self, value: f64) -> u64 {
        (libm::round(value * self.costs.scales[self.measure as usize]) as u64).min(BEYOND)
    }
}
