//! Geometry as well-known text, with PostGIS's `SRID=` before it or without.

use std::str::FromStr;

use catchment_geo::Position;
use geo_traits::*;
use wkt::Wkt;

use crate::read::limits;
use crate::read::shape::Shape;

const KINDS: [&str; 5] = ["POINT", "POLYGON", "LINESTRING", "MULTI", "GEOMETRYCOLLECTION"];
const CURVED: [&str; 5] =
    ["CIRCULARSTRING", "COMPOUNDCURVE", "CURVEPOLYGON", "MULTICURVE", "MULTISURFACE"];
pub(super) const STRAIGHTEN: &str = "convert it with `ogr2ogr -nlt CONVERT_TO_LINEAR`";

fn begins(text: &str, word: &str) -> bool {
    text.get(..word.len()).is_some_and(|head| head.eq_ignore_ascii_case(word))
}

fn split_srid(cell: &str) -> (Option<u32>, &str) {
    let split = cell.split_once(';').filter(|_| begins(cell, "SRID="));
    match split.map(|(head, rest)| (head[5..].parse(), rest)) {
        Some((Ok(code), rest)) => (Some(code).filter(|&code| code > 0), rest.trim_start()),
        _ => (None, cell),
    }
}

/// Whether `cell` is meant as WKT, unlike `Point Pleasant (WV)`.
pub(crate) fn is_wkt(cell: &str) -> bool {
    let Some((kind, rest)) = split_srid(cell).1.split_once('(') else { return false };
    KINDS.iter().chain(&CURVED).any(|word| begins(kind, word))
        && kind.split_whitespace().skip(1).all(|word| word.len() <= 2)
        && rest.ends_with(')')
}

/// The EPSG code and the shape in `cell`, or a complaint that can follow its text.
pub(crate) fn parse(cell: &str) -> Result<(Option<u32>, Shape), String> {
    let (code, text) = split_srid(cell);
    let mut depths = text.bytes().scan(0_i64, |depth, byte| {
        *depth += i64::from(byte == b'(') - i64::from(byte == b')');
        Some(*depth)
    });
    if depths.any(|depth| depth > limits::NESTING) {
        return Err(format!("nests past the limit of {} levels; simplify it", limits::NESTING));
    }
    if let Some(kind) = CURVED.iter().find(|kind| begins(text, kind)) {
        return Err(format!("is a {kind}, which is not read from text; {STRAIGHTEN}"));
    }
    limits::VERTICES.check(text.matches(',').count()).map_err(|error| error.to_string())?;
    let read = Wkt::<f64>::from_str(text).or_else(|error| with_heights(text).ok_or(error));
    let geometry =
        read.map_err(|error| format!("is not WKT ({error}); write POINT (x y) or a POLYGON"))?;
    let mut shape = Shape::default();
    add(&geometry, &mut shape);
    Ok((code, shape))
}

/// Older programs write heights without announcing them by a Z.
fn with_heights(text: &str) -> Option<Wkt<f64>> {
    Wkt::from_str(&text.replacen('(', " Z (", 1)).ok()
}

fn add(geometry: &impl GeometryTrait<T = f64>, shape: &mut Shape) {
    match geometry.as_type() {
        GeometryType::Point(one) => shape.points.extend(point(one)),
        GeometryType::MultiPoint(many) => {
            shape.points.extend(many.points().filter_map(|one| point(&one)))
        }
        GeometryType::LineString(one) => shape.lines.push(line(one)),
        GeometryType::MultiLineString(many) => {
            shape.lines.extend(many.line_strings().map(|one| line(&one)))
        }
        GeometryType::Polygon(one) => shape.polygons.push(polygon(one)),
        GeometryType::MultiPolygon(many) => {
            shape.polygons.extend(many.polygons().map(|one| polygon(&one)))
        }
        GeometryType::GeometryCollection(all) => {
            all.geometries().for_each(|part| add(&part, shape))
        }
        // WKT has none of these.
        GeometryType::Rect(_) | GeometryType::Triangle(_) | GeometryType::Line(_) => {}
    }
}

fn point(point: &impl PointTrait<T = f64>) -> Option<Position> {
    point.coord().map(|at| [at.x(), at.y()])
}

fn line(line: &impl LineStringTrait<T = f64>) -> Vec<Position> {
    line.coords().map(|at| [at.x(), at.y()]).collect()
}

fn polygon(polygon: &impl PolygonTrait<T = f64>) -> Vec<Vec<Position>> {
    polygon.exterior().into_iter().chain(polygon.interiors()).map(|ring| line(&ring)).collect()
}
