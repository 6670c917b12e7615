//! GeoJSON: a collection, a feature or a bare geometry, or several of them a line each.

use std::fmt;

use catchment_geo::Position;
use geojson::{Geometry, GeometryValue};
use serde::de::{self, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};
use serde_json::Value;

use super::data::Features;
use super::json_table::{JsonTable, Record};
use crate::read::crs::declared::Declared;
use crate::read::error::{Fault, InputError, Result, quoted};
use crate::read::limits;
use crate::read::shape::Shape;

pub(crate) const AS_GEOJSON: &str = "convert it with `ogr2ogr out.geojson FILE`";

/// Any object at the top of a file. Features are taken in one at a time, as they are parsed.
#[derive(Deserialize)]
#[serde(expecting = "a GeoJSON object")]
struct Document {
    #[serde(rename = "type")]
    kind: Option<String>,
    crs: Option<Value>,
    features: Option<FeatureList>,
}

#[derive(Deserialize)]
#[serde(expecting = "a feature")]
struct Feature {
    geometry: Option<Geometry>,
    #[serde(default)]
    properties: Record,
}

struct FeatureList {
    table: JsonTable,
    shapes: Vec<Shape>,
    vertices: usize,
}

pub(crate) fn read(text: String) -> Result<Features> {
    let text = if text.contains('\x1e') { text.replace('\x1e', " ") } else { text };
    let (features, crs) = if text.trim_start().starts_with('[') {
        let list: FeatureList = serde_json::from_str(&text).map_err(malformed)?;
        if list.vertices == 0 {
            return Err(not_geojson("is a list without geometries"));
        }
        (list, None)
    } else {
        documents(&text)?
    };
    drop(text);
    let FeatureList { table, shapes, .. } = features;
    let declared = crs.as_ref().map(declared).transpose()?;
    Ok(Features { rows: table.into_rows(), shapes, declared, geometry_column: None })
}

fn documents(text: &str) -> Result<(FeatureList, Option<Value>)> {
    let mut stream = serde_json::Deserializer::from_str(text).into_iter::<Document>();
    let (mut all, mut crs, mut start) = (FeatureList::new(), None, 0);
    while let Some(document) = stream.next() {
        let document = document.map_err(malformed)?;
        let written = &text[start..stream.byte_offset()];
        crs = crs.or(document.crs);
        match (document.kind.as_deref(), document.features) {
            (_, Some(features)) if start == 0 => all = features,
            (_, Some(_)) => return Err(not_geojson("holds more than one collection")),
            (Some("Feature"), _) => all.push(serde_json::from_str(written).map_err(malformed)?)?,
            (Some("Topology"), _) => return Err(not_geojson("is TopoJSON")),
            (Some("FeatureCollection"), _) => return Err(not_geojson("has no `features`")),
            (Some(_), _) => {
                let geometry = Some(serde_json::from_str(written).map_err(malformed)?);
                all.push(Feature { geometry, properties: Record::default() })?;
            }
            (None, _) => return Err(not_geojson("has no `type`")),
        }
        start = stream.byte_offset();
    }
    Ok((all, crs))
}

fn not_geojson(why: &str) -> InputError {
    let message = format!("{why}, so it is not GeoJSON; save places as CSV, or {AS_GEOJSON}");
    Fault::Malformed.because(message)
}

fn malformed(error: serde_json::Error) -> InputError {
    let place = format!("line {}, column {}", error.line(), error.column());
    let text = error.to_string();
    let cause = text.rsplit_once(" at line ").map_or(text.as_str(), |(cause, _)| cause);
    let error = match cause {
        _ if error.is_eof() => Fault::Malformed.because("ends too soon; export or fetch it again"),
        "recursion limit exceeded" => {
            Fault::TooLarge.because("nests past the limit of 128 levels; simplify it")
        }
        _ if cause.contains("; ") => Fault::Invalid.because(cause),
        _ => Fault::Malformed.because(format!(
            "is not valid GeoJSON ({cause}); correct it there, or export it again"
        )),
    };
    error.at(place)
}

/// The `crs` member of the 2008 format.
fn declared(crs: &Value) -> Result<Declared> {
    let properties = &crs["properties"];
    let name = [crs, &properties["name"], &properties["href"]].into_iter().find_map(Value::as_str);
    let name = name.map_or_else(|| format!("EPSG:{}", properties["code"]), str::to_owned);
    Declared::from_name(&name).ok_or_else(|| {
        Fault::Invalid.because(format!(
            "has the `crs` {}, which is not known; give an EPSG code, or remove it",
            quoted(&name)
        ))
    })
}

impl FeatureList {
    fn new() -> Self {
        Self { table: JsonTable::new("feature"), shapes: Vec::new(), vertices: 0 }
    }

    fn push(&mut self, feature: Feature) -> Result<()> {
        let mut shape = Shape::default();
        if let Some(geometry) = feature.geometry {
            add(geometry, &mut shape).ok_or_else(|| {
                let number = self.shapes.len() + 1;
                Fault::Malformed.because(format!(
                    "feature {number} has a position with fewer than two coordinates; give x and y"
                ))
            })?;
        }
        self.vertices += shape.vertex_count();
        limits::VERTICES.check(self.vertices)?;
        self.shapes.push(shape);
        self.table.push(feature.properties)
    }
}

fn add(geometry: Geometry, shape: &mut Shape) -> Option<()> {
    let ring = |ring: &[geojson::Position]| -> Option<Vec<Position>> {
        ring.iter().map(|at| at.as_slice().first_chunk().copied()).collect()
    };
    let polygon = |rings: &[Vec<_>]| rings.iter().map(|r| ring(r)).collect::<Option<Vec<_>>>();
    match geometry.value {
        GeometryValue::Point { coordinates } if coordinates.is_empty() => {}
        GeometryValue::Point { coordinates } => shape.points.extend(ring(&[coordinates])?),
        GeometryValue::MultiPoint { coordinates } => shape.points.extend(ring(&coordinates)?),
        GeometryValue::Polygon { coordinates } => shape.polygons.push(polygon(&coordinates)?),
        GeometryValue::MultiPolygon { coordinates } => {
            for rings in coordinates {
                shape.polygons.push(polygon(&rings)?);
            }
        }
        GeometryValue::GeometryCollection { geometries } => {
            geometries.into_iter().try_for_each(|part| add(part, shape))?;
        }
        GeometryValue::LineString { coordinates } => shape.lines.push(ring(&coordinates)?),
        GeometryValue::MultiLineString { coordinates } => {
            shape.lines.extend(polygon(&coordinates)?)
        }
    }
    Some(())
}

impl<'de> Deserialize<'de> for FeatureList {
    fn deserialize<D: Deserializer<'de>>(from: D) -> std::result::Result<Self, D::Error> {
        from.deserialize_seq(Self::new())
    }
}

impl<'de> Visitor<'de> for FeatureList {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a list of features")
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut list: A) -> std::result::Result<Self, A::Error> {
        while let Some(feature) = list.next_element()? {
            self.push(feature).map_err(de::Error::custom)?;
        }
        Ok(self)
    }
}
