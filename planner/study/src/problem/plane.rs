//! The flat coordinates that the solver works in.

use catchment_geo::polygon::{Bounds, Polygon, Ring, clip, edges, merge, rectangle, vertices};
use catchment_geo::projection::Projection;
use catchment_geo::{Position, antimeridian, hull};
use rayon::prelude::*;

use super::{Coordinates, Metric, Problem, ProblemError};

/// An edge that is straight in longitude and latitude is projected in pieces no longer than this.
const PIECE_DEGREES: f64 = 0.25;

/// A problem's plane: its own coordinates if they are planar, and otherwise an equal-area map in
/// its unit of distance, with the origin at the centre of the data.
#[derive(Clone, Debug, PartialEq)]
pub struct Plane {
    projection: Option<Projection>,
    region: Vec<Polygon>,
    exclude: Vec<Polygon>,
    outline_error: f64,
}

impl Plane {
    /// The plane of a validated problem.
    pub fn new(problem: &Problem) -> Result<Self, ProblemError> {
        Self::with_customers(problem).map(|(plane, _)| plane)
    }

    /// The same, with the customers in it.
    pub(crate) fn with_customers(problem: &Problem) -> Result<(Self, Vec<Position>), ProblemError> {
        let projection = match problem.coordinates {
            Coordinates::Planar { .. } | Coordinates::Absent => None,
            Coordinates::Geographic { unit } => Some(projection(problem, unit.earth_radius())?),
        };
        let mut plane =
            Self { projection, region: Vec::new(), exclude: Vec::new(), outline_error: 0.0 };
        let given = problem.points().map_or(&[][..], |points| &points.positions);
        let customers: Vec<_> =
            given.par_iter().with_min_len(2048).map(|&at| plane.forward(at)).collect();
        let sites = problem.places().skip(customers.len()).map(|at| plane.forward(at));
        plane.region = match &problem.region {
            Some(polygons) if plane.is_global() => {
                plane.flatten(&plane.near_side(polygons), PIECE_DEGREES)
            }
            Some(polygons) => plane.flatten(polygons, PIECE_DEGREES),
            None if plane.is_global() => vec![vec![plane.disk_around(problem.places())]],
            None => vec![vec![hull::padded(customers.iter().copied().chain(sites))]],
        };
        if vertices(&plane.region).count() < 3 {
            return Err(ProblemError::region_without_area());
        }
        let zones = plane.near_side(&problem.exclude);
        plane.exclude = plane.flatten(&zones, zone_piece(&zones));
        Ok((plane, customers))
    }

    /// From the user's coordinates to the plane.
    pub fn forward(&self, at: Position) -> Position {
        self.projection.as_ref().map_or(at, |projection| projection.forward(at))
    }

    /// From the plane to the user's coordinates.
    pub fn inverse(&self, at: Position) -> Position {
        self.projection.as_ref().map_or(at, |projection| projection.inverse(at))
    }

    /// The Earth's radius in the problem's unit, for geographic input.
    pub fn sphere_radius(&self) -> Option<f64> {
        self.projection.map(|projection| projection.radius)
    }

    /// The map projection, for geographic input.
    pub fn projection(&self) -> Option<&Projection> {
        self.projection.as_ref()
    }

    /// Whether the places span more than a hemisphere.
    pub fn is_global(&self) -> bool {
        self.projection.is_some_and(|projection| projection.global)
    }

    /// The region in the plane: open rings that do not overlap, anticlockwise but for holes.
    pub fn region_rings(&self) -> Vec<Ring> {
        self.region.concat()
    }

    /// The zones where no terminal stands, in the same form as the region.
    pub fn exclude_rings(&self) -> Vec<Ring> {
        self.exclude.concat()
    }

    /// How far the given outlines may lie from those rings. An edge that is straight in longitude and
    /// latitude is a curve on the map, and the rings are chords of it.
    pub fn outline_error(&self) -> f64 {
        self.outline_error
    }

    /// Whether a place in the plane lies in one of those zones.
    pub fn excludes(&self, [x, y]: Position) -> bool {
        let crossed = catchment_geo::polygon::crossings(self.exclude.iter().flatten(), y);
        crossed.into_iter().filter(|&crossing| crossing < x).count() % 2 == 1
    }

    /// The region in the user's coordinates, cut at 180°: the one in `problem`, or else its hull.
    pub fn region_polygons(&self, problem: &Problem) -> Vec<Polygon> {
        match (&problem.region, &self.projection) {
            (Some(given), _) => given.clone(),
            (None, None) => self.region.clone(),
            (None, Some(Projection { global: true, .. })) => {
                vec![rectangle([-180.0, -90.0], [180.0, 90.0])]
            }
            (None, Some(projection)) => {
                let piece = projection.radius * PIECE_DEGREES.to_radians();
                antimeridian::cut(map_in_pieces(&self.region, piece, |at| projection.inverse(at)))
            }
        }
    }

