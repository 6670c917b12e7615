//! Fits a problem to the page: its own plane, or a map of the world where it spans continents.

use std::f64::consts::PI;
use std::fmt::Write;

use catchment_geo::Position;
use catchment_geo::basemap::{BaseMap, in_pieces};
use catchment_geo::polygon::{Bounds, Polygon, Ring};
use catchment_study::evaluation::Evaluation;
use catchment_study::problem::Plane;

pub(super) const WIDTH: f64 = 900.0;
pub(super) const MARGIN: f64 = 30.0;
const MOST_HEIGHT: f64 = 720.0;
const LEAST_HEIGHT: f64 = 420.0;
/// Lines stray by this much of the page, so that they stay smooth when the report zooms in.
const TOLERANCE: f64 = 0.15;
/// Beyond this many radii of the Earth from its centre, the plane bends shapes too much.
const FARTHEST_IN_PLANE: f64 = 0.9;

/// On the page, y runs down.
pub(super) struct Page<'p> {
    plane: &'p Plane,
    /// The central meridian, on a map of the world.
    meridian: Option<f64>,
    /// Units of the page in one of the plane, or in one degree of latitude on a map of the world.
    pub scale: f64,
    centre: Position,
    pub height: f64,
}

impl<'p> Page<'p> {
    /// It shows the region, the customers and the terminals, and the depots that are not far off.
    pub fn of(design: &Evaluation<'p>) -> Self {
        let (prepared, plane) = (design.prepared, &design.prepared.plane);
        let terminals: Vec<Position> = design.terminals.iter().map(|it| it.at).collect();
        let outline = plane.region_rings().concat();
        let own = || prepared.customers.iter().chain(&terminals).copied();
        let is_far = |radius: f64| {
            let reach = FARTHEST_IN_PLANE * radius;
            own().chain(outline.iter().copied()).any(|[x, y]| x * x + y * y > reach * reach)
        };
        let has_region = prepared.problem.region.is_some();
        // Polygons are cut at 180°, so only a map that ends there can draw them.
        let is_cut = has_region || !prepared.problem.exclude.is_empty();
        let meridian = plane.sphere_radius().filter(|&radius| is_far(radius)).map(|_| {
            if is_cut { 0.0 } else { central_meridian(own().map(|at| plane.inverse(at)[0])) }
        });
        let mut page = Self { plane, meridian, scale: 1.0, centre: [0.0; 2], height: 0.0 };
        let edge = outline.iter().copied().filter(|_| has_region || meridian.is_none());
        let shown = Bounds::of(own().chain(edge).map(|at| page.flat(at)));
        let shown = shown.unwrap_or(Bounds { min: [0.0; 2], max: [1.0; 2] });
        let depots =
            prepared.depots.iter().map(|&at| page.flat(at)).map(|at| Bounds { min: at, max: at });
        let near = depots.filter(|&depot| shown.join(depot).extent() < 1.5 * shown.extent());
        let bounds = near.fold(shown, Bounds::join);
        let [width, height] = bounds.size();
        page.scale = ((WIDTH - 2.0 * MARGIN) / width).min((MOST_HEIGHT - 2.0 * MARGIN) / height);
        page.centre = [0, 1].map(|axis| (bounds.min[axis] + bounds.max[axis]) / 2.0);
        page.height = (height * page.scale + 2.0 * MARGIN).ceil().max(LEAST_HEIGHT);
        page
    }

    pub fn is_world(&self) -> bool {
        self.meridian.is_some()
    }

    pub fn bounds(&self) -> Bounds {
        Bounds { min: [0.0; 2], max: [WIDTH, self.height] }
    }

    pub fn shows(&self, at: Position) -> bool {
        self.bounds().join(Bounds { min: at, max: at }) == self.bounds()
    }

    /// A place in the plane, in the map's projection.
    fn flat(&self, at: Position) -> Position {
        self.meridian.map_or(at, |meridian| {
            let [lon, lat] = self.plane.inverse(at);
            kavrayskiy([(lon - meridian + 540.0) % 360.0 - 180.0, lat])
        })
    }

    fn fitted(&self, [x, y]: Position) -> Position {
        let across = WIDTH / 2.0 + (x - self.centre[0]) * self.scale;
        [across, self.height / 2.0 - (y - self.centre[1]) * self.scale]
    }

    fn unfitted(&self, [x, y]: Position) -> Position {
        let across = self.centre[0] + (x - WIDTH / 2.0) / self.scale;
        [across, self.centre[1] - (y - self.height / 2.0) / self.scale]
    }

