//! The design for straight lines, from which the search on roads starts, and its price on the roads.

use std::sync::Arc;

use catchment_geo::Position;
use catchment_geo::roads::Measure;

use crate::distances::StraightMetric;
use crate::evaluation::price_pairs;
use crate::figures::StraightLine;
use crate::on_roads::OnRoads;
use crate::prepared::Prepared;
use crate::problem::{SolverKeys, Travel};
use crate::solution::{Rule, Site, Solution, Terminal};

/// A start needs no polish. At this share of the effort, the straight-line designs of the
/// benchmarks are within 0.1% of their cost at the whole.
const EFFORT: f64 = 0.1;

/// The problem without its roads, and the keys for it. Times become distances at a typical speed.
pub(super) fn problem_of(
    prepared: &Prepared,
    keys: SolverKeys,
) -> Option<(Arc<Prepared>, SolverKeys)> {
    let roads = prepared.roads.as_ref()?;
    let (mut problem, existing) = (prepared.problem.clone(), prepared.existing.len() as u32);
    if problem.design.counts().1 == Some(existing) {
        return None;
    }
    problem.travel = Travel::default();
    if roads.graph.measure() == Measure::Time {
        let pace = minutes_per_unit(prepared, roads)?;
        (problem.cost.outbound, problem.cost.inbound) =
            (pace * problem.cost.outbound, pace * problem.cost.inbound);
        problem.design.max_distance = problem.design.max_distance.map(|minutes| minutes / pace);
    }
    let effort = Some(EFFORT * keys.effort.unwrap_or(1.0));
    Some((Arc::new(Prepared::new(problem).ok()?), SolverKeys { effort, ..keys }))
}

/// The minutes on the roads for each unit of straight distance, from a few customers to the rest.
fn minutes_per_unit(prepared: &Prepared, roads: &OnRoads) -> Option<f64> {
    let count = prepared.problem.design.counts().0.clamp(4, 64) as usize;
    let step = roads.customers.len().div_ceil(count).max(2);
    let sources: Vec<u32> = roads.customers.iter().step_by(step).map(|stop| stop.node).collect();
    let (forest, metric) = (roads.graph.forest(&sources), StraightMetric::of(prepared));
    let point = |node| metric.point(roads.graph.position(node), &prepared.plane);
    let (mut minutes, mut distance) = (0.0, 0.0);
    for stop in &roads.customers {
        let Some(route) = forest.branches[stop.node as usize] else { continue };
        minutes += route.totals[Measure::Time as usize];
        distance += metric.distance(point(sources[route.source as usize]), point(stop.node));
    }
    Some(minutes / distance).filter(|pace| pace.is_normal())
}

/// Moves a straight-line design onto the nearest roads, and prices it there. Its customers go to the
/// best terminal by road, unless limits on throughput have assigned them.
pub(super) fn on_roads(
    prepared: &Prepared,
    design: Solution,
) -> Option<(Vec<Terminal>, StraightLine)> {
    let is_given = |site| matches!(site, Site::Existing(_) | Site::Candidate(_));
    let free = design.terminals.iter().filter(|terminal| !is_given(terminal.site));
    let positions: Vec<Position> = free.map(|terminal| terminal.position).collect();
    let (with_stops, stops) = prepared.with_stops(&positions).ok()?;
    let (roads, mut stops) = (with_stops.roads.as_ref()?, stops.into_iter());
    let place = |terminal: &Terminal| match is_given(terminal.site) {
        true => Some(Terminal::on(terminal.site, terminal.position)),
        false => Some(roads.terminal_on(stops.next()?.node)),
    };
    let terminals: Vec<Terminal> = design.terminals.iter().map(place).collect::<Option<_>>()?;
    let mut terms = terminals.iter().map(|terminal| prepared.terms_at(terminal.site));
    let limited = terms.any(|terms| terms.capacity.is_finite() || terms.min_throughput > 0.0);
    let assigned = if limited { design.assigned } else { Vec::new() };
    let priced = price_pairs(&with_stops, &Solution { rule: Rule::Surcharge, terminals, assigned });
    let figures = StraightLine {
        terminals: priced.terminals.len() as u32,
        cost: priced.cost.total,
        objective: priced.objective_value(),
        meets_limits: priced.shortfalls.is_empty(),
    };
    let is_priced = figures.cost.is_finite();
    is_priced.then_some((priced.solution.terminals, figures))
}
