//! Scenarios side by side: each one's design, each design's cost in the others, and the robust choice.

use std::sync::Arc;

use catchment_geo::Position;
use serde::Serialize;

use super::batch::{Started, Watch, admitted, finish_each, on_sites, starting_from};
use super::robust;
use crate::answer::{Answer, Gap, ObjectiveValue, terminal_names};
use crate::error::EngineError;
use crate::prepared::Prepared;
use crate::problem::{Method, Objective, ProblemError, SolverKeys};
use crate::run::Run;
use crate::solution::{Solution, Terminal};
use crate::wording::counted;

/// The share of the effort for a search that starts from another scenario's design, unless one is
/// asked for. Most of a search's work goes into the last part of its proof.
const WARM_EFFORT: f64 = 0.2;

pub struct Scenario {
    pub name: String,
    pub weight: f64,
    pub prepared: Arc<Prepared>,
    pub keys: SolverKeys,
    pub warnings: Vec<String>,
    /// Its run, if it has been made or was saved.
    pub run: Option<Run>,
}

#[derive(Debug, Serialize)]
pub struct Scenarios {
    pub scenarios: Vec<ScenarioRow>,
    /// There is none if no one set of sites was found that meets the limits of all that have a design.
    pub robust: Option<Robust>,
    /// The sites that open in every scenario that meets its limits.
    pub always_open: Vec<String>,
}

#[derive(Debug, Serialize)]
pub struct ScenarioRow {
    pub name: String,
    pub weight: f64,
    pub design: Answer,
    /// What its sites cost in each scenario, with flows chosen anew, where they meet its limits.
    pub costs: Vec<Option<f64>>,
    /// The sites that it has and the first scenario has not, and the reverse.
    pub opens: Vec<String>,
    pub closes: Vec<String>,
    /// The demand that has another terminal than in the first scenario, if their customers are the same.
    pub moved: Option<f64>,
}

#[derive(Debug, Serialize)]
pub struct Robust {
    pub terminals: Vec<String>,
    pub costs: Vec<Option<f64>>,
    /// Weighted, over the scenarios that meet their limits.
    pub mean: f64,
    /// The most that it costs above a scenario's own design, and that scenario.
    pub worst_regret: f64,
    pub worst_scenario: String,
    /// On the mean.
    pub bound: Option<Gap>,
}

/// A design's cost in one scenario, and the names that its sites have there.
type Priced = Option<(f64, Vec<String>)>;

/// The place and the name of each of a design's terminals.
type Sites = Vec<(Position, Option<String>)>;

/// Designs each scenario that has no run yet, and compares them all. The error has the index of its
/// scenario.
pub fn compare(
    scenarios: &mut [Scenario],
    watch: Watch<'_>,
) -> Result<Scenarios, (usize, EngineError)> {
    for (index, scenario) in scenarios.iter().enumerate().filter(|it| it.1.run.is_none()) {
        Run::new(&scenario.prepared, scenario.keys).map_err(|error| (index, error))?;
    }
    let periods: Vec<_> = scenarios.iter().map(|it| it.prepared.problem.period_count()).collect();
    if let Some(index) = periods.iter().position(|&count| count != periods[0]) {
        let fault = format!(
            "gives {}, where the first design has {}, so their costs do not compare",
            counted(periods[index], "period"),
            periods[0]
        );
        return Err((index, ProblemError { key: "demand.period", fault }.into()));
    }
    let is_saved: Vec<bool> = scenarios.iter().map(|it| it.run.is_some()).collect();
    let count = scenarios.len();
    let others = (1..count).filter(|&index| !is_saved[index]).map(|index| (index, Some(0)));
    improve(scenarios, if is_saved[0] { &[] } else { &[(0, None)] }, watch)?;
    improve(scenarios, &others.collect::<Vec<_>>(), watch)?;
    let known = &mut Vec::new();
    let mut costs = cross_price(scenarios, known, watch)?;
    // A design that beats a scenario's own there is its better start.
    let better = |own: usize| {
        let cost = |other: &usize| costs[*other][own].as_ref().map_or(f64::INFINITY, |it| it.0);
        let best = (0..count).min_by(|a, b| cost(a).total_cmp(&cost(b)))?;
        let is_for_cost = scenarios[own].prepared.problem.objective() == Objective::Cost;
        (cost(&best) < cost(&own) * (1.0 - 1e-7) && is_for_cost && !is_saved[own])
            .then_some((own, Some(best)))
    };
    let again: Vec<_> = (0..count).filter_map(better).collect();
    if !again.is_empty() {
        improve(scenarios, &again, watch)?;
        costs = cross_price(scenarios, known, watch)?;
    }
    let robust = robust_choice(scenarios, &costs, watch).map_err(|error| (0, error))?;
    let rows = rows(scenarios, &costs);
    let feasible: Vec<_> = rows
        .iter()
        .filter(|row| row.design.unmet.is_empty())
        .map(|row| names(&row.design))
        .collect();
    let mut always_open = feasible.first().cloned().unwrap_or_default();
    always_open.retain(|name| feasible.iter().all(|names| names.contains(name)));
    Ok(Scenarios { scenarios: rows, robust, always_open })
}

