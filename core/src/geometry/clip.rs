//! How much of a square lies inside a region.

use super::outline::{Outline, Side};
use super::point::{Exact, Point};
use super::tree::Node;
use crate::arithmetic::Bounded;

/// An upright square, in frame units.
#[derive(Clone, Copy)]
pub(crate) struct Square {
    pub corner: Exact,
    pub side: f64,
}

/// How a region covers a square.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Cover {
    Whole,
    /// An edge may cross it.
    Part,
    None,
}

impl Square {
    /// The place at the given shares of the side from the corner.
    pub fn at(&self, across: f64, up: f64) -> Exact {
        [self.corner[0] + across * self.side, self.corner[1] + up * self.side]
    }

    pub fn centre(&self) -> Exact {
        self.at(0.5, 0.5)
    }

    /// A box of whole units around it.
    fn bounds(&self) -> (Point, Point) {
        let [x, y] = self.corner;
        let far = self.side + 1.0;
        (Point::round([x - 1.0, y - 1.0]), Point::round([x + far, y + far]))
    }
}

impl Outline<'_> {
    #[inline(never)]
    pub fn cover(&self, square: &Square) -> Cover {
        let (low, high) = square.bounds();
        let meets = |node: &Node| {
            node.low.x <= high.x
                && node.high.x >= low.x
                && node.low.y <= high.y
                && node.high.y >= low.y
        };
        let mut search = self.tree.search(low);
        while let Some(leaf) = search.leaf(meets) {
            for edge in leaf.iter().map(|&index| self.edges.get(index)) {
                let left =
                    |x, y| edge.to.minus(edge.from).cross(Point { x, y }.minus(edge.from)) > 0;
                let first = left(low.x, low.y);
                let splits = || [left(high.x, low.y), left(low.x, high.y), left(high.x, high.y)];
                if meets(&edge.bounds()) && splits() != [first; 3] {
                    return Cover::Part;
                }
            }
        }
        if self.side(Point::round(square.centre())) == Side::Outside {
            Cover::None
        } else {
            Cover::Whole
        }
    }

    /// The share of the square that is inside, and the centroid of that share.
    ///
    /// By Green's theorem each edge adds the area between itself and the square's left side, as
    /// far as that lies in the square.
    #[inline(never)]
    pub fn clip(&self, square: &Square) -> Option<(f64, Exact)> {
        let (low, high) = square.bounds();
        let local = |point: Point| {
            let [x, y] = point.exact();
            [(x - square.corner[0]) / square.side, (y - square.corner[1]) / square.side]
        };
        let counts =
            |node: &Node| node.high.x >= low.x && node.low.y <= high.y && node.high.y >= low.y;
        let mut moments = Moments::default();
        let mut search = self.tree.search(low);
        while let Some(leaf) = search.leaf(counts) {
            for edge in leaf.iter().map(|&index| self.edges.get(index)) {
                if edge.from.y != edge.to.y && counts(&edge.bounds()) {
                    moments.add_edge(local(edge.from), local(edge.to));
                }
            }
        }
        let share = |moment: f64| within_square(moment / moments.area);
        (moments.area > 1e-9)
            .then(|| (moments.area.min(1.0), square.at(share(moments.x), share(moments.y))))
    }
}

fn within_square(share: f64) -> f64 {
    share.bounded(0.0, 1.0)
}

/// The area and the first moments of a shape in the unit square.
#[derive(Default)]
struct Moments {
    area: f64,
    x: f64,
    y: f64,
}

impl Moments {
    fn add_edge(&mut self, from: [f64; 2], to: [f64; 2]) {
        let slope = (to[0] - from[0]) / (to[1] - from[1]);
        let x_at = |y: f64| within_square(from[0] + (y - from[1]) * slope);
        let (start, end) = (within_square(from[1]), within_square(to[1]));
        // The clamped edge bends where it crosses the left and the right side.
        let bend = |x: f64| {
            let y = if slope == 0.0 { start } else { from[1] + (x - from[0]) / slope };
            y.max(start.min(end)).min(start.max(end))
        };
        let bends = if from[0] < to[0] { [bend(0.0), bend(1.0)] } else { [bend(1.0), bend(0.0)] };
        let mut y0 = start;
        for y1 in [bends[0], bends[1], end] {
            if y1 != y0 {
                let (x0, x1, rise) = (x_at(y0), x_at(y1), y1 - y0);
                self.area += rise * (x0 + x1) / 2.0;
                self.x += rise * (x0 * x0 + x0 * x1 + x1 * x1) / 6.0;
                self.y += rise * (x0 * (2.0 * y0 + y1) + x1 * (y0 + 2.0 * y1)) / 6.0;
            }
            y0 = y1;
        }
    }
}
