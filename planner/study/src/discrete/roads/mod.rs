//! Siting anywhere on a road network. `docs/roads.md` describes the search.

mod rounds;
mod search;
mod shortlist;

pub(crate) use search::RoadSearch;
