//! The one place where the caller's units become frame units, and back.

use super::point::Exact;
use crate::arithmetic::{arc, sqrt};
use crate::error::{Error, require};
use crate::features::SPHERE;
use crate::problem::{Instance, Norm};

/// The region, the customers and the sites lie within this of the origin. Depots need not.
pub(crate) const HALF_EXTENT: f64 = (1 << 28) as f64;

/// Turns, stretches, centres and scales a problem, so that its metric is a plain norm.
#[derive(Clone, Copy, Default)]
pub(crate) struct Frame {
    pub norm: Norm,
    /// The metric is neither turned nor stretched.
    upright: bool,
    heading: [f64; 2],
    root_stretch: f64,
    /// The frame's origin, turned and stretched, in the caller's unit.
    centre: [f64; 2],
    /// The caller's units in one frame unit.
    pub unit: f64,
    /// Distance travelled in one frame unit: `unit` × circuity.
    pub travel: f64,
    /// In frame units; 0 on a plane.
    pub sphere_radius: f64,
    /// A ground distance is at least this share of the distance in the plane, and at most its
    /// inverse.
    pub least_scale: f64,
}

impl Frame {
    pub fn new(problem: &Instance<'_>) -> Result<Self, Error> {
        let metric = &problem.metric;
        let mut frame = Self {
            norm: metric.norm,
            upright: metric.heading == [1.0, 0.0] && metric.stretch == 1.0,
            heading: metric.heading,
            root_stretch: sqrt(metric.stretch),
            centre: [0.0; 2],
            unit: 1.0,
            travel: 0.0,
            sphere_radius: 0.0,
            least_scale: 1.0,
        };
        let (mut low, mut high, mut farthest_square) = ([f64::MAX; 2], [f64::MIN; 2], 0.0f64);
        let demand = problem.demand.places();
        for list in [problem.region.vertices, demand, problem.existing(), problem.candidates()] {
            for &place in list {
                let [x, y] = frame.to_frame(place);
                low = [low[0].min(x), low[1].min(y)];
                high = [high[0].max(x), high[1].max(y)];
                farthest_square = farthest_square.max(x * x + y * y);
            }
        }
        let extent = (high[0] - low[0]).max(high[1] - low[1]);
        if extent < 1e-60 {
            return Err(Error::EmptyRegion);
        }
        frame.centre = [(low[0] + high[0]) / 2.0, (low[1] + high[1]) / 2.0];
        frame.unit = extent / (2.0 * HALF_EXTENT);
        frame.travel = frame.unit * problem.costs.circuity;
        if let Some(radius) = metric.sphere_radius.filter(|_| SPHERE) {
            // The antipode of the origin is the circle of two radii.
            let reach = farthest_square / (radius * radius);
            require(reach < 4.0, "every place", "less than two radii from the origin")?;
            frame.sphere_radius = radius / frame.unit;
            frame.least_scale = sqrt(1.0 - reach / 4.0);
        }
        Ok(frame)
    }

    #[inline(always)]
    pub fn is_flat(&self) -> bool {
        !SPHERE || self.sphere_radius == 0.0
    }

    /// Whether places lie well beyond a hemisphere: over 101° from the origin.
    pub fn is_global(&self) -> bool {
        SPHERE && self.least_scale < 0.63
    }

    #[expect(clippy::wrong_self_convention, reason = "a copy would take stack")]
    pub fn to_frame(&self, [x, y]: [f64; 2]) -> Exact {
        let ([cosine, sine], mut along, mut across) = (self.heading, x, y);
        if !self.upright {
            along = (x * cosine + y * sine) / self.root_stretch;
            across = (y * cosine - x * sine) * self.root_stretch;
        }
        [(along - self.centre[0]) / self.unit, (across - self.centre[1]) / self.unit]
    }

    #[expect(clippy::wrong_self_convention, reason = "a copy would take stack")]
    pub fn to_caller(&self, [x, y]: Exact) -> [f64; 2] {
        self.turn_back([x * self.unit + self.centre[0], y * self.unit + self.centre[1]])
    }

    /// Undoes the turn and the stretch of a vector.
    pub fn turn_back(&self, [along, across]: [f64; 2]) -> [f64; 2] {
        if self.upright {
            return [along, across];
        }
        let [cosine, sine] = self.heading;
        let (along, across) = (along * self.root_stretch, across / self.root_stretch);
        [along * cosine - across * sine, along * sine + across * cosine]
    }

    /// Where a place lies in space: on the plane z = 0, or on the sphere that touches it.
    #[inline]
    pub fn lift(&self, [x, y]: Exact) -> [f64; 3] {
        if self.is_flat() {
            return [x, y, 0.0];
        }
        let [from_x, from_y] = [self.centre[0] / self.unit, self.centre[1] / self.unit];
        let (x, y) = (x + from_x, y + from_y);
        let drop = (x * x + y * y) / (2.0 * self.sphere_radius);
        let scale = sqrt((1.0 - drop / (2.0 * self.sphere_radius)).max(0.0));
        [x * scale - from_x, y * scale - from_y, -drop]
    }

    /// The place straight above or below a point in space.
    pub fn lower(&self, [x, y, z]: [f64; 3]) -> Exact {
        if self.is_flat() {
            return [x, y];
        }
        let [from_x, from_y] = [self.centre[0] / self.unit, self.centre[1] / self.unit];
        let (x, y, z) = (x + from_x, y + from_y, z + self.sphere_radius);
        let length = sqrt(x * x + y * y + z * z);
        let scale = self.sphere_radius * sqrt(2.0 / (length * (length + z)).max(1.0));
        [x * scale - from_x, y * scale - from_y]
    }

    /// The same place, lifted again, with one root in place of three.
    #[inline]
    pub fn onto_sphere(&self, [x, y, z]: [f64; 3]) -> [f64; 3] {
        let [from_x, from_y] = [self.centre[0] / self.unit, self.centre[1] / self.unit];
        let (x, y, z) = (x + from_x, y + from_y, z + self.sphere_radius);
        let scale = self.sphere_radius / sqrt(x * x + y * y + z * z).max(1.0);
        [x * scale - from_x, y * scale - from_y, z * scale - self.sphere_radius]
    }

    /// The straight distance between two lifted places. It orders places as the ground does.
    #[inline]
    pub fn chord(&self, a: [f64; 3], b: [f64; 3]) -> f64 {
        let [x, y, z] = [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
        match self.norm.built() {
            Norm::Euclidean if !SPHERE => sqrt(x * x + y * y),
            Norm::Euclidean => sqrt(x * x + y * y + z * z),
            Norm::Manhattan => x.abs() + y.abs(),
        }
    }

    /// The ground distance that a chord spans.
    #[inline]
    pub fn arc(&self, chord: f64) -> f64 {
        if self.is_flat() { chord } else { arc(chord, 2.0 * self.sphere_radius) }
    }

    /// The ground distance, in frame units.
    pub fn distance(&self, a: Exact, b: Exact) -> f64 {
        self.arc(self.chord(self.lift(a), self.lift(b)))
    }
}
