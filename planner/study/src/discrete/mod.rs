//! Stages that choose among sites with `catchment-select`.

mod aggregation;
mod cells;
mod choice;
mod infeasible;
mod instance;
mod layouts;
mod load_prices;
mod relocation;
mod roads;
mod site_search;
mod sites;

pub(crate) use cells::{from_cells, on_cells};
pub(crate) use infeasible::proof_of;
pub(crate) use instance::{SelectionInstance, site_terms};
pub(crate) use layouts::Layouts;
pub(crate) use relocation::moved;
pub(crate) use roads::RoadSearch;
pub(crate) use site_search::SiteSearch;
pub(crate) use sites::{
    customers, every_site, first_sites, has_few_customers, has_pins, junctions, list,
    with_terminals,
};
