//! Road networks, from OpenStreetMap or from the lines of any vector file.

mod file;
mod keys;
mod lines;
mod osm;
mod profile;
mod speeds;
mod tags;

pub(crate) use file::RoadRequest;
pub(crate) use keys::RoadKeys;
