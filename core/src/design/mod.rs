//! The terminals as they stand. Every stage reads and changes this one table.

mod site;
mod surcharge;
mod table;

pub use site::Site;
pub(crate) use site::{Placed, Siting};
pub(crate) use surcharge::{SURCHARGE_UNIT, SurchargeScale};
pub use table::Rule;
pub(crate) use table::{Design, Sampled};
