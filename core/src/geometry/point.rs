//! Places and displacements in whole frame units.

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
    let half = if value < 0.0 { -0.5 } else { 0.5 };
    ((value + half) as i32).clamp(-EDGE, EDGE)
}

/// The square root, rounded down, of a number from 0 to 2⁶². It shares the code of `libm::sqrt`.
pub(crate) fn root(square: i64) -> i64 {
    // Both roundings together are far below 1, and neither passes below a whole root.
    let near = libm::sqrt(square as f64) as u32;
    i64::from(near) - i64::from(u64::from(near).pow(2) > square.cast_unsigned())
}

impl Point {
    pub fn round([x, y]: Exact) -> Self {
        Self { x: round_units(x), y: round_units(y) }
    }

    pub fn exact(self) -> Exact {
        [self.x.into(), self.y.into()]
    }

    #[cfg_attr(target_os = "none", inline(never))]
    pub fn minus(self, other: Self) -> Vector {
        Vector::from(self).plus(Vector::from(other).scaled(-1, 1))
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
        Self { x: self.x * above / below, y: self.y * above / below }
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
            Norm::Manhattan => self.length(norm).pow(2),
        }
    }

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
            if self.length(Norm::Manhattan) < 1 << 12 { self.scaled(1 << 16, 1) } else { self };
        wide.scaled(length, wide.length(norm).max(1))
    }

    /// The same direction, halved until it fits a [`Point`].
    pub fn shrunk(mut self) -> Point {
        while self.x.abs().max(self.y.abs()) > EDGE.into() {
            self = self.scaled(1, 2);
        }
        self.narrow()
    }

    fn narrow(self) -> Point {
        let clamp = |value: i64| value.clamp((-EDGE).into(), EDGE.into()) as i32;
        Point { x: clamp(self.x), y: clamp(self.y) }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_root_is_exact_around_every_kind_of_square() {
        let mut random = crate::random::Random::new(1, 0);
        for bits in (0..31).cycle().take(31_000) {
            let whole = (1 << bits) + i64::from(random.below(1 << bits));
            for square in [whole * whole - 1, whole * whole, whole * whole + 1, 1 << (2 * bits + 2)]
            {
                assert_eq!(super::root(square), square.isqrt(), "{square}");
            }
        }
    }
}
