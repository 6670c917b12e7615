//! The places of one file, whatever its format.

use catchment_geo::Position;
use catchment_geo::polygon::{Bounds, Polygon};

use super::outline::outline;
use super::raster;
use crate::read::crs::system::System;
use crate::read::error::{InputError, Result};
use crate::read::notes::Notes;
use crate::read::options::Reading;
use crate::read::request::Request;
use crate::read::shape::Shape;
use crate::read::source::Source;
use crate::read::table::open::{self, Opened};
use crate::read::table::{self, Content};

#[derive(Debug)]
pub(crate) struct Layer {
    pub file: String,
    pub system: System,
    pub content: Content,
}

impl Layer {
    pub fn read(source: Source, request: &Request, notes: &mut Notes) -> Result<Self> {
        notes.file = source.name.clone();
        notes.chosen = Reading::default();
        notes.other_tables.clear();
        let start = notes.understood.len();
        let read = open::read(source, request, notes).and_then(|opened| match opened {
            Opened::Raster(cells) => raster::places(cells, request, notes),
            Opened::Table(table) => table::places(table, request, notes),
        });
        let (system, content) = read.map_err(|error| error.in_file(&notes.file))?;
        notes.summarise(start);
        Ok(Self { file: notes.file.clone(), system, content })
    }

    pub fn positions(&self) -> impl Iterator<Item = Position> + Clone {
        let (points, shapes) = match &self.content {
            Content::Points { points, .. } => (&points.positions[..], &[][..]),
            Content::Shapes { shapes, .. } => (&[][..], &shapes[..]),
        };
        points.iter().copied().chain(shapes.iter().flat_map(Shape::positions))
    }

    pub fn bounds(&self) -> Option<Bounds> {
        Bounds::of(self.positions())
    }

    /// All of its polygons, repaired and merged.
    pub fn into_outline(self, geographic: bool) -> Result<Vec<Polygon>> {
        let Content::Shapes { shapes, .. } = self.content else {
            let message =
                "has no polygons; give an outline as GeoJSON, a shapefile or a table of WKT";
            return Err(InputError::new(message).in_file(&self.file));
        };
        outline(shapes, geographic).map_err(|error| error.in_file(&self.file))
    }
}
