//! `design.geojson`: a point for each terminal, and a polygon for each influence area.

use std::io::{self, Write};

use catchment_geo::Position;
use catchment_geo::polygon::Polygon;
use catchment_study::answer::{Answer, TerminalRow};
use catchment_study::problem::Problem;
use serde::Serialize;

use super::areas::Areas;
use crate::json;

#[derive(Serialize)]
#[serde(tag = "type")]
struct FeatureCollection<'a> {
    /// RFC 7946 dropped this member, but GDAL and QGIS read it.
    #[serde(skip_serializing_if = "Option::is_none")]
    crs: Option<serde_json::Value>,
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

/// `areas` are in the problem's coordinates. They come first, so that a map draws the points on top.
pub(super) fn write(
    out: &mut impl Write,
    problem: &Problem,
    answer: &Answer,
    areas: &Areas,
) -> io::Result<()> {
    let shapes =
        answer.terminals.iter().zip(&areas.polygons).filter(|(_, parts)| !parts.is_empty());
    let shapes = shapes.map(|(row, parts)| feature("influence_area", row, closed(parts, problem)));
    let points = answer.terminals.iter();
    let points = points
        .filter_map(|row| Some(feature("terminal", row, Geometry::Point(row.place.position()?))));
    let known = problem.georeference.as_ref().filter(|known| !known.crs.name.is_empty());
    let crs = known.map(|known| {
        let name = &known.crs.name;
        let name = name
            .strip_prefix("EPSG:")
            .map_or(name.clone(), |code| format!("urn:ogc:def:crs:EPSG::{code}"));
        serde_json::json!({"type": "name", "properties": {"name": name}})
    });
    json::write(out, &FeatureCollection { crs, features: shapes.chain(points).collect() }, 2)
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

fn closed(parts: &[Polygon], problem: &Problem) -> Geometry {
    let mut parts = parts.to_vec();
    for ring in parts.iter_mut().flatten().filter(|_| problem.georeference.is_some()) {
        *ring = ring.iter().map(|&at| problem.in_files(at)).filter(|at| !at[0].is_nan()).collect();
    }
    parts.iter_mut().flatten().for_each(|ring| ring.extend(ring.first().copied()));
    if parts.len() == 1 {
        Geometry::Polygon(parts.remove(0))
    } else {
        Geometry::MultiPolygon(parts)
    }
}
