//! The geometry of one feature, whatever its format.

use catchment_geo::Position;
use catchment_geo::polygon::{Polygon, vertices};
use catchment_study::problem::MAX_COORDINATE;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Shape {
    pub points: Vec<Position>,
    /// Each line's vertices in order. Lines are roads, and never places.
    pub lines: Vec<Vec<Position>>,
    /// Rings as written. A place is inside if it is within an odd number of one polygon's rings.
    pub polygons: Vec<Polygon>,
}

impl Shape {
    pub fn in_range(at: Position) -> bool {
        at.iter().all(|value| value.abs() <= MAX_COORDINATE)
    }

    /// Its points and the vertices of its polygons.
    pub fn positions(&self) -> impl Iterator<Item = Position> + Clone {
        self.points.iter().copied().chain(vertices(&self.polygons))
    }

    /// Every coordinate, those of lines too.
    pub fn positions_mut(&mut self) -> impl Iterator<Item = &mut Position> {
        let paths = self.lines.iter_mut().chain(self.polygons.iter_mut().flatten());
        self.points.iter_mut().chain(paths.flatten())
    }

    pub fn vertex_count(&self) -> usize {
        self.positions().count() + self.lines.iter().map(Vec::len).sum::<usize>()
    }

    /// Whether it has neither a point nor a polygon.
    pub fn is_empty(&self) -> bool {
        self.positions().next().is_none()
    }
}
