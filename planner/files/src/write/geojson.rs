//! `design.geojson`: a point for each terminal, a polygon for each influence area, and a line for
//! each flow or route.

use std::io::{self, Write};

use catchment_geo::Position;
use catchment_geo::polygon::Polygon;
use catchment_study::answer::{Answer, TerminalRow};
use catchment_study::evaluation::Evaluation;
use catchment_study::problem::Problem;
use catchment_study::solution::Node;
use serde::Serialize;

use super::areas::Areas;
use super::movements::name_of;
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
    properties: Described<'a>,
    geometry: Geometry,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Described<'a> {
    Terminal(Properties<'a>),
    Other(serde_json::Value),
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
    LineString(Vec<Position>),
    Polygon(Polygon),
    MultiPolygon(Vec<Polygon>),
}

/// `areas` are in the problem's coordinates. They come first, so that a map draws the points on top.
pub(super) fn write(
    out: &mut impl Write,
    design: &Evaluation<'_>,
    answer: &Answer,
    areas: &Areas,
) -> io::Result<()> {
    let problem = &design.prepared.problem;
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
    json::write(
        out,
        &FeatureCollection {
            crs,
            features: shapes.chain(movements(design, answer)).chain(points).collect(),
        },
        2,
    )
}

/// The flows, the routes and a network's depots.
fn movements<'a>(design: &Evaluation<'_>, answer: &Answer) -> Vec<Feature<'a>> {
    let (problem, mut features) = (&design.prepared.problem, Vec::new());
    let mut add = |properties, geometry| {
        features.push(Feature { properties: Described::Other(properties), geometry })
    };
    let line = |places: &[Position]| {
        Geometry::LineString(places.iter().map(|&at| problem.in_files(at)).collect())
    };
    let position = |node| match node {
        Node::Depot(index) => problem.depots[index as usize].position,
        Node::Terminal(index) => design.solution.terminals[index as usize].position,
        Node::Customer(index) => {
            problem.points().map_or([0.0; 2], |it| it.positions[index as usize])
        }
    };
    let network = problem.reports_flows().then(|| design.flows()).flatten();
    for (index, period) in network.iter().flat_map(|it| &it.periods).enumerate() {
        for (from, flow) in period.flows.iter().filter_map(|flow| Some((flow.from?, flow))) {
            let properties = serde_json::json!({
                "kind": "flow", "leg": flow.leg, "from": name_of(design, answer, from), "to": name_of(design, answer, flow.to),
                "product": problem.product_name(flow.product), "period": problem.period_name(index),
                "quantity": flow.quantity, "distance": flow.distance, "cost": flow.cost,
            });
            add(properties, line(&[position(from), position(flow.to)]));
        }
    }
    let mut number = 1;
    for route in design.routes() {
        let properties = serde_json::json!({
            "kind": "route", "route": number, "trips": route.trips, "terminal": answer.terminals[route.terminal as usize].name,
            "stops": route.visits.len(), "load": route.load, "distance": route.distance, "time": route.minutes, "cost": route.cost,
        });
        add(properties, line(&design.course(route)));
        number += u64::from(route.trips);
    }
    for (depot, at) in
        answer.depots.iter().filter_map(|depot| Some((depot, depot.place.position()?)))
    {
        let properties = serde_json::json!({"kind": "depot", "name": depot.name, "demand": depot.shipped, "cost": depot.cost});
        add(properties, Geometry::Point(at));
    }
    features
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
    Feature { properties: Described::Terminal(properties), geometry }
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
