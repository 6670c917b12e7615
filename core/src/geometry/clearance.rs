//! How far a place lies from a region's boundary, and which way is in.

use super::outline::{Edge, Outline};
use super::point::{Point, Vector};
use super::tree::Node;
use crate::arithmetic::{excess_bits, root};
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
        let cut = excess_bits((whole >> 32) as u32, 0);
        self.from.moved(along.scaled(reach >> cut, whole >> cut))
    }

    /// The square of the Manhattan distance from `point`.
    fn manhattan_square(&self, point: Point) -> i64 {
        let norm = Norm::Manhattan;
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
        let (mut least, mut nearest) = (within_units * within_units, None);
        let mut search = self.tree.search(point);
        let nearer = |node: &Node, least: i64| {
            i64::from(node.span(point)) < within_units && node.gap(point).square(norm) < least
        };
        while let Some(leaf) = search.leaf(|node| nearer(node, least)) {
            for &index in leaf {
                let edge = self.edges.get(index);
                if nearer(&edge.bounds(), least) && edge.from != edge.to {
                    let foot = edge.foot(point);
                    let square = match norm.built() {
                        Norm::Euclidean => point.minus(foot).square(norm),
                        Norm::Manhattan => edge.manhattan_square(point),
                    };
                    if square < least {
                        (least, nearest) = (square, Some((edge, foot)));
                    }
                }
            }
        }
        let (edge, foot) = nearest?;
        let along = edge.to.minus(edge.from);
        Some(NearestEdge {
            distance_units: root(least),
            foot,
            inward: Vector { x: -along.y, y: along.x },
        })
    }

    /// The distance to the boundary, or `within_units` if that is less.
    pub fn clearance(&self, point: Point, within_units: i64, norm: Norm) -> i64 {
        self.nearest_edge(point, within_units, norm)
            .map_or(within_units, |nearest_edge| nearest_edge.distance_units)
    }
}
