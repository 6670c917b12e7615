//! Squares, and on which side of an outline they lie.

use alloc::vec::Vec;

use crate::anywhere::problem::Place;

/// Squares are widened by this share of the largest coordinate before they are compared with an
/// outline. It is far above rounding, and above the 3 × 2⁻²⁸ by which the solver may overstep one.
pub const PADDING: f64 = 1.0 / (1u64 << 25) as f64;

const CORNERS: [Place; 4] = [[-1.0, -1.0], [1.0, -1.0], [-1.0, 1.0], [1.0, 1.0]];

#[derive(Clone, Copy)]
pub struct Square {
    pub centre: Place,
    /// Half its side.
    pub half: f64,
}

impl Square {
    pub fn around(places: impl Iterator<Item = Place>) -> Self {
        let (low, high) = bounds(places);
        let half = (high[0] - low[0]).max(high[1] - low[1]) / 2.0;
        Self { centre: [(low[0] + high[0]) / 2.0, (low[1] + high[1]) / 2.0], half }
    }

    pub fn corners(&self) -> [Place; 4] {
        CORNERS.map(|[x, y]| [self.centre[0] + x * self.half, self.centre[1] + y * self.half])
    }

    pub fn quarters(&self) -> [Self; 4] {
        let half = self.half / 2.0;
        Self { half, ..*self }.corners().map(|centre| Self { centre, half })
    }
}

/// The least and the greatest of each coordinate.
pub fn bounds<const N: usize>(points: impl Iterator<Item = [f64; N]>) -> ([f64; N], [f64; N]) {
    let (mut low, mut high) = ([f64::INFINITY; N], [f64::NEG_INFINITY; N]);
    for point in points {
        for axis in 0..N {
            (low[axis], high[axis]) = (low[axis].min(point[axis]), high[axis].max(point[axis]));
        }
    }
    (low, high)
}

/// Where a square lies against an outline.
#[derive(Clone, PartialEq)]
pub enum Side {
    Inside,
    Outside,
    /// An edge may touch it. These are the edges that a ray from it to the right may meet.
    Crossed(Vec<[Place; 2]>),
}

impl Side {
    /// That of the whole plane. A ring of one vertex is a point.
    pub fn of<'a>(rings: impl Iterator<Item = &'a [Place]>) -> Self {
        let edges = rings.flat_map(|ring| ring.iter().zip(ring.iter().cycle().skip(1)));
        Self::Crossed(edges.map(|(&a, &b)| [a, b]).collect())
    }

    /// That of a square within this one, once it is widened by `padding`.
    pub fn within(&self, square: Square, padding: f64, work: &mut u64) -> Self {
        let Self::Crossed(edges) = self else { return self.clone() };
        *work += 5 * edges.len() as u64;
        let ([x, y], half) = (square.centre, square.half + padding);
        let (mut kept, mut touched, mut inside) = (Vec::new(), false, false);
        for &[a, b] in edges {
            if a[1].max(b[1]) < y - half || a[1].min(b[1]) > y + half || a[0].max(b[0]) < x - half {
                continue;
            }
            kept.push([a, b]);
            let (run, rise) = (b[0] - a[0], b[1] - a[1]);
            let left = run * (y - a[1]) - rise * (x - a[0]);
            touched |= a[0].min(b[0]) <= x + half && left.abs() <= half * (run.abs() + rise.abs());
            inside ^= (a[1] > y) != (b[1] > y) && (left > 0.0) == (rise > 0.0);
        }
        match (touched, inside) {
            (true, _) => Self::Crossed(kept),
            (false, true) => Self::Inside,
            (false, false) => Self::Outside,
        }
    }
}
