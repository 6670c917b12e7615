//! Each terminal's customers and routes.

use catchment_study::answer::Answer;
use catchment_study::evaluation::{Evaluation, PricedRoute};
use catchment_study::solution::Node;
use catchment_study::wording::{counted, printable};
use maud::{Markup, html};

use crate::write::movements::name_of;
use crate::write::table::{Table, capitalised, shortened};
use crate::write::tables::{by_size, driven, gauge};

/// The rows of all terminals together. The files list every one.
const MOST_ROWS: usize = 3000;
/// Where they are too many and the map has them all, only each terminal's largest customers are listed.
const LARGEST: usize = 5;
const MOST_TERMINALS: usize = 200;

/// Where there is no map to show who serves whom, the lists are open.
pub(super) fn customers(design: &Evaluation<'_>, answer: &Answer) -> Markup {
    let problem = &design.prepared.problem;
    let Some(points) =
        problem.points().filter(|it| !it.spread && it.weights.len() <= 100 * MOST_ROWS)
    else {
        return html! {};
    };
    let costs = problem
        .vehicles
        .is_none()
        .then(|| design.flows())
        .flatten()
        .map(|it| it.cost_to_serve(points.weights.len()));
    let mut served: Vec<Vec<(usize, f64)>> = vec![Vec::new(); answer.terminals.len()];
    for (customer, source) in design.main_sources().into_iter().enumerate() {
        if let Some((Node::Terminal(terminal), distance)) = source {
            served[terminal as usize].push((customer, distance));
        }
    }
    let is_sampled = points.weights.len() > MOST_ROWS && !problem.coordinates.is_absent();
    let most = if is_sampled { LARGEST } else { (MOST_ROWS / served.len().max(1)).max(10) };
    let table = |rows: &mut Vec<(usize, f64)>| {
        rows.sort_by(|a, b| points.weights[b.0].total_cmp(&points.weights[a.0]));
        let (count, rows) = (rows.len(), &rows[..rows.len().min(most)]);
        let names = rows
            .iter()
            .map(|row| shortened(&name_of(design, answer, Node::Customer(row.0 as u32)), 60));
        let mut table = Table::default().words("Customer", names).numbers(
            &answer.labels.of_quantity("Demand"),
            4,
            rows.iter().map(|row| points.weights[row.0]),
        );
        if let Some(gauge) = gauge(answer) {
            table = table.numbers(&capitalised(gauge), 3, rows.iter().map(|row| row.1));
        }
        if let Some(costs) = &costs {
            table = table.numbers(
                &answer.labels.of_money("Cost to serve"),
                4,
                rows.iter().map(|row| costs[row.0]),
            );
            table = table.some_numbers(
                "For a unit",
                3,
                rows.iter().map(|row| {
                    Some(costs[row.0] / points.weights[row.0]).filter(|it| it.is_finite())
                }),
            );
        }
        (count, rows.len(), table)
    };
    html! { section #customers {
        h2 { "Who serves whom" }
        (lists(answer, "customer", "assignments.csv", problem.coordinates.is_absent(), served.iter_mut().map(table).collect()))
        @if costs.is_some() { p.note { "A customer's cost to serve is its own transport, and its share by quantity of everything before that." } }
    } }
}

pub(super) fn routes(design: &Evaluation<'_>, answer: &Answer) -> Markup {
    let mut routes = vec![Vec::new(); answer.terminals.len()];
    let mut number = 1;
    for route in design.routes() {
        routes[route.terminal as usize].push((number, route));
        number += u64::from(route.trips);
    }
    let table = |all: &Vec<(u64, &PricedRoute)>| {
        let rows = &all[..all.len().min((MOST_ROWS / routes.len()).max(10))];
        let table = Table::default()
            .figures("Route", rows.iter().map(|row| row.0.to_string()))
            .numbers("Trips", 1, rows.iter().map(|row| row.1.trips.into()))
            .numbers("Stops", 1, rows.iter().map(|row| row.1.visits.len() as f64))
            .numbers(&answer.labels.of_quantity("Load"), 3, rows.iter().map(|row| row.1.load))
            .numbers(&driven(answer), 3, rows.iter().map(|row| row.1.distance))
            .numbers("Hours", 3, rows.iter().map(|row| row.1.minutes / 60.0))
            .numbers(&answer.labels.of_money("Cost"), 4, rows.iter().map(|row| row.1.cost));
        (all.len(), rows.len(), table)
    };
    html! { @if !design.routes().is_empty() { section #tours {
        h2 { "Each terminal's routes" }
        (lists(answer, "route", "routes.csv", answer.terminals.len() == 1, routes.iter().map(table).collect()))
    } } }
}

/// `tables` has for each terminal how many rows there are, how many of them it shows, and the table.
fn lists(
    answer: &Answer,
    noun: &str,
    file: &str,
    is_open: bool,
    tables: Vec<(usize, usize, Table)>,
) -> Markup {
    html! { details.lists open[is_open || tables.len() <= 20] {
        summary { (counted(tables.len(), "terminal")) }
        @for terminal in by_size(answer).into_iter().take(MOST_TERMINALS).filter(|&it| tables[it].0 > 0) {
            @let (count, shown, table) = &tables[terminal];
            details data-terminal=(terminal) open[is_open] {
                summary { (printable(&answer.terminals[terminal].name)) ": " (counted(*count, noun)) }
                div.scroll { (table) }
                @if shown < count { p.note { "These are " (shown) " of them; " (file) " lists them all." } }
            }
        }
    } }
}