    /// Places all over the globe have no hull. This leaves out only a cap round the antipode.
    fn disk_around(&self, places: impl Iterator<Item = Position>) -> Ring {
        let rim = 2.0 * self.sphere_radius().unwrap_or(1.0);
        let reach = places.map(|at| self.forward(at)).map(|[x, y]| libm::sqrt(x * x + y * y));
        let radius = (3.0 * reach.fold(0.0, f64::max) + rim) / 4.0;
        let corner = |degrees: u32| {
            let (sine, cosine) = libm::sincos(f64::from(degrees).to_radians());
            [radius * cosine, radius * sine]
        };
        (0..360).map(corner).collect()
    }

    fn flatten(&mut self, polygons: &[Polygon], piece_degrees: f64) -> Vec<Polygon> {
        let Some(projection) = self.projection else {
            return merge(polygons);
        };
        let whole = antimeridian::rejoin(polygons, projection.centre[0]);
        let pieces = map_in_pieces(&whole, piece_degrees, |at| at);
        for (a, b) in pieces.iter().flatten().flat_map(|ring| edges(ring)) {
            let middle = [a[0].midpoint(b[0]), a[1].midpoint(b[1])];
            let [a, b, middle] = [a, b, middle].map(|at| projection.forward(at));
            let [x, y] = [0, 1].map(|axis| middle[axis] - a[axis].midpoint(b[axis]));
            // So short a piece is nearly a parabola, which strays most at its middle.
            self.outline_error = self.outline_error.max(1.5 * libm::hypot(x, y));
        }
        merge(&map_in_pieces(&pieces, f64::INFINITY, |at| projection.forward(at)))
    }

    /// Cuts away the surroundings of the antipode, where the map would turn a polygon inside out.
    fn near_side(&self, polygons: &[Polygon]) -> Vec<Polygon> {
        let Some(Projection { centre, .. }) = self.projection else {
            return polygons.to_vec();
        };
        let antipode = [centre[0] - 180.0_f64.copysign(centre[0]), -centre[1]];
        let (south, north) = (antipode[1] - 5.0, antipode[1] + 5.0);
        let windows = [
            Bounds { min: [-180.0, north], max: [180.0, 96.0] },
            Bounds { min: [-180.0, -96.0], max: [180.0, south] },
            Bounds { min: [antipode[0] + 5.0, south], max: [antipode[0] + 355.0, north] },
            Bounds { min: [antipode[0] - 355.0, south], max: [antipode[0] - 5.0, north] },
        ];
        let holds_antipode = |polygon: &Polygon| {
            Bounds::of(polygon.iter().flatten().copied()).is_some_and(|bounds| {
                (0..2).all(|axis| (bounds.min[axis]..=bounds.max[axis]).contains(&antipode[axis]))
            })
        };
        let (far, mut near): (Vec<_>, Vec<_>) = polygons.iter().cloned().partition(holds_antipode);
        if !far.is_empty() {
            near.extend(windows.into_iter().flat_map(|window| clip(&far, window)));
        }
        near
    }
}

pub(super) fn projection(problem: &Problem, radius: f64) -> Result<Projection, ProblemError> {
    let demand = problem.points().map(|points| (&points.positions[..], &points.weights[..]));
    let outline = vertices(problem.region.as_deref().unwrap_or_default());
    let projection = Projection::centred_on(demand, outline, problem.places(), radius);
    if projection.global && (problem.metric != Metric::Euclidean || problem.stretch != 1.0) {
        let fault = "or `stretch` needs a flat map, and the places span more than a hemisphere; use \
                     great circles, or solve each continent on its own";
        return Err(ProblemError::new("metric", fault));
    }
    Ok(projection)
}

/// Terminals stand right against a zone, so its edges are cut finely enough to stray by millimetres,
/// unless that would take more than about 100,000 pieces.
fn zone_piece(zones: &[Polygon]) -> f64 {
    let length = |(a, b): (Position, Position)| (b[0] - a[0]).abs().max((b[1] - a[1]).abs());
    let degrees: f64 = zones.iter().flatten().flat_map(|ring| edges(ring)).map(length).sum();
    (degrees / 1e5).clamp(0.002, PIECE_DEGREES)
}

/// Maps every vertex, with more vertices added so that no edge is longer than `piece` on an axis.
fn map_in_pieces(
    polygons: &[Polygon],
    piece: f64,
    map: impl Fn(Position) -> Position,
) -> Vec<Polygon> {
    let map_ring = |ring: &Ring| {
        let mut mapped = Ring::new();
        for (a, b) in edges(ring) {
            let pieces =
                (libm::ceil((b[0] - a[0]).abs().max((b[1] - a[1]).abs()) / piece) as u32).max(1);
            let shares = (0..pieces).map(|index| f64::from(index) / f64::from(pieces));
            mapped.extend(
                shares.map(|share| map([0, 1].map(|axis| a[axis] + share * (b[axis] - a[axis])))),
            );
        }
        mapped
    };
    polygons.iter().map(|polygon| polygon.iter().map(map_ring).collect()).collect()
}

#[cfg(test)]
mod tests {
    use catchment_geo::polygon::area;

