//! The sites that are tried where a network's terminals may stand anywhere.

use catchment_geo::Position;
use catchment_geo::polygon::Bounds;
use rayon::prelude::*;

use crate::discrete;
use crate::distances::StraightMetric;
use crate::evaluation::{Evaluation, PricedFlow};
use crate::flows::{Way, unit_cost_by_distance};
use crate::prepared::Prepared;
use crate::problem::{Objective, Order, Sourcing};
use crate::solution::{Node, Site, Terminal};

/// The first choice has about so many pairs of a site and a customer, and from the first to the second
/// of these numbers of customers as sites.
const PAIRS: usize = 200_000;
const SAMPLED_SITES: [usize; 2] = [8, 100];
/// Past this many sites, no customer gets several.
const MOST_SITES: usize = 600;
/// On roads, a terminal may move to so many of the customers that are nearest to it.
const NEIGHBOURS: usize = 6;

/// The listed sites, or else the existing ones, the depots and a sample of the customers. The design
/// that it starts from has `count` terminals.
pub(super) fn first_sites(
    prepared: &Prepared,
    count: usize,
    may_stand: &dyn Fn(Position) -> bool,
) -> Vec<Terminal> {
    let mut sites = discrete::list(prepared, may_stand);
    if prepared.problem.is_free() {
        sites.retain(|it| matches!(it.site, Site::Existing(_) | Site::Depot(_)));
        let rows = prepared.customers.len() * prepared.problem.period_count();
        let wanted = (PAIRS / rows).clamp(SAMPLED_SITES[0], SAMPLED_SITES[1]).max(2 * count);
        let step =
            1e-6 * Bounds::of(prepared.customers.iter().copied()).map_or(0.0, |it| it.extent());
        for site in discrete::customers(prepared, may_stand, wanted) {
            sites.push(site);
            let Site::Customer(customer) = site.site else { continue };
            let room = MOST_SITES.saturating_sub(sites.len());
            sites.extend(
                beside(prepared, customer, step, may_stand)
                    .take(room)
                    .map(|at| prepared.terminal_at(at)),
            );
        }
    }
    sites
}

/// Further places just beside a customer that needs several terminals: for backup, or for its size.
fn beside(
    prepared: &Prepared,
    customer: u32,
    step: f64,
    may_stand: &dyn Fn(Position) -> bool,
) -> impl Iterator<Item = Position> {
    let (design, [x, y]) = (&prepared.problem.design, prepared.customers[customer as usize]);
    let capacity = design.capacity.filter(|_| design.sourcing == Some(Sourcing::Split));
    let for_size =
        capacity.map_or(1.0, |it| prepared.weights()[customer as usize] / it).ceil() as usize;
    let needed = design.service.iter().map(|it| it.terminals as usize).fold(for_size, usize::max);
    let count = if prepared.roads.is_some() { 1 } else { needed.min(MOST_SITES) };

    (1..count).filter_map(move |index| {
        let away = step * index as f64;
        [[x + away, y], [x - away, y], [x, y + away], [x, y - away]]
            .into_iter()
            .find(|&at| may_stand(at))
    })
}

/// The sites to try beside those to start from, which are better places for the design's terminals.
pub(super) fn next_sites(design: &Evaluation<'_>) -> (Vec<Terminal>, Vec<Terminal>) {
    let (prepared, terminals) = (design.prepared, &design.solution.terminals);
    let existing = discrete::list(prepared, &|_| false);
    let (mut listed, _) = discrete::with_terminals(existing, terminals);
    if prepared.roads.is_none() {
        return (
            listed,
            (0..terminals.len()).into_par_iter().map(|it| relocated(design, it)).collect(),
        );
    }
    let mut served = vec![Vec::new(); terminals.len()];
    design.deliveries(|it| {
        let customer = it.customer.filter(|_| design.may_stand(it.at));
        served[it.terminal as usize]
            .extend(customer.map(|customer| (it.distance.to_bits(), customer)));
    });
    for mut customers in served {
        customers.sort_unstable();
        customers.dedup();
        let near = customers
            .iter()
            .take(NEIGHBOURS)
            .filter_map(|it| prepared.terminal_on(Site::Customer(it.1)));
        listed = discrete::with_terminals(listed, &near.collect::<Vec<_>>()).0;
    }
    (listed, terminals.clone())
}

/// The best place found for a terminal that keeps its flows.
fn relocated(design: &Evaluation<'_>, index: usize) -> Terminal {
    let (prepared, terminal) = (design.prepared, design.solution.terminals[index]);

    let (problem, metric, node) =
        (&prepared.problem, StraightMetric::of(prepared), Node::Terminal(index as u32));

    let is_chosen = problem.chooses_supply();
    let mut links: Vec<(u32, Way, &PricedFlow, Position)> = Vec::new();
    let mut supplied = 0.0;
    for (period, priced) in (0..).zip(design.network.iter().flat_map(|it| &it.periods)) {
        for flow in priced.flows.iter().filter(|flow| flow.from == Some(node) || flow.to == node) {
            let way = Way { from: flow.from.unwrap_or(node), to: flow.to, lane: None };
            if flow.leg.leaves_depot() && !is_chosen {
                supplied += problem.period_weight(period as usize) * flow.quantity;
            } else {
                let other = if flow.to == node { way.from } else { flow.to };
                links.push((period, way, flow, design.place_of(other)));
            }
        }
    }
    let reaches: Vec<f64> = problem
        .design
        .service
        .iter()
        .map(|it| it.distance)
        .chain(problem.design.max_distance)
        .collect();
    let score = |point, inbound| {
        let (mut lost, mut farthest, mut cost) =
            (0.0, 0.0f64, problem.cost.pricing().supply(inbound, supplied));
        for &(period, way, flow, other) in &links {
            let distance = metric.distance(point, metric.lift(other));
            let is_priced = |order: &Order| (order.product, order.period) == (flow.product, period);
            let each =
                unit_cost_by_distance(problem, way, distance, is_priced).unwrap_or(f64::INFINITY);
            cost += problem.period_weight(period as usize) * flow.quantity * each;
            if flow.leg.reaches_customer() {
                let left =
                    reaches.iter().filter(|&&reach| flow.distance <= reach && reach < distance);
                (lost, farthest) =
                    (lost + flow.quantity * left.count() as f64, farthest.max(distance));
            }
        }
        (if problem.objective() == Objective::Farthest { farthest } else { lost }, cost)
    };
    discrete::moved(design, terminal, links.iter().map(|link| link.3), 0.25, Vec::new(), score)
}
