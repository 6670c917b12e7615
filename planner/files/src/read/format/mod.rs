//! One reader for each format. Each gives [`Data`] as written, and chooses no columns.

mod archive;
mod ascii_grid;
mod data;
mod dbf;
mod delimited;
mod detect;
mod geojson;
mod geotiff;
mod json_table;
mod raster;
mod shapefile;
pub(crate) mod text;
mod workbook;

pub(crate) use data::{Data, Features, Tabular};
pub(crate) use detect::read;
pub(crate) use raster::Raster;
pub(crate) use workbook::Workbook;