fn names(answer: &Answer) -> Vec<String> {
    answer.terminals.iter().map(|row| row.name.clone()).collect()
}

fn terminals(scenario: &Scenario) -> Vec<Terminal> {
    scenario.run.as_ref().map(|run| run.solution().terminals).unwrap_or_default()
}

fn warm_keys(keys: SolverKeys) -> SolverKeys {
    SolverKeys { effort: keys.effort.or(Some(WARM_EFFORT)), ..keys }
}

/// Each job is a scenario, and any other from whose design it starts if that fits it.
fn improve(
    scenarios: &mut [Scenario],
    jobs: &[(usize, Option<usize>)],
    watch: Watch<'_>,
) -> Result<(), (usize, EngineError)> {
    let job = |&(own, other): &(usize, Option<usize>)| {
        let Scenario { prepared, keys, .. } = &scenarios[own];
        let problem = &prepared.problem;
        let start = other.map(|it| &scenarios[it]).filter(|_| keys.method != Some(Method::Paper));
        let start = start.and_then(|it| admitted(prepared, &it.prepared, &terminals(it)).ok());
        // `admitted` leaves the number open over several periods.
        let fits = |start: &Solution| problem.design.allows_count(start.terminals.len() as u32);
        let is_plain = problem.objective() == Objective::Cost && !problem.has_limits();

        (Arc::clone(prepared), *keys, start.filter(fits).filter(|_| is_plain || !problem.is_free()))
    };
    let prepared: Vec<_> = jobs.iter().map(job).collect();
    let start = |(prepared, keys, start): &(Arc<Prepared>, SolverKeys, Option<Solution>)| {
        let warm = start.clone().and_then(|it| starting_from(prepared, warm_keys(*keys), it).ok());
        warm.map_or_else(|| Run::new(prepared, *keys), Ok)
    };
    let keep = |_: &_, run: Started| run.map(|mut run| (run.prove(&mut |_| true), run).1);
    let runs = finish_each(&prepared, start, keep, watch).map_err(|error| (0, error))?;
    for (&(own, _), run) in jobs.iter().zip(runs) {
        scenarios[own].run = Some(run.map_err(|error| (own, error))?);
    }
    Ok(())
}

/// A row for each design, with its cost in each scenario. Rows that are `known` are not priced again.
fn cross_price(
    scenarios: &mut [Scenario],
    known: &mut Vec<(Sites, Vec<Priced>)>,
    watch: Watch<'_>,
) -> Result<Vec<Vec<Priced>>, (usize, EngineError)> {
    let own: Vec<Priced> =
        scenarios.iter_mut().map(|it| it.run.as_mut().and_then(priced)).collect();
    let places = |it: &Scenario| {
        let name =
            |terminal: &Terminal| it.prepared.listing(terminal.site).and_then(|it| it.name.clone());
        terminals(it).iter().map(|terminal| (terminal.position, name(terminal))).collect::<Vec<_>>()
    };
    let (places, mut rows): (Vec<Sites>, _) = (scenarios.iter().map(places).collect(), Vec::new());
    for (index, scenario) in scenarios.iter().enumerate() {
        let earlier = known.iter().rfind(|it| it.0 == places[index]).map(|it| &it.1);
        let cell = |other: usize| match places[other] == places[index] {
            true => Some(own[other].clone()),
            false => earlier.map(|row| row[other].clone()),
        };
        let row = price_in(scenarios, &scenario.prepared, &terminals(scenario), &cell, watch);
        rows.push(row.map_err(|it| (index, it))?);
        known.push((places[index].clone(), rows[index].clone()));
    }
    Ok(rows)
}

fn priced(run: &mut Run) -> Priced {
    let design = run.evaluate();
    design.shortfalls.is_empty().then(|| (design.cost.total, terminal_names(&design)))
}

/// The cost of terminals for `from` in each scenario, where it is not `known`.
fn price_in(
    scenarios: &[Scenario],
    from: &Arc<Prepared>,
    terminals: &[Terminal],
    known: &dyn Fn(usize) -> Option<Priced>,
    watch: Watch<'_>,
) -> Result<Vec<Priced>, EngineError> {
    let wanted = scenarios.iter().enumerate().filter(|(index, _)| known(*index).is_none());
    let jobs: Vec<_> = wanted.map(|(_, it)| (Arc::clone(&it.prepared), it.keys)).collect();
    // A row takes as much as one search, so that the table's work does not grow as its square.
    let share = 1.0 / scenarios.len() as f64;
    let start = |(prepared, keys): &(Arc<Prepared>, SolverKeys)| {
        let keys = warm_keys(*keys).with_effort_times(share);
        let keys = SolverKeys { method: Some(Method::Refined), bound: false, ..keys };
        Run::new(&on_sites(prepared, &admitted(prepared, from, terminals)?.terminals)?, keys)
    };
    let mut found = finish_each(&jobs, start, |_, run| priced(&mut run.ok()?), watch)?.into_iter();
    Ok((0..scenarios.len())
        .map(|index| known(index).unwrap_or_else(|| found.next().flatten()))
        .collect())
}

