//! The network in the form that the algorithms read.
//!
//! Unserved demand is shipped by one more depot, the last facility, which has no limits.

mod arcs;
mod block;
mod counts;
mod design;
mod periods;
mod prices;
mod rules;
mod tally;

pub(crate) use block::{Block, Delivery, SLACK};
pub(crate) use counts::Counts;
pub(crate) use design::{Design, Domain};
pub(crate) use periods::Model;
pub(crate) use prices::{SupplyPrices, mean_price};
pub(crate) use rules::Cover;
pub(crate) use tally::{Change, Tally};
