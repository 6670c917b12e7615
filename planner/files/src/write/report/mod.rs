//! `report.html`: one page that needs no other file and no network.
//!
//! It is whole without its scripts, which add sorting, selection, pan, zoom and hover.

mod data;
mod fragment;
mod page;
mod sections;
mod sweep;

pub use fragment::fragment;
pub(super) use page::page;
