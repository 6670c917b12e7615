//! The proof of a bound where terminals may stand anywhere, in the study's terms.

mod density;
mod roads;
mod search;
mod statement;

pub(crate) use search::Bounding;
pub use statement::NoBound;
