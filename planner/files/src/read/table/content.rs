//! The places of one file, with their demand and their names.

use catchment_study::problem::{Names, Points};

use crate::read::rows::SourceRows;
use crate::read::shape::Shape;

#[derive(Debug)]
pub(crate) enum Content {
    /// One point to a row, or the cells of a raster. Rows that have only labels have no positions.
    Points { points: Points, rows: Option<SourceRows> },
    /// Polygons or groups of points, with the demand of each if it is known.
    Shapes { shapes: Vec<Shape>, weights: Option<Vec<f64>>, names: Names, rows: Option<SourceRows> },
}
