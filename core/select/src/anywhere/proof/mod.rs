//! All that the bound rests on. Nothing here reads the search; `docs/method.md` has the argument.

mod checker;
mod demand;
mod floor;
mod gain;
mod model;
mod outline;
mod space;

pub(super) use checker::Checker;
pub(super) use demand::merge;
pub use floor::{Floor, floor};
pub(super) use gain::{Node, best_load, gain};
pub(super) use model::Model;
pub(super) use outline::{Side, Square, bounds};
pub(super) use space::{Point, larger};
