//! The table of routes from each site to each customer.

use catchment_geo::roads::{Drive, Stop};

use crate::on_roads::OnRoads;
use crate::prepared::Prepared;

/// Rows that are found side by side.
const BATCH: usize = 64;

/// A row for each existing terminal, and then for each candidate or else for each customer. Each is
/// found when it is about to be read.
pub fn routes<'p>(
    prepared: &Prepared,
    roads: &'p OnRoads,
) -> impl Iterator<Item = Vec<Drive>> + 'p {
    let new = if prepared.candidates.is_empty() { &roads.customers } else { &roads.candidates };
    let nodes = |stops: &[Stop]| stops.iter().map(|stop| stop.node).collect::<Vec<_>>();
    let sites = [nodes(&roads.existing), nodes(new)].concat();
    let table = roads.graph.table(&nodes(&roads.customers), sites.len());
    let firsts = (0..sites.len()).step_by(BATCH);
    firsts.flat_map(move |first| table.rows(&sites[first..sites.len().min(first + BATCH)]))
}
