//! The tables of a network, of routes and of alternatives, which the terminal and the report share.

use catchment_study::answer::{Answer, percent_above};
use catchment_study::problem::Objective;
use catchment_study::wording::{counted, share, signed_percent, some_of};

use super::table::{Table, shortened};
use super::tables::{by_size, driven, gauge, gauged, part_of};

/// Longer tables of terminals are cut to the largest so many.
const MOST_ROWS: usize = 200;

/// Each table that the answer has, under its heading.
pub(super) fn tables(answer: &Answer) -> Vec<(&'static str, Table)> {
    let all = [
        ("Plan by period", periods(answer)),
        ("Next best networks", alternatives(answer)),
        ("The best network without each site", without(answer)),
        ("Routes", routes(answer)),
        ("Use of capacity", capacities(answer)),
        ("Transport", legs(answer)),
        ("Service levels", service(answer)),
    ];
    all.into_iter().filter_map(|(heading, table)| Some((heading, table?))).collect()
}

/// All of a few names, or the first of many.
pub(super) fn names<'n>(names: impl IntoIterator<Item = &'n String>) -> String {
    let names: Vec<String> = names.into_iter().map(|name| shortened(name, 30)).collect();
    if names.len() <= 8 { names.join(", ") } else { some_of(names.iter().cloned(), names.len()) }
}

/// Those of `these` that `those` lack.
pub(super) fn lacking(these: &[String], those: &[String]) -> String {
    names(these.iter().filter(|name| !those.contains(name)))
}

pub(super) fn site_names(answer: &Answer) -> Vec<String> {
    let mut names: Vec<String> = answer.terminals.iter().map(|row| row.name.clone()).collect();
    names.sort();
    names
}

fn periods(answer: &Answer) -> Option<Table> {
    let periods = Some(&answer.periods).filter(|periods| periods.len() > 1)?;
    let existing: Vec<String> =
        answer.terminals.iter().filter(|it| it.existing).map(|it| it.name.clone()).collect();
    let before = |index: usize| match index {
        0 => [&existing[..], &answer.closed[..]].concat(),
        _ => periods[index - 1].terminals.clone(),
    };
    let changes =
        || periods.iter().enumerate().map(|(index, period)| (&period.terminals, before(index)));
    let table = Table::default()
        .words("Period", periods.iter().map(|period| shortened(&period.name, 20)))
        .numbers(&answer.labels.of_money("Cost"), 6, periods.iter().map(|period| period.cost.total))
        .numbers("Terminals", 1, periods.iter().map(|period| period.terminals.len() as f64))
        .words("Opens", changes().map(|(now, before)| lacking(now, &before)))
        .words("Closes", changes().map(|(now, before)| lacking(&before, now)));
    Some(table)
}

fn against_best(answer: &Answer, objective: f64, cost: f64) -> String {
    let (value, best) = match answer.objective.name {
        Objective::Terminals => (cost, answer.cost.total),
        _ => (objective, answer.objective.value),
    };
    percent_above(value, best).map(signed_percent).unwrap_or_default()
}

fn alternatives(answer: &Answer) -> Option<Table> {
    let (others, own) =
        (answer.alternatives.as_ref().filter(|it| !it.is_empty())?, site_names(answer));
    let table = Table::default()
        .figures("Rank", (2..).take(others.len()).map(|rank: u32| rank.to_string()))
        .numbers(&answer.labels.of_money("Cost"), 6, others.iter().map(|it| it.cost))
        .figures(
            "Against best",
            others.iter().map(|it| against_best(answer, it.objective, it.cost)),
        )
        .words(
            "Proved",
            others.iter().map(|it| it.bound.map(|bound| bound.brief()).unwrap_or_default()),
        )
        .words("With", others.iter().map(|it| lacking(&it.terminals, &own)))
        .words("Without", others.iter().map(|it| lacking(&own, &it.terminals)));
    Some(table)
}

