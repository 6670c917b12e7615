//! Prices a solution without a search. Every figure that is reported about a design comes from here.
//!
//! The core prices what it can, since only it can integrate a density. Where a problem chooses among
//! sites, each customer is priced on the distances that the search used.

mod assignment;
mod closure;
mod evaluator;
mod flows;
mod network;
mod network_closure;
mod network_limits;
mod priced;
mod road_map;
mod terms;
#[cfg(test)]
mod tests;
mod tours;

pub(crate) use assignment::price as price_pairs;
pub(crate) use closure::closures;
pub use evaluator::Evaluator;
pub use flows::{FacilityUse, PricedFlow, PricedNetwork, PricedPeriod, PricedRoute, Routing};
pub(crate) use network::price as price_network;
pub(crate) use priced::may_stand;
pub use priced::{Delivery, Evaluation, PricedTerminal, Tessellation};
pub use road_map::{RoadLine, RoadMap};
