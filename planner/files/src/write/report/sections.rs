//! The report's sections, below the map.

use catchment_study::answer::Answer;
use catchment_study::problem::Problem;
use catchment_study::wording::{counted, printable, significant};
use maud::{Markup, html};

use crate::write::tables::{self, Width};
use crate::write::{assumptions, closures, summary, theory};

/// A browser grows slow over a longer table. `terminals.csv` has every row.
const MOST_ROWS: usize = 1000;

fn listed(answer: &Answer) -> Vec<usize> {
    tables::by_size(answer).into_iter().take(MOST_ROWS).collect()
}

fn gauge_note(answer: &Answer, start: &str, plural: &str) -> Markup {
    html! { @if let Some(gauge) = tables::gauge(answer) {
        (start) " " (gauge) (plural) " to customers" @if let Some(unit) = &answer.unit { " in " (printable(unit)) } ". "
    } }
}

/// Says that `subject` breaks a limit, and why.
pub(super) fn broken_limit<'l>(subject: &str, why: impl Iterator<Item = &'l str>) -> Markup {
    html! { aside.unmet {
        strong { (printable(subject)) " breaks a limit." }
        @for line in why { p { (printable(line)) } }
    } }
}

pub(super) fn brief(answer: &Answer) -> Markup {
    html! {
        (tables::terminals(answer, &listed(answer), Width::Brief))
        p.note {
            (gauge_note(answer, "Mean is the", ""))
            (tables::change_note(answer).unwrap_or_default())
        }
    }
}

pub(super) fn cost_and_coverage(answer: &Answer, problem: &Problem) -> Markup {
    let each = tables::part_of(answer.cost.total, answer.demand);
    html! {
        div.pair {
            section {
                h2 { "Cost" }
                @if answer.cost.total > 0.0 { (tables::split(answer)) }
                p.note {
                    "In all " (answer.labels.money(answer.cost.total)) " " (tables::horizon(answer)) ", or "
                    (answer.labels.with_currency(significant(each, 4))) " per unit of demand. "
                    "Outbound is from terminals to customers"
                    @if !problem.depots.is_empty() { ", and inbound from depots to terminals" } "."
                }
            }
            @if tables::gauge(answer).is_some() { section {
                h2 { @if answer.has_distances { "Coverage" } @else { "Freight rates" } }
                (tables::coverage(answer))
                p.note { (tables::distances(answer)) }
            } }
        }
    }
}

pub(super) fn terminals(answer: &Answer) -> Markup {
    let rows = listed(answer);
    html! {
        section {
            h2 { "Terminals" }
            div.scroll { (tables::terminals(answer, &rows, Width::Full)) }
            p.note {
                (gauge_note(answer, "Mean and Max are", "s"))
                @if answer.cost.terminal > 0.0 { "Cost includes that of the open terminal. " }
                @if answer.terminals.iter().any(|row| row.direct) { "Direct delivery is from a depot, with no inbound trip. " }
                @if let Some(rest) = tables::left_out(answer, rows.len()) { (rest) "; terminals.csv lists them all." }
            }
        }
    }
}

pub(super) fn closures(answer: &Answer) -> Markup {
    html! { @if let Some(table) = closures::table(answer, &listed(answer)) {
        section {
            h2 { "If one terminal closed" }
            div.scroll { (table) }
            p.note { @if answer.is_network { "The other terminals stay, and all flows are chosen anew." } @else { (closures::METHOD) } }
        }
    } }
}

pub(super) fn premises(
    answer: &Answer,
    problem: &Problem,
    understood: &[String],
    warnings: &[String],
) -> Markup {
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
                aside #warnings {
                    strong { (counted(answer.warnings.len(), "warning")) }
                    @for line in warnings { p { (printable(line)) } }
                }
            }
        }
    }
}

pub(super) fn method(answer: &Answer, problem: &Problem) -> Markup {
    html! {
        details #method open[summary::is_from_the_paper(answer, problem)] {
            summary { "Method" }
            @if answer.routes.is_some() {
                p {
                    "Daganzo's continuum approximation for tours estimates what each stop adds to the routes, and "
                    "places the first terminals."
                    @if problem.builds_routes() { " Routes are then built by ruin and recreate, and terminals change under their true cost." }
                }
            } @else if answer.is_network {
                p { "Sites and flows are chosen together, and every flow is then priced and checked apart from the search." }
            } @else if answer.estimate.is_some() {
                p {
                    "A continuum approximation estimates the best size of an influence area at each place. Disks "
                    "of that size push each other apart to give a first design, which is then improved "
                    "under the true cost. See Ouyang and Daganzo, "
                    cite { "Discretization and Validation of the Continuum Approximation Scheme for Terminal System Design" }
                    ", Transportation Science."
                }
            } @else {
                p { "Sites are opened, closed and swapped until no change improves the design." }
            }
            @if answer.bound.is_some() { p { "The bound is proved by Lagrangian relaxation and branching." } }
            @if let Some((stages, conditions)) = theory::stages(answer).zip(answer.conditions.as_ref()) {
                div.pair {
                    div {
                        (stages)
                        p.note { "The gap is to the estimate. " (theory::pricing(answer).unwrap_or_default()) }
                    }
                    div { (theory::conditions(conditions)) p.note { (theory::theorem(conditions)) } }
                }
            }
        }
    }
}
