//! The stage that designs a network of flows with `catchment-network`.

mod goal;
mod relocation;
mod search;
mod shortage;

pub(crate) use search::NetworkSearch;
