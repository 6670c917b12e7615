//! Spreads the demand of polygons evenly over their areas, as weighted points.

use catchment_geo::Position;
use catchment_geo::polygon::{self, Bounds, Polygon, crossings, edges};
use catchment_study::problem::{Names, Points};

use super::outline::valid;
use crate::read::shape::Shape;

/// Enough that a design does not depend on where the points fall.
pub(crate) const LEAST_POINTS: usize = 20_000;
const POINTS_PER_TERMINAL: usize = 100;
const MOST_POINTS: usize = 2_000_000;

/// A valid polygon, and its share of one feature's demand.
struct Part {
    polygon: Polygon,
    area: f64,
    weight: f64,
    feature: usize,
}

impl Part {
    /// The best density of points goes as the density of demand to the power 2/3.
    fn point_quota(&self) -> f64 {
        libm::cbrt(self.weight) * libm::cbrt(self.weight) * libm::cbrt(self.area)
    }
}

/// Each feature's points add up to its weight. Without `weights`, that is its area.
pub(crate) fn spread(
    shapes: &[Shape],
    weights: Option<&[f64]>,
    names: &Names,
    geographic: bool,
    terminals: Option<u32>,
) -> Points {
    let mut points = Points { spread: true, ..Points::default() };
    let mut add = |at: Position, weight: f64, feature: usize| {
        points.positions.push(at);
        points.weights.push(weight);
        if !names.is_empty() {
            points.names.push(names.get(feature).unwrap_or_default());
        }
    };
    let mut parts = Vec::new();
    for (feature, shape) in shapes.iter().enumerate() {
        let polygons = valid(shape.polygons.clone(), geographic);
        let areas: Vec<f64> = polygons.iter().map(|polygon| area(polygon, geographic)).collect();
        let (total, weight) = (areas.iter().sum::<f64>(), weights.map(|weights| weights[feature]));
        if total > 0.0 {
            let per_area = weight.map_or(1.0, |weight| weight / total);
            let part = |(polygon, area)| Part { polygon, area, weight: area * per_area, feature };
            parts.extend(polygons.into_iter().zip(areas).map(part));
        } else {
            let each = weight.unwrap_or(1.0) / shape.positions().count() as f64;
            shape.positions().for_each(|at| add(at, each, feature));
        }
    }
    let wanted = POINTS_PER_TERMINAL.saturating_mul(terminals.unwrap_or(0) as usize);
    let per_quota = wanted.clamp(LEAST_POINTS, MOST_POINTS) as f64
        / parts.iter().map(Part::point_quota).sum::<f64>();
    for part in parts.iter().filter(|part| part.weight > 0.0) {
        let cells = cells(&part.polygon, (part.point_quota() * per_quota).max(1.0), geographic);
        let total: f64 = cells.iter().map(|cell| cell.1).sum();
        cells.iter().for_each(|&(at, size)| add(at, part.weight * size / total, part.feature));
    }
    points
}

/// The length of a degree of longitude at `y`, in degrees of latitude.
fn parallel_scale(y: f64, geographic: bool) -> f64 {
    if geographic { libm::cos(y.to_radians()).max(1e-6) } else { 1.0 }
}

/// On the globe, in squares of one degree of latitude.
fn area(polygon: &Polygon, geographic: bool) -> f64 {
    let Some(&[origin, _]) = polygon.iter().flatten().next() else { return 0.0 };
    let swept = |(a, b): (Position, Position)| {
        let along = |share: f64| {
            let [x, y] = [0, 1].map(|axis| a[axis] + share * (b[axis] - a[axis]));
            (x - origin) * parallel_scale(y, geographic)
        };
        // Simpson's rule for the integral of x dy.
        (along(0.0) + 4.0 * along(0.5) + along(1.0)) / 6.0 * (b[1] - a[1])
    };
    polygon.iter().flat_map(|ring| edges(ring)).map(swept).sum::<f64>().abs()
}

/// About `count` nearly square cells in rows across `polygon`: the centre and the size of each.
fn cells(polygon: &Polygon, count: f64, geographic: bool) -> Vec<(Position, f64)> {
    let Some(bounds) = Bounds::of(polygon.iter().flatten().copied()) else { return Vec::new() };
    let side = libm::sqrt(area(polygon, geographic) / count);
    let parts = |length: f64| libm::round(length / side).min(2.0 * count).max(1.0) as u32;
    let between = |low: f64, high: f64, parts: u32| {
        (0..parts).map(move |part| low + (f64::from(part) + 0.5) / f64::from(parts) * (high - low))
    };
    let mut cells = Vec::new();
    for y in between(bounds.min[1], bounds.max[1], parts(bounds.size()[1])) {
        for span in crossings(polygon, y).chunks_exact(2).filter(|span| span[1] > span[0]) {
            let length = (span[1] - span[0]) * parallel_scale(y, geographic);
            let size = length / f64::from(parts(length));
            cells.extend(between(span[0], span[1], parts(length)).map(|x| ([x, y], size)));
        }
    }
    if cells.is_empty() {
        cells.push((polygon[0][0], 1.0));
    }
    cells
}

/// A place near the middle of the largest of `polygons`, and inside it.
pub(crate) fn inner_point(polygons: Vec<Polygon>, geographic: bool) -> Option<Position> {
    let polygons = valid(polygons, geographic);
    let largest =
        polygons.iter().max_by(|a, b| area(a, geographic).total_cmp(&area(b, geographic)))?;
    polygon::inner_point(largest)
}
