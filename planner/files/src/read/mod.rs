//! From the user's files to a validated problem.
//!
//! Data flows one way, and a module imports only those before it:
//!
//! 1. `source` gives the bytes of a file.
//! 2. `format` parses them into rows, features or a raster.
//! 3. `table` finds the columns, and reads the position, the demand and the name of each row.
//! 4. `place` puts the files of a problem into one system of coordinates.
//! 5. `matrix` reads a table of distances, and matches its labels with the places.
//! 6. `problem` reads the problem file, and joins its keys and its files.
//!
//! The other modules are their shared vocabulary: errors, options, cells, shapes and systems.

mod cell;
pub(crate) mod choices;
mod crs;
mod data_frame;
mod error;
mod examples;
mod format;
mod limits;
mod markup;
mod matrix;
mod notes;
mod options;
mod place;
mod problem;
mod request;
mod roads;
mod rows;
mod shape;
mod source;
mod table;
#[cfg(test)]
mod tests;

pub use data_frame::{Column, DataFrame, DataFrames};
pub use error::InputError;
pub use examples::examples;
pub use options::{CoordinateKind, Decimal, Overrides, Progress, RasterKind, Reading};
pub use problem::load::{load, load_example};
pub use problem::resolve::Loaded;
pub use problem::scenarios::BASE;
pub use problem::site_file::{LoadedSites, load_sites};
pub use problem::starter::starter;
pub use rows::SourceRows;
