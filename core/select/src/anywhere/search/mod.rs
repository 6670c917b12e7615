//! The search for good prices: column generation on the linear relaxation. Nothing here need be
//! right for the bound to hold.

mod cutting;
mod index;
mod pricing;
mod rounding;
mod rounds;
mod site;
mod start;

pub(super) use cutting::Cutting;
pub(super) use pricing::{Pricing, coarser};
pub(super) use rounding::round;
pub(super) use rounds::Rounds;