fn robust_choice(
    scenarios: &[Scenario],
    costs: &[Vec<Priced>],
    watch: Watch<'_>,
) -> Result<Option<Robust>, EngineError> {
    let own = |index: usize| costs[index][index].as_ref().map(|it| it.0);
    let counted: Vec<usize> = (0..scenarios.len()).filter(|&it| own(it).is_some()).collect();
    let total: f64 = counted.iter().map(|&it| scenarios[it].weight).sum();
    let Some(first) = counted.first().map(|&it| &scenarios[it]).filter(|_| total > 0.0) else {
        return Ok(None);
    };
    let mean = |row: &[Priced]| {
        let weighted =
            counted.iter().map(|&it| Some(scenarios[it].weight / total * row[it].as_ref()?.0));
        weighted.sum::<Option<f64>>().unwrap_or(f64::INFINITY)
    };
    let adopted = |index: usize| {
        first
            .prepared
            .adopt(&scenarios[index].prepared, &terminals(&scenarios[index]))
            .unwrap_or_default()
            .terminals
    };
    let best = counted
        .iter()
        .copied()
        .min_by(|&a, &b| mean(&costs[a]).total_cmp(&mean(&costs[b])))
        .unwrap_or(0);
    let blocks: Vec<_> =
        counted.iter().map(|&it| (&scenarios[it].prepared, scenarios[it].weight / total)).collect();
    let known: Vec<Terminal> = counted.iter().flat_map(|&it| adopted(it)).collect();
    let go_on = || first.run.as_ref().is_none_or(watch);
    let (mut row, mut bound) = (costs[best].clone(), None);
    if let Some((chosen, proved)) =
        robust::choose(&blocks, &known, &adopted(best), warm_keys(first.keys), &go_on)
    {
        let priced = price_in(scenarios, &first.prepared, &chosen, &|_| None, watch)?;
        (row, bound) = (if mean(&priced) < mean(&row) { priced } else { row }, proved);
    }
    let regret = |index: usize| Some(row[index].as_ref()?.0 - own(index)?);
    let worst = counted
        .iter()
        .copied()
        .max_by(|&a, &b| regret(a).unwrap_or(0.0).total_cmp(&regret(b).unwrap_or(0.0)));
    let objective = ObjectiveValue { name: Objective::Cost, value: mean(&row) };
    Ok(worst.filter(|_| objective.value.is_finite()).map(|worst| Robust {
        terminals: row[counted[0]].clone().unwrap_or_default().1,
        costs: row.iter().map(|it| Some(it.as_ref()?.0)).collect(),
        mean: objective.value,
        worst_regret: regret(worst).unwrap_or(0.0),
        worst_scenario: scenarios[worst].name.clone(),
        bound: bound.and_then(|bound| objective.gap(bound)),
    }))
}

fn rows(scenarios: &mut [Scenario], costs: &[Vec<Priced>]) -> Vec<ScenarioRow> {
    let (mut rows, mut base) = (Vec::<ScenarioRow>::new(), None);
    for (Scenario { name, weight, warnings, run, .. }, costs) in scenarios.iter_mut().zip(costs) {
        let Some(run) = run else { continue };
        let design = run.answer(warnings.clone());
        let (own, prepared) = (names(&design), Arc::clone(run.prepared()));
        let mut deliveries = Vec::new();
        run.evaluate().deliveries(|it| {
            deliveries
                .extend(it.customer.map(|customer| (customer, it.terminal as usize, it.demand)))
        });
        deliveries.sort_by_key(|it| it.0);
        let (first, before, served) =
            base.get_or_insert_with(|| (Arc::clone(&prepared), own.clone(), deliveries.clone()));
        let is_new = |&&(customer, terminal, _): &&(u32, usize, f64)| {
            let earlier = served[served.partition_point(|it| it.0 < customer)..]
                .iter()
                .take_while(|it| it.0 == customer);
            earlier.map(|it| &before[it.1]).all(|name| *name != own[terminal])
        };
        let places = |it: &Prepared| it.problem.points().map(|points| points.positions.clone());
        let is_comparable = places(first).is_some() && places(first) == places(&prepared);
        rows.push(ScenarioRow {
            name: name.clone(),
            weight: *weight,
            costs: costs.iter().map(|it| Some(it.as_ref()?.0)).collect(),
            opens: own.iter().filter(|it| !before.contains(it)).cloned().collect(),
            closes: before.iter().filter(|it| !own.contains(it)).cloned().collect(),
            moved: is_comparable
                .then(|| deliveries.iter().filter(is_new).fold(0.0, |sum, it| sum + it.2)),
            design,
        });
    }
    rows
}
