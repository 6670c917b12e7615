//! A start for the core's refinement under limits, chosen among many sites for aggregated demand.
//!
//! Under a tight limit one terminal cannot move far unless many others do, so a local search keeps
//! the layout that it begins with. A choice among sites sees all layouts at once.

mod coarse;
mod lattice;
mod rounds;
mod tuning;

pub(crate) use rounds::Layouts;
