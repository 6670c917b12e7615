//! Where each file's coordinates lie: what it declares, what all files share, and what looks wrong.

mod declared;
pub(super) mod degrees;
pub(super) mod plausible;
mod prj;
pub(super) mod shared;
mod system;

pub(super) use declared::Declared;
pub(super) use system::{Projected, System};
