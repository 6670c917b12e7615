//! Gathers features one at a time, within the limits.

use super::data::{Features, Tabular};
use super::records::Records;
use crate::read::crs::declared::Declared;
use crate::read::error::Result;
use crate::read::limits;
use crate::read::shape::Shape;

/// Shapes of this many vertices take at most some 300 MB.
const MANY_VERTICES: usize = 2_000_000;

pub(crate) struct Collection {
    /// The attributes of the next feature are set here.
    pub records: Records,
    pub shapes: Vec<Shape>,
    pub vertices: usize,
}

impl Collection {
    pub fn new(noun: &'static str, source_bytes: usize) -> Self {
        Self { records: Records::new(noun, source_bytes), shapes: Vec::new(), vertices: 0 }
    }

    /// Ends a feature.
    pub fn push(&mut self, shape: Shape) -> Result<()> {
        self.vertices += shape.vertex_count();
        limits::VERTICES.check(self.vertices)?;
        self.shapes.push(shape);
        self.records.end_row()
    }

    /// Ends a feature of a format that does not declare its size. Once there are many vertices,
    /// `count_all` holds the whole file against the limit, before more memory is taken.
    pub fn push_counting(
        &mut self,
        shape: Shape,
        count_all: impl FnOnce(&mut dyn FnMut(Shape) -> Result<()>) -> Result<()>,
    ) -> Result<()> {
        let before = self.vertices;
        self.push(shape)?;
        if before > MANY_VERTICES || self.vertices <= MANY_VERTICES {
            return Ok(());
        }
        let mut all = 0;
        count_all(&mut |shape| {
            all += shape.vertex_count();
            limits::VERTICES.check(all)
        })
    }

    pub fn into_features(self, declared: Option<Declared>) -> Features {
        Features {
            rows: self.records.into_rows(),
            shapes: self.shapes,
            declared,
            geometry_column: None,
        }
    }

    /// Its features, or if none was pushed, its records as a table in which to look for coordinates.
    pub fn into_tabular(self, declared: Option<Declared>) -> Result<Tabular> {
        if !self.shapes.is_empty() {
            return Ok(Tabular::Features(self.into_features(declared)));
        }
        let mut rows = self.records.into_rows();
        rows.header_to_row()?;
        Ok(Tabular::Cells(rows))
    }
}
