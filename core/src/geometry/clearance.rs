//! How far a place lies from a region's boundary, and which way is in.

use super::outline::{Edge, Outline};
use super::point::{Point, Vector, root};
use crate::problem::Norm;

/// The piece of boundary nearest to a place.
#[derive(Clone, Copy)]
pub(crate) struct NearestEdge {
    pub distance_units: i64,
    /// The foot of the perpendicular, or the end of the edge.
    pub foot: Point,
    /// The edge's normal, toward the inside. Its length means nothing.
    pub inward: Vector,
}

impl Edge {
    fn foot(&self, point: Point) -> Point {
        let along = self.to.minus(self.from);
        let (reach, whole) = (point.minus(self.from).dot(along), along.dot(along));
        if reach <= 0 || reach >= whole {
            return if reach <= 0 { self.from } else { self.to };
        }
        // Both are cut to 32 bits, so that the product in `scaled` is at most 2⁶².
        let cut = whole.ilog2().saturating_sub(31);
        self.from.moved(along.scaled(reach >> cut, whole >> cut))
    }

    /// The square of the distance from `point`.
    fn square(&self, point: Point, norm: Norm) -> i64 {
        if norm.built() == Norm::Euclidean {
            return point.minus(self.foot(point)).square(norm);
        }
        // A growing diamond first touches an edge with a corner, or at one of the edge's ends.
        let flip = |point: Point| Point { x: point.y, y: point.x };
        let flipped = Edge { from: flip(self.from), to: flip(self.to), part: 0 };
        let corner = |edge: &Edge, point: Point| {
            let meets = (edge.from.y > point.y) != (edge.to.y > point.y);
            if meets { (edge.x_at(point.y) - i64::from(point.x)).pow(2) } else { i64::MAX }
        };
        let ends = point.minus(self.from).square(norm).min(point.minus(self.to).square(norm));
        ends.min(corner(self, point)).min(corner(&flipped, flip(point)))
    }
}

impl Outline<'_> {
    /// The nearest boundary, if it is nearer than `within_units` (at most 2³¹).
    pub fn nearest_edge(&self, point: Point, within_units: i64, norm: Norm) -> Option<NearestEdge> {
        let mut nearest = (within_units.pow(2), None);
        let mut search = self.tree.search(point);
        while let Some(leaf) = search.leaf(|node| node.gap(point).square(norm) < nearest.0) {
            for &index in leaf {
                let edge = self.edges.get(index);
                if edge.from != edge.to && edge.bounds().gap(point).square(norm) < nearest.0 {
                    let square = edge.square(point, norm);
                    if square < nearest.0 {
                        nearest = (square, Some(edge));
                    }
                }
            }
        }
        let edge = nearest.1?;
        let along = edge.to.minus(edge.from);
        Some(NearestEdge {
            distance_units: root(nearest.0),
            foot: edge.foot(point),
            inward: Vector { x: -along.y, y: along.x },
        })
    }

    /// The distance to the boundary, or `within_units` if that is less.
    pub fn clearance(&self, point: Point, within_units: i64, norm: Norm) -> i64 {
        self.nearest_edge(point, within_units, norm)
            .map_or(within_units, |nearest_edge| nearest_edge.distance_units)
    }
}
