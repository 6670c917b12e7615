//! The weighted places on which the search prices its moves, and their grouping by terminal.

mod places;
mod store;

pub(crate) use places::load_sample;
pub(crate) use store::{Group, Store, block_room};
