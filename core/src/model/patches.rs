//! The smoothed density of customers: a quadtree of patches, each of even density.

use super::order::{LEVELS, Order, from_corner};
use crate::arithmetic::Bounded;
use crate::features::CUSTOMERS;
use crate::geometry::{Exact, Point, Square};
use crate::storage::{View, record};

record! {
    struct Patch {
        /// The first of its four quarters; 0 if it is not cut.
        quarters: u32,
        level: u32,
        corner: Point,
        /// The run of customers that it holds.
        ranks: [u32; 2],
        /// Inside the region, in the caller's units.
        area: f64,
        centroid: Point,
        density: f64,
        /// Where the demand lies that it has taken in from outside.
        taken_in_at: Point,
        /// √A* in frame units: its own, and blended with its neighbours' at each corner.
        side: f32,
        corner_sides: [f32; 4],
    }
}

impl Patch {
    pub fn size(&self) -> i32 {
        1 << (LEVELS - self.level)
    }

    pub fn square(&self) -> Square {
        Square { corner: self.corner.exact(), side: self.size().into() }
    }

    pub fn corner(&self, which: u32, size: i32) -> Point {
        let [x, y] = [which & 1, which >> 1].map(|far| far.cast_signed() * size);
        Point { x: self.corner.x + x, y: self.corner.y + y }
    }
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Smoothed<'a> {
    pub order: Order<'a>,
    /// Terminals enough to bring every customer within the distance limit.
    pub cover: u32,
    pub patches: View<'a, Patch>,
}

impl Smoothed<'_> {
    #[inline(always)]
    pub fn is_some(&self) -> bool {
        CUSTOMERS && self.patches.len() > 0
    }

    pub fn density(&self, at: Exact) -> f64 {
        if self.is_some() { patch_at(self.patches, Point::round(at)).density } else { 0.0 }
    }

    /// Whether a square of the quadtree is cut.
    pub fn cuts(&self, square: &Square) -> bool {
        f64::from(patch_at(self.patches, Point::round(square.centre())).size()) < square.side
    }

    /// √A* in frame units, blended so that a disk's radius does not jump between patches.
    pub fn side(&self, at: Exact) -> f64 {
        let patch = patch_at(self.patches, Point::round(at));
        let square = patch.square();
        let share = |at: f64, from: f64| ((at - from) / square.side).bounded(0.0, 1.0);
        let (across, up) = (share(at[0], square.corner[0]), share(at[1], square.corner[1]));
        let [a, b, c, d] = patch.corner_sides.map(f64::from);
        (a + (b - a) * across) * (1.0 - up) + (c + (d - c) * across) * up
    }
}

pub(crate) fn patch_at(patches: View<'_, Patch>, point: Point) -> Patch {
    let (x, y) = (from_corner(point.x), from_corner(point.y));
    let (mut index, mut bit) = (0, LEVELS);
    while let quarters @ 1.. = patches.get(index).quarters {
        bit -= 1;
        index = quarters + (x >> bit & 1) + 2 * (y >> bit & 1);
    }
    patches.get(index)
}
