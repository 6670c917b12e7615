//! The region in a plane where the disks are round and their radius is 1.

use catchment_core::Solver;
use catchment_geo::Position;
use catchment_geo::polygon::{Ring, signed_area};

use crate::distances::{Point, StraightMetric};
use crate::prepared::Prepared;

pub(super) struct ScaledRegion {
    pub rings: Vec<Ring>,
    /// Those with demand, if they are to be covered in place of the region. Each is also lifted.
    pub customers: Vec<(Position, Point)>,
    pub metric: StraightMetric,
    pub limit: f64,
    /// The radius in the problem's plane.
    radius: f64,
}

impl ScaledRegion {
    pub fn new(prepared: &Prepared, limit: f64) -> Self {
        let (metric, radius) =
            (StraightMetric::of(prepared), limit / prepared.problem.cost.circuity);
        let mut region = Self { rings: Vec::new(), customers: Vec::new(), metric, limit, radius };
        let scaled = |ring: Ring| ring.into_iter().map(|at| region.scaled(at)).collect();
        region.rings = prepared.plane.region_rings().into_iter().map(scaled).collect();
        let customers = prepared.customers.iter().zip(prepared.weights()).filter(|it| *it.1 > 0.0);
        region.customers = customers.map(|(&at, _)| (region.scaled(at), metric.lift(at))).collect();
        region
    }

    pub fn area(&self) -> f64 {
        self.rings.iter().map(|ring| signed_area(ring)).sum()
    }

    pub fn scaled(&self, in_plane: Position) -> Position {
        self.metric.turn(in_plane).map(|part| part / self.radius)
    }

    pub fn in_plane(&self, at: Position) -> Position {
        self.metric.turn_back(at.map(|part| part * self.radius))
    }

    pub fn lift(&self, at: Position) -> Point {
        self.metric.lift(self.in_plane(at))
    }

    /// The distance travelled, over the limit. On a sphere it differs a little from that in the plane.
    pub fn distance(&self, from: Position, to: Position) -> f64 {
        self.metric.distance(self.lift(from), self.lift(to)) / self.limit
    }
}

/// A region with the solver that knows its inside and its exclusion zones.
#[derive(Clone, Copy)]
pub(super) struct Ground<'g> {
    pub region: &'g ScaledRegion,
    pub core: &'g Solver<'g>,
}

impl Ground<'_> {
    pub fn contains(&self, at: Position) -> bool {
        self.core.in_region(self.region.in_plane(at))
    }

    pub fn may_stand(&self, at: Position) -> bool {
        self.core.may_stand(self.region.in_plane(at))
    }
}

pub(super) fn minus(a: Position, b: Position) -> Position {
    [a[0] - b[0], a[1] - b[1]]
}

pub(super) fn dot(a: Position, b: Position) -> f64 {
    a[0] * b[0] + a[1] * b[1]
}

/// `from`, moved by a multiple of `step`.
pub(super) fn along(from: Position, step: Position, multiple: f64) -> Position {
    [from[0] + multiple * step[0], from[1] + multiple * step[1]]
}
