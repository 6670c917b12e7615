//! Begins each planned stage, from the design that the stages before it have left.

use std::sync::Arc;

use super::plan::{Plan, StageKind, plan};
use super::{explanation, straight_start};
use crate::continuous::CoreSolver;
use crate::covering::{Centres, Cover};
use crate::discrete::{self, Layouts, RoadSearch, SiteSearch};
use crate::error::EngineError;
use crate::figures::{Figures, Infeasibility};
use crate::prepared::Prepared;
use crate::problem::{Objective, Problem, SolverKeys};
use crate::solution::Solution;
use crate::stage::{Context, CoreRun, Incumbent, Nested, Outcome, Stage, Stepped};

/// The core and the evaluator may price one design's transport this share apart.
const SAME_COST: f64 = 1e-5;

pub(super) fn boxed(kinds: Vec<StageKind>) -> Vec<Box<dyn Stage>> {
    kinds.into_iter().map(|kind| Box::new(kind) as _).collect()
}

impl Plan {
    /// The core's first run, with room for `extra_terminals` more than usual.
    pub fn core_run(
        &self,
        keys: SolverKeys,
        extra_terminals: u32,
    ) -> Result<Option<CoreRun>, EngineError> {
        let Some((prepared, disks_only)) = &self.core else { return Ok(None) };
        let core = CoreSolver::new(prepared, &keys, extra_terminals)?;
        Ok(Some(CoreRun { core, disks_only: *disks_only }))
    }
}

/// Every stage of a problem, the core's first run too.
fn all_stages(
    prepared: &Arc<Prepared>,
    keys: SolverKeys,
) -> Result<Vec<Box<dyn Stage>>, EngineError> {
    let plan = plan(prepared, keys)?;
    let first = plan.core_run(keys, 0)?.map(|run| Box::new(run) as _);
    Ok(first.into_iter().chain(boxed(plan.later)).collect())
}

impl Stage for StageKind {
    fn step(&mut self, context: &mut Context<'_>) -> Stepped {
        let (prepared, keys, start) = (context.prepared(), context.keys, context.best.clone());
        let nested = |inner: &Arc<Prepared>, keys, start, stages, carry_over| {
            Nested::new(inner, keys, start, stages, carry_over).map(Outcome::then)
        };
        match self {
            Self::Check => check(context),
            Self::Disks => {
                let core = CoreSolver::new(&prepared, &keys, 0)?;
                Ok(Outcome::then(CoreRun { core, disks_only: true }))
            }
            Self::Layouts => Layouts::begin(context),
            Self::Cover => Cover::begin(context),
            Self::Refinement => {
                // A refinement that may open terminals does so as soon as a limit is broken.
                let holds =
                    prepared.problem.objective() == Objective::Terminals && start.is_feasible();
                let count = start.solution.terminals.len() as u32;
                let prepared = if holds { prepared.with_count(count)? } else { prepared };
                CoreRun::refining(&prepared, keys, 1.0, &start.solution).map(Outcome::then)
            }
            Self::Centres => Centres::begin(context),
            Self::Sites => SiteSearch::begin(context),
            Self::Junctions => RoadSearch::begin(context),
            Self::Cells => {
                let cells = discrete::on_cells(&context.evaluate()?)?;
                nested(&cells, keys, start, boxed(vec![Self::Sites]), discrete::from_cells)
            }
            Self::CoreTerms(kinds) => {
                nested(&prepared.core_terms()?, keys, start, boxed(kinds.clone()), from_relaxation)
            }
            Self::Unloaded => {
                let unloaded = prepared.with(Problem::drop_load_limits)?;
                nested(&unloaded, keys, start, all_stages(&unloaded, keys)?, from_relaxation)
            }
            Self::StraightLines => {
                let Some((straight, keys)) = straight_start::problem_of(&prepared, keys)? else {
                    return Ok(Outcome::Skipped);
                };
                let start = Incumbent { phase: start.phase, ..Incumbent::new(Solution::default()) };
                nested(
                    &straight,
                    keys,
                    start,
                    all_stages(&straight, keys)?,
                    straight_start::onto_roads,
                )
            }
            Self::Explanation => explanation::begin(context),
        }
    }
}

/// A limit on distance can send customers elsewhere than the relaxation did, so the cost is compared
/// too. A proof that the relaxation has no design is as final.
fn check(context: &mut Context<'_>) -> Stepped {
    let Incumbent { relaxed_transport, figures, .. } = context.best.clone();
    let is_impossible = figures.infeasibility.is_some() && context.prepared().problem.is_free();
    let design = context.evaluate()?;
    let transport = design.cost.inbound + design.cost.outbound;
    let is_same = relaxed_transport.is_some_and(|relaxed| transport <= relaxed * (1.0 + SAME_COST));
    let is_final = is_impossible || is_same && design.shortfalls.is_empty();
    Ok(if is_final { Outcome::Final } else { Outcome::Skipped })
}

/// Offers a relaxation's design. What was proved of the relaxation holds for the problem too.
fn from_relaxation(inner: &mut Context<'_>, outer: &mut Context<'_>) -> Result<(), EngineError> {
    let Figures { bound, straight_line, .. } = inner.best.figures;
    let design = inner.evaluate()?;
    let proof = design.shortfalls.iter().find_map(|shortfall| shortfall.proof.clone());
    let infeasibility =
        proof.map(|proof| Infeasibility { proof: Some(proof), ..Default::default() });
    outer.best.figures = Figures { bound, straight_line, infeasibility, ..Figures::default() };
    let solution = design.solution;
    let cost = outer.evaluator.evaluate(&solution)?.cost;
    outer.best.relaxed_transport = Some(cost.inbound + cost.outbound);
    outer.offer(solution).map(drop)
}

/// The stages that search on from the design in hand. A number of terminals that the problem does
/// not allow is kept, as the core's refinement keeps it.
pub(super) fn resuming(context: &mut Context<'_>) -> Result<Vec<Box<dyn Stage>>, EngineError> {
    let (prepared, solution) = (context.prepared(), Solution::clone(&context.best.solution));
    let count = solution.terminals.len() as u32;
    context.best.rank = None;
    context.offer(solution)?;
    if prepared.problem.design.allows_count(count) {
        return super::plan::resumed(&prepared).map(boxed);
    }
    let (counted, start) = (prepared.with_count(count)?, context.best.clone());
    let stages = boxed(super::plan::resumed(&counted)?);
    let carry_over = |inner: &mut Context<'_>, outer: &mut Context<'_>| {
        outer.best.replace(Arc::clone(&inner.best.solution));
        Ok(())
    };
    Ok(vec![Box::new(Nested::new(&counted, context.keys, start, stages, carry_over)?)])
}
