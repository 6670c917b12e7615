//! GeoTIFF, read a strip or a tile at a time. The `tiff` crate reads the tags.

mod bands;
mod image;
mod keys;
mod samples;

pub(crate) use bands::read;
