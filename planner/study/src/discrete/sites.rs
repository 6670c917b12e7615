//! The sites among which a search chooses.

use std::collections::BTreeMap;
use std::sync::Arc;

use catchment_geo::Position;
use catchment_geo::polygon::{Bounds, edges};

use super::instance::SelectionInstance;
use crate::error::EngineError;
use crate::on_roads::OnRoads;
use crate::prepared::Prepared;
use crate::solution::{Site, Solution, Terminal};

/// Where terminals may stand anywhere, the first search has at most this many customers as sites,
/// or eight for each terminal. Its time grows with their number, and relocation makes up the rest.
const CUSTOMER_SITES: usize = 1000;
/// It also has the centres of a grid with this many cells a side, for places without customers.
const GRID_SIDE: u32 = 16;

/// Where there are at most this many customers, it also has this many places along each outline.
const FEW_CUSTOMERS: usize = 200;
const OUTLINE_SITES: f64 = 600.0;

/// The design that stands until a search has one: the first sites.
pub(crate) fn first_sites(
    prepared: &Prepared,
    may_stand: &dyn Fn(Position) -> bool,
) -> Result<Solution, EngineError> {
    let least = prepared.problem.design.counts().0 as usize;
    let (listed, junctions) = (list(prepared, may_stand), junctions(prepared, may_stand));
    let sites = || listed.iter().copied().chain(on_junctions(prepared, junctions.as_deref()));
    let room = sites().count();
    match room {
        _ if prepared.roads.is_none() || !prepared.problem.is_free() => {}
        0 => return Err(EngineError::NoRoad),
        _ if room < least => return Err(EngineError::TooFewJunctions(room as u32)),
        _ => {}
    }
    SelectionInstance::check(prepared, room)?;
    let kept = listed.iter().copied().filter(|site| site.pinned);
    let (new, wanted) = (room - kept.clone().count(), least.saturating_sub(kept.clone().count()));
    let spread = sites().filter(|site| !site.pinned).step_by((new / wanted.max(1)).max(1));
    Ok(Solution::of(kept.chain(spread.take(wanted)).collect()))
}

fn forced(prepared: &Prepared, site: Site) -> Option<bool> {
    prepared.listing(site)?.forced
}

/// Whether any of `sites` is pinned, although the problem does not ask for that.
pub(crate) fn has_pins(prepared: &Prepared, sites: &[Terminal]) -> bool {
    let is_free_to_close = |site: Site| !site.is_existing() && forced(prepared, site) != Some(true);
    sites.iter().any(|terminal| terminal.pinned && is_free_to_close(terminal.site))
}

/// Those of [`list`], and the junctions where terminals may stand anywhere on roads.
pub(crate) fn every_site(
    prepared: &Prepared,
    may_stand: &dyn Fn(Position) -> bool,
) -> Vec<Terminal> {
    let mut sites = list(prepared, may_stand);
    sites.extend(on_junctions(prepared, junctions(prepared, may_stand).as_deref()));
    sites
}

fn on_junctions(prepared: &Prepared, allowed: Option<&[bool]>) -> impl Iterator<Item = Terminal> {
    let nodes = (0..).zip(allowed.unwrap_or_default()).filter(|(_, allowed)| **allowed);
    nodes.filter_map(|(node, _)| Some(prepared.roads.as_ref()?.terminal_on(node)))
}

/// `sites` with each of `terminals` in place of its own site or added, and the index of each.
pub(crate) fn with_terminals(
    mut sites: Vec<Terminal>,
    terminals: &[Terminal],
) -> (Vec<Terminal>, Vec<usize>) {
    let mut known: BTreeMap<_, usize> = sites.iter().map(Terminal::key).zip(0..).collect();
    let index = |terminal: &Terminal| {
        let index = *known.entry(terminal.key()).or_insert(sites.len());
        if index == sites.len() {
            sites.push(Terminal::on(terminal.site, terminal.position));
        }
        sites[index].pinned |= terminal.pinned;
        index
    };
    let indexes = terminals.iter().map(index).collect();
    (sites, indexes)
}

