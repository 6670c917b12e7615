//! The figures of supply and delivery: depots, legs, periods, service levels and routes.

use serde::Serialize;

use super::rows::{Place, TerminalRow};
use crate::distances;
use crate::evaluation::{Evaluation, PricedPeriod, Routing};
use crate::figures::{Cost, Tours};
use crate::problem::{Leg, NamedPlace, ServiceLevel};
use crate::solution::Node;

#[derive(Clone, Debug, Serialize)]
pub struct DepotRow {
    pub name: String,
    #[serde(flatten)]
    pub place: Place,
    /// Over all periods, as is its capacity.
    pub shipped: f64,
    pub capacity: Option<f64>,
    /// Of production, and of being open.
    pub cost: f64,
}

/// What moves on one leg, over all periods.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct LegRow {
    pub leg: Leg,
    pub quantity: f64,
    /// The sum of quantity × distance.
    pub quantity_distance: f64,
    pub cost: f64,
    pub co2: Option<f64>,
}

#[derive(Clone, Debug, Serialize)]
pub struct PeriodRow {
    pub name: String,
    /// Not discounted.
    pub cost: Cost,
    /// The names of those that are open.
    pub terminals: Vec<String>,
}

#[derive(Clone, Copy, Debug, Serialize)]
pub struct ServiceRow {
    #[serde(flatten)]
    pub asked: ServiceLevel,
    /// The least share in any period.
    pub reached: f64,
}

/// The routes of all terminals.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct RouteFigures {
    /// They are built, and not only estimated.
    pub built: bool,
    #[serde(flatten)]
    pub totals: Tours,
    /// Of the vehicles, their distance and their time.
    pub cost: f64,
    /// What the continuum approximation expects of the same terminals and customers.
    pub estimate: Tours,
    pub estimated_cost: f64,
}

pub(super) fn routes(design: &Evaluation<'_>) -> Option<RouteFigures> {
    let (Routing { routes, estimate, estimated_cost }, mut totals) =
        (design.routing.as_ref()?, Tours::default());
    design.terminals.iter().filter_map(|it| it.service.tours).for_each(|tours| totals += tours);
    let cost = design.cost.outbound + design.cost.vehicles;
    Some(RouteFigures {
        built: routes.is_some(),
        totals,
        cost,
        estimate: *estimate,
        estimated_cost: *estimated_cost,
    })
}

/// What output calls a depot.
pub fn depot_name(design: &Evaluation<'_>, index: u32) -> String {
    let name = design.prepared.problem.depots[index as usize].name.clone();
    name.unwrap_or_else(|| format!("D{}", index + 1))
}

pub(super) fn depots(design: &Evaluation<'_>) -> Vec<DepotRow> {
    let (problem, Some(network)) = (&design.prepared.problem, &design.network) else {
        return Vec::new();
    };
    let row = |(index, depot): (u32, &NamedPlace)| {
        let (mut shipped, mut cost) = (0.0, 0.0);
        for (period, priced) in network.periods.iter().enumerate() {
            let used = priced.facilities.get(&Node::Depot(index)).copied().unwrap_or_default();
            (shipped, cost) =
                (shipped + used.throughput, cost + problem.period_weight(period) * used.cost.total);
        }
        let capacity = depot
            .whole_capacity(depot.depot_terms().capacity)
            .map(|it| it * network.periods.len() as f64);
        DepotRow {
            name: depot_name(design, index),
            place: Place::new(depot.position, problem),
            shipped,
            capacity,
            cost,
        }
    };
    (0..).zip(&problem.depots).map(row).collect()
}

/// Those that carry anything.
pub(super) fn legs(design: &Evaluation<'_>) -> Vec<LegRow> {
    let problem = &design.prepared.problem;
    let mut sums = [[0.0; 3]; 4];
    let mut add = |leg: Leg, quantity: f64, distance: f64, co2: Option<f64>| {
        let factor = problem.co2.map_or(0.0, |factors| factors[leg as usize]);
        let parts = [quantity, quantity * distance, co2.unwrap_or(factor * quantity * distance)];
        sums[leg as usize].iter_mut().zip(parts).for_each(|(sum, part)| *sum += part);
    };
    if let Some(network) = &design.network {
        let moved = network.flows().filter(|flow| flow.from.is_some());
        moved.for_each(|flow| add(flow.leg, flow.quantity, flow.distance, Some(flow.co2)));
    } else {
        let inbound = distances::inbound_distances(design.prepared, &design.solution.terminals);
        for (terminal, distance) in design.terminals.iter().zip(inbound) {
            let is_supplied = !problem.depots.is_empty() && distance.is_finite();
            if is_supplied {
                add(Leg::Inbound, terminal.service.demand, distance, None);
            }
            add(Leg::Outbound, terminal.service.demand, terminal.service.mean_distance, None);
        }
    }
    let (mut cost, has_co2) =
        (design.cost, problem.co2.is_some() || sums.iter().any(|it| it[2] > 0.0));
    let row = |(leg, [quantity, quantity_distance, co2]): (Leg, [f64; 3])| {
        let (cost, co2) = (*cost.on_leg(leg), has_co2.then_some(co2));
        (quantity > 0.0).then_some(LegRow { leg, quantity, quantity_distance, cost, co2 })
    };
    Leg::ALL.into_iter().zip(sums).filter_map(row).collect()
}

/// There are none unless demand names its periods.
pub(super) fn periods(design: &Evaluation<'_>, terminals: &[TerminalRow]) -> Vec<PeriodRow> {
    let problem = &design.prepared.problem;
    let Some(network) = problem.period_name(0).and_then(|_| design.flows()) else {
        return Vec::new();
    };
    let row = |(index, period): (usize, &PricedPeriod)| PeriodRow {
        name: problem.period_name(index).unwrap_or_default().to_owned(),
        cost: period.cost,
        terminals: period.open.iter().map(|&it| terminals[it as usize].name.clone()).collect(),
    };
    network.periods.iter().enumerate().map(row).collect()
}

pub(super) fn service(design: &Evaluation<'_>) -> Vec<ServiceRow> {
    let levels = design.prepared.problem.design.service.iter();
    let reached = design.network.iter().flat_map(|network| &network.service);
    levels.zip(reached).map(|(&asked, &reached)| ServiceRow { asked, reached }).collect()
}

pub(super) fn closed(design: &Evaluation<'_>) -> Vec<String> {
    let is_closed = |site| design.solution.terminals.iter().all(|it| it.site != site);
    let listed = design.prepared.problem.design.listed();
    listed.filter(|it| it.0.is_existing() && is_closed(it.0)).map(|it| it.1.label()).collect()
}
