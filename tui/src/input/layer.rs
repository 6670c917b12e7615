//! One file's worth of geography, whatever its format.

use super::error::{Fault, Result};
use super::flags::Reading;
use super::notes::Notes;
use super::source::Source;
use super::system::System;
use super::table::SourceRows;
use super::{geojson, table, text};
use crate::problem::polygon::{Bounds, Polygon, merge, vertices};
use crate::problem::{MAX_COORDINATE, Points, Position, Site, antimeridian, wrap_longitude};

/// What a file is read for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Demand,
    Sites,
    Outline,
}

#[derive(Debug)]
pub(super) struct Layer {
    pub file: String,
    pub system: System,
    pub content: Content,
}

#[derive(Debug)]
pub(super) enum Content {
    /// One point to a row.
    Points {
        points: Points,
        rows: Option<SourceRows>,
    },
    /// Polygons or groups of points, with the demand of each if it is known.
    Shapes {
        shapes: Vec<Shape>,
        weights: Option<Vec<f64>>,
    },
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
}

impl Layer {
    pub fn read(source: Source, role: Role, reading: &Reading, notes: &mut Notes) -> Result<Self> {
        let file = source.name.clone();
        notes.file = file.clone();
        let (system, content) =
            read_format(source, role, reading, notes).map_err(|error| error.in_file(&file))?;
        Ok(Self {
            file,
            system,
            content,
        })
    }

    pub fn bounds(&self) -> Option<Bounds> {
        match &self.content {
            Content::Points { points, .. } => Bounds::of(points.positions.iter().copied()),
            Content::Shapes { shapes, .. } => Bounds::of(shapes.iter().flat_map(Shape::positions)),
        }
    }

    /// All of its polygons, repaired and merged.
    pub fn into_outline(self, geographic: bool) -> Result<Vec<Polygon>> {
        let Content::Shapes { shapes, .. } = self.content else {
            let message =
                "has no polygons; give an outline as GeoJSON, a shapefile or a table of WKT";
            return Err(Fault::Invalid.because(message).in_file(&self.file));
        };
        let outline = valid(
            shapes
                .into_iter()
                .flat_map(|shape| shape.polygons)
                .collect(),
            geographic,
        );
        if outline.is_empty() {
            let message =
                "has no area; give a polygon of three or more corners that are not on one line";
            return Err(Fault::Invalid.because(message).in_file(&self.file));
        }
        Ok(outline)
    }

    pub fn into_sites(self, geographic: bool) -> Result<Vec<Site>> {
        let Content::Points { points, .. } = self.content else {
            return Err(Fault::Invalid
                .because("has no points; give one for each site")
                .in_file(&self.file));
        };
        let site = |(index, &at): (usize, &Position)| Site {
            position: if geographic { on_globe(at) } else { at },
            name: points.names.get(index).map(str::to_owned),
        };
        Ok(points.positions.iter().enumerate().map(site).collect())
    }
}

/// `polygons` repaired and merged, and on the globe also cut at 180°.
pub(super) fn valid(mut polygons: Vec<Polygon>, geographic: bool) -> Vec<Polygon> {
    if !geographic {
        return merge(&polygons);
    }
    polygons
        .iter_mut()
        .flatten()
        .flatten()
        .for_each(|at| at[1] = at[1].clamp(-90.0, 90.0));
    antimeridian::cut(polygons)
}

/// The same place, within ±180° and ±90°.
pub(super) fn on_globe([lon, lat]: Position) -> Position {
    [wrap_longitude(lon), lat.clamp(-90.0, 90.0)]
}

fn read_format(
    source: Source,
    role: Role,
    reading: &Reading,
    notes: &mut Notes,
) -> Result<(System, Content)> {
    let text = text::decode(source.bytes, reading.encoding.as_deref(), notes)?;
    if text.trim_start().starts_with('{') {
        geojson::read(&text)
    } else {
        table::read(&text, role, reading)
    }
}
