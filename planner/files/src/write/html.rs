//! `report.html`: one page that needs no other file, no script and no network.

use catchment_study::answer::Answer;
use catchment_study::problem::Problem;
use catchment_study::wording::{counted, distance, figure, fixed, printable, significant};
use maud::{DOCTYPE, Markup, PreEscaped, html};

use super::assumptions;
use super::tables::{self, title};

/// A browser grows slow over a longer table. `terminals.csv` has every row.
const MOST_ROWS: usize = 1000;

pub(super) fn page(
    answer: &Answer,
    problem: &Problem,
    map: Option<&Markup>,
    understood: &[String],
) -> Markup {
    html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { (title(problem)) ": terminal network" }
                style { (PreEscaped(include_str!("report.css"))) }
            }
            body {
                (summary(answer, problem))
                @if let Some(map) = map { figure { (map) } }
                (cost_and_coverage(answer))
                (terminals(answer))
                (premises(answer, problem, understood))
                (method(answer))
                footer { "Made with catchment " (env!("CARGO_PKG_VERSION")) ". " (tables::provenance(answer)) }
            }
        }
    }
}

fn summary(answer: &Answer, problem: &Problem) -> Markup {
    let far = |value| distance(value, answer.unit.as_deref());
    let figures = [
        ("Terminals", fixed(answer.terminals.len() as f64, 0)),
        ("Cost per period", figure(answer.cost.total)),
        ("Demand served", figure(answer.demand)),
        ("Mean distance", far(answer.coverage.mean_distance)),
        ("Greatest distance", far(answer.coverage.max_distance)),
    ];
    html! {
        header {
            p.kicker { "Terminal network" }
            h1 { (title(problem)) }
        }
        dl.figures { @for (name, value) in figures { div { dt { (name) } dd { (value) } } } }
        @if let Some(proof) = tables::proof(answer) { p { (proof) } }
        @for unmet in &answer.unmet {
            aside.unmet {
                strong { "This design breaks a limit." }
                @for line in unmet.message.lines() { p { (printable(line)) } }
            }
        }
    }
}

fn cost_and_coverage(answer: &Answer) -> Markup {
    let each = tables::part_of(answer.cost.total, answer.demand);
    html! {
        div.pair {
            section {
                h2 { "Cost" }
                @if answer.cost.total > 0.0 { (tables::split(&answer.cost)) }
                p.note {
                    "In all " (figure(answer.cost.total)) " per period, or "
                    (significant(each, 4)) " per unit of demand. "
                    "Outbound is from terminals to customers"
                    @if answer.cost.inbound > 0.0 { ", and inbound from depots to terminals" } "."
                }
            }
            section {
                h2 { "Coverage" }
                (tables::coverage(answer))
                p.note { (tables::distances(answer)) }
            }
        }
    }
}

fn terminals(answer: &Answer) -> Markup {
    let rows = tables::largest(answer, MOST_ROWS);
    html! {
        section {
            h2 { "Terminals" }
            div.scroll { (tables::terminals(answer, &rows, true)) }
            p.note {
                "Mean and Max are distances to customers"
                @if let Some(unit) = answer.unit.as_deref().map(printable) { " in " (unit) ", and Area is in square " (unit) } ". "
                @if answer.cost.terminal > 0.0 { "Cost includes that of the open terminal. " }
                @if rows.iter().any(|row| row.direct) { "Direct delivery is from a depot, with no inbound trip. " }
                @if let Some(rest) = tables::left_out(answer, rows.len()) { (rest) "; terminals.csv lists them all." }
            }
        }
    }
}

fn premises(answer: &Answer, problem: &Problem, understood: &[String]) -> Markup {
    html! {
        section {
            h2 { "Assumptions" }
            dl.facts {
                @for (subject, text) in assumptions::of(answer, problem) { dt { (subject) } dd { (text) } }
                @if !understood.is_empty() {
                    dt { "Data" }
                    dd { @for line in understood { p { (printable(line)) } } }
                }
            }
            @if !answer.warnings.is_empty() {
                aside {
                    strong { (counted(answer.warnings.len(), "warning")) }
                    @for line in &answer.warnings { p { (printable(line)) } }
                }
            }
        }
    }
}

fn method(answer: &Answer) -> Markup {
    html! {
        section {
            h2 { "Method" }
            @if answer.estimate.is_some() {
                p {
                    "A continuum approximation estimates the best size of an influence area at each place. Disks "
                    "of that size push each other apart to give a first design, which is then improved "
                    "under the true cost. See Ouyang and Daganzo, "
                    cite { "Discretization and Validation of the Continuum Approximation Scheme for Terminal System Design" }
                    ", Transportation Science."
                }
            }
            p {
                @if answer.bound.is_some() {
                    "The bound is proved by Lagrangian relaxation and branching."
                } @else {
                    "The result is the best design found, and is not proved to be the best possible."
                }
            }
            @if let Some((stages, conditions)) = tables::stages(answer).zip(answer.conditions.as_ref()) {
                div.pair {
                    div {
                        (stages)
                        p.note { "The gap is to the estimate. " (tables::pricing(answer).unwrap_or_default()) }
                    }
                    div { (tables::conditions(conditions)) p.note { (tables::theorem(conditions)) } }
                }
            }
        }
    }
}
