//! The twin of [`Outline::clip`] in fixed point, for frugal runs.

use super::outline::{Edge, Outline};
use super::point::{Point, Vector};
use super::tree::Node;
use crate::arithmetic::{Bounded, excess_bits};

/// Within a square, coordinates have this many bits.
const BITS: u32 = 14;

/// Twice the area and six times the first moments of a shape in a square.
#[derive(Default)]
struct Moments {
    area: i32,
    first: Vector,
}

impl Moments {
    /// Adds the trapezium between a segment and the square's left side.
    fn add(&mut self, [x0, y0]: [i32; 2], [x1, y1]: [i32; 2]) {
        let rise = y1 - y0;
        if rise != 0 {
            let x = x0 * x0 + x0 * x1 + x1 * x1;
            let y = x0 * (2 * y0 + y1) + x1 * (y0 + 2 * y1);
            self.area = self.area.wrapping_add(rise * (x0 + x1));
            self.first = self.first.plus(Vector::from(Point { x, y }).shifted(rise.into(), 0));
        }
    }

    /// Adds as much of an edge as lies beside the square from `low`, clamped to its sides.
    fn add_edge(&mut self, edge: &Edge, low: Point, side: i32, shift: u32) {
        let end = |at: Point| {
            let y = at.y.bounded(low.y, low.y + side);
            let straight = y == at.y || edge.from.x == edge.to.x;
            let x = if straight { at.x } else { edge.x_at(y) as i32 };
            Point { x: x - low.x, y: y - low.y }
        };
        let (from, to) = (end(edge.from), end(edge.to));
        let short = |at: Point| [at.x.bounded(0, side) >> shift, at.y >> shift];
        // The clamped edge bends where it crosses the left or the right side.
        let within = |at: Point, other: Point| {
            let (x, along) = (at.x.bounded(0, side), other.minus(at));
            if x == at.x || x == other.x.bounded(0, side) {
                return short(at);
            }
            short(at.moved(along.scaled((x - at.x).abs().into(), along.x.abs())))
        };
        let (first, last) = (within(from, to), within(to, from));
        self.add(short(from), first);
        self.add(first, last);
        self.add(last, short(to));
    }
}

impl Outline<'_> {
    /// The share inside of the square from `low`, and the centroid of that share, to 1 part in 2¹².
    #[inline(never)]
    pub fn rough_clip(&self, low: Point, side: i32) -> Option<(f64, Point)> {
        let shift = excess_bits(side.cast_unsigned(), BITS);
        let counts =
            |node: &Node| node.high.x > low.x && node.low.y < low.y + side && node.high.y > low.y;
        let mut moments = Moments::default();
        let mut search = self.tree.search(low);
        while let Some(leaf) = search.leaf(counts) {
            for &index in leaf {
                let edge = self.edges.get(index);
                if edge.from.y != edge.to.y && counts(&edge.bounds()) {
                    moments.add_edge(&edge, low, side, shift);
                }
            }
        }
        let (width, area) = (side >> shift, moments.area);
        if area >= 2 * width * width {
            return Some((1.0, Point { x: low.x + side / 2, y: low.y + side / 2 }));
        }
        (area > 0).then(|| {
            let centroid = moments.first.scaled(1, 3 * i64::from(area));
            let place = |from: i32, part: i64| from + ((part as i32).bounded(0, width) << shift);
            let share = f64::from(area) / f64::from(2 * width * width);
            (share, Point { x: place(low.x, centroid.x), y: place(low.y, centroid.y) })
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::{Frame, Square};
    use crate::problem::{Instance, Region};
    use crate::random::Random;
    use crate::storage::Arena;

    #[test]
    fn it_agrees_with_the_clip_in_floating_point() {
        for seed in 0..200 {
            let mut random = Random::new(seed, 0);
            let triangle = [(); 3].map(|()| [random.fraction(), random.fraction()]);
            let region = Region::polygon(&triangle);
            let frame = Frame::new(&Instance::of_customers(region, &[], &[], 1)).unwrap();
            let mut words = [0; 64];
            let outline = Outline::new(&region, &frame, &mut Arena::new(&mut words));
            for _ in 0..50 {
                let [x, y] = [(); 2].map(|()| random.below(1 << 29).cast_signed() - (5 << 26));
                let (low, side) = (Point { x, y }, random.below(1 << 27).cast_signed() + (1 << 16));
                let square = Square { corner: low.exact(), side: side.into() };
                let (share, at) = outline.clip(&square).unwrap_or((0.0, low.exact()));
                let (rough, near) = outline.rough_clip(low, side).unwrap_or((0.0, low));
                assert!((rough - share).abs() < 5e-4, "seed {seed}: {rough} is not {share}");
                let miss = f64::from(near.span(Point::round(at))) / square.side;
                assert!(miss * share < 5e-4, "seed {seed}: {miss}");
            }
        }
    }
}
