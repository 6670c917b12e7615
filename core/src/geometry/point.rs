//! Places and displacements in whole frame units.

use crate::arithmetic::{Bounded, divide, excess_bits, root, root_short};
use crate::problem::Norm;
use crate::storage::record;

/// The greatest magnitude of a coordinate, a radius or a step.
pub(crate) const EDGE: i32 = 1 << 29;

/// A place in frame units, not rounded.
pub(crate) type Exact = [f64; 2];

record! {
    /// A place, or a displacement, in frame units.
    struct Point {
        x: i32,
        y: i32,
    }
}

/// The nearest whole number of units, within ±[`EDGE`].
pub(crate) fn round_units(value: f64) -> i32 {
    let half = if value.is_sign_negative() { -0.5 } else { 0.5 };
    ((value + half) as i32).bounded(-EDGE, EDGE)
}

impl Point {
    pub fn round([x, y]: Exact) -> Self {
        Self { x: round_units(x), y: round_units(y) }
    }

    pub fn exact(self) -> Exact {
        [self.x.into(), self.y.into()]
    }

    /// How far apart two places are along the axis on which they differ most. No norm gives less.
    #[inline(always)]
    pub fn span(self, other: Self) -> u32 {
        let (across, up) = (self.x.abs_diff(other.x), self.y.abs_diff(other.y));
        if across > up { across } else { up }
    }

    /// The distance to 1 part in 2¹³, in 32-bit arithmetic.
    pub fn rough_distance(self, other: Self, norm: Norm) -> u32 {
        let (across, up) = (self.x.abs_diff(other.x), self.y.abs_diff(other.y));
        if norm.built() == Norm::Manhattan {
            return across + up;
        }
        let shift = excess_bits(across | up, 15);
        let half = 1 << shift >> 1;
        let (across, up) = ((across + half) >> shift, (up + half) >> shift);
        (root_short(across * across + up * up) << shift) + half
    }

    #[inline(always)]
    pub fn minus(self, other: Self) -> Vector {
        Vector { x: (self.x - other.x).into(), y: (self.y - other.y).into() }
    }

    #[cfg_attr(target_os = "none", inline(never))]
    pub fn moved(self, by: Vector) -> Self {
        Vector::from(self).plus(by).narrow()
    }
}

/// A displacement wide enough for sums and products.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Vector {
    pub x: i64,
    pub y: i64,
}

impl From<Point> for Vector {
    fn from(point: Point) -> Self {
        Self { x: point.x.into(), y: point.y.into() }
    }
}

impl Vector {
    pub fn plus(self, other: Self) -> Self {
        Self { x: self.x + other.x, y: self.y + other.y }
    }

    /// Multiplies by a fraction. Each component and `above` are at most 2³¹.
    #[inline]
    pub fn scaled(self, above: i64, below: i64) -> Self {
        Self { x: divide(self.x * above, below), y: divide(self.y * above, below) }
    }

    /// As [`Self::scaled`] by `above` / 2^`bits`, without a division.
    #[inline]
    pub fn shifted(self, above: i64, bits: u32) -> Self {
        let toward_zero = |value: i64| (value + (value >> 63 & ((1 << bits) - 1))) >> bits;
        Self { x: toward_zero(self.x * above), y: toward_zero(self.y * above) }
    }

    #[cfg_attr(target_os = "none", inline(never))]
    pub fn dot(self, other: Self) -> i64 {
        self.x * other.x + self.y * other.y
    }

    #[cfg_attr(target_os = "none", inline(never))]
    pub fn cross(self, other: Self) -> i64 {
        self.x * other.y - self.y * other.x
    }

    /// The square of the length: at most 2⁶² for a difference of points.
    pub fn square(self, norm: Norm) -> i64 {
        match norm.built() {
            Norm::Euclidean => self.dot(self),
            Norm::Manhattan => self.length(norm) * self.length(norm),
        }
    }

    #[inline]
    pub fn length(self, norm: Norm) -> i64 {
        match norm {
            Norm::Euclidean => root(self.dot(self)),
            Norm::Manhattan => self.x.abs() + self.y.abs(),
        }
    }

    /// The same direction, with a length of `length`.
    pub fn resized(self, length: i64, norm: Norm) -> Self {
        // A short vector is widened first, so that rounding its length does not matter.
        let wide =
            if self.length(Norm::Manhattan) < 1 << 12 { self.shifted(1 << 16, 0) } else { self };
        wide.scaled(length, wide.length(norm).max(1))
    }

    /// The same direction, halved until it fits a [`Point`].
    pub fn shrunk(mut self) -> Point {
        while self.x.abs().max(self.y.abs()) > EDGE.into() {
            self = self.shifted(1, 1);
        }
        self.narrow()
    }

    fn narrow(self) -> Point {
        let clamp = |value: i64| value.bounded((-EDGE).into(), EDGE.into()) as i32;
        Point { x: clamp(self.x), y: clamp(self.y) }
    }
}
