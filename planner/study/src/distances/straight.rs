//! Distances from coordinates: straight, along a street grid, or along great circles.

use std::sync::OnceLock;

use catchment_geo::Position;
use catchment_select::{Distances, Near, anywhere};

use crate::prepared::Prepared;
use crate::problem::{Metric, Plane};
use crate::solution::Terminal;

/// The work of one chord and of one arc, in the engine's unit of about a nanosecond.
const CHORD_WORK: u64 = 3;
const ARC_WORK: u64 = 15;

/// A place on the unit sphere, or in the plane once that is turned and stretched.
pub(crate) type Point = [f64; 3];

/// The problem's metric, with its circuity.
#[derive(Clone, Copy)]
pub(crate) struct StraightMetric {
    kind: Kind,
    /// Takes a place in the plane to its coordinates along and across the long axis.
    axes: [[f64; 2]; 2],
    circuity: f64,
}

#[derive(Clone, Copy)]
enum Kind {
    Euclidean,
    Manhattan,
    Sphere { radius: f64 },
}

impl StraightMetric {
    pub fn of(prepared: &Prepared) -> Self {
        let problem = &prepared.problem;
        let kind = match (problem.metric, prepared.plane.sphere_radius()) {
            (Metric::Manhattan, _) => Kind::Manhattan,
            (_, Some(radius)) if problem.stretch == 1.0 => Kind::Sphere { radius },
            _ => Kind::Euclidean,
        };
        let ((sine, cosine), root) =
            (libm::sincos(problem.direction.to_radians()), problem.stretch.sqrt());
        let axes = [[cosine / root, sine / root], [-sine * root, cosine * root]];
        Self { kind, axes, circuity: problem.cost.circuity }
    }

    /// The point for a position in the user's coordinates.
    pub fn point(&self, position: Position, plane: &Plane) -> Point {
        if let Kind::Sphere { .. } = self.kind {
            let [lon, lat] = position.map(|degrees| libm::sincos(degrees.to_radians()));
            return [lat.1 * lon.1, lat.1 * lon.0, lat.0];
        }
        self.lift(plane.forward(position))
    }

    /// The point for a place in the plane, without a sine. A sphere's pole is then the map's origin,
    /// so it cannot be mixed with those of [`Self::point`].
    pub fn lift(&self, at: Position) -> Point {
        let Kind::Sphere { radius } = self.kind else {
            let [along, across] = self.turn(at);
            return [along, across, 0.0];
        };
        let [x, y] = at.map(|part| part / radius);
        let square = x * x + y * y;
        let scale = (1.0 - square / 4.0).max(0.0).sqrt();
        [x * scale, y * scale, -square / 2.0]
    }

    /// A place in the plane, turned and stretched. That keeps areas, and distances from the origin
    /// of a sphere's map.
    pub fn turn(&self, [x, y]: Position) -> Position {
        self.axes.map(|[a, b]| a * x + b * y)
    }

    pub fn turn_back(&self, [along, across]: Position) -> Position {
        let [[a, b], [c, d]] = self.axes;
        [d * along - b * across, a * across - c * along]
    }

    /// The metric among places that are turned, without circuity.
    pub fn plain(&self) -> anywhere::Metric {
        match self.kind {
            Kind::Euclidean => anywhere::Metric::Euclidean,
            Kind::Manhattan => anywhere::Metric::Manhattan,
            Kind::Sphere { radius } => anywhere::Metric::Sphere(radius),
        }
    }

    pub fn distance(&self, a: Point, b: Point) -> f64 {
        self.along(self.chord(a, b))
    }

    /// A length that rises with the distance, and is quicker to compute.
    #[inline]
    pub fn chord(&self, a: Point, b: Point) -> f64 {
        let [x, y, z] = [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
        match self.kind {
            Kind::Manhattan => x.abs() + y.abs(),
            _ => (x * x + y * y + z * z).sqrt(),
        }
    }

    #[inline]
    fn along(&self, chord: f64) -> f64 {
        self.circuity
            * match self.kind {
                Kind::Sphere { radius } => catchment_core::arc(chord, 2.0) * radius,
                _ => chord,
            }
    }

    /// The chord of a pair at `distance`, or infinity if no pair is so far apart.
    pub fn chord_of(&self, distance: f64) -> f64 {
        match (self.kind, distance / self.circuity) {
            (Kind::Sphere { radius }, arc) if arc < 3.0 * radius => {
                2.0 * libm::sin(arc / radius / 2.0)
            }
            (Kind::Sphere { .. }, _) => f64::INFINITY,
            (_, length) => length,
        }
    }
}

pub(super) struct StraightLines {
    metric: StraightMetric,
    customers: Places,
    sites: Places,
}

struct Places {
    points: Vec<Point>,
    /// The axis along which they are most spread, and they with their indices in its order.
    sorted: OnceLock<(usize, Vec<(u32, Point)>)>,
}

impl Places {
    fn new(points: impl Iterator<Item = Point>) -> Self {
        Self { points: points.collect(), sorted: OnceLock::new() }
    }

