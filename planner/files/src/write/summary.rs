//! The answer in a planner's words: where, serving how much, at what cost, and how sure.

use catchment_study::answer::{Answer, PeriodRow, RouteFigures, percent_above};
use catchment_study::figures::Stop;
use catchment_study::problem::{Method, Objective, Problem};
use catchment_study::wording::{
    counted, distance, figure, fixed, share, signed_percent, significant, some_of,
};

use super::network::lacking;
use super::table::shortened;
use super::tables::{by_size, gauge, gauged, horizon, part_of, proof};

/// Up to this many terminals are all named.
const MOST_NAMED: usize = 6;

/// Whether the estimate's conditions and the disks' figures are what the reader came for.
pub(super) fn is_from_the_paper(answer: &Answer, problem: &Problem) -> bool {
    let is_abstract = problem.points().is_none() && !problem.coordinates.is_geographic();
    answer.method == Method::Paper || is_abstract
}

pub(super) fn sentences(answer: &Answer, problem: &Problem) -> Vec<String> {
    let is_fewest = problem.is_network()
        && answer.objective.name != problem.design.objective
        && answer.objective.name == Objective::Terminals;
    std::iter::once(places(answer))
        .chain(later_changes(answer))
        .chain([service(answer, problem), cost(answer, problem)])
        .chain(routes(answer))
        .chain(
            is_fewest.then(|| "No further terminal has a cost, so the fewest were sought.".into()),
        )
        .collect()
}

fn places(answer: &Answer) -> String {
    let (order, count) = (by_size(answer), answer.terminals.len());
    let mut names: Vec<String> = order
        .iter()
        .take(MOST_NAMED)
        .map(|&it| shortened(&answer.terminals[it].name, 40))
        .collect();
    let largest = share(part_of(answer.terminals[order[0]].service.demand, answer.demand));
    let new = answer.terminals.iter().filter(|row| !row.existing).count();
    let kept = match (new, count - new) {
        (_, 0) => String::new(),
        (0, _) => " None is new.".into(),
        (1, _) => " One is new.".into(),
        _ => format!(" {} are new.", fixed(new as f64, 0)),
    };
    let closed = some_of(answer.closed.iter().map(|it| shortened(it, 40)), answer.closed.len());
    let kept = if closed.is_empty() { kept } else { format!("{kept} It closes {closed}.") };
    // Where nothing has a name, terminals are numbered.
    let is_numbered =
        answer.terminals.iter().zip(1..).all(|(row, it)| row.name == format!("T{it}"));
    let terminals = counted(count, "terminal");
    if count == 1 {
        format!("The design has one terminal, {}.{kept}", names[0])
    } else if is_numbered {
        format!("The design has {terminals}; the largest serves {largest} of the demand.{kept}")
    } else if count > MOST_NAMED {
        names[0] += &format!(" ({largest} of the demand)");
        format!(
            "The design has {terminals}, led by {}.{kept}",
            some_of(names.into_iter().take(4), 4)
        )
    } else {
        let last = names.pop().unwrap_or_default();
        format!("The design has {terminals}: {} and {last}.{kept}", names.join(", "))
    }
}

/// What opens and closes after the first period, in the first few periods that change.
fn later_changes(answer: &Answer) -> impl Iterator<Item = String> {
    let change = |pair: &[PeriodRow]| {
        let (before, now) = (&pair[0].terminals, &pair[1].terminals);
        let parts = [("opens", lacking(now, before)), ("closes", lacking(before, now))];
        let parts = parts
            .iter()
            .filter(|it| !it.1.is_empty())
            .map(|(verb, names)| format!("{verb} {names}"));
        let changes = parts.reduce(|opens, closes| format!("{opens} and {closes}"))?;
        Some(format!("In {} it {changes}.", shortened(&pair[1].name, 20)))
    };
    answer.periods.windows(2).filter_map(change).take(3)
}

fn service(answer: &Answer, problem: &Problem) -> String {
    let (far, amount) = (|value| gauged(answer, value), answer.labels.amount(answer.demand));
    let customers = problem.points().filter(|points| !points.spread);
    let whom = match customers.map(|points| counted(points.weights.len(), "customer")) {
        _ if answer.unserved > 0.0 => {
            format!("{} of {amount}", share(1.0 - answer.unserved / answer.demand))
        }
        Some(customers) => format!("{customers} with {amount}"),
        None => amount,
    };
    let covered = match (answer.objective.name, problem.design.max_distance) {
        (Objective::Coverage, Some(reach)) => {
            format!(
                " {} of the demand is within {}.",
                share(part_of(answer.objective.value, answer.demand)),
                far(reach)
            )
        }
        _ => String::new(),
    };
    let (mean, most) = (far(answer.coverage.mean_distance), far(answer.coverage.max_distance));
    let how_far = gauge(answer)
        .map(|gauge| format!(", at a {gauge} of {mean} on average and {most} at most"));
    format!("It serves {whom}{}.{covered}", how_far.unwrap_or_default())
}

