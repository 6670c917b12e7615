//! Places in blocks of sixteen, laid out so that a loop over them vectorises.
//!
//! The search works in single precision, in a space whose unit is half the frame. Each operation
//! is correctly rounded and each sum has a fixed order, so every target gives the same bits.

use core::f32::consts::PI;

use crate::features::{MANHATTAN, SPHERE};
use crate::geometry::{Exact, Frame, HALF_EXTENT};
use crate::problem::Norm;

pub(crate) const LANES: usize = 16;

/// A place in the search's space.
pub(crate) type Spot = [f32; 3];
pub(crate) type Lanes = [f32; LANES];

/// Five rows of lanes (x, y, z, weight, index in the sample), then a ball around the places.
pub(crate) type Block = [u32; BLOCK_WORDS];
pub(crate) const BLOCK_WORDS: usize = 5 * LANES + 4;
pub(crate) const WEIGHT: usize = 3;
pub(crate) const INDEX: usize = 4;
const BALL: usize = 5 * LANES;

pub(crate) fn to_spot(frame: &Frame, at: Exact) -> Spot {
    frame.lift(at).map(|units| (units / HALF_EXTENT) as f32)
}

pub(crate) fn from_spot(frame: &Frame, spot: Spot) -> Exact {
    frame.lower(spot.map(|part| f64::from(part) * HALF_EXTENT))
}

/// The metric in the search's space.
#[derive(Clone, Copy)]
pub(crate) struct Space {
    pub manhattan: bool,
    /// One over the square of the sphere's radius; 0 on a plane.
    pub bend: f32,
    /// Arcs may be too long for a series.
    global: bool,
}

impl Space {
    pub fn new(frame: &Frame) -> Self {
        let curvature = if frame.is_flat() { 0.0 } else { HALF_EXTENT / frame.sphere_radius };
        Self {
            manhattan: frame.norm == Norm::Manhattan,
            bend: (curvature * curvature) as f32,
            global: frame.is_global(),
        }
    }

    #[inline(always)]
    pub fn is_manhattan(self) -> bool {
        MANHATTAN && self.manhattan
    }

    #[inline(always)]
    pub fn is_global(self) -> bool {
        SPHERE && self.global
    }

    /// θ / sin θ for an arc of this length: the slope of the arc, over that of its chord's tangent.
    #[inline(always)]
    pub fn arc_slope(self, distance: f32) -> f32 {
        if !self.is_global() {
            return 1.0 + distance * distance * (self.bend / 6.0);
        }
        let turn = distance * distance * self.bend;
        let tail = 1.0 / 120.0 - turn * (1.0 / 5040.0 - turn / 362_880.0);
        1.0 / greatest(1.0 - turn * (1.0 / 6.0 - turn * tail), 0.05)
    }

    /// The ground distance from `from` to each of `N` places.
    #[inline(always)]
    pub fn distances<const N: usize>(
        self,
        [x, y, z]: [&[f32; N]; 3],
        from: Spot,
        sqrt: impl Fn(f32) -> f32,
    ) -> [f32; N] {
        let mut out = [0.0; N];
        if self.is_manhattan() {
            for lane in 0..N {
                out[lane] = (x[lane] - from[0]).abs() + (y[lane] - from[1]).abs();
            }
        } else if !SPHERE || self.bend == 0.0 {
            for lane in 0..N {
                let (dx, dy) = (x[lane] - from[0], y[lane] - from[1]);
                out[lane] = sqrt(dx * dx + dy * dy);
            }
        } else {
            for lane in 0..N {
                let (dx, dy, dz) = (x[lane] - from[0], y[lane] - from[1], z[lane] - from[2]);
                let square = dx * dx + dy * dy + dz * dz;
                // The series of the arc over its chord: right to 10⁻⁴ at 60°, and 10⁻⁷ at 25°.
                let turn = square * self.bend;
                out[lane] = sqrt(square)
                    * (1.0 + turn * (1.0 / 24.0 + turn * (3.0 / 640.0 + turn * (6.0 / 7168.0))));
            }
            if self.is_global() {
                for lane in 0..N {
                    // Beyond 41°, Abramowitz and Stegun's arcsine (4.4.45), which is right to 10⁻⁴.
                    let (dx, dy, dz) = (x[lane] - from[0], y[lane] - from[1], z[lane] - from[2]);
                    let half = least(sqrt((dx * dx + dy * dy + dz * dz) * self.bend) / 2.0, 1.0);
                    let tail = 0.212_114_4 - half * (0.074_261 - half * 0.018_729_3);
                    let angle = PI - 2.0 * sqrt(1.0 - half) * (1.570_728_8 - half * tail);
                    out[lane] = if half > 0.35 { angle / sqrt(self.bend) } else { out[lane] };
                }
            }
        }
        out
    }

