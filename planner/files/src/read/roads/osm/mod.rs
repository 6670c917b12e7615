//! OpenStreetMap, as PBF or XML.

mod elements;
mod extract;
mod network;
mod pbf;
mod restrictions;
mod xml;

pub(super) use extract::{Extract, Format};
pub(super) use pbf::damaged;