/// The routes, and how near the estimate came to them.
fn routes(answer: &Answer) -> Option<String> {
    let RouteFigures { built, totals, cost, estimated_cost, .. } = answer.routes?;
    let hours =
        (totals.hours > 0.0).then(|| format!(" and {} hours", significant(totals.hours, 4)));
    let effort =
        distance(totals.route_distance, answer.route_unit.as_deref()) + &hours.unwrap_or_default();
    if !built {
        return Some(format!(
            "By the continuum estimate, delivery takes {} routes of {effort} in all.",
            significant(totals.routes, 3)
        ));
    }
    let miss = percent_above(estimated_cost, cost).map(signed_percent).unwrap_or_default();
    let routes = counted(totals.routes as usize, "route");
    let (cost, estimate) = (answer.labels.money(cost), answer.labels.money(estimated_cost));
    Some(format!(
        "Delivery takes {routes} of {effort} in all, for {cost}; the continuum estimate is {estimate} ({miss})."
    ))
}

/// Whether the cost is demand × distance, and no money.
fn is_unpriced(
    Answer { cost, routes, labels, .. }: &Answer,
    Problem { cost: rates, travel, tariff, .. }: &Problem,
) -> bool {
    let is_plain = rates.outbound == 1.0 && rates.daganzo.is_none() && travel.matrix.is_none();
    is_plain
        && travel.lanes.is_none()
        && tariff.is_empty()
        && routes.is_none()
        && labels.currency.is_none()
        && cost.total == cost.outbound
}

fn cost(answer: &Answer, problem: &Problem) -> String {
    let cost = answer.cost;
    if is_unpriced(answer, problem) {
        return format!("Its cost, as demand × distance, is {}.", figure(cost.total));
    }
    let each = significant(part_of(cost.total, answer.demand), 3);
    let (labels, discounted) = (
        &answer.labels,
        if problem.cost.discount > 0.0 && answer.periods.len() > 1 { ", discounted" } else { "" },
    );
    let (total, each) = (labels.money(cost.total), labels.with_currency(each));
    format!("It costs {total} {}{discounted}, or {each} per unit of demand.", horizon(answer))
}

/// How sure it is that no design is better.
pub(super) fn certainty(answer: &Answer) -> String {
    let origin = match answer.stop {
        _ if !answer.unmet.is_empty() => "It breaks a limit.",
        None => "The search has not ended, and may yet find a better design.",
        Some(Stop::Edited) => "It was edited or stored, and not searched from there.",
        _ if answer.method == Method::Paper => "It is the paper's disk design, without refinement.",
        _ => "It is the best design found, but is not proved the best.",
    };
    match proof(answer) {
        Some(proof) if answer.bound.is_some() => proof,
        Some(why_not) => format!("{origin} {why_not}"),
        None => origin.into(),
    }
}

/// The figures at the top of the report.
pub(super) fn figures(answer: &Answer, problem: &Problem) -> Vec<(String, String)> {
    let labels = &answer.labels;
    let cost = if is_unpriced(answer, problem) {
        "Demand × distance".into()
    } else {
        format!("Cost {}", horizon(answer))
    };
    let mut figures = vec![
        ("Terminals".into(), fixed(answer.terminals.len() as f64, 0)),
        (cost, labels.money(answer.cost.total)),
        (labels.of_quantity("Demand served"), figure(answer.demand - answer.unserved)),
    ];
    if answer.objective.name == Objective::Coverage {
        figures[2] =
            ("Demand covered".into(), share(part_of(answer.objective.value, answer.demand)));
    }
    if let Some(gauge) = gauge(answer) {
        figures.push((format!("Mean {gauge}"), gauged(answer, answer.coverage.mean_distance)));
        figures.push((format!("Greatest {gauge}"), gauged(answer, answer.coverage.max_distance)));
    }
    figures.extend(answer.routes.map(|it| ("Routes".into(), significant(it.totals.routes, 3))));
    let co2 = answer.legs.iter().filter_map(|leg| leg.co2).reduce(|a, b| a + b);
    figures.extend(co2.map(|co2| ("CO2".into(), figure(co2))));
    figures.extend(answer.bound.map(|bound| ("Proved".into(), bound.brief())));
    figures
}