fn without(answer: &Answer) -> Option<Table> {
    answer.alternatives.as_ref()?;
    let order = by_size(answer);
    let best = || order.iter().map(|&index| answer.terminals[index].without.as_ref());
    let change = best()
        .map(|it| it.map_or("none found".into(), |it| against_best(answer, it.objective, it.cost)));
    let table = Table::of_terminals(order.iter().copied())
        .words("Without", order.iter().map(|&index| shortened(&answer.terminals[index].name, 30)))
        .some_numbers(&answer.labels.of_money("Cost"), 6, best().map(|it| Some(it?.cost)))
        .figures("Against best", change)
        .words("In its place", best().map(|it| it.map(|it| names(&it.opens)).unwrap_or_default()))
        .words("Also closes", best().map(|it| it.map(|it| names(&it.closes)).unwrap_or_default()));
    Some(table)
}

fn routes(answer: &Answer) -> Option<Table> {
    let (figures, mut order) = (answer.routes?, by_size(answer));
    order.truncate(MOST_ROWS);
    let tours =
        || order.iter().map(|&index| answer.terminals[index].service.tours.unwrap_or_default());
    let table = Table::of_terminals(order.iter().copied())
        .words("Terminal", order.iter().map(|&index| shortened(&answer.terminals[index].name, 30)))
        .numbers("Routes", if figures.built { 1 } else { 3 }, tours().map(|it| it.routes))
        .numbers(&driven(answer), 4, tours().map(|it| it.route_distance));
    Some(if figures.totals.hours > 0.0 {
        table.numbers("Hours", 3, tours().map(|it| it.hours))
    } else {
        table
    })
}

/// The depots, and the terminals that have a capacity.
fn capacities(answer: &Answer) -> Option<Table> {
    let depots = answer.depots.iter().map(|it| (&it.name, "depot", it.shipped, it.capacity));
    let terminals = by_size(answer).into_iter().map(|index| &answer.terminals[index]);
    let terminals =
        terminals.map(|it| (&it.name, "terminal", it.service.throughput(), it.capacity));
    let rows: Vec<_> =
        depots.chain(terminals.filter(|row| row.3.is_some())).take(MOST_ROWS).collect();
    let used = || rows.iter().map(|row| row.3.map(|capacity| part_of(row.2, capacity)));
    answer.is_network.then_some(()).filter(|()| !rows.is_empty()).map(|()| {
        Table::default()
            .words("Place", rows.iter().map(|row| shortened(row.0, 24)))
            .words("Kind", rows.iter().map(|row| row.1))
            .numbers(&answer.labels.of_quantity("Ships"), 4, rows.iter().map(|row| row.2))
            .some_numbers("Capacity", 4, rows.iter().map(|row| row.3))
            .figures("Used", used().map(|it| it.map(share).unwrap_or_default()))
            .bars(used().map(|it| it.unwrap_or(0.0)))
    })
}

fn legs(answer: &Answer) -> Option<Table> {
    let (legs, has_co2) = (&answer.legs, answer.legs.iter().any(|leg| leg.co2.is_some()));
    if !(answer.is_network || has_co2) || legs.is_empty() {
        return None;
    }
    let mut table = Table::default().words("Leg", legs.iter().map(|row| row.leg.name())).numbers(
        &answer.labels.of_quantity("Quantity"),
        4,
        legs.iter().map(|row| row.quantity),
    );
    if let Some(gauge) = gauge(answer).filter(|_| answer.has_distances) {
        let heading = format!("Quantity × {}", answer.unit.as_deref().unwrap_or(gauge));
        table = table.numbers(&heading, 4, legs.iter().map(|row| row.quantity_distance));
    }
    table = table.numbers(&answer.labels.of_money("Cost"), 4, legs.iter().map(|row| row.cost));
    Some(if has_co2 { table.some_numbers("CO2", 4, legs.iter().map(|row| row.co2)) } else { table })
}

fn service(answer: &Answer) -> Option<Table> {
    let levels = Some(&answer.service).filter(|levels| !levels.is_empty())?;
    let of = |count: u32| {
        if count == 1 { "its terminal".into() } else { counted(count as usize, "open terminal") }
    };
    let table = Table::default()
        .figures("Within", levels.iter().map(|row| gauged(answer, row.asked.distance)))
        .words("Of", levels.iter().map(|row| of(row.asked.terminals)))
        .figures("Asked", levels.iter().map(|row| share(row.asked.share)))
        .figures("Reached", levels.iter().map(|row| share(row.reached)));
    Some(table)
}