    /// From one place to another. Under the Manhattan metric it is along `axis` only.
    #[inline]
    pub fn offset(self, from: Spot, to: Spot, axis: usize) -> Spot {
        let mut offset = [to[0] - from[0], to[1] - from[1], to[2] - from[2]];
        if self.is_manhattan() {
            offset[axis ^ 1] = 0.0;
        }
        offset
    }

    #[inline]
    pub fn distance(self, a: Spot, b: Spot) -> f32 {
        self.distances([&[a[0]], &[a[1]], &[a[2]]], b, libm::sqrtf)[0]
    }
}

#[inline(always)]
pub(crate) fn row(block: &Block, row: usize) -> Lanes {
    let mut lanes = [0.0; LANES];
    for lane in 0..LANES {
        lanes[lane] = f32::from_bits(block[row * LANES + lane]);
    }
    lanes
}

/// The centre and the radius of a ball around the block's places.
#[inline(always)]
pub(crate) fn ball(block: &Block) -> (Spot, f32) {
    let part = |offset| f32::from_bits(block[BALL + offset]);
    ([part(0), part(1), part(2)], part(3))
}

/// One lane of a block.
#[derive(Clone, Copy)]
pub(crate) struct Member {
    pub spot: Spot,
    /// Its share of the total demand.
    pub weight: f32,
    pub index: u32,
}

impl Member {
    #[inline(always)]
    pub fn read(block: &Block, lane: usize) -> Self {
        let part = |row| f32::from_bits(block[row * LANES + lane]);
        Self {
            spot: [part(0), part(1), part(2)],
            weight: part(WEIGHT),
            index: block[INDEX * LANES + lane],
        }
    }

    #[inline(always)]
    pub fn write(&self, block: &mut Block, lane: usize) {
        for (row, part) in
            [self.spot[0], self.spot[1], self.spot[2], self.weight].into_iter().enumerate()
        {
            block[row * LANES + lane] = part.to_bits();
        }
        block[INDEX * LANES + lane] = self.index;
    }
}

/// Fills the lanes from `used` on with weightless copies, and finds the ball.
pub(crate) fn seal(block: &mut Block, used: usize, space: Space) {
    let padding = Member { weight: 0.0, ..Member::read(block, 0) };
    for lane in used..LANES {
        padding.write(block, lane);
    }
    let (mut centre, mut half) = ([0.0; 3], [0.0; 3]);
    for axis in 0..3 {
        let lanes = row(block, axis);
        let (low, high) = (fold(lanes, least), fold(lanes, greatest));
        (centre[axis], half[axis]) = ((low + high) / 2.0, (high - low) / 2.0);
    }
    // The margin covers rounding, and the series of the arc.
    let radius = space.distance(half, [0.0; 3]) * 1.01 + 1e-6;
    block[BALL..].copy_from_slice(&[centre[0], centre[1], centre[2], radius].map(f32::to_bits));
}

/// Combines the lanes in pairs, as a vector unit would.
#[inline(always)]
pub(crate) fn fold(lanes: Lanes, combine: impl Fn(f32, f32) -> f32) -> f32 {
    let (mut eight, mut four) = ([0.0; 8], [0.0; 4]);
    for lane in 0..8 {
        eight[lane] = combine(lanes[lane], lanes[lane + 8]);
    }
    for lane in 0..4 {
        four[lane] = combine(eight[lane], eight[lane + 4]);
    }
    combine(combine(four[0], four[2]), combine(four[1], four[3]))
}

#[inline(always)]
pub(crate) fn sum(lanes: Lanes) -> f32 {
    fold(lanes, |a, b| a + b)
}

// `f32::min` and `max` may give either zero for ±0, and do not vectorise as well.

#[inline(always)]
pub(crate) fn least(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

#[inline(always)]
pub(crate) fn greatest(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}

/// The lanes whose values `value` gives.
#[inline(always)]
pub(crate) fn lanes(value: impl Fn(usize) -> f32) -> Lanes {
    let mut out = [0.0; LANES];
    for (lane, out) in out.iter_mut().enumerate() {
        *out = value(lane);
    }
    out
}
