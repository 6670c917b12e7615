//! `design.geojson`: a point for each terminal, and a polygon for each influence area.

use std::io::{self, Write};

use catchment_geo::Position;
use catchment_geo::polygon::Polygon;
use catchment_study::answer::{Answer, TerminalRow};
use serde::Serialize;

use super::areas::Areas;
use crate::json;

#[derive(Serialize)]
#[serde(tag = "type")]
struct FeatureCollection<'a> {
    features: Vec<Feature<'a>>,
}

#[derive(Serialize)]
#[serde(tag = "type")]
struct Feature<'a> {
    properties: Properties<'a>,
    geometry: Geometry,
}

/// They are flat, as a GIS wants them.
#[derive(Serialize)]
struct Properties<'a> {
    kind: &'static str,
    name: &'a str,
    demand: f64,
    area: Option<f64>,
    mean_distance: f64,
    max_distance: f64,
    cost: f64,
    existing: bool,
    direct: bool,
}

#[derive(Serialize)]
#[serde(tag = "type", content = "coordinates")]
enum Geometry {
    Point(Position),
    Polygon(Polygon),
    MultiPolygon(Vec<Polygon>),
}

/// `areas` are in the user's coordinates. They come first, so that a map draws the points on top.
pub(super) fn write(out: &mut impl Write, answer: &Answer, areas: &Areas) -> io::Result<()> {
    let shapes =
        answer.terminals.iter().zip(&areas.polygons).filter(|(_, parts)| !parts.is_empty());
    let shapes = shapes.map(|(row, parts)| feature("influence_area", row, closed(parts)));
    let points = answer.terminals.iter();
    let points = points
        .filter_map(|row| Some(feature("terminal", row, Geometry::Point(row.place.position()?))));
    json::write(out, &FeatureCollection { features: shapes.chain(points).collect() }, 2)
}

fn feature<'a>(kind: &'static str, row: &'a TerminalRow, geometry: Geometry) -> Feature<'a> {
    let TerminalRow { name, existing, direct, service, .. } = row;
    let properties = Properties {
        kind,
        name,
        demand: service.demand,
        area: service.area,
        mean_distance: service.mean_distance,
        max_distance: service.max_distance,
        cost: service.cost.total,
        existing: *existing,
        direct: *direct,
    };
    Feature { properties, geometry }
}

fn closed(parts: &[Polygon]) -> Geometry {
    let mut parts = parts.to_vec();
    parts.iter_mut().flatten().for_each(|ring| ring.extend(ring.first().copied()));
    if parts.len() == 1 {
        Geometry::Polygon(parts.remove(0))
    } else {
        Geometry::MultiPolygon(parts)
    }
}
