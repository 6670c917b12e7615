//! Snaps places onto the roads.

use std::sync::OnceLock;

use catchment_geo::Position;
use catchment_geo::roads::{Graph, Stop};

use crate::problem::{Objective, Problem, ProblemError, Roads};
use crate::solution::{Site, Terminal};

/// With linear costs alone, some best design stands on junctions and customers (Hakimi, 1964).
/// Under other terms, about this many more nodes are spread along the longest roads.
const WAYPOINTS: usize = 4000;

pub struct OnRoads {
    pub graph: Graph,
    pub customers: Vec<Stop>,
    pub depots: Vec<Stop>,
    pub existing: Vec<Stop>,
    pub candidates: Vec<Stop>,
    /// How far a unit of demand travels to each node from the depots; 0 without any.
    pub(crate) supply: Vec<f64>,
    /// The distance that stands for a metre in tolerances.
    pub(crate) metre: f64,
    /// The distance and the minutes from each customer to each, once routes have asked.
    pub(crate) between_stops: OnceLock<Vec<[f64; 2]>>,
}

impl OnRoads {
    /// Snaps a validated problem's places onto its roads, and gives the stops of `further` too.
    pub(crate) fn new(
        problem: &Problem,
        roads: &Roads,
        depot_shares: &[f64],
        further: &[Position],
    ) -> Result<(Self, Vec<Stop>), ProblemError> {
        let Problem { depots, design, .. } = problem;
        let mut places: Vec<Position> = problem.places().chain(further.iter().copied()).collect();
        if needs_waypoints(problem) {
            places.extend(roads.network.waypoints(WAYPOINTS));
        }
        let unit = problem.coordinates.road_lengths_per_unit();
        let (graph, stops) = Graph::new(&roads.network, &places, roads.measure, unit)
            .ok_or_else(|| ProblemError::new("travel.roads", "has no roads on land"))?;
        let mut stops = stops.into_iter();
        let customers = problem.points().map_or(0, |points| points.positions.len());
        let [customers, depots, existing, candidates, further] = [
            customers,
            depots.len(),
            design.existing.len(),
            design.candidates.len(),
            further.len(),
        ]
        .map(|count| stops.by_ref().take(count).collect::<Vec<_>>());
        let (supply, metre) =
            (supply(&graph, &depots, depot_shares), roads.network.nominal_metre() / unit);
        Ok((
            Self {
                graph,
                customers,
                depots,
                existing,
                candidates,
                supply,
                metre,
                between_stops: OnceLock::new(),
            },
            further,
        ))
    }

    /// Whether `changed` has the roads and the places of `problem`, and so the same layout.
    pub(crate) fn is_shared(problem: &Problem, changed: &Problem) -> bool {
        let sizes = |it: &Problem| {
            (it.design.existing.len(), needs_waypoints(it), it.cost.pricing().supplies())
        };
        problem.travel == changed.travel
            && problem.depots == changed.depots
            && sizes(problem) == sizes(changed)
            && problem.places().eq(changed.places())
    }

    /// The node on which each terminal stands.
    pub fn nodes_of(&self, terminals: &[Terminal]) -> Vec<u32> {
        let position = |terminal: &Terminal| {
            let stop = match terminal.site {
                Site::Existing(index) => self.existing[index as usize],
                Site::Candidate(index) => self.candidates[index as usize],
                Site::Depot(index) => self.depots[index as usize],
                Site::Customer(index) => self.customers[index as usize],
                _ => return terminal.position,
            };
            self.graph.position(stop.node)
        };
        self.graph.nodes_near(&terminals.iter().map(position).collect::<Vec<_>>())
    }

    /// A new terminal on a node.
    pub(crate) fn terminal_on(&self, node: u32) -> Terminal {
        Terminal::on(Site::Free, self.graph.position(node))
    }
}

fn needs_waypoints(problem: &Problem) -> bool {
    let design = &problem.design;
    let limited = design.max_distance.is_some() || !problem.exclude.is_empty();
    design.candidates.is_empty() && (limited || design.objective != Objective::Cost)
}

/// The cost to each node from the nearest depot, or from every depot by its share.
fn supply(graph: &Graph, depots: &[Stop], shares: &[f64]) -> Vec<f64> {
    let depots: Vec<u32> = depots.iter().map(|stop| stop.node).collect();
    if shares.is_empty() && !depots.is_empty() {
        return graph.costs_from(&depots);
    }
    let mut supply = vec![0.0; graph.nodes()];
    for (&depot, share) in depots.iter().zip(shares).filter(|it| *it.1 > 0.0) {
        supply.iter_mut().zip(graph.costs_from(&[depot])).for_each(|(sum, it)| *sum += share * it);
    }
    supply
}
