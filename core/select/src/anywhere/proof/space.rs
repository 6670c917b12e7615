//! Distances, and linear functions that lie below them.
//!
//! Places are lifted into space: onto the plane z = 0, or onto the sphere that touches it at the
//! origin. There a chord is a convex function of its end, and an arc a convex function of its chord.

use core::array::from_fn;

use crate::anywhere::problem::{Metric, Place};

pub type Point = [f64; 3];

#[derive(Clone, Copy)]
pub struct Space {
    manhattan: bool,
    /// 1 / radius, or 0 in a plane.
    curvature: f64,
}

/// For every point x, the distance from a place to `at` + x is at least `height` + `slope` · x.
pub struct Tangent {
    /// The distance to `at`.
    pub distance: f64,
    pub height: f64,
    pub slope: Point,
    /// `height` + `slope` · x changes by at most this times the length of a change in x.
    pub steepness: f64,
}

impl Space {
    pub fn new(metric: Metric) -> Self {
        let curvature = if let Metric::Sphere(radius) = metric { 1.0 / radius } else { 0.0 };
        Self { manhattan: metric == Metric::Manhattan, curvature }
    }

    /// The sphere's, or 0 in a plane.
    pub fn radius(&self) -> f64 {
        if self.curvature > 0.0 { 1.0 / self.curvature } else { 0.0 }
    }

    pub fn lift(&self, [x, y]: Place) -> Point {
        let square = x * x + y * y;
        let scale = self.least_scale(square);
        [x * scale, y * scale, -square * self.curvature / 2.0]
    }

    /// The place under a point in space. Only the search uses it.
    pub fn lower(&self, [x, y, z]: Point) -> Place {
        let unit = [x * self.curvature, y * self.curvature, 1.0 + z * self.curvature];
        let length = libm::sqrt(dot(unit, unit));
        let scale = libm::sqrt(2.0 / (length * (length + unit[2])).max(1e-9));
        [x * scale, y * scale]
    }

    /// The map's scales at √`square` from the origin are this and its inverse.
    fn least_scale(&self, square: f64) -> f64 {
        libm::sqrt((1.0 - square * self.curvature * self.curvature / 4.0).max(0.0))
    }

    /// Within `radius` of `centre`: the most that lifting stretches a length, and the most that it
    /// departs from a linear map. Its second derivative is at most 3 × curvature / scale³.
    pub fn distortion(&self, centre: Place, radius: f64) -> (f64, f64) {
        let farthest = libm::sqrt(centre[0] * centre[0] + centre[1] * centre[1]) + radius;
        let scale = self.least_scale(farthest * farthest).max(1e-9);
        (1.0 / scale, 1.5 * radius * radius * self.curvature / (scale * scale * scale))
    }

    #[inline]
    pub fn length(&self, vector: Point) -> f64 {
        if self.manhattan {
            vector[0].abs() + vector[1].abs()
        } else {
            libm::sqrt(dot(vector, vector))
        }
    }

    /// The height at `chord`, and the slope, of a rising line that is nowhere above 2R asin(c / 2R),
    /// the arc over a chord c. Up to 26° it is a tangent to the first terms of the arc's series, none
    /// of which is negative. Beyond, it is a tangent to the arc, at 169° or less.
    #[inline]
    pub fn arc(&self, chord: f64) -> (f64, f64) {
        let z = chord * chord * (self.curvature * self.curvature / 4.0);
        if z > 0.05 {
            let sine = libm::sqrt(z).min(0.995);
            let slope = 1.0 / libm::sqrt(1.0 - sine * sine);
            return (
                slope * chord + 2.0 * (libm::asin(sine) - slope * sine) / self.curvature,
                slope,
            );
        }
        let series = |[a, b, c]: [f64; 3]| 1.0 + z * a + z * z * (b + z * c);
        (chord * series([1.0 / 6.0, 3.0 / 40.0, 5.0 / 112.0]), series([0.5, 3.0 / 8.0, 5.0 / 16.0]))
    }

    /// A little less than the distance.
    #[inline]
    pub fn distance(&self, a: Point, b: Point) -> f64 {
        self.arc(self.length(minus(a, b))).0
    }

    pub fn exact_distance(&self, a: Point, b: Point) -> f64 {
        let chord = self.length(minus(a, b));
        let sine = (chord * self.curvature / 2.0).min(1.0);
        if sine > 0.0 { 2.0 * libm::asin(sine) / self.curvature } else { chord }
    }

    /// A chord is at least its product with any `direction` of dual norm 1 or less. That is the
    /// gradient, shortened within `half` (above 0) of where the chord has none.
    #[inline]
    pub fn tangent(&self, place: Point, at: Point, half: f64) -> Tangent {
        let offset = minus(at, place);
        let chord = self.length(offset);
        let direction = if self.manhattan {
            offset.map(|part| part / larger(part.abs(), half))
        } else {
            let inverse = 1.0 / larger(chord, half);
            offset.map(|part| part * inverse)
        };
        let (distance, steepness) = self.arc(chord);
        let height = distance + steepness * (dot(direction, offset) - chord);
        Tangent { distance, height, slope: direction.map(|part| part * steepness), steepness }
    }
}

#[inline]
pub fn minus(a: Point, b: Point) -> Point {
    from_fn(|axis| a[axis] - b[axis])
}

#[inline]
pub fn dot(a: Point, b: Point) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

/// `f64::max` without its care for NaN, which makes that several instructions.
#[inline]
pub fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}
