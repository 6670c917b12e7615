//! What one cell may hold: a number, an angle, geometry, or the title of a column.

pub(crate) mod angle;
pub(crate) mod coordinates;
pub(crate) mod number;
pub(crate) mod title;
pub(crate) mod wkb;
pub(crate) mod wkt;
pub(crate) mod words;
