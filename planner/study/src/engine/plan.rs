//! Which stages a problem takes. `docs/architecture.md` has the same as a table.

use std::sync::Arc;

use crate::discrete::{self, SelectionInstance};
use crate::error::EngineError;
use crate::prepared::Prepared;
use crate::problem::{Method, Model, Objective, Problem, SolverKeys};

/// Limits on load are first left out of a choice among sites if every capacity holds this share of
/// all demand, and the least throughputs together need no more than the rest.
const LOOSE: f64 = 0.9;

/// With more customers, only a sample of them could be sites, and covers find a smaller greatest distance.
const MANY_CUSTOMERS: usize = 1000;

/// A stage after the first run of the core.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum StageKind {
    /// Ends the search if a design that was made under fewer limits keeps them all.
    Check,
    /// The disks again, under limits that may call for more terminals.
    Disks,
    /// Whole layouts, chosen among many sites and refined briefly.
    Layouts,
    /// A cover of a density's region by disks.
    Cover,
    /// The core's refinement under its limits.
    Refinement,
    /// Covers by ever smaller disks.
    Centres,
    /// The search for the fewest terminals, within ever smaller distances.
    Fewest,
    /// A choice among sites: on the customers, on cells of a density, or among junctions.
    Sites,
    Cells,
    Junctions,
    /// All stages of a network's objective, for one product on one tier.
    OneTier,
    /// A choice of sites and flows.
    Network,
    /// Routes, and terminals under their true cost.
    Routes,
    /// These stages, on direct trips at the rate of the estimate for tours.
    Estimate(Vec<StageKind>),
    /// These stages, on the terms that the core knows.
    CoreTerms(Vec<StageKind>),
    /// All stages of the problem without its limits on load, or without its roads.
    Unloaded,
    StraightLines,
    /// Why a limit is not met, and how many terminals would meet it.
    Explanation,
}

pub(super) struct Plan {
    /// The problem of the core's first run, and whether that ends with the disks.
    pub core: Option<(Arc<Prepared>, bool)>,
    pub later: Vec<StageKind>,
}

pub(super) fn plan(prepared: &Arc<Prepared>, keys: SolverKeys) -> Result<Plan, EngineError> {
    use StageKind::*;
    let (problem, whole) = (&prepared.problem, Arc::clone(prepared));
    let design = &problem.design;
    let is_paper = keys.method == Some(Method::Paper);
    if problem.vehicles.is_some() {
        return with_vehicles(prepared, keys);
    }
    let has_limits = design.max_distance.or(design.capacity).is_some();
    let (core, later) = match prepared.model {
        Model::DisksThenDiscrete => (Some((whole, true)), vec![Sites]),
        // Among few customers, a boundary makes local optima that only a wide choice leaves.
        Model::Continuous
            if !is_paper && !has_limits && has_few_customers_in_an_outline(prepared) =>
        {
            (Some((whole, false)), vec![Sites])
        }
        Model::Continuous if is_paper || !has_limits || design.influence_area.is_some() => {
            (Some((whole, false)), Vec::new())
        }
        Model::Continuous if problem.objective() == Objective::Terminals => {
            (Some((whole, true)), vec![Layouts, Cover, Refinement, Explanation])
        }
        Model::Continuous => {
            let unlimited = prepared.with(|problem| {
                (problem.design.max_distance, problem.design.capacity) = (None, None);
            })?;
            let disks = (design.counts().1 != Some(design.counts().0)).then_some(Disks);
            let later = [Check].into_iter().chain(disks);
            (
                Some((unlimited, false)),
                later.chain([Layouts, Cover, Refinement, Explanation]).collect(),
            )
        }
        _ if is_paper => {
            return Err(EngineError::PaperMethod(problem.key_beyond_core().unwrap_or_default()));
        }
        Model::RefinedThenDiscrete => {
            SelectionInstance::check(prepared, usize::MAX)?;
            let Plan { core, mut later } = plan(&prepared.core_terms()?, keys)?;
            later.retain(|stage| *stage != Explanation);
            (core, after_core_terms(problem, later))
        }
        Model::Discrete if problem.is_network() => (None, vec![Network]),
        Model::Discrete => {
            let unloaded = has_loose_loads(problem).then_some([Unloaded, Check]);
            let straight = prepared.roads.is_some().then_some(StraightLines);
            (
                None,
                unloaded.into_iter().flatten().chain(straight).chain([choice(problem)]).collect(),
            )
        }
    };
    Ok(Plan { core, later })
}

