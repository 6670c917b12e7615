//! `report.html`: one page that needs no other file and no network.
//!
//! It is whole without its scripts, which add sorting, selection, pan, zoom and hover.

mod data;
mod details;
mod fragment;
mod lead;
mod page;
mod sections;
mod sweep;
mod tiers;

pub use fragment::fragment;
pub use lead::Lead;
pub(super) use page::page;
