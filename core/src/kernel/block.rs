//! Places in blocks of sixteen, laid out so that a loop over them vectorises.
//!
//! The search works in single precision, in a space whose unit is half the frame. Each operation
//! is correctly rounded and each sum has a fixed order, so every target gives the same bits.

use core::f32::consts::PI;

use super::simd::{LANES, Portable, Simd, Wide};
use crate::features::{MANHATTAN, SPHERE};
use crate::geometry::{Exact, Frame, HALF_EXTENT};
use crate::problem::Norm;

/// A place in the search's space.
pub(crate) type Spot = [f32; 3];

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

/// The spot on the plane or the sphere that is nearest to a point in space.
#[inline]
pub(crate) fn onto_ground(frame: &Frame, spot: Spot) -> Spot {
    if frame.is_flat() {
        return spot;
    }
    let [x, y, z] = frame.onto_sphere(spot.map(|part| f64::from(part) * HALF_EXTENT));
    [(x / HALF_EXTENT) as f32, (y / HALF_EXTENT) as f32, (z / HALF_EXTENT) as f32]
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
    pub(super) fn arc_slope<S: Simd>(self, distance: Wide<S>) -> Wide<S> {
        if !self.is_global() {
            return distance * distance * (self.bend / 6.0) + 1.0;
        }
        let turn = distance * distance * self.bend;
        let tail = (turn / 362_880.0 - 1.0 / 5040.0) * turn + 1.0 / 120.0;
        turn.like(1.0) / ((tail * turn - 1.0 / 6.0) * turn + 1.0).greatest(0.05)
    }

    /// The ground distance from `from` to each of `N` places.
    #[inline(always)]
    pub(super) fn distances<S: Simd<N>, const N: usize>(
        self,
        places: [Wide<S, N>; 3],
        from: Spot,
    ) -> Wide<S, N> {
        self.distances_of(self.separations(places, from))
    }

    /// What rises with the distance and takes no root: the chord's square, or a Manhattan distance.
    #[inline(always)]
    pub(super) fn separations<S: Simd<N>, const N: usize>(
        self,
        [x, y, z]: [Wide<S, N>; 3],
        from: Spot,
    ) -> Wide<S, N> {
        let (x, y) = (x - from[0], y - from[1]);
        if self.is_manhattan() {
            return x.abs() + y.abs();
        } else if !SPHERE || self.bend == 0.0 {
            return x * x + y * y;
        }
        let z = z - from[2];
        x * x + y * y + z * z
    }

    /// The distances that have these [separations](Self::separations).
    #[inline(always)]
    pub(super) fn distances_of<S: Simd<N>, const N: usize>(self, square: Wide<S, N>) -> Wide<S, N> {
        if self.is_manhattan() {
            return square;
        } else if !SPHERE || self.bend == 0.0 {
            return square.sqrt();
        }
        // The series of the arc over its chord: right to 10⁻⁴ at 60°, and 10⁻⁷ at 25°.
        let turn = square * self.bend;
        let arc = square.sqrt()
            * (((turn * (6.0 / 7168.0) + 3.0 / 640.0) * turn + 1.0 / 24.0) * turn + 1.0);
        if !self.is_global() {
            return arc;
        }
        // Beyond 41°, Abramowitz and Stegun's arcsine (4.4.45), which is right to 10⁻⁴.
        let half = (turn.sqrt() / 2.0).least(1.0);
        let tail = (half * 0.018_729_3 - 0.074_261) * half + 0.212_114_4;
        let angle = (half.like(1.0) - half).sqrt() * 2.0 * (half * tail - 1.570_728_8) + PI;
        half.exceeds(0.35).select(angle / half.like(self.bend).sqrt(), arc)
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
        let one = |part| Wide::new(Portable(libm::sqrtf), [part]);
        self.distances([one(a[0]), one(a[1]), one(a[2])], b).lanes()[0]
    }
}

#[inline(always)]
pub(super) fn row<S: Simd>(simd: S, block: &Block, row: usize) -> Wide<S> {
    Wide::from_bits(simd, &block.as_chunks().0[row])
}

#[inline(always)]
pub(super) fn set_row<S: Simd>(block: &mut Block, row: usize, lanes: Wide<S>) {
    block.as_chunks_mut().0[row] = lanes.to_bits();
}

#[inline(always)]
pub(super) fn places<S: Simd>(simd: S, block: &Block) -> [Wide<S>; 3] {
    [row(simd, block, 0), row(simd, block, 1), row(simd, block, 2)]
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
        let lanes = row(Portable(libm::sqrtf), block, axis);
        let (low, high) = (lanes.minimum(), lanes.maximum());
        (centre[axis], half[axis]) = ((low + high) / 2.0, (high - low) / 2.0);
    }
    // The margin covers rounding, and the series of the arc.
    let radius = space.distance(half, [0.0; 3]) * 1.01 + 1e-6;
    block[BALL..].copy_from_slice(&[centre[0], centre[1], centre[2], radius].map(f32::to_bits));
}
