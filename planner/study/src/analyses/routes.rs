//! The table of routes from each site to each customer.

use rayon::prelude::*;

use crate::on_roads::OnRoads;
use crate::prepared::Prepared;

/// Rows that are found side by side.
const BATCH: usize = 32;

/// The distance and the minutes of the best route to each customer, where there is one.
type Routes = Vec<Option<[f64; 2]>>;

/// A row for each existing terminal, and then for each candidate or else for each customer. Each is
/// found when it is about to be read.
pub fn routes<'p>(prepared: &Prepared, roads: &'p OnRoads) -> impl Iterator<Item = Routes> + 'p {
    let new = if prepared.candidates.is_empty() { &roads.customers } else { &roads.candidates };
    [&roads.existing, new].into_iter().flat_map(|stops| stops.chunks(BATCH)).flat_map(|batch| {
        let rows = batch.par_iter().map(|from| {
            let branches = roads.graph.forest(&[from.node]).branches;
            roads.customers.iter().map(|to| Some(branches[to.node as usize]?.totals)).collect()
        });
        rows.collect::<Vec<Routes>>()
    })
}
