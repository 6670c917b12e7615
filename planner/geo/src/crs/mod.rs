//! Coordinate reference systems, by EPSG code, well-known text or PROJ string.

mod parse;
mod registry;
mod system;

pub use parse::{from_code, parse};
pub use system::{Crs, Scale};
