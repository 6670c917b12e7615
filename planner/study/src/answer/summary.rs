//! The answer as a whole.

use serde::Serialize;

use super::bound::{CheaperDesign, bound_notes};
use super::coverage::Coverage;
use super::network::{self, DepotRow, LegRow, PeriodRow, RouteFigures, ServiceRow};
use super::objective::{Gap, ObjectiveValue};
use super::roads::RoadFigures;
use super::rows::{TerminalRow, rows_and_coverage};
use super::unmet::Unmet;
use super::warnings;
use crate::engine::Run;
use crate::evaluation::{Evaluation, closures};
use crate::figures::{Conditions, Cost, Disks, Estimate, Figures, Stop};
use crate::problem::{Labels, Method, SolverKeys};
use crate::solution::Rule;

/// Rises when a JSON field changes its meaning or goes.
pub(crate) const FORMAT: u32 = 1;

/// A field that has no meaning for the problem is `None`.
#[derive(Clone, Debug, Serialize)]
pub struct Answer {
    format: u32,
    engine_revision: u32,
    pub seed: u64,
    pub method: Method,
    pub digest: String,
    /// Why the run ended, if it has.
    pub stop: Option<Stop>,
    /// The unit of distance, if it has a name.
    pub unit: Option<String>,
    /// That of a route's length, which on roads is no time even where distances are.
    #[serde(skip)]
    pub route_unit: Option<String>,
    #[serde(flatten)]
    pub labels: Labels,
    /// Over all periods, as are the terminals' figures.
    pub demand: f64,
    pub unserved: f64,
    pub area: Option<f64>,
    pub objective: ObjectiveValue,
    pub bound: Option<Gap>,
    /// What the bound relaxes, or why there is none although one was asked for.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub bound_notes: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cheaper: Option<CheaperDesign>,
    pub estimate: Option<Estimate>,
    /// The cost of the disk design, if there was one.
    pub disk_cost: Option<Cost>,
    pub cost: Cost,
    /// How far the total may lie from the exact integral over a density.
    pub cost_error: f64,
    /// How far the cost lies above the estimate.
    pub gap_percent: Option<f64>,
    pub disks: Option<Disks>,
    pub partition: Partition,
    pub conditions: Option<Conditions>,
    pub coverage: Coverage,
    pub roads: Option<RoadFigures>,
    pub terminals: Vec<TerminalRow>,
    /// Those of a network.
    pub depots: Vec<DepotRow>,
    pub legs: Vec<LegRow>,
    pub periods: Vec<PeriodRow>,
    pub service: Vec<ServiceRow>,
    pub routes: Option<RouteFigures>,
    /// The next best sets of sites, if they were asked for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub alternatives: Option<Vec<Alternative>>,
    /// Whether its distances are known, and are no prices.
    #[serde(skip)]
    pub has_distances: bool,
    #[serde(skip)]
    pub is_network: bool,
    /// The most terminals that are open at one time.
    #[serde(skip)]
    pub count: u32,
    /// The names of the existing terminals that it closes.
    pub closed: Vec<String>,
    /// The limits that the design does not meet.
    pub unmet: Vec<Unmet>,
    pub warnings: Vec<String>,
}

#[derive(Clone, Debug, Serialize)]
pub struct Alternative {
    pub terminals: Vec<String>,
    pub cost: f64,
    /// The value of the problem's objective.
    pub objective: f64,
    /// It holds among the sets of sites that are not listed before this one.
    pub bound: Option<Gap>,
}

#[derive(Clone, Copy, Debug, Serialize)]
pub struct Partition {
    pub rule: Rule,
    /// A limit has given some customers to other terminals than the rule would.
    pub overruled: bool,
}

