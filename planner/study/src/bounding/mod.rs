//! The proof of a bound where terminals may stand anywhere, in the study's terms.

mod density;
mod input;
mod roads;
mod search;

pub use input::NoBound;
pub(crate) use input::floor;
pub(crate) use search::Bounding;