/// The existing terminals, and the candidates that `may_stand` or else a sample of the region.
pub(crate) fn list(prepared: &Prepared, may_stand: &dyn Fn(Position) -> bool) -> Vec<Terminal> {
    let on = |site| {
        let (mut terminal, forced) = (prepared.terminal_on(site)?, forced(prepared, site));
        terminal.pinned |= forced == Some(true);
        (forced != Some(false)).then_some(terminal)
    };
    let existing = (0..prepared.existing.len() as u32).map(Site::Existing);
    let usable = (0..).zip(&prepared.candidates).filter(|&(_, &at)| may_stand(at));
    let given = existing.chain(usable.map(|(index, _)| Site::Candidate(index)));
    let mut sites: Vec<Terminal> = given.filter_map(on).collect();
    if let Some(roads) = &prepared.roads {
        let nodes = roads.nodes_of(&sites);
        let mut supplied = nodes.into_iter().map(|node| is_supplied(prepared, roads, node));
        sites.retain(|_| supplied.next() == Some(true));
    } else if prepared.problem.is_free() {
        let (least, most) = prepared.problem.design.counts();
        let wanted = CUSTOMER_SITES.max(8 * most.unwrap_or(least) as usize);
        let depots = (0..).zip(&prepared.depots).filter(|&(_, &at)| may_stand(at));
        sites.extend(depots.filter_map(|(index, _)| on(Site::Depot(index))));
        sites.extend(customers(prepared, may_stand, wanted));
        let others = grid(prepared).chain(outlines(prepared)).filter(|&at| may_stand(at));
        sites.extend(others.map(|at| prepared.terminal_at(at)));
    }
    sites
}

/// For each node of the roads, whether a new terminal may stand there. It is `None` unless terminals
/// may stand anywhere on roads.
pub(crate) fn junctions(
    prepared: &Prepared,
    may_stand: &dyn Fn(Position) -> bool,
) -> Option<Arc<[bool]>> {
    let roads = prepared.roads.as_ref().filter(|_| prepared.problem.is_free())?;
    let anywhere = prepared.problem.region.is_none() && prepared.exclude.is_empty();
    let is_allowed = |node: u32| {
        roads.graph.is_on_land(node)
            && is_supplied(prepared, roads, node)
            && (anywhere || may_stand(prepared.plane.forward(roads.graph.position(node))))
    };
    Some((0..roads.graph.nodes() as u32).map(is_allowed).collect())
}

fn is_supplied(prepared: &Prepared, roads: &OnRoads, node: u32) -> bool {
    !prepared.problem.cost.pricing().supplies() || roads.supply[node as usize].is_finite()
}

/// A site on the largest customer in each cell of the finest grid that leaves no more than are `wanted`.
pub(crate) fn customers(
    prepared: &Prepared,
    may_stand: &dyn Fn(Position) -> bool,
    wanted: usize,
) -> impl Iterator<Item = Terminal> {
    let (places, weights) = (&prepared.customers, prepared.weights());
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
    kept.into_iter().filter_map(|index| prepared.terminal_on(Site::Customer(index as u32)))
}

fn grid(prepared: &Prepared) -> impl Iterator<Item = Position> {
    let bounds = Bounds::of(prepared.plane.region_rings().into_iter().flatten());
    (0..GRID_SIDE * GRID_SIDE).filter_map(move |cell| {
        let (bounds, steps) = (bounds?, [cell % GRID_SIDE, cell / GRID_SIDE]);
        let along = steps.map(|step| (f64::from(step) + 0.5) / f64::from(GRID_SIDE));
        Some([0, 1].map(|axis| bounds.min[axis] + along[axis] * bounds.size()[axis]))
    })
}

/// Places along the region's boundary and the zones', where the customers are few. A customer on
/// whom no terminal may stand is best served from there.
fn outlines(prepared: &Prepared) -> Vec<Position> {
    let rings = [prepared.plane.region_rings(), prepared.plane.exclude_rings()].concat();
    let sides =
        || rings.iter().filter(|_| has_few_customers(prepared)).flat_map(|ring| edges(ring));
    let length = |(a, b): (Position, Position)| libm::hypot(b[0] - a[0], b[1] - a[1]);
    let spacing = sides().map(length).sum::<f64>() / OUTLINE_SITES;
    let (mut places, mut passed) = (Vec::new(), spacing);
    for (a, b) in sides() {
        passed += length((a, b));
        let count = (passed / spacing) as u32;
        passed -= f64::from(count) * spacing;
        let shares = (0..count).map(|index| f64::from(index) / f64::from(count));
        places.extend(shares.map(|share| [0, 1].map(|axis| a[axis] + share * (b[axis] - a[axis]))));
    }
    places
}

/// Whether the customers are few, and an outline may keep terminals from them.
pub(crate) fn has_few_customers(prepared: &Prepared) -> bool {
    let has_outline = prepared.problem.region.is_some() || !prepared.exclude.is_empty();
    has_outline && (1..=FEW_CUSTOMERS).contains(&prepared.customers.len())
}
