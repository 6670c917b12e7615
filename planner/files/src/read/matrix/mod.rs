//! Tables of distances, times or tariffs between sites and customers.
//!
//! `layout` tells long from wide and lists the `labels` of both sides, `sides` finds which side is
//! the customers', and `pairs` reads the values.

mod labels;
mod layout;
mod pairs;
mod sides;

pub(crate) use labels::{Labels, Named};
pub(crate) use pairs::{Matched, Wanted, read};