/// Whom a design serves, and how well: the part of an answer that the screen shows at every frame.
pub struct Served {
    pub objective: ObjectiveValue,
    /// There is none for a design that breaks a limit, since the bound is on those that do not.
    pub bound: Option<Gap>,
    pub terminals: Vec<TerminalRow>,
    pub coverage: Coverage,
    pub unmet: Vec<Unmet>,
}

impl Served {
    pub fn of(design: &Evaluation<'_>, figures: &Figures, keys: &SolverKeys) -> Self {
        let (objective, (terminals, coverage)) =
            (ObjectiveValue::of(design), rows_and_coverage(design));
        let explain = |shortfall| Unmet::new(design, figures, keys, shortfall, &terminals);
        let unmet: Vec<_> = design.shortfalls.iter().map(explain).collect();
        let count = figures.bound_search.as_ref().and_then(|search| search.terminals);
        let gap = |bound| Some(Gap { terminals: count, ..objective.gap(bound)? });
        let bound = figures.bound.filter(|_| unmet.is_empty()).and_then(gap);
        Self { objective, bound, terminals, coverage, unmet }
    }
}

impl Answer {
    /// Whether it leaves out demand that it must serve. Its cost then compares with no other.
    pub fn is_short(&self) -> bool {
        self.unserved > 0.0 && !self.unmet.is_empty()
    }

    /// How far places were moved to reach a road, and what the roads changed.
    pub fn on_roads(&self) -> Vec<String> {
        self.roads
            .iter()
            .flat_map(|it| it.sentences(self.objective, self.unit.as_deref()))
            .collect()
    }
}

impl Run {
    /// The answer for the design as it stands. `warnings` are those from reading its input.
    pub fn answer(&mut self, mut warnings: Vec<String>) -> Answer {
        let (cost_error, conditions) = (self.cost_error(), self.conditions());
        let (keys, digest, figures, no_bound) =
            (self.keys, self.digest(), self.figures(), self.no_bound());
        let design = &self.evaluate();
        let (problem, method) = (&design.prepared.problem, keys.method.unwrap_or_default());
        design.list_deliveries();
        let (Served { objective, bound, mut terminals, coverage, unmet }, closures) =
            rayon::join(|| Served::of(design, &figures, &keys), || closures(design));
        for (row, closure) in terminals.iter_mut().zip(closures.into_iter().flatten()) {
            row.closure = Some(closure);
        }
        warnings.extend(warnings::of(design, &figures));
        let roads = RoadFigures::of(design, &figures);
        let Figures { stop, estimate, disks, disk_cost, .. } = figures;
        Answer {
            format: FORMAT,
            engine_revision: catchment_core::ENGINE_REVISION,
            seed: keys.seed(),
            method,
            digest,
            stop,
            unit: problem.unit_name().map(str::to_owned),
            route_unit: problem.route_unit().map(str::to_owned),
            labels: problem.labels.clone(),
            unserved: design.unserved_demand(),
            depots: network::depots(design),
            legs: network::legs(design),
            periods: network::periods(design, &terminals),
            service: network::service(design),
            routes: network::routes(design),
            is_network: design.network.is_some(),
            closed: network::closed(design),
            count: design.solution.count(),
            alternatives: None,
            has_distances: problem.has_distances(),
            demand: design.demand,
            area: design.area,
            objective,
            bound,
            bound_notes: bound_notes(problem, design.cost.total, &figures, no_bound),
            cheaper: CheaperDesign::of(problem, &figures),
            estimate,
            disk_cost,
            cost: design.cost,
            cost_error,
            gap_percent: estimate.and_then(|it| percent_above(design.cost.total, it.cost)),
            disks,
            partition: Partition { rule: design.solution.rule, overruled: design.overruled },
            conditions,
            coverage,
            roads,
            unmet,
            terminals,
            warnings,
        }
    }
}

/// How far `cost` lies above `base`, unless that is 0.
pub fn percent_above(cost: f64, base: f64) -> Option<f64> {
    (base > 0.0).then(|| 100.0 * (cost / base - 1.0))
}
