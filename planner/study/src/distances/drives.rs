//! The drive between any two places of a route. The places are the customers, and then some sites.

use std::sync::Arc;

use catchment_geo::roads::Drive;
use catchment_route::Distances;

use super::straight::{Point, StraightMetric};
use crate::on_roads::OnRoads;
use crate::prepared::Prepared;
use crate::problem::Matrix;
use crate::solution::Terminal;

/// `customers` are indexes into the problem's.
pub(crate) fn drives(
    prepared: &Prepared,
    customers: Vec<u32>,
    sites: &[Terminal],
) -> Arc<dyn Distances> {
    if let Some(roads) = &prepared.roads {
        return Arc::new(ByRoad::new(roads, customers, sites));
    }
    match &prepared.problem.travel.matrix {
        Some(matrix) => {
            let labels =
                sites.iter().map(|it| prepared.place_of(it.site).and_then(|it| it.in_matrix));
            Arc::new(ByMatrix { matrix: Arc::clone(matrix), customers, sites: labels.collect() })
        }
        None => straight_drives(prepared, &customers, sites),
    }
}

/// The same along straight lines, whatever the problem travels by.
pub(crate) fn straight_drives(
    prepared: &Prepared,
    customers: &[u32],
    sites: &[Terminal],
) -> Arc<dyn Distances> {
    let metric = StraightMetric::of(prepared);
    let stops = customers.iter().map(|&it| prepared.customers[it as usize]);
    let places = stops.chain(sites.iter().map(|site| prepared.plane.forward(site.position)));
    Arc::new(Straight { metric, points: places.map(|at| metric.lift(at)).collect() })
}

struct Straight {
    metric: StraightMetric,
    points: Vec<Point>,
}

impl Distances for Straight {
    fn places(&self) -> usize {
        self.points.len()
    }

    fn distance(&self, from: usize, to: usize) -> f64 {
        self.metric.distance(self.points[from], self.points[to])
    }

    fn is_metric(&self) -> bool {
        true
    }
}

struct ByMatrix {
    matrix: Arc<Matrix>,
    customers: Vec<u32>,
    sites: Vec<Option<u32>>,
}

impl Distances for ByMatrix {
    fn places(&self) -> usize {
        self.customers.len() + self.sites.len()
    }

    fn distance(&self, from: usize, to: usize) -> f64 {
        let Self { matrix, customers, sites } = self;
        let label = |place: usize| match customers.get(place) {
            Some(&customer) => Some(matrix.stops[customer as usize]),
            None => sites[place - customers.len()],
        };
        match (label(from), label(to), customers.get(to)) {
            (Some(start), Some(end), _) if start == end => 0.0,
            (Some(start), _, Some(&customer)) => matrix.rows[customer as usize].get(start),
            (Some(start), Some(end), None) => matrix.returns[end as usize].get(start),
            _ => f64::INFINITY,
        }
    }
}

struct ByRoad {
    roads: Arc<OnRoads>,
    customers: Vec<u32>,
    /// A row for each site, and one for each of the problem's customers.
    out: Vec<Vec<Drive>>,
    back: Vec<Vec<Drive>>,
}

impl ByRoad {
    fn new(roads: &Arc<OnRoads>, customers: Vec<u32>, sites: &[Terminal]) -> Self {
        let (graph, sites) = (&roads.graph, roads.nodes_of(sites));
        let stops: Vec<u32> = roads.customers.iter().map(|stop| stop.node).collect();
        roads.between_stops.get_or_init(|| {
            let table = graph.table(&stops, stops.len());
            let drives = stops.chunks(256).flat_map(|from| table.rows(from)).flatten();
            drives.map(|drive| drive.unwrap_or([f64::INFINITY; 2])).collect()
        });
        let (out, back) = (
            graph.table(&stops, stops.len()).rows(&sites),
            graph.table(&sites, stops.len()).rows(&stops),
        );
        Self { roads: Arc::clone(roads), customers, out, back }
    }

    fn drive(&self, from: usize, to: usize) -> [f64; 2] {
        let (stops, all) = (self.customers.len(), self.roads.customers.len());
        let customer = |place: usize| self.customers.get(place).map(|&it| it as usize);
        let drive = match (customer(from), customer(to)) {
            (Some(from), Some(to)) => {
                self.roads.between_stops.get().map(|table| table[from * all + to])
            }
            (None, Some(to)) => self.out[from - stops][to],
            (Some(from), None) => self.back[from][to - stops],
            (None, None) => (from == to).then_some([0.0; 2]),
        };
        drive.unwrap_or([f64::INFINITY; 2])
    }
}

impl Distances for ByRoad {
    fn places(&self) -> usize {
        self.customers.len() + self.out.len()
    }

    fn distance(&self, from: usize, to: usize) -> f64 {
        self.drive(from, to)[0]
    }

    fn minutes(&self, from: usize, to: usize) -> Option<f64> {
        Some(self.drive(from, to)[1])
    }
}
