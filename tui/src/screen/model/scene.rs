//! What stays the same throughout a run.

use std::ops::RangeInclusive;

use catchment_geo::Position;
use catchment_geo::basemap::BaseMap;
use catchment_geo::polygon::{Bounds, Ring};
use catchment_study::problem::{Labels, Model};

/// A problem as the map shows it. Places are in the plane, and text is safe to print.
#[derive(Clone, Debug)]
pub(crate) struct Scene {
    pub name: String,
    /// The name, as the stem of a file's name.
    pub stem: String,
    /// The unit of distance, if it has a name.
    pub unit: Option<String>,
    /// The unit of the coordinates, which differs from that of a matrix.
    pub map_unit: Option<String>,
    /// Its places have coordinates.
    pub has_map: bool,
    pub model: Model,
    pub geographic: bool,
    pub bounds: Bounds,
    /// Coasts, lakes and borders, around a geographic problem.
    pub base: Option<BaseMap>,
    pub region: Vec<Ring>,
    /// The region is only a hull of the places, and not the user's own.
    pub is_hull: bool,
    pub exclude: Vec<Ring>,
    pub depots: Vec<Position>,
    pub candidates: Vec<Position>,
    /// The largest customers, largest first.
    pub towns: Vec<Position>,
    /// The demand, if it is a density.
    pub shades: Option<Shades>,
    pub shape: Shape,
    /// The numbers of terminals that the sites allow.
    pub counts: RangeInclusive<u32>,
    /// The names of the products and of the periods, if there are several.
    pub products: Vec<String>,
    pub periods: Vec<String>,
    pub labels: Labels,
    pub understood: Vec<String>,
    pub warnings: Vec<String>,
}

impl Scene {
    pub fn distance(&self, value: f64) -> String {
        catchment_study::wording::distance(value, self.unit.as_deref())
    }
}

/// A density over its mean, on a square grid across the scene's bounds.
#[derive(Clone, Debug)]
pub(crate) struct Shades {
    pub side: usize,
    pub values: Vec<f64>,
}

impl Shades {
    pub fn at(&self, bounds: Bounds, place: Position) -> f64 {
        let index = |axis: usize| {
            let along = (place[axis] - bounds.min[axis]) / (bounds.max[axis] - bounds.min[axis]);
            ((along * self.side as f64) as usize).min(self.side - 1)
        };
        self.values[index(1) * self.side + index(0)]
    }
}

/// The disk of radius 1 in the problem's metric.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shape {
    pub diamond: bool,
    /// In degrees anticlockwise from the x axis.
    pub direction: f64,
    pub stretch: f64,
}

impl Shape {
    /// Its corners; a round disk has `sides` of them.
    pub fn outline(self, sides: usize) -> Vec<Position> {
        let sides = if self.diamond { 4 } else { sides };
        let (sine, cosine) = libm::sincos(self.direction.to_radians());
        let corner = |index: usize| {
            let (y, x) = libm::sincos(std::f64::consts::TAU * index as f64 / sides as f64);
            let (along, across) = (x * self.stretch.sqrt(), y / self.stretch.sqrt());
            [along * cosine - across * sine, along * sine + across * cosine]
        };
        (0..sides).map(corner).collect()
    }
}
