//! The integer coordinates in which roads are held.

use serde::{Deserialize, Serialize};

use crate::Position;

/// A position on a [`Grid`]. Roads that share one meet there.
pub type Point = [i32; 2];

/// The mean radius of the Earth.
const EARTH_METRES: f64 = 6_371_008.8;
/// Steps in a degree, as in OpenStreetMap: about a centimetre each.
const PER_DEGREE: f64 = 1e7;
const HALF_TURN: i64 = 1_800_000_000;

/// What positions lie on. Lengths are in metres on the globe, and in a plane's own unit.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Surface {
    Globe,
    /// With the metres in its unit, if they are known.
    Plane {
        metres: Option<f64>,
    },
}

impl Surface {
    /// The metres in a unit of length, if they are known.
    pub fn metres(self) -> Option<f64> {
        match self {
            Self::Globe => Some(1.0),
            Self::Plane { metres } => metres,
        }
    }

    /// The length of the straight line, or of the great circle.
    pub fn length(self, a: Position, b: Position) -> f64 {
        let [dx, dy] = [b[0] - a[0], b[1] - a[1]];
        if self != Self::Globe {
            return libm::sqrt(dx * dx + dy * dy);
        }
        let [east, north] = [dx, dy].map(|degrees| libm::sin(degrees.to_radians() / 2.0));
        let narrowing = libm::cos(a[1].to_radians()) * libm::cos(b[1].to_radians());
        let haversine = (north * north + narrowing * east * east).clamp(0.0, 1.0);
        2.0 * EARTH_METRES * libm::asin(libm::sqrt(haversine))
    }
}

/// A decimal grid, so that a position written with few digits comes back as it was written.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Grid {
    pub surface: Surface,
    /// Steps in a degree, or in a unit of the plane.
    scale: f64,
    /// In steps.
    origin: [f64; 2],
}

impl Grid {
    /// The finest grid that holds these finite positions. On the globe its seam is at 180°, or at 0°
    /// if they lie closer together that way.
    pub fn around(surface: Surface, positions: impl Iterator<Item = Position>) -> Self {
        let (mut low, mut high) = ([f64::MAX; 3], [f64::MIN; 3]);
        for [x, y] in positions {
            let x = if surface == Surface::Globe && x == -180.0 { 180.0 } else { x };
            for (axis, value) in [x, y, if x < 0.0 { x + 360.0 } else { x }].into_iter().enumerate()
            {
                (low[axis], high[axis]) = (low[axis].min(value), high[axis].max(value));
            }
        }
        let [width, height, width_from_180] = [0, 1, 2].map(|axis| high[axis] - low[axis]);
        if surface == Surface::Globe {
            let east = if width_from_180 + 1.0 < width { HALF_TURN as f64 } else { 0.0 };
            return Self { surface, scale: PER_DEGREE, origin: [east, 0.0] };
        }
        let scale = decimal_scale(width.max(height), 2e9);
        let origin = [0, 1].map(|axis| libm::round((low[axis] / 2.0 + high[axis] / 2.0) * scale));
        Self { surface, scale, origin }
    }

    /// The nearest point.
    pub fn point(&self, at: Position) -> Point {
        self.steps(at).map(|steps| steps as i32)
    }

    /// The same as [`Self::point`], for a position that may lie beyond the grid.
    pub(super) fn steps(&self, at: Position) -> [f64; 2] {
        let [x, y] = [0, 1].map(|axis| libm::round(at[axis] * self.scale) - self.origin[axis]);
        [self.wrap(x), y]
    }

    pub fn position(&self, point: Point) -> Position {
        let [x, y] = [0, 1].map(|axis| f64::from(point[axis]) + self.origin[axis]);
        [self.wrap(x) / self.scale, y / self.scale]
    }

    fn wrap(&self, x: f64) -> f64 {
        let half = HALF_TURN as f64;
        match self.surface {
            Surface::Globe if x > half => x - 2.0 * half,
            Surface::Globe if x <= -half => x + 2.0 * half,
            _ => x,
        }
    }

    /// The length of a line through `points`.
    pub(super) fn length(&self, points: &[Point]) -> f64 {
        let segment =
            |ends: &[Point]| self.surface.length(self.position(ends[0]), self.position(ends[1]));
        points.windows(2).map(segment).sum()
    }

    /// The length of a step along each axis, at `y`.
    pub(super) fn step_lengths(&self, y: f64) -> [f64; 2] {
        if self.surface != Surface::Globe {
            return [1.0 / self.scale; 2];
        }
        let north = EARTH_METRES * (1.0 / PER_DEGREE).to_radians();
        [north * libm::cos((y / PER_DEGREE).to_radians()).max(1e-3), north]
    }

    /// Whether a segment crosses the seam, and so does not lie between its ends on the grid.
    pub(super) fn crosses_seam(&self, a: Point, b: Point) -> bool {
        self.surface == Surface::Globe && i64::from(a[0].abs_diff(b[0])) > HALF_TURN
    }

    /// Whether a grid that was read from a file could have been made by [`Self::around`].
    pub(super) fn is_sound(&self) -> bool {
        let positive = |value: f64| value > 0.0 && value.is_finite();
        let scaled = self.surface != Surface::Globe || self.scale == PER_DEGREE;
        let placed = self.origin.iter().all(|steps| (steps / self.scale).is_finite());
        positive(self.scale) && self.surface.metres().is_none_or(positive) && scaled && placed
    }
}

/// The greatest power of ten, up to 10¹², by which `value` stays within `most`.
pub(super) fn decimal_scale(value: f64, most: f64) -> f64 {
    let mut scale = 1e12;
    while value * scale > most && scale > 1e-280 {
        scale /= 10.0;
    }
    scale
}

/// A point's place on the Z-order curve, which keeps neighbours together in memory.
pub(super) fn z_order(point: Point) -> u64 {
    let [x, y] = point.map(|value| {
        let mut bits = u64::from(value.cast_unsigned());
        bits = (bits | bits << 16) & 0x0000_ffff_0000_ffff;
        bits = (bits | bits << 8) & 0x00ff_00ff_00ff_00ff;
        bits = (bits | bits << 4) & 0x0f0f_0f0f_0f0f_0f0f;
        bits = (bits | bits << 2) & 0x3333_3333_3333_3333;
        (bits | bits << 1) & 0x5555_5555_5555_5555
    });
    x | y << 1
}
