//! One file's worth of geography, whatever its format.

use catchment_geo::polygon::{Bounds, Polygon, merge, vertices};
use catchment_geo::projection::wrap_longitude;
use catchment_geo::{Position, antimeridian};
use catchment_study::problem::{MAX_COORDINATE, Names, Points, Site};

use super::error::{Fault, Result};
use super::flags::{CoordinateKind, Reading};
use super::notes::Notes;
use super::place::System;
use super::source::Source;
use super::table::SourceRows;
use super::{format, spread};

/// What a file is read for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Demand,
    Sites,
    Outline,
}

/// What a reader is asked for, and what the user has told it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Request<'a> {
    pub role: Role,
    pub reading: &'a Reading,
    pub coordinates: Option<CoordinateKind>,
}

impl Request<'_> {
    pub fn is_planar(&self) -> bool {
        self.coordinates == Some(CoordinateKind::Planar)
    }
}

#[derive(Debug)]
pub(super) struct Layer {
    pub file: String,
    pub system: System,
    pub content: Content,
}

#[derive(Debug)]
pub(super) enum Content {
    /// One point to a row, or the cells of a raster.
    Points { points: Points, rows: Option<SourceRows> },
    /// Polygons or groups of points, with the demand of each if it is known.
    Shapes { shapes: Vec<Shape>, weights: Option<Vec<f64>>, names: Names },
}

/// The geometry of one feature.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Shape {
    pub points: Vec<Position>,
    /// Rings as written. A place is inside if it is within an odd number of one polygon's rings.
    pub polygons: Vec<Polygon>,
}

impl Shape {
    pub fn in_range(at: Position) -> bool {
        at.iter().all(|value| value.abs() <= MAX_COORDINATE)
    }

    pub fn positions(&self) -> impl Iterator<Item = Position> + Clone {
        self.points.iter().copied().chain(vertices(&self.polygons))
    }

    pub fn positions_mut(&mut self) -> impl Iterator<Item = &mut Position> {
        self.points.iter_mut().chain(self.polygons.iter_mut().flatten().flatten())
    }

    pub fn vertex_count(&self) -> usize {
        self.positions().count()
    }

    pub fn is_empty(&self) -> bool {
        self.positions().next().is_none()
    }
}

impl Layer {
    pub fn read(source: Source, request: &Request, notes: &mut Notes) -> Result<Self> {
        notes.file = source.name.clone();
        notes.chosen = Reading::default();
        let start = notes.understood.len();
        let read = format::read(source, request, notes);
        let (system, content) = read.map_err(|error| error.in_file(&notes.file))?;
        notes.sum_up(start);
        Ok(Self { file: notes.file.clone(), system, content })
    }

    pub fn positions(&self) -> impl Iterator<Item = Position> + Clone {
        let (points, shapes) = match &self.content {
            Content::Points { points, .. } => (&points.positions[..], &[][..]),
            Content::Shapes { shapes, .. } => (&[][..], &shapes[..]),
        };
        points.iter().copied().chain(shapes.iter().flat_map(Shape::positions))
    }

    pub fn bounds(&self) -> Option<Bounds> {
        Bounds::of(self.positions())
    }

    /// All of its polygons, repaired and merged.
    pub fn into_outline(self, geographic: bool) -> Result<Vec<Polygon>> {
        let Content::Shapes { shapes, .. } = self.content else {
            let message =
                "has no polygons; give an outline as GeoJSON, a shapefile or a table of WKT";
            return Err(Fault::Invalid.because(message).in_file(&self.file));
        };
        outline(shapes, geographic).map_err(|error| error.in_file(&self.file))
    }

    /// Each of its points, and a place in the middle of each feature that is a polygon.
    pub fn into_sites(self, geographic: bool) -> Vec<Site> {
        let site = |at: Position, name: Option<&str>| Site {
            position: if geographic { on_globe(at) } else { at },
            name: name.map(str::to_owned),
        };
        match self.content {
            Content::Points { points, .. } => {
                let places = points.positions.iter().enumerate();
                places.map(|(index, &at)| site(at, points.names.get(index))).collect()
            }
            Content::Shapes { shapes, names, .. } => {
                let mut sites = Vec::new();
                for (index, Shape { points, polygons }) in shapes.into_iter().enumerate() {
                    let corner = vertices(&polygons).next();
                    let middle = spread::inner_point(polygons, geographic).or(corner);
                    sites.extend(
                        points.into_iter().chain(middle).map(|at| site(at, names.get(index))),
                    );
                }
                sites
            }
        }
    }
}

/// The polygons of `shapes`, repaired and merged.
pub(super) fn outline(shapes: Vec<Shape>, geographic: bool) -> Result<Vec<Polygon>> {
    let merged = valid(shapes.into_iter().flat_map(|shape| shape.polygons).collect(), geographic);
    if merged.is_empty() {
        let message =
            "has no area; give a polygon of three or more corners that are not on one line";
        return Err(Fault::Invalid.because(message));
    }
    Ok(merged)
}

/// `polygons` repaired and merged, and on the globe also cut at 180°.
pub(super) fn valid(mut polygons: Vec<Polygon>, geographic: bool) -> Vec<Polygon> {
    if !geographic {
        return merge(&polygons);
    }
    polygons.iter_mut().flatten().flatten().for_each(|at| at[1] = at[1].clamp(-90.0, 90.0));
    antimeridian::cut(polygons)
}

/// The same place, within ±180° and ±90°.
pub(super) fn on_globe([lon, lat]: Position) -> Position {
    [wrap_longitude(lon), lat.clamp(-90.0, 90.0)]
}
