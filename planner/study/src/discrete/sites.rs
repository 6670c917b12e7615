//! The sites among which a search chooses.

use std::collections::BTreeMap;
use std::sync::Arc;

use catchment_geo::Position;
use catchment_geo::polygon::Bounds;

use crate::on_roads::OnRoads;
use crate::prepared::Prepared;
use crate::solution::{Site, Terminal};

/// Where terminals may stand anywhere, the first search has at most this many customers as sites,
/// or eight for each terminal. Its time grows with their number, and relocation makes up the rest.
const CUSTOMER_SITES: usize = 1000;
/// It also has the centres of a grid with this many cells a side, for places without customers.
const GRID_SIDE: u32 = 16;

/// Whether a new terminal may stand anywhere, so that no list of sites is complete.
pub(super) fn is_free(prepared: &Prepared) -> bool {
    let problem = &prepared.problem;
    let all_exist = problem.design.counts().1 == Some(prepared.existing.len() as u32);
    prepared.candidates.is_empty() && problem.travel.matrix.is_none() && !all_exist
}

/// The existing terminals, and the candidates that `may_stand` or else a sample of the region.
pub(super) fn list(prepared: &Prepared, may_stand: &dyn Fn(Position) -> bool) -> Vec<Terminal> {
    let on = |site| Some(Terminal::on(site, prepared.position_of(site)?));
    let existing = (0..prepared.existing.len() as u32).map(Site::Existing);
    let usable = (0..).zip(&prepared.candidates).filter(|&(_, &at)| may_stand(at));
    let given = existing.chain(usable.map(|(index, _)| Site::Candidate(index)));
    let mut sites: Vec<Terminal> = given.filter_map(on).collect();
    if let Some(roads) = &prepared.roads {
        let nodes = roads.nodes_of(&sites);
        let mut supplied = nodes.into_iter().map(|node| is_supplied(prepared, roads, node));
        sites.retain(|_| supplied.next() == Some(true));
    } else if is_free(prepared) {
        let depots = (0..).zip(&prepared.depots).filter(|&(_, &at)| may_stand(at));
        sites.extend(depots.filter_map(|(index, _)| on(Site::Depot(index))));
        sites.extend(customers(prepared, may_stand).filter_map(|index| on(Site::Customer(index))));
        let free = |at| Terminal::on(Site::Free, prepared.plane.inverse(at));
        sites.extend(grid(prepared).filter(|&at| may_stand(at)).map(free));
    }
    sites
}

/// For each node of the roads, whether a new terminal may stand there. It is `None` unless terminals
/// may stand anywhere on roads.
pub(crate) fn junctions(
    prepared: &Prepared,
    may_stand: &dyn Fn(Position) -> bool,
) -> Option<Arc<[bool]>> {
    let roads = prepared.roads.as_ref().filter(|_| is_free(prepared))?;
    let anywhere = prepared.problem.region.is_none() && prepared.exclude.is_empty();
    let is_allowed = |node: u32| {
        roads.graph.is_on_land(node)
            && is_supplied(prepared, roads, node)
            && (anywhere || may_stand(prepared.plane.forward(roads.graph.position(node))))
    };
    Some((0..roads.graph.nodes() as u32).map(is_allowed).collect())
}

fn is_supplied(prepared: &Prepared, roads: &OnRoads, node: u32) -> bool {
    prepared.problem.cost.inbound == 0.0 || roads.supply[node as usize].is_finite()
}

/// The largest customer in each cell of the finest grid that leaves few enough.
fn customers(
    prepared: &Prepared,
    may_stand: &dyn Fn(Position) -> bool,
) -> impl Iterator<Item = u32> {
    let (places, weights) = (&prepared.customers, prepared.weights());
    let (least, most) = prepared.problem.design.counts();
    let wanted = CUSTOMER_SITES.max(8 * most.unwrap_or(least) as usize);
    let usable = |&index: &usize| weights[index] > 0.0 && may_stand(places[index]);
    let mut kept: Vec<usize> = (0..places.len()).filter(usable).collect();
    let extent = Bounds::of(places.iter().copied()).map_or(0.0, |bounds| bounds.extent());
    let mut cell = extent.max(f64::MIN_POSITIVE) / wanted as f64;
    while kept.len() > wanted {
        let mut largest = BTreeMap::new();
        for &index in &kept {
            let key = places[index].map(|part| (part / cell).floor() as i64);
            let held = largest.entry(key).or_insert(index);
            if weights[index] > weights[*held] {
                *held = index;
            }
        }
        (kept, cell) = (largest.into_values().collect(), cell * 1.2);
    }
    kept.into_iter().map(|index| index as u32)
}

fn grid(prepared: &Prepared) -> impl Iterator<Item = Position> {
    let bounds = Bounds::of(prepared.plane.region_rings().into_iter().flatten());
    (0..GRID_SIDE * GRID_SIDE).filter_map(move |cell| {
        let (bounds, steps) = (bounds?, [cell % GRID_SIDE, cell / GRID_SIDE]);
        let along = steps.map(|step| (f64::from(step) + 0.5) / f64::from(GRID_SIDE));
        Some([0, 1].map(|axis| bounds.min[axis] + along[axis] * bounds.size()[axis]))
    })
}
