//! Puts the places of each file into the coordinates that all files of a problem share.

pub(crate) mod demand;
pub(crate) mod frame;
pub(crate) mod layer;
mod outline;
pub(crate) mod overlap;
pub(crate) mod plausible;
mod raster;
pub(crate) mod reproject;
pub(crate) mod shared;
mod site_rows;
pub(crate) mod sites;
mod spread;