    /// From the plane to the page.
    pub fn place(&self, at: Position) -> Position {
        self.fitted(self.flat(at))
    }

    /// From the page to the plane.
    pub fn in_plane(&self, at: Position) -> Position {
        let [x, y] = self.unfitted(at);
        self.meridian.map_or([x, y], |meridian| {
            let lat = y.clamp(-90.0, 90.0);
            let east = (x / kavrayskiy([1.0, lat])[0]).clamp(-180.0, 180.0);
            self.plane.forward([(meridian + east + 540.0) % 360.0 - 180.0, lat])
        })
    }

    /// Units of the page in one of the plane; on a map of the world, along a meridian.
    pub fn plane_scale(&self) -> f64 {
        let radius = self.plane.sphere_radius().filter(|_| self.is_world());
        radius.map_or(self.scale, |radius| self.scale / radius.to_radians())
    }

    /// Rings that are `given` in the user's coordinates, and `flat` in the plane.
    pub fn rings(&self, given: &[Polygon], flat: Vec<Ring>) -> Vec<Ring> {
        if !self.is_world() {
            let place = |ring: Ring| ring.into_iter().map(|at| self.place(at)).collect();
            return flat.into_iter().map(place).collect();
        }
        let place = |ring: &Ring| {
            let closed = [&ring[..], &ring[..1]].concat();
            in_pieces(&closed, 1.0).map(|at| self.fitted(kavrayskiy(at))).collect()
        };
        given.iter().flatten().map(place).collect()
    }

    /// The base map on the page, for a geographic problem.
    pub fn base_map(&self) -> Option<BaseMap> {
        let tolerance = TOLERANCE / self.scale;
        let Some(meridian) = self.meridian else {
            let view = Bounds::of(self.bounds().ring().into_iter().map(|at| self.unfitted(at)))?;
            let map = BaseMap::in_plane(self.plane.projection()?, view, tolerance);
            return Some(map.projected(f64::INFINITY, |at| self.fitted(at)));
        };
        let window = Bounds { min: [meridian - 180.0, -90.0], max: [meridian + 180.0, 90.0] };
        let place = |[lon, lat]: Position| self.fitted(kavrayskiy([lon - meridian, lat]));
        Some(BaseMap::within(window, tolerance).projected(1.0, place))
    }
}

/// Kavrayskiy's seventh projection, in degrees: a compromise between area and shape.
fn kavrayskiy([lon, lat]: Position) -> Position {
    let share = lat.to_radians() / PI;
    [1.5 * lon * (1.0 / 3.0 - share * share).sqrt(), lat]
}

/// The meridian that puts the map's edge in the Bering Strait, unless it is far better elsewhere:
/// in the widest span of longitude that has no place.
fn central_meridian(longitudes: impl Iterator<Item = f64>) -> f64 {
    let mut used = [false; 360];
    longitudes.for_each(|lon| used[(lon + 180.0) as usize % 360] = true);
    let free = |from: usize, step: usize| {
        (0..360).take_while(|it| !used[(from + it * step) % 360]).count()
    };
    let width = |edge: usize| free(edge, 1).min(free(edge, 359));
    let (bering, best) = (11, (0..360).max_by_key(|&edge| width(edge)).unwrap_or(0));
    let is_narrow = 2 * (free(bering, 1) + free(bering, 359)) < 3 * width(best);
    if is_narrow { (best as f64 + 180.0) % 360.0 - 180.0 } else { bering as f64 }
}

/// SVG path data for lines on the page, in relative steps, which are shorter to write.
pub(super) fn path<'l>(lines: impl IntoIterator<Item = &'l Ring>, closed: bool) -> String {
    let mut path = String::new();
    for line in lines.into_iter().filter(|line| line.len() > 1) {
        let mut steps: Vec<Position> =
            line.iter().map(|at| at.map(|it| (100.0 * it).round())).collect();
        steps.dedup();
        let _ = write!(path, "M{},{}", steps[0][0] / 100.0, steps[0][1] / 100.0);
        for (index, ends) in steps.windows(2).enumerate() {
            let [x, y] = [0, 1].map(|axis| (ends[1][axis] - ends[0][axis]) / 100.0);
            let _ = write!(path, "{}{x},{y}", if index == 0 { 'l' } else { ' ' });
        }
        path.extend(closed.then_some('Z'));
    }
    path
}

pub(super) fn rounded(value: f64) -> f64 {
    (value * 100.0).round() / 100.0
}
