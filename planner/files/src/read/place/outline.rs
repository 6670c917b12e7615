//! Polygons and positions as written, made valid.

use catchment_geo::polygon::{Polygon, merge};
use catchment_geo::projection::wrap_longitude;
use catchment_geo::{Position, antimeridian};

use crate::read::error::{InputError, Result};
use crate::read::shape::Shape;

/// The polygons of `shapes`, repaired and merged.
pub(crate) fn outline(shapes: Vec<Shape>, geographic: bool) -> Result<Vec<Polygon>> {
    let merged = valid(shapes.into_iter().flat_map(|shape| shape.polygons).collect(), geographic);
    if merged.is_empty() {
        let message =
            "has no area; give a polygon of three or more corners that are not on one line";
        return Err(InputError::new(message));
    }
    Ok(merged)
}

/// `polygons` repaired and merged, and on the globe also cut at 180°.
pub(crate) fn valid(mut polygons: Vec<Polygon>, geographic: bool) -> Vec<Polygon> {
    if !geographic {
        return merge(&polygons);
    }
    polygons.iter_mut().flatten().flatten().for_each(|at| at[1] = at[1].clamp(-90.0, 90.0));
    antimeridian::cut(polygons)
}

/// The same place, within ±180° and ±90°.
pub(crate) fn on_globe([lon, lat]: Position) -> Position {
    [wrap_longitude(lon), lat.clamp(-90.0, 90.0)]
}
