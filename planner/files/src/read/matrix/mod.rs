//! Tables of distances, times or tariffs between sites and customers.
//!
//! `layout` tells long from wide, with the help of `first_row` and `measure`, and lists the `labels`
//! of both sides. `sides` finds which side is the customers'. `values` reads the cells, `sense` checks
//! them, and `pairs` gives each customer and each depot its row.

mod first_row;
mod labels;
mod layout;
mod measure;
mod pairs;
mod sense;
mod sides;
mod values;

pub(crate) use labels::{Labels, Lookup, Named};
pub(crate) use layout::Choice;
pub(crate) use measure::{settle_unit, unit_in};
pub(crate) use pairs::{Matched, Wanted, read};
pub(crate) use sense::is_marker;
