//! Tables of places, whatever format their cells came in.
//!
//! `open` finds the header and the `columns` of coordinates, and applies `join` and `filter`.
//! `places` reads the `positions`, and
//! adds the `weights` and the `names`. The attributes of features take only the last two steps.

mod address_columns;
pub(crate) mod columns;
mod content;
mod demand;
mod filter;
pub(crate) mod geocode;
mod join;
mod kind;
mod layout;
mod names;
pub(crate) mod numbers;
pub(crate) mod open;
mod order;
pub(crate) mod orders;
pub(crate) mod periods;
mod places;
mod positions;
mod sheets;
pub(crate) mod skipped;
pub(crate) mod term_column;
pub(crate) mod terms;
mod totals;
pub(crate) mod unused;
mod weights;
mod widths;

pub(crate) use content::Content;
pub(crate) use demand::is_numeric;
pub(crate) use places::places;
