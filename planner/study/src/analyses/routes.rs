//! The table of routes from each site to each customer.

use catchment_geo::roads::{Drive, Stop};

use crate::on_roads::OnRoads;
use crate::prepared::Prepared;

/// Rows are found side by side: at least so many, and about so many drives.
const LEAST_BATCH: usize = 16;
const BATCH_DRIVES: usize = 1 << 18;

/// What `map` makes of each row and its index: one for each existing terminal, and then for each
/// candidate or else for each customer. Each is found when it is about to be read.
pub fn routes<'p, T: Send + 'p>(
    prepared: &Prepared,
    roads: &'p OnRoads,
    map: impl Fn(usize, Vec<Drive>) -> T + Sync + 'p,
) -> impl Iterator<Item = T> + 'p {
    let new = if prepared.candidates.is_empty() { &roads.customers } else { &roads.candidates };
    let nodes = |stops: &[Stop]| stops.iter().map(|stop| stop.node).collect::<Vec<_>>();
    let sites = [nodes(&roads.existing), nodes(new)].concat();
    let table = roads.graph.table(&nodes(&roads.customers), sites.len());
    let batch = (BATCH_DRIVES / roads.customers.len().max(1)).max(1).next_multiple_of(LEAST_BATCH);
    (0..sites.len()).step_by(batch).flat_map(move |first| {
        let sources = &sites[first..sites.len().min(first + batch)];
        table.map_rows(sources, |index, row| map(first + index, row))
    })
}
