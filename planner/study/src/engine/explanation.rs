//! Where terminals may stand anywhere and a limit is not met: a proof for a density, and a number of
//! terminals that would do.

use std::f64::consts::PI;

use super::implied_count;
use crate::bounding;
use crate::evaluation::Evaluation;
use crate::figures::{Infeasibility, Proof, Remedy};
use crate::problem::Metric;
use crate::stage::{Context, CoreRun, Outcome, Stage, Stepped};

/// The share of the effort for a design with more terminals, and the largest problem that gets one.
const EFFORT: f64 = 0.1;
const MOST_CUSTOMERS: usize = 200_000;
const MOST_TERMINALS: u32 = 2000;

/// Refines the design with the number of terminals left free.
struct MoreTerminals(CoreRun);

pub(super) fn begin(context: &mut Context<'_>) -> Stepped {
    if context.best.is_feasible() {
        return Ok(Outcome::Skipped);
    }
    let (prepared, design) = (context.prepared(), context.evaluate()?);
    let Some(most) = prepared.problem.design.counts().1 else { return Ok(Outcome::Skipped) };
    let by_area = needed_by_density(&design).filter(|&needed| needed > most);
    let proof = by_area.map(Proof::NeedsTerminals);
    let may_do = design.shortfalls.iter().all(|shortfall| {
        match shortfall.proof.as_ref().or(proof.as_ref()) {
            Some(&Proof::NeedsTerminals(needed)) => needed <= MOST_TERMINALS,
            other => other.is_none() && most <= MOST_TERMINALS,
        }
    });
    context.best.figures.infeasibility = proof.map(Some).map(Infeasibility::of);
    let freed = prepared.with(|problem| problem.ask_for_fewest(most))?;
    let is_small = freed.customers.len() <= MOST_CUSTOMERS && implied_count::check(&freed).is_ok();
    if !(may_do && is_small) {
        return Ok(Outcome::Skipped);
    }
    let run = CoreRun::refining(&freed, context.keys, EFFORT, &context.best.solution)?;
    Ok(Outcome::then(MoreTerminals(run)))
}

/// The terminals that a density needs for the demand and the area that it is proved to have.
fn needed_by_density(design: &Evaluation<'_>) -> Option<u32> {
    let (problem, floor) = (&design.prepared.problem, bounding::floor(design)?);
    let by_load = problem.design.capacity.map_or(0.0, |capacity| floor.demand / capacity);
    let disk = if problem.metric == Metric::Manhattan { 2.0 } else { PI };
    let limit = problem.design.max_distance.filter(|_| problem.design.max_distance_share == 1.0);
    let radius = limit.map_or(f64::INFINITY, |limit| limit / problem.cost.circuity);
    Some(by_load.max(floor.area / (disk * radius * radius)).ceil() as u32)
}

impl Stage for MoreTerminals {
    fn step(&mut self, context: &mut Context<'_>) -> Stepped {
        if self.0.advance().is_none() {
            return Ok(Outcome::Going);
        }
        let design = Evaluation::of_core(&mut self.0.core);
        if design.shortfalls.is_empty() {
            let remedy = Remedy { value: design.terminals.len() as f64, least: false };
            context.best.figures.infeasibility.get_or_insert_default().terminals = Some(remedy);
        }
        Ok(Outcome::Skipped)
    }
}
