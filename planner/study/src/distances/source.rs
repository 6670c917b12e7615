//! Chooses the source of a problem's distances.

use std::sync::Arc;

use catchment_select::Distances;

use super::matrix::MatrixColumns;
use super::roads::Ends;
use super::straight::{StraightLines, StraightMetric};
use crate::prepared::Prepared;
use crate::solution::{Site, Terminal};

/// The distances from `sites` to `customers`, which are indexes into the problem's. Both are
/// numbered anew, in the order given.
pub(crate) fn to_customers(
    prepared: &Prepared,
    customers: Vec<u32>,
    sites: &[Terminal],
) -> Arc<dyn Distances> {
    if let Some(roads) = &prepared.roads {
        return Ends::of(roads, sites, &customers).complete();
    }
    match &prepared.problem.travel.matrix {
        Some(matrix) => {
            let column = |terminal: &Terminal| prepared.place_of(terminal.site)?.in_matrix;
            Arc::new(MatrixColumns::new(matrix, customers, sites.iter().map(column).collect()))
        }
        None => Arc::new(StraightLines::new(prepared, &customers, sites)),
    }
}

/// The distances from a design's terminals, which have their surcharges, to every customer. On
/// roads, a search among them is shown only those that the rule could choose.
pub(crate) fn from_terminals(prepared: &Prepared, terminals: &[Terminal]) -> Arc<dyn Distances> {
    let all: Vec<u32> = (0..prepared.customers.len() as u32).collect();
    match prepared.roads.as_ref().zip(head_starts(prepared, terminals)) {
        Some((roads, starts)) => Ends::of(roads, terminals, &all).serving(&starts),
        None => to_customers(prepared, all, terminals),
    }
}

/// The distance from each of `from` to each of `to`, with a row for each of `from`. A matrix has only
/// those from depots.
pub(crate) fn between(prepared: &Prepared, from: &[Terminal], to: &[Terminal]) -> Vec<f64> {
    if let Some(roads) = &prepared.roads {
        let table = roads.graph.table(&roads.nodes_of(to), from.len());
        let drives = table.rows(&roads.nodes_of(from)).into_iter().flatten();
        return drives
            .map(|it| it.map_or(f64::INFINITY, |it| it[roads.graph.measure() as usize]))
            .collect();
    }
    let (metric, matrix) =
        (StraightMetric::of(prepared), prepared.problem.travel.matrix.as_deref());
    let point = |place: &Terminal| metric.point(place.position, &prepared.plane);
    let scale = matrix.and_then(|matrix| matrix.straight_scale).unwrap_or(1.0);
    let targets: Vec<_> = to
        .iter()
        .map(|it| (point(it), prepared.place_of(it.site).and_then(|it| it.in_matrix)))
        .collect();
    let row = |source: &Terminal| {
        let listed = match source.site {
            Site::Depot(index) => matrix.and_then(|it| it.depot_row(index as usize)),
            _ => None,
        };
        let start = point(source);
        targets.iter().map(move |&(end, column)| match listed.zip(column) {
            Some((row, column)) => row.get(column),
            None => scale * metric.distance(start, end),
        })
    };
    from.iter().flat_map(row).collect()
}

/// Each depot, as a place to measure from.
pub(crate) fn depots(prepared: &Prepared) -> Vec<Terminal> {
    (0..).map(Site::Depot).map_while(|site| prepared.terminal_on(site)).collect()
}

/// The outbound distance that each terminal's surcharge is worth, unless one is worth any.
pub(crate) fn head_starts(prepared: &Prepared, terminals: &[Terminal]) -> Option<Vec<f64>> {
    let worth = |terminal: &Terminal| match terminal.surcharge {
        0.0 => Some(0.0),
        surcharge => Some(surcharge / prepared.problem.cost.outbound).filter(|it| it.is_finite()),
    };
    terminals.iter().map(worth).collect()
}

/// How far a unit of demand travels to each of `sites`: from the nearest depot, or from every depot
/// by its share. It is 0 without depots.
pub(crate) fn inbound_distances(prepared: &Prepared, sites: &[Terminal]) -> Vec<f64> {
    if let Some(roads) = &prepared.roads {
        return roads.nodes_of(sites).into_iter().map(|node| roads.supply[node as usize]).collect();
    }
    let table = between(prepared, &depots(prepared), sites);
    let to_site =
        |site: usize| by_depot(prepared, table.iter().copied().skip(site).step_by(sites.len()));
    (0..sites.len()).map(to_site).collect()
}

/// A site's inbound distance, given its distance from each depot.
fn by_depot(prepared: &Prepared, distances: impl Iterator<Item = f64>) -> f64 {
    match &prepared.depot_shares[..] {
        [] => distances.reduce(f64::min).unwrap_or(0.0),
        shares => {
            // A depot without a share need have no way to the site.
            let supplying = distances.zip(shares).filter(|(_, share)| **share > 0.0);
            supplying.map(|(distance, share)| distance * share).sum()
        }
    }
}
