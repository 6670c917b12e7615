//! The answer in a planner's words: where, serving how much, at what cost, and how sure.

use catchment_study::answer::Answer;
use catchment_study::figures::Stop;
use catchment_study::problem::{Method, Objective, Problem};
use catchment_study::wording::{counted, distance, figure, fixed, share, significant, some_of};

use super::table::shortened;
use super::tables::{by_size, part_of, proof};

/// Up to this many terminals are all named.
const MOST_NAMED: usize = 6;

/// Whether the estimate's conditions and the disks' figures are what the reader came for.
pub(super) fn is_from_the_paper(answer: &Answer, problem: &Problem) -> bool {
    let is_abstract = problem.points().is_none() && !problem.coordinates.is_geographic();
    answer.method == Method::Paper || is_abstract
}

pub(super) fn sentences(answer: &Answer, problem: &Problem) -> Vec<String> {
    vec![places(answer), service(answer, problem), cost(answer, problem)]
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

fn service(answer: &Answer, problem: &Problem) -> String {
    let far = |value| distance(value, answer.unit.as_deref());
    let served: f64 = answer.terminals.iter().map(|row| row.service.demand).sum();
    let customers = problem.points().filter(|points| !points.spread);
    let whom = match customers.map(|points| counted(points.weights.len(), "customer")) {
        _ if served < answer.demand * (1.0 - 1e-9) => {
            format!("{} of a demand", share(served / answer.demand))
        }
        Some(customers) => format!("{customers} with a demand"),
        None => "a demand".into(),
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
    format!(
        "It serves {whom} of {}, at a distance of {} on average and {} at most.{covered}",
        figure(answer.demand),
        far(answer.coverage.mean_distance),
        far(answer.coverage.max_distance),
    )
}

/// Whether the cost is demand × distance, and no money.
fn is_unpriced(
    Answer { cost, .. }: &Answer,
    Problem { cost: rates, travel, .. }: &Problem,
) -> bool {
    let is_plain = rates.outbound == 1.0 && rates.daganzo.is_none() && travel.matrix.is_none();
    is_plain && cost.total == cost.outbound
}

fn cost(answer: &Answer, problem: &Problem) -> String {
    let cost = answer.cost;
    if is_unpriced(answer, problem) {
        return format!("Its cost, as demand × distance, is {}.", figure(cost.total));
    }
    let each = significant(part_of(cost.total, answer.demand), 3);
    format!("It costs {} per period, or {each} per unit of demand.", figure(cost.total))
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
pub(super) fn figures(answer: &Answer, problem: &Problem) -> Vec<(&'static str, String)> {
    let far = |value| distance(value, answer.unit.as_deref());
    let served = answer.terminals.iter().map(|row| row.service.demand).sum();
    let mut figures = vec![
        ("Terminals", fixed(answer.terminals.len() as f64, 0)),
        (
            if is_unpriced(answer, problem) { "Demand × distance" } else { "Cost per period" },
            figure(answer.cost.total),
        ),
        ("Demand served", figure(served)),
        ("Mean distance", far(answer.coverage.mean_distance)),
        ("Greatest distance", far(answer.coverage.max_distance)),
    ];
    if answer.objective.name == Objective::Coverage {
        figures[2] = ("Demand covered", share(part_of(answer.objective.value, answer.demand)));
    }
    figures.extend(answer.bound.map(|bound| ("Proved", bound.brief())));
    figures
}
