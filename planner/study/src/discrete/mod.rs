//! Chooses among sites with `catchment-select`, in the study's terms.

mod edits;
mod infeasible;
mod relocation;
mod roads;
mod selection;
mod sites;
mod start;
mod statement;

pub(crate) use selection::Selection;
pub(crate) use sites::junctions;
pub(crate) use start::StartSearch;
