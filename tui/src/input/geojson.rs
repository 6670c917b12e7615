//! GeoJSON outlines.

use geojson::{FeatureCollection, GeometryValue};

use super::error::{Fault, Result};
use super::layer::{Content, Shape};
use super::system::System;

pub(super) fn read(text: &str) -> Result<(System, Content)> {
    let collection: FeatureCollection =
        serde_json::from_str(text).map_err(|error| Fault::Malformed.because(error.to_string()))?;
    let mut shape = Shape::default();
    for geometry in collection
        .features
        .into_iter()
        .filter_map(|feature| feature.geometry)
    {
        let polygons = match geometry.value {
            GeometryValue::Polygon { coordinates } => vec![coordinates],
            GeometryValue::MultiPolygon { coordinates } => coordinates,
            _ => Vec::new(),
        };
        for rings in polygons {
            shape.polygons.push(
                rings
                    .iter()
                    .map(|ring| ring.iter().map(|at| [at[0], at[1]]).collect())
                    .collect(),
            );
        }
    }
    Ok((
        System::undeclared(shape.positions()),
        Content::Shapes {
            shapes: vec![shape],
            weights: None,
        },
    ))
}
