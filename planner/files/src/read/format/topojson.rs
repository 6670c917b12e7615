//! TopoJSON: lines and rings are lists of shared arcs, and each object is a layer.

use catchment_geo::Position;
use serde::Deserialize;
use serde_json::Value;

use super::collection::Collection;
use super::data::Features;
use super::json::{self, Members, malformed};
use super::layers::{self, Kind, Summary};
use crate::read::error::{InputError, Result};
use crate::read::limits;
use crate::read::notes::Notes;
use crate::read::request::Request;
use crate::read::shape::Shape;

#[derive(Deserialize)]
struct Topology {
    #[serde(default)]
    objects: Members<Object>,
    #[serde(default)]
    arcs: Vec<Vec<geojson::Position>>,
    transform: Option<Transform>,
    crs: Option<Value>,
}

/// With one, positions are whole numbers, and those of an arc are steps from the one before.
#[derive(Clone, Copy, Deserialize)]
struct Transform {
    scale: [f64; 2],
    translate: [f64; 2],
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Object {
    #[serde(rename = "type")]
    kind: Option<String>,
    id: Value,
    properties: Members<Value>,
    coordinates: Value,
    arcs: Value,
    geometries: Vec<Object>,
}

impl Object {
    fn features(&self) -> &[Self] {
        if self.kind.as_deref() == Some("GeometryCollection") {
            &self.geometries
        } else {
            std::slice::from_ref(self)
        }
    }

    fn summary(&self, name: &str) -> Summary {
        let first = self.features().iter().find(|feature| feature.kind.is_some());
        let kind = match first.and_then(|feature| feature.kind.as_deref()) {
            Some("Point" | "MultiPoint") => Kind::Points,
            Some("LineString" | "MultiLineString") => Kind::Lines,
            _ => Kind::Polygons,
        };
        let properties = first.iter().flat_map(|feature| &feature.properties.0);
        Summary::new(name, kind, properties.map(|member| member.0.as_str()))
    }
}

pub(crate) fn read(text: &str, request: &Request, notes: &mut Notes) -> Result<Features> {
    let Topology { objects, arcs, transform, crs } =
        serde_json::from_str(text).map_err(malformed)?;
    let summaries: Vec<Summary> =
        objects.0.iter().map(|(name, object)| object.summary(name)).collect();
    let object = &objects.0[layers::choose(&summaries, request, notes)?].1;
    let mut decoder = Decoder { arcs: &arcs, transform, vertices: 0 };
    let mut all = Collection::new("feature", text.len());
    for feature in object.features() {
        let mut shape = Shape::default();
        let added = decoder.add(feature, &mut shape);
        limits::VERTICES.check(decoder.vertices)?;
        added.ok_or_else(|| {
            let message =
                "has an arc that does not exist, or a position without x and y; export it again";
            InputError::new(message).at(format!("feature {}", all.shapes.len() + 1))
        })?;
        if !feature.id.is_null() {
            json::set(&mut all.records, "id", &feature.id)?;
        }
        feature
            .properties
            .0
            .iter()
            .try_for_each(|(name, value)| json::set(&mut all.records, name, value))?;
        all.push(shape)?;
    }
    Ok(all.into_features(crs.as_ref().map(json::declared).transpose()?))
}

struct Decoder<'a> {
    arcs: &'a [Vec<geojson::Position>],
    transform: Option<Transform>,
    /// A few bytes can name a long arc, so vertices are counted before they are made.
    vertices: u64,
}

impl Decoder<'_> {
    fn add(&mut self, object: &Object, shape: &mut Shape) -> Option<()> {
        match object.kind.as_deref() {
            Some("Point") => shape.points.push(self.point(&object.coordinates)?),
            Some("MultiPoint") => {
                shape.points.extend(each(&object.coordinates, |at| self.point(at))?)
            }
            Some("LineString") => shape.lines.push(self.path(&object.arcs)?),
            Some("MultiLineString") => shape.lines.extend(self.paths(&object.arcs)?),
            Some("Polygon") => shape.polygons.push(self.paths(&object.arcs)?),
            Some("MultiPolygon") => {
                shape.polygons.extend(each(&object.arcs, |rings| self.paths(rings))?)
            }
            _ => object.geometries.iter().try_for_each(|part| self.add(part, shape))?,
        }
        Some(())
    }

    fn place(&self, at: Position) -> Position {
        self.transform
            .map_or(at, |to| [0, 1].map(|axis| at[axis] * to.scale[axis] + to.translate[axis]))
    }

    fn point(&self, at: &Value) -> Option<Position> {
        Some(self.place([at[0].as_f64()?, at[1].as_f64()?]))
    }

    fn paths(&mut self, lists: &Value) -> Option<Vec<Vec<Position>>> {
        each(lists, |indexes| self.path(indexes))
    }

    /// Arc `!i` is arc `i` reversed. Each arc begins where the one before it ends.
    fn path(&mut self, indexes: &Value) -> Option<Vec<Position>> {
        let mut path = Vec::new();
        for index in indexes.as_array()? {
            let index = index.as_i64()?;
            let arc = self.arcs.get(usize::try_from(index.max(!index)).ok()?)?;
            self.vertices += arc.len() as u64;
            limits::VERTICES.check(self.vertices).ok()?;
            path.pop();
            let (start, mut previous) = (path.len(), [0.0; 2]);
            for step in arc {
                let [x, y] = *step.as_slice().first_chunk()?;
                previous = if self.transform.is_some() {
                    [previous[0] + x, previous[1] + y]
                } else {
                    [x, y]
                };
                path.push(self.place(previous));
            }
            if index < 0 {
                path[start..].reverse();
            }
        }
        Some(path)
    }
}

fn each<T>(list: &Value, convert: impl FnMut(&Value) -> Option<T>) -> Option<Vec<T>> {
    list.as_array()?.iter().map(convert).collect()
}