    use super::*;
    use crate::problem::{Demand, DistanceUnit, Field, Points};

    const GLOBE: Coordinates = Coordinates::Geographic { unit: DistanceUnit::Km };

    fn uniform(coordinates: Coordinates, region: Vec<Polygon>) -> Problem {
        let demand = Demand::Density(Field::Number(1.0));
        Problem { coordinates, region: Some(region), demand, ..Problem::default() }
    }

    fn towns(positions: &[Position]) -> Problem {
        let points = Points {
            positions: positions.to_vec(),
            weights: vec![1.0; positions.len()],
            ..Points::default()
        };
        Problem { coordinates: GLOBE, demand: Demand::Points(points), ..Problem::default() }
    }

    fn band_area_km2(width_degrees: f64, south: f64, north: f64) -> f64 {
        let height = libm::sin(north.to_radians()) - libm::sin(south.to_radians());
        6371.0088 * 6371.0088 * width_degrees.to_radians() * height
    }

    #[test]
    fn a_planar_square_stays_as_it_is() {
        let plane =
            Plane::new(&uniform(Coordinates::default(), vec![rectangle([0.0; 2], [10.0; 2])]))
                .unwrap();
        assert_eq!(area(&[plane.region_rings()]), 100.0);
        assert_eq!((plane.forward([1.5, 2.5]), plane.sphere_radius()), ([1.5, 2.5], None));
    }

    #[test]
    fn keeps_area_and_rejoins_at_180() {
        let parts = vec![
            rectangle([170.0, 40.0], [180.0, 60.0]),
            rectangle([-180.0, 40.0], [-160.0, 60.0]),
        ];
        let rings = Plane::new(&uniform(GLOBE, parts)).unwrap().region_rings();
        assert_eq!(rings.len(), 1);
        assert!((area(&[rings]) / band_area_km2(30.0, 40.0, 60.0) - 1.0).abs() < 1e-5);
    }

    #[test]
    fn no_place_on_an_edge_strays_further_from_the_rings_than_is_said() {
        let corners = vec![[4.0, 47.0], [9.0, 48.5], [6.0, 61.0]];
        let plane = Plane::new(&uniform(GLOBE, vec![vec![corners.clone()]])).unwrap();
        let (ring, mut most) = (&plane.region_rings()[0], 0.0_f64);
        for ((a, b), step) in edges(&corners).flat_map(|edge| (0..997).map(move |it| (edge, it))) {
            let share = f64::from(step) / 997.0;
            let [x, y] = plane.forward([0, 1].map(|axis| a[axis] + share * (b[axis] - a[axis])));
            let away = |(from, to): (Position, Position)| {
                let (run, rise) = (to[0] - from[0], to[1] - from[1]);
                let along =
                    ((x - from[0]) * run + (y - from[1]) * rise) / (run * run + rise * rise);
                let along = along.clamp(0.0, 1.0);
                libm::hypot(from[0] + along * run - x, from[1] + along * rise - y)
            };
            most = most.max(edges(ring).map(away).fold(f64::MAX, f64::min));
        }
        assert!(0.005 < most && most <= plane.outline_error() && plane.outline_error() < 0.05);
    }

    #[test]
    fn inverse_undoes_forward() {
        let places = [[178.4, -18.1], [-179.2, -16.5], [150.0, 10.0]];
        let problem = towns(&places);
        let plane = Plane::new(&problem).unwrap();
        for at in places {
            let back = plane.inverse(plane.forward(at));
            assert!((back[0] - at[0]).abs() < 1e-9 && (back[1] - at[1]).abs() < 1e-9);
        }
        assert_eq!(plane.region_polygons(&problem).len(), 2);
    }

    #[test]
    fn takes_the_whole_globe() {
        let mut lopsided = vec![[0.0, 10.0]; 50];
        lopsided.push([160.0, 10.0]);
        assert!(!Plane::new(&towns(&lopsided)).unwrap().is_global());
        let places = [[0.0, -20.0], [120.0, -20.0], [-120.0, -20.0], [0.0, 80.0]];
        let mut world = towns(&places);
        let plane = Plane::new(&world).unwrap();
        assert!(plane.is_global());
        for at in places {
            let back = plane.inverse(plane.forward(at));
            assert!((back[0] - at[0]).abs() < 1e-9 && (back[1] - at[1]).abs() < 1e-9);
        }
        world.metric = Metric::Manhattan;
        assert!(Plane::new(&world).unwrap_err().to_string().contains("hemisphere"));
    }

    #[test]
    fn a_zone_round_the_antipode_excludes_nothing_here() {
        let mut problem = towns(&[[10.0, 45.0], [11.0, 46.0]]);
        problem.exclude = vec![rectangle([-179.0, -60.0], [-150.0, -30.0])];
        let rings = Plane::new(&problem).unwrap().exclude_rings();
        let left =
            catchment_geo::polygon::crossings(&rings, 0.0).iter().filter(|x| **x < 0.0).count();
        assert_eq!(left % 2, 0);
    }
}
