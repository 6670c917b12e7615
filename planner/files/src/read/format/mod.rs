//! One reader for each format. Each gives [`Data`] as written, and chooses no columns.

mod archive;
mod ascii_grid;
mod code_page;
mod collection;
mod data;
mod data_frame;
mod dbf;
mod delimited;
mod detect;
mod geojson;
mod geopackage;
mod geotiff;
mod json;
mod json_records;
mod kml;
pub(crate) mod layers;
mod parquet;
mod raster;
mod records;
mod router_reply;
mod shape_records;
mod shapefile;
mod sidecar;
pub(crate) mod text;
mod topojson;
mod workbook;
pub(crate) mod xml;

pub(crate) use data::{Data, Features, Tabular};
pub(crate) use detect::{has_sheets, read};
pub(crate) use raster::Raster;
pub(crate) use workbook::Workbook;