fn with_vehicles(prepared: &Arc<Prepared>, keys: SolverKeys) -> Result<Plan, EngineError> {
    let routes = prepared.problem.builds_routes().then_some(StageKind::Routes);
    if routes.is_some() && keys.method == Some(Method::Paper) {
        return Err(EngineError::PaperMethod("vehicles.routes"));
    }
    // Among listed sites, the search for routes makes its own first choice by the estimate.
    if routes.is_some() && !prepared.problem.is_free() {
        return Ok(Plan { core: None, later: vec![StageKind::Routes] });
    }
    let Plan { core, later } = plan(&prepared.linearised()?, keys)?;
    let estimate = (!later.is_empty()).then_some(StageKind::Estimate(later));
    Ok(Plan { core, later: estimate.into_iter().chain(routes).collect() })
}

/// The stages that improve a design that was edited or restored.
pub(super) fn resumed(prepared: &Arc<Prepared>) -> Result<Vec<StageKind>, EngineError> {
    use StageKind::*;
    Ok(match prepared.model {
        _ if prepared.problem.builds_routes() => vec![Routes],
        _ if prepared.problem.vehicles.is_some() => {
            vec![Estimate(resumed(&prepared.linearised()?)?)]
        }
        Model::Continuous if prepared.problem.objective() == Objective::Terminals => {
            vec![Layouts, Cover, Refinement]
        }
        Model::Continuous => vec![Refinement],
        Model::RefinedThenDiscrete => {
            after_core_terms(&prepared.problem, resumed(&prepared.core_terms()?)?)
        }
        Model::DisksThenDiscrete | Model::Discrete => vec![choice(&prepared.problem)],
    })
}

/// The stages of free siting under terms that the core lacks, after `first` on those that it has.
fn after_core_terms(problem: &Problem, first: Vec<StageKind>) -> Vec<StageKind> {
    let is_relaxation = match problem.objective() {
        Objective::Cost => problem.design.counts().1.is_some() || problem.count_has_price(),
        objective => objective == Objective::Terminals,
    };
    let unit_cost = problem.cost.handling;
    let is_plain = !problem.is_network() && problem.all_terms().all(|it| it.unit_cost == unit_cost);
    let is_farthest = problem.objective() == Objective::Farthest && is_plain;
    let is_for_service = matches!(problem.objective(), Objective::Coverage | Objective::Farthest);
    let is_large = problem.points().is_some_and(|points| points.weights.len() > MANY_CUSTOMERS);

    let first = (!first.is_empty()).then_some(StageKind::CoreTerms(first));
    if is_farthest && is_large && !problem.has_limits() {
        return first
            .into_iter()
            .chain([StageKind::Centres, StageKind::Fewest, StageKind::Centres])
            .collect();
    }
    let stages = [
        first,
        (is_relaxation && is_plain).then_some(StageKind::Check),
        is_farthest.then_some(StageKind::Centres),
        (problem.is_network() && is_for_service).then_some(StageKind::OneTier),
        Some(choice(problem)),
    ];
    stages.into_iter().flatten().collect()
}

fn has_few_customers_in_an_outline(prepared: &Prepared) -> bool {
    let problem = &prepared.problem;
    discrete::has_few_customers(prepared)
        && problem.is_free()
        && problem.design.influence_area.is_none()
}

fn choice(problem: &Problem) -> StageKind {
    match problem.points() {
        None => StageKind::Cells,
        Some(_) if problem.is_network() => StageKind::Network,
        Some(_) if problem.travel.roads.is_some() && problem.is_free() => StageKind::Junctions,
        Some(_) => StageKind::Sites,
    }
}

/// Whether there are limits on load, and they are unlikely to bind.
fn has_loose_loads(problem: &Problem) -> bool {
    let (Some(points), Some(most)) = (problem.points(), problem.design.counts().1) else {
        return false;
    };
    let demand: f64 = points.weights.iter().sum();
    problem.objective() != Objective::Terminals
        && problem.all_terms().any(|terms| terms.limits_load())
        && problem.all_terms().all(|terms| {
            terms.capacity >= LOOSE * demand
                && terms.min_throughput * f64::from(most) <= (1.0 - LOOSE) * demand
        })
}
