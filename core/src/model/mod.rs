//! A problem made ready for the stages: in frame units, indexed, and never changed again.

mod estimate;
mod ideal;
mod mesh;
mod order;
mod patches;
mod prepared;
mod rates;
mod siting;

pub use estimate::Estimate;
pub(crate) use estimate::Ideal;
pub(crate) use ideal::{cost_per_area, counts, cube_root, wants_fewest};
pub(crate) use mesh::{Cell, Cursor, Mesh};
pub(crate) use order::{LEVELS, Order};
pub(crate) use patches::{Patch, Smoothed, patch_at};
pub(crate) use prepared::{AT_DEPOT_UNITS, Local, Model, valid_density};
