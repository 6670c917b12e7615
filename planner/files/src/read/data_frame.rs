//! A table that the caller holds in memory. It takes the place of the file that has its name.

use std::path::Path;
use std::sync::Arc;

#[derive(Clone, Debug, PartialEq)]
pub struct DataFrame {
    /// What options and messages call it.
    pub name: String,
    /// One for each column. A bare array has none.
    pub titles: Option<Vec<String>>,
    pub columns: Vec<Column>,
    /// Each row's geometry as WKB, if it has any.
    pub geometry: Option<Vec<Option<Vec<u8>>>>,
    /// The coordinate system of the geometry.
    pub crs: Option<String>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Column {
    /// NaN is an empty cell.
    Numbers(Vec<f64>),
    Texts(Vec<String>),
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct DataFrames(pub Vec<Arc<DataFrame>>);

impl DataFrames {
    pub(crate) fn get(&self, path: &Path) -> Option<&Arc<DataFrame>> {
        self.0.iter().find(|frame| path == Path::new(&frame.name))
    }
}

impl DataFrame {
    pub(crate) fn row_count(&self) -> usize {
        let length = |column: &Column| match column {
            Column::Numbers(values) => values.len(),
            Column::Texts(values) => values.len(),
        };
        let lengths = self.columns.iter().map(length).chain(self.geometry.iter().map(Vec::len));
        lengths.min().unwrap_or(0)
    }
}
