//! Geometry and geography: polygons, hulls and map projections.
//!
//! This crate's Rust interface is internal to the `catchment` program, and changes with any release.
#![allow(missing_docs, reason = "the interface is internal")]

pub mod antimeridian;
mod archive;
pub mod basemap;
pub mod crs;
pub mod gazetteer;
pub mod hull;
pub mod polygon;
pub mod projection;
pub mod roads;

/// `[x, y]`, or `[longitude, latitude]` in degrees.
pub type Position = [f64; 2];
