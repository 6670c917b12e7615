//! What the reader of a format gives.

use super::raster::Raster;
use super::workbook::Workbook;
use crate::read::crs::declared::Declared;
use crate::read::rows::SourceRows;
use crate::read::shape::Shape;

pub(crate) enum Data {
    Tabular(Tabular),
    Workbook(Box<Workbook>),
    Raster(Raster),
}

/// One table, sheet or layer.
pub(crate) enum Tabular {
    /// Rows of cells, among which a header is still to be found.
    Cells(SourceRows),
    Features(Features),
}

/// Points, lines and polygons with their attributes: row `i` belongs to shape `i`.
pub(crate) struct Features {
    pub rows: SourceRows,
    pub shapes: Vec<Shape>,
    /// The coordinate system, if the file states one.
    pub declared: Option<Declared>,
    /// The column from which the shapes were read, if they stood in one.
    pub geometry_column: Option<usize>,
}

impl From<Features> for Data {
    fn from(features: Features) -> Self {
        Self::Tabular(Tabular::Features(features))
    }
}
