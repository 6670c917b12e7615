//! GeoJSON: a collection, a feature or a bare geometry, or several of them a line each.

use std::marker::PhantomData;

use catchment_geo::Position;
use geojson::{Geometry, GeometryValue};
use serde::de::IgnoredAny;
use serde::{Deserialize, Deserializer};
use serde_json::Value;

use super::collection::Collection;
use super::data::Tabular;
use super::json::{self, EachItem, Members, each_item, malformed};
use super::{json_records, topojson};
use crate::read::error::{InputError, Result};
use crate::read::notes::Notes;
use crate::read::request::Request;
use crate::read::shape::Shape;

const GEOMETRIES: [&str; 7] = [
    "Point",
    "MultiPoint",
    "LineString",
    "MultiLineString",
    "Polygon",
    "MultiPolygon",
    "GeometryCollection",
];

/// Any object at the top of a file. Features are taken in one at a time, as they are parsed.
#[derive(Deserialize)]
#[serde(expecting = "an object in { }")]
struct Document {
    #[serde(default, rename = "type")]
    kind: Value,
    crs: Option<Value>,
    #[serde(default, deserialize_with = "feature_list")]
    features: Option<Collection>,
    properties: Option<IgnoredAny>,
}

#[derive(Deserialize)]
#[serde(expecting = "a feature")]
struct Feature {
    geometry: Option<Geometry>,
    id: Option<Value>,
    #[serde(default)]
    properties: Members<Value>,
}

/// Reads JSON of any kind, and hands on what is not GeoJSON.
pub(crate) fn read(text: String, request: &Request, notes: &mut Notes) -> Result<Tabular> {
    let text = if text.contains('\x1e') { text.replace('\x1e', " ") } else { text };
    let mut all = Collection::new("feature", text.len());
    if let Some(items) = text.trim_start().strip_prefix('[') {
        let first = serde_json::Deserializer::from_str(items).into_iter::<Document>().next();
        if !matches!(first, Some(Ok(first)) if first.kind == "Feature" || first.properties.is_some())
        {
            return json_records::read(&text, request, notes);
        }
        each_item(&text, |feature| push(&mut all, feature))?;
        return Ok(Tabular::Features(all.into_features(None)));
    }
    let mut stream = serde_json::Deserializer::from_str(&text).into_iter::<Document>();
    let (mut crs, mut start) = (None, 0);
    while let Some(document) = stream.next() {
        let document = document.map_err(malformed)?;
        let written = &text[start..stream.byte_offset()];
        crs = crs.or(document.crs);
        match (document.kind.as_str().unwrap_or_default(), document.features) {
            (_, Some(features)) if start == 0 => all = features,
            (_, Some(_)) => return Err(not_geojson("holds more than one collection")),
            ("Feature", _) => push(&mut all, serde_json::from_str(written).map_err(malformed)?)?,
            ("Topology", _) => return topojson::read(&text, request, notes).map(Tabular::Features),
            ("FeatureCollection", _) => return Err(not_geojson("has no `features`")),
            (kind, _) if GEOMETRIES.contains(&kind) => {
                let geometry = Some(serde_json::from_str(written).map_err(malformed)?);
                push(&mut all, Feature { geometry, id: None, properties: Members::default() })?;
            }
            _ if start == 0 => return json_records::read(&text, request, notes),
            _ => return Err(not_geojson("mixes features with other objects")),
        }
        start = stream.byte_offset();
    }
    Ok(Tabular::Features(all.into_features(crs.as_ref().map(json::declared).transpose()?)))
}

fn not_geojson(why: &str) -> InputError {
    InputError::new(format!("{why}, so it is not GeoJSON; export it again"))
}

fn feature_list<'de, D: Deserializer<'de>>(
    from: D,
) -> std::result::Result<Option<Collection>, D::Error> {
    let mut all = Collection::new("feature", 0);
    from.deserialize_seq(EachItem(|feature| push(&mut all, feature), PhantomData))?;
    Ok(Some(all))
}

fn push(all: &mut Collection, feature: Feature) -> Result<()> {
    let mut shape = Shape::default();
    if let Some(geometry) = feature.geometry {
        add(geometry, &mut shape).ok_or_else(|| {
            let number = all.shapes.len() + 1;
            InputError::new(format!(
                "feature {number} has a position with fewer than two coordinates; give x and y"
            ))
        })?;
    }
    let properties = &feature.properties.0;
    properties.iter().try_for_each(|(name, value)| json::set(&mut all.records, name, value))?;
    if let Some(id) = feature.id.filter(|_| properties.iter().all(|(name, _)| name != "id")) {
        json::set(&mut all.records, "id", &id)?;
    }
    all.push(shape)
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
