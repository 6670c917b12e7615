//! A bound where terminals may stand anywhere on roads. `docs/roads.md` gives the argument.

mod bound;
mod relaxation;

pub(super) use bound::RoadBound;
