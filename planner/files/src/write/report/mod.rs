//! `report.html`: one page that needs no other file and no network.
//!
//! It is whole without its scripts, which add sorting, selection, pan, zoom and hover.

mod data;
mod page;
mod sections;
mod sweep;

pub(super) use page::page;
