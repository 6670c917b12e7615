//! Begins each planned stage, from the design that the stages before it have left.

use std::sync::Arc;

use super::plan::{Plan, StageKind, plan, resumed};
use super::{explanation, straight_start};
use crate::continuous::CoreSolver;
use crate::covering::{Centres, Cover};
use crate::discrete::{self, Layouts, RoadSearch, SiteSearch};
use crate::error::EngineError;
use crate::figures::{Figures, Infeasibility};
use crate::network::NetworkSearch;
use crate::prepared::Prepared;
use crate::problem::{Objective, Problem, SolverKeys};
use crate::routing::RouteSearch;
use crate::solution::Solution;
use crate::stage::{CarryOver, Context, CoreRun, Incumbent, Nested, Outcome, Rank, Stage, Stepped};

/// The core and the evaluator may price one design's transport this share apart.
const SAME_COST: f64 = 1e-5;

/// The share by which [`Fewest`] first lowers the greatest distance, and the least that it tries. Set by
/// trial on the towns of the fixtures.
const FIRST_SHRINKAGE: f64 = 0.02;
const LEAST_SHRINKAGE: f64 = 0.009;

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

/// A stage that takes `inner` through these stages, from the design in hand.
fn continued(
    inner: &Arc<Prepared>,
    kinds: Vec<StageKind>,
    context: &Context<'_>,
    carry_over: CarryOver,
) -> Result<Nested, EngineError> {
    Nested::new(inner, context.keys, context.best.clone(), boxed(kinds), carry_over)
}

/// A stage that takes `inner` through all of its own stages, the core's first run too.
fn solved(
    inner: &Arc<Prepared>,
    keys: SolverKeys,
    start: Incumbent,
    carry_over: CarryOver,
) -> Result<Nested, EngineError> {
    let plan = plan(inner, keys)?;
    let first = plan.core_run(keys, 0)?.map(|run| Box::new(run) as _);
    Nested::new(
        inner,
        keys,
        start,
        first.into_iter().chain(boxed(plan.later)).collect(),
        carry_over,
    )
}

impl Stage for StageKind {
    fn step(&mut self, context: &mut Context<'_>) -> Stepped {
        let (prepared, keys, start) = (context.prepared(), context.keys, context.best.clone());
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
            Self::Fewest => Fewest::begin(FIRST_SHRINKAGE, context),
            Self::Sites => SiteSearch::begin(context),
            Self::Network => NetworkSearch::begin(context),
            Self::Junctions => RoadSearch::begin(context),
            Self::Routes => RouteSearch::begin(context),
            Self::Cells => {
                let cells = discrete::on_cells(&context.evaluate()?)?;
                continued(&cells, vec![Self::Sites], context, discrete::from_cells)
                    .map(Outcome::then)
            }
            Self::CoreTerms(kinds) => {
                continued(&prepared.core_terms()?, kinds.clone(), context, from_relaxation)
                    .map(Outcome::then)
            }
            Self::Estimate(kinds) => {
                continued(&prepared.linearised()?, kinds.clone(), context, from_estimate)
                    .map(Outcome::then)
            }
            Self::OneTier => {
                let one_tier = prepared.with(|problem| {
                    let asked = (problem.design.objective, problem.design.max_distance);
                    problem.keep_core_terms();
                    (problem.design.objective, problem.design.max_distance) = asked;
                })?;
                solved(&one_tier, keys, Incumbent::default(), from_relaxation).map(Outcome::then)
            }
            Self::Unloaded => {
                let unloaded = prepared.with(Problem::drop_load_limits)?;
                solved(&unloaded, keys, start, from_relaxation).map(Outcome::then)
            }
            Self::StraightLines => {
                let Some((straight, keys)) = straight_start::problem_of(&prepared, keys)? else {
                    return Ok(Outcome::Skipped);
                };
                let start = Incumbent { phase: start.phase, ..Incumbent::default() };
                solved(&straight, keys, start, straight_start::onto_roads).map(Outcome::then)
            }
            Self::Explanation => explanation::begin(context),
        }
    }
}

/// Asks how few terminals reach every customer within a smaller distance than the design's.
struct Fewest {
    search: Nested,
    shrinkage: f64,
    before: Option<Rank>,
}

impl Fewest {
    fn begin(shrinkage: f64, context: &mut Context<'_>) -> Stepped {
        let (prepared, keys, before) = (context.prepared(), context.keys, context.best.rank);
        let (reach, count) = (
            context.evaluate()?.farthest() * (1.0 - shrinkage),
            context.best.solution.terminals.len() as u32,
        );
        if shrinkage < LEAST_SHRINKAGE || reach == 0.0 {
            return Ok(Outcome::Skipped);
        }
        let covering = prepared.with(|problem| {
            problem.design.max_distance = Some(reach);
            problem.ask_for_fewest(count);
        })?;
        let carry_over = |inner: &mut Context<'_>, outer: &mut Context<'_>| {
            let fits = inner.best.solution.terminals.len() == outer.best.solution.terminals.len();
            if fits { outer.offer(inner.best.solution.unassigned()).map(drop) } else { Ok(()) }
        };
        let search = solved(&covering, keys, Incumbent::default(), carry_over)?;
        Ok(Outcome::then(Self { search, shrinkage, before }))
    }
}

impl Stage for Fewest {
    fn step(&mut self, context: &mut Context<'_>) -> Stepped {
        match self.search.step(context)? {
            Outcome::Going => Ok(Outcome::Going),
            _ if context.best.rank < self.before => Self::begin(self.shrinkage, context),
            _ => Self::begin(self.shrinkage / 2.0, context),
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
    // The core's terms are no relaxation of a network.
    if outer.prepared().problem.is_network() {
        return outer.offer(design.solution.unassigned()).map(drop);
    }
    let proof = design.shortfalls.iter().find_map(|shortfall| shortfall.proof.clone());
    let infeasibility = proof.map(Some).map(Infeasibility::of);
    outer.best.figures = Figures { bound, straight_line, infeasibility, ..Figures::default() };
    let solution = design.solution;
    let cost = outer.evaluator.evaluate(&solution)?.cost;
    outer.best.relaxed_transport = Some(cost.inbound + cost.outbound);
    outer.offer(solution).map(drop)
}

fn from_estimate(inner: &mut Context<'_>, outer: &mut Context<'_>) -> Result<(), EngineError> {
    outer.offer(Solution::clone(&inner.best.solution)).map(drop)
}

/// The stages that search on from the design in hand. A number of terminals that the problem does
/// not allow is kept, as the core's refinement keeps it.
pub(super) fn resuming(context: &mut Context<'_>) -> Result<Vec<Box<dyn Stage>>, EngineError> {
    let (prepared, solution) = (context.prepared(), Solution::clone(&context.best.solution));
    let count = solution.count();
    context.best.rank = None;
    context.offer(solution)?;
    if prepared.problem.design.allows_count(count) {
        return resumed(&prepared).map(boxed);
    }
    let counted = prepared.with_count(count)?;
    let carry_over = |inner: &mut Context<'_>, outer: &mut Context<'_>| {
        outer.best.replace(Arc::clone(&inner.best.solution));
        Ok(())
    };
    Ok(vec![Box::new(continued(&counted, resumed(&counted)?, context, carry_over)?)])
}