    /// The strip that holds every place within a `chord` of `from`.
    fn strip(&self, from: Point, chord: f64) -> impl ExactSizeIterator<Item = (u32, Point)> {
        let (axis, sorted) = self.sorted.get_or_init(|| {
            let spread = |&axis: &usize| {
                let parts = self.points.iter().map(|point| point[axis]);
                parts.clone().fold(f64::MIN, f64::max) - parts.fold(f64::MAX, f64::min)
            };
            let axis = (0..3).max_by(|a, b| spread(a).total_cmp(&spread(b))).unwrap_or(0);
            let mut sorted: Vec<(u32, Point)> = (0..).zip(self.points.iter().copied()).collect();
            sorted.sort_by(|a, b| a.1[axis].total_cmp(&b.1[axis]));
            (axis, sorted)
        });
        let start = sorted.partition_point(|it| from[*axis] - it.1[*axis] > chord);
        let length = sorted[start..].partition_point(|it| it.1[*axis] - from[*axis] <= chord);
        sorted[start..][..length].iter().copied()
    }
}

impl StraightLines {
    pub fn new(prepared: &Prepared, customers: &[u32], sites: &[Terminal]) -> Self {
        let metric = StraightMetric::of(prepared);
        let point = |position| metric.point(position, &prepared.plane);
        let positions = prepared.problem.points().map_or(&[][..], |points| &points.positions);
        Self {
            metric,
            customers: Places::new(customers.iter().map(|&index| point(positions[index as usize]))),
            sites: Places::new(sites.iter().map(|site| point(site.position))),
        }
    }

    fn longest_chord(&self, radius: f64) -> f64 {
        self.metric.chord_of(radius) * (1.0 + 1e-6)
    }

    /// Fills `found` with the `count` nearest of `others` within `radius`, and returns the work.
    /// They are ranked by chord, so that only those that are kept need an arc.
    fn nearest(
        &self,
        from: Point,
        others: impl ExactSizeIterator<Item = (u32, Point)>,
        (count, radius): (usize, f64),
        found: &mut Vec<Near>,
    ) -> u64 {
        let (pairs, mut longest) = (others.len() as u64, self.longest_chord(radius));
        let keep_nearest = |found: &mut Vec<Near>| {
            let key = |near: &Near| (near.distance.to_bits(), near.index);
            let first_dropped = found.select_nth_unstable_by_key(count, key).1.distance;
            found.truncate(count);
            first_dropped
        };
        for (index, point) in others {
            let distance = self.metric.chord(from, point);
            if distance <= longest {
                found.push(Near { index, distance });
                if found.len() / 4 > count {
                    longest = keep_nearest(found);
                }
            }
        }
        if found.len() > count {
            keep_nearest(found);
        }
        found.retain_mut(|near| {
            near.distance = self.metric.along(near.distance);
            near.distance <= radius
        });
        CHORD_WORK * pairs + ARC_WORK * found.len() as u64
    }
}

impl Distances for StraightLines {
    fn customers(&self) -> usize {
        self.customers.points.len()
    }

    fn sites(&self) -> usize {
        self.sites.points.len()
    }

    fn distance(&self, customer: usize, site: usize) -> f64 {
        self.metric.distance(self.customers.points[customer], self.sites.points[site])
    }

    fn sites_near(
        &self,
        customer: usize,
        among: &[u32],
        count: usize,
        radius: f64,
        found: &mut Vec<Near>,
    ) -> u64 {
        let from = self.customers.points[customer];
        if among.len() == self.sites() && radius.is_finite() {
            let sites = self.sites.strip(from, self.longest_chord(radius));
            return self.nearest(from, sites, (count, radius), found);
        }
        let sites = among.iter().map(|&index| (index, self.sites.points[index as usize]));
        self.nearest(from, sites, (count, radius), found)
    }

    fn customers_near(&self, site: usize, radius: f64, found: &mut Vec<Near>) -> u64 {
        let from = self.sites.points[site];
        let customers = self.customers.strip(from, self.longest_chord(radius));
        self.nearest(from, customers, (usize::MAX, radius), found)
    }
}
