//! The disk model of section 2.2: disks of radius √(A*/k) push each other and the boundary apart,
//! and k rises until nothing overlaps.

mod equilibrium;
mod forces;
mod lattice;
mod motion;
mod room;
mod start;
mod state;

pub(crate) use equilibrium::{DiskContext, Disks};
pub(crate) use forces::UNIT_FORCE;
pub(crate) use start::{PartQuota, Placing};
pub(crate) use state::{Disk, ideal_radius};
