//! A region's edges, indexed, and turned so that the inside is on their left.

use super::frame::Frame;
use super::point::{Point, Vector};
use super::tree::{LEAF, Node, Tree, TreeView};
use crate::arithmetic::divide;
use crate::features::RINGS;
use crate::problem::{Norm, Region};
use crate::storage::{Arena, Table, View, item, record, words};

record! {
    struct Edge {
        from: Point,
        to: Point,
        /// The outer ring of the part that the edge bounds.
        part: u32,
    }
}

impl Edge {
    pub(super) fn bounds(&self) -> Node {
        let (from, to) = (self.from, self.to);
        let (left, right) = if from.x < to.x { (from.x, to.x) } else { (to.x, from.x) };
        let (bottom, top) = if from.y < to.y { (from.y, to.y) } else { (to.y, from.y) };
        Node { low: Point { x: left, y: bottom }, high: Point { x: right, y: top }, reach: 0 }
    }

    fn meets_row(&self, y: i32) -> bool {
        (self.from.y > y) != (self.to.y > y)
    }

    /// Where an edge that meets the row does so. The product is at most 2⁶⁰.
    pub(super) fn x_at(&self, y: i32) -> i64 {
        let along = self.to.minus(self.from);
        let rise = i64::from(y - self.from.y) * along.y.signum();
        i64::from(self.from.x) + divide(along.x * rise, along.y.abs())
    }
}

/// Where a place lies.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Side {
    Inside,
    Boundary,
    Outside,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Outline<'a> {
    pub(super) edges: View<'a, Edge>,
    pub(super) tree: TreeView<'a>,
}

impl<'a> Outline<'a> {
    pub fn words(region: &Region<'_>) -> u64 {
        let count = region.vertices.len() as u32;
        words::<Edge>(count) + Tree::words(count, LEAF)
    }

    pub fn new(region: &Region<'_>, frame: &Frame, arena: &mut Arena<'a>) -> Self {
        let count = region.vertices.len() as u32;
        let mut edges = arena.table::<Edge>(count);
        let vertex = |index: u32| Point::round(frame.to_frame(item(region.vertices, index)));
        for part in 0..region.ring_count() {
            let ring = region.ring(part);
            for index in ring.clone() {
                let next = if index + 1 == ring.end { ring.start } else { index + 1 };
                edges.set(index, Edge { from: vertex(index), to: vertex(next), part });
            }
        }
        let mut tree = Tree::new(arena, count, LEAF);
        tree.build(count, &|index| edges.get(index).bounds());
        let tree = tree.freeze();
        for ring in 0..region.ring_count() {
            orient(&mut edges, tree, region.ring(ring));
        }
        Self { edges: edges.freeze(), tree }
    }

    pub fn bounds(&self) -> Node {
        self.tree.bounds()
    }

    /// The longer side of the bounding box.
    pub fn extent(&self) -> f64 {
        let size = self.bounds().high.minus(self.bounds().low);
        size.x.max(size.y) as f64
    }

    /// The length of the edges along the axes, in frame units.
    pub fn perimeter(&self) -> f64 {
        self.edges.iter().map(|edge| edge.to.minus(edge.from).length(Norm::Manhattan) as f64).sum()
    }

    /// The area, in square frame units.
    pub fn area(&self) -> f64 {
        doubled_area(self.edges, 0..self.edges.len()) / 2.0
    }

    pub fn side(&self, point: Point) -> Side {
        let (mut inside, mut touches) = (false, false);
        self.along_row(point, &mut |_, edge| {
            if edge.from.y.min(edge.to.y) > point.y || edge.from.y.max(edge.to.y) < point.y {
                return;
            }
            let turn = edge.to.minus(edge.from).cross(point.minus(edge.from));
            touches |= turn == 0 && edge.bounds().span(point) == 0;
            inside ^= edge.meets_row(point.y) && (turn > 0) == (edge.to.y > edge.from.y);
        });
        match (touches, inside) {
            (true, _) => Side::Boundary,
            (_, true) => Side::Inside,
            _ => Side::Outside,
        }
    }

    /// The part that holds a place inside the region.
    pub fn part(&self, point: Point) -> u32 {
        let mut first = (i64::MAX, 0);
        self.along_row(point, &mut |_, edge| {
            if edge.meets_row(point.y) && edge.x_at(point.y) >= point.x.into() {
                first = first.min((edge.x_at(point.y), edge.part));
            }
        });
        first.1
    }

    /// Visits at least every edge that the ray from `point` toward +x touches.
    fn along_row(&self, point: Point, visit: &mut impl FnMut(u32, &Edge)) {
        let mut search = self.tree.search(point);
        let crossed =
            |node: &Node| node.high.x >= point.x && (node.low.y..=node.high.y).contains(&point.y);
        while let Some(leaf) = search.leaf(crossed) {
            for &index in leaf {
                visit(index, &self.edges.get(index));
            }
        }
    }
}

fn doubled_area(edges: View<'_, Edge>, ring: core::ops::Range<u32>) -> f64 {
    // At most 2²⁷ terms of at most 2⁵⁹ each.
    let term = |edge: Edge| i128::from(Vector::from(edge.from).cross(edge.to.into()));
    let sum: i128 = ring.map(|index| term(edges.get(index))).sum();
    (sum >> 32) as i64 as f64 * 4_294_967_296.0 + f64::from(sum as u32)
}

/// If a ring is a hole, the part that it lies in.
fn part_around(outline: Outline<'_>, ring: core::ops::Range<u32>) -> Option<u32> {
    // Rings may touch at vertices, so the test is made halfway along the longest edge.
    let all = ring.clone().map(|index| outline.edges.get(index));
    let longest = all.max_by_key(|edge| edge.to.minus(edge.from).dot(edge.to.minus(edge.from)))?;
    let probe = longest.from.moved(longest.to.minus(longest.from).shifted(1, 1));
    let (mut hole, mut beyond) = (false, (i64::MAX, longest.part));
    outline.along_row(probe, &mut |index, edge| {
        if !ring.contains(&index) && edge.meets_row(probe.y) && edge.x_at(probe.y) > probe.x.into()
        {
            hole = !hole;
            beyond = beyond.min((edge.x_at(probe.y), edge.part));
        }
    });
    hole.then_some(beyond.1)
}

/// Turns a ring anticlockwise, or clockwise if it is a hole, and gives a hole its part.
fn orient(edges: &mut Table<'_, Edge>, tree: TreeView<'_>, ring: core::ops::Range<u32>) {
    let outline = Outline { edges: edges.view(), tree };
    let around = if RINGS { part_around(outline, ring.clone()) } else { None };
    let backward = (doubled_area(edges.view(), ring.clone()) < 0.0) != around.is_some();
    for index in ring {
        edges.update(index, |edge| {
            if backward {
                core::mem::swap(&mut edge.from, &mut edge.to);
            }
            edge.part = around.unwrap_or(edge.part);
        });
    }
}
