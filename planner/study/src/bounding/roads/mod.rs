//! A bound where terminals may stand anywhere on roads. `docs/roads.md` gives the argument.

mod bound;

pub(super) use bound::RoadBound;
