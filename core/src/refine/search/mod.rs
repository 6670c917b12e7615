//! The search over the whole design: which trials run, for how long, and which are kept.

mod commit;
mod context;
mod finish;
mod plan;
mod refiner;
mod schedule;
mod sizes;

pub(crate) use context::{LimitHooks, RefineContext};
pub(crate) use refiner::Refiner;
pub(crate) use sizes::{Scale, Sizes};
