//! Coordinate systems: what a file declares, and what its numbers could be.

pub(crate) mod declared;
pub(crate) mod degrees;
pub(crate) mod prj;
pub(crate) mod projjson;
pub(crate) mod system;
