//! The design for straight lines, from which the search on roads starts, and its price on the roads.

use std::sync::Arc;

use catchment_geo::Position;
use catchment_geo::roads::Measure;

use crate::distances::StraightMetric;
use crate::error::EngineError;
use crate::evaluation::price_pairs;
use crate::figures::StraightLine;
use crate::on_roads::OnRoads;
use crate::prepared::Prepared;
use crate::problem::{SolverKeys, Travel};
use crate::solution::{Site, Solution, Terminal};
use crate::stage::Context;

/// A start needs no polish. At this share of the effort, the straight-line designs of the
/// benchmarks are within 0.1% of their cost at the whole.
const EFFORT: f64 = 0.1;

/// The problem without its roads, and the keys for it. Times become distances at a typical speed.
pub(super) fn problem_of(
    prepared: &Prepared,
    keys: SolverKeys,
) -> Result<Option<(Arc<Prepared>, SolverKeys)>, EngineError> {
    let (mut problem, existing) = (prepared.problem.clone(), prepared.existing.len() as u32);
    let all_exist = problem.design.counts().1 == Some(existing);
    let Some(roads) = prepared.roads.as_ref().filter(|_| !all_exist) else { return Ok(None) };
    problem.travel = Travel::default();
    if roads.graph.measure() == Measure::Time {
        let Some(pace) = minutes_per_unit(prepared, roads) else { return Ok(None) };
        (problem.cost.outbound, problem.cost.inbound) =
            (pace * problem.cost.outbound, pace * problem.cost.inbound);
        problem.design.max_distance = problem.design.max_distance.map(|minutes| minutes / pace);
    }
    Ok(Some((Arc::new(Prepared::new(problem)?), keys.with_effort_times(EFFORT))))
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
        let Some(source) = forest.source(stop.node) else { continue };
        minutes += forest.costs[stop.node as usize];
        distance += metric.distance(point(sources[source as usize]), point(stop.node));
    }
    Some(minutes / distance).filter(|pace| pace.is_normal())
}

/// Moves a straight-line design onto the nearest roads, and prices it there. Its customers go to the
/// best terminal by road, unless limits on throughput have assigned them.
pub(super) fn onto_roads(
    straight: &mut Context<'_>,
    outer: &mut Context<'_>,
) -> Result<(), EngineError> {
    let (prepared, mut design) = (outer.prepared(), Solution::clone(&straight.best.solution));
    let is_given = |site| matches!(site, Site::Existing(_) | Site::Candidate(_));
    let free = design.terminals.iter().filter(|terminal| !is_given(terminal.site));
    let positions: Vec<Position> = free.map(|terminal| terminal.position).collect();
    let (with_stops, stops) = prepared.with_stops(&positions)?;
    let mut on_roads =
        stops.iter().filter_map(|it| Some(with_stops.roads.as_ref()?.terminal_on(it.node)));
    for terminal in &mut design.terminals {
        let moved = if is_given(terminal.site) { None } else { on_roads.next() };
        *terminal = moved.unwrap_or(Terminal::on(terminal.site, terminal.position));
    }
    if !design.terminals.iter().any(|terminal| prepared.terms_at(terminal.site).limits_load()) {
        design.assigned.clear();
    }
    let priced = price_pairs(&with_stops, &design);
    // A terminal that no depot reaches is no start.
    if priced.cost.total.is_finite() {
        outer.best.figures.straight_line = Some(StraightLine {
            terminals: priced.terminals.len() as u32,
            cost: priced.cost.total,
            objective: priced.objective_value(),
            meets_limits: priced.shortfalls.is_empty(),
        });
        outer.best.replace(Solution::of(priced.solution.terminals));
    }
    Ok(())
}
