//! The tables and sentences that the terminal and the report share.

use catchment_study::answer::{Answer, TerminalRow, percent_above};
use catchment_study::figures::{Conditions, Cost, Stop};
use catchment_study::problem::{Method, Objective, Problem};
use catchment_study::wording::{
    counted, decimals_for, distance, figure, fixed, printable, share, signed_percent, significant,
    with_unit,
};

use super::table::{Table, shortened};

/// A term of the cost: its name, and how to read it.
pub(super) type Term = (&'static str, fn(&Cost) -> f64);

const TERMS: [Term; 4] = [
    ("Terminals", |cost| cost.terminal),
    ("Inbound", |cost| cost.inbound),
    ("Outbound", |cost| cost.outbound),
    ("Inventory", |cost| cost.inventory),
];

/// The cost and its terms, as the columns of a file.
pub(super) const COST_COLUMNS: [Term; 5] = [
    ("cost", |cost| cost.total),
    ("terminal_cost", TERMS[0].1),
    ("inbound_cost", TERMS[1].1),
    ("outbound_cost", TERMS[2].1),
    ("inventory_cost", TERMS[3].1),
];

/// The terms that any of `costs` has.
pub(super) fn terms(costs: &[Cost]) -> Vec<Term> {
    TERMS.into_iter().filter(|(_, term)| costs.iter().any(|cost| term(cost) != 0.0)).collect()
}

/// `part` as a share of `whole`, which may be 0.
pub(super) fn part_of(part: f64, whole: f64) -> f64 {
    if whole > 0.0 { part / whole } else { 0.0 }
}

/// The estimate, the disk design and the final design, in a problem that has an estimate.
pub(super) fn stages(answer: &Answer) -> Option<Table> {
    let estimate = answer.estimate?;
    let count = |count: usize| fixed(count as f64, 0);
    let last = match (answer.stop, answer.method) {
        (Some(Stop::Equilibrium | Stop::StepLimit), Method::Paper) => None,
        (Some(Stop::Edited), _) if answer.disk_cost.is_none() => Some("Stored design"),
        (Some(Stop::Edited), _) => Some("Edited design"),
        (None, _) => Some("Unfinished design"),
        _ => Some("Refined design"),
    };
    let mut rows = vec![("Estimate", fixed(estimate.terminals, 2), estimate.cost)];
    if let Some((disks, cost)) = answer.disks.zip(answer.disk_cost) {
        rows.push(("Disk design", count(disks.count as usize), cost.total));
    }
    rows.extend(last.map(|name| (name, count(answer.terminals.len()), answer.cost.total)));
    let gap = |&(_, _, cost): &(_, _, f64)| {
        percent_above(cost, estimate.cost).map(signed_percent).unwrap_or_default()
    };
    let table = Table::default()
        .words("", rows.iter().map(|row| row.0))
        .figures("Terminals", rows.iter().map(|row| row.1.clone()))
        .numbers("Cost", 6, rows.iter().map(|row| row.2))
        .figures("Gap", [String::new()].into_iter().chain(rows[1..].iter().map(gap)));
    Some(table)
}

/// The cost by term.
pub(super) fn split(cost: &Cost) -> Table {
    let terms = terms(&[*cost]);
    let shares = || terms.iter().map(|(_, term)| part_of(term(cost), cost.total));
    Table::default()
        .words("Term", terms.iter().map(|(name, _)| name))
        .numbers("Cost", 6, terms.iter().map(|(_, term)| term(cost)))
        .figures("Share", shares().map(share))
        .bars(shares())
}

/// The share of demand within each distance.
pub(super) fn coverage(answer: &Answer) -> Table {
    let (bands, unit) = (&answer.coverage.within, answer.unit.as_deref());
    let within = bands.iter().map(|band| {
        let digits = if band.distance < answer.coverage.max_distance { 6 } else { 3 };
        with_unit(significant(band.distance, digits), unit)
    });
    Table::default()
        .figures("Within", within)
        .figures("Demand", bands.iter().map(|band| share(band.share)))
        .bars(bands.iter().map(|band| band.share))
}

pub(super) fn distances(answer: &Answer) -> String {
    let show = |value| distance(value, answer.unit.as_deref());
    format!(
        "The mean distance is {}, and the greatest is {}.",
        show(answer.coverage.mean_distance),
        show(answer.coverage.max_distance)
    )
}

/// The terminals by falling demand, no more than `most`.
pub(super) fn largest(answer: &Answer, most: usize) -> Vec<&TerminalRow> {
    let mut rows: Vec<&TerminalRow> = answer.terminals.iter().collect();
    rows.sort_by(|a, b| b.service.demand.total_cmp(&a.service.demand));
    rows.truncate(most);
    rows
}

/// A row for each of `rows`. The `wide` form has the area and every term of the cost too.
pub(super) fn terminals(answer: &Answer, rows: &[&TerminalRow], wide: bool) -> Table {
    let services = || rows.iter().map(|row| row.service);
    let names = rows.iter().map(|row| shortened(&row.name, if wide { 60 } else { 20 }));
    let mut table = Table::default().words("Terminal", names);
    for (axis, heading) in answer.terminals[0].place.axes().iter().enumerate() {
        let side = answer.area.unwrap_or(1.0).sqrt();
        let decimals = if heading.len() > 1 { 4 } else { decimals_for(side, 4) };
        let show =
            |row: &&TerminalRow| fixed(row.place.position().unwrap_or_default()[axis], decimals);
        table = table.figures(heading, rows.iter().map(show));
    }
    table = table.numbers("Demand", 4, services().map(|service| service.demand));
    if wide && services().all(|service| service.area.is_some()) {
        table = table.numbers("Area", 4, services().filter_map(|service| service.area));
    }
    table = table.numbers("Mean", 3, services().map(|service| service.mean_distance)).numbers(
        "Max",
        3,
        services().map(|service| service.max_distance),
    );
    let terms = terms(&[answer.cost]);
    let same_fixed_cost = services().all(|it| it.cost.terminal == rows[0].service.cost.terminal);
    let is_shown = |name: &str| wide && terms.len() > 1 && !(same_fixed_cost && name == TERMS[0].0);
    for (name, term) in terms.iter().filter(|(name, _)| is_shown(name)) {
        table = table.numbers(name, 4, services().map(|service| term(&service.cost)));
    }
    table
        .numbers("Cost", 4, services().map(|service| service.cost.total))
        .words("", rows.iter().map(|row| remark(row)))
}

pub(super) fn remark(row: &TerminalRow) -> &'static str {
    match (row.direct, row.existing) {
        (true, true) => "existing, direct delivery",
        (true, false) => "direct delivery",
        (false, true) => "existing",
        (false, false) => "",
    }
}

/// What a table of `shown` terminals leaves out, if anything.
pub(super) fn left_out(answer: &Answer, shown: usize) -> Option<String> {
    let rest = answer.terminals.len() - shown;
    (rest > 0).then(|| format!("Not shown: {}", counted(rest, "smaller terminal")))
}

/// The conditions under which the estimate would be a lower bound.
pub(super) fn conditions(conditions: &Conditions) -> Table {
    let verdict = |(_, miss): (&str, f64)| {
        if miss <= Conditions::TOLERANCE {
            "met".into()
        } else {
            format!("missed by {}", share(miss))
        }
    };
    Table::default()
        .words("Condition of the theorem", conditions.misses().map(|(name, _)| name))
        .words("", conditions.misses().map(verdict))
}

pub(super) fn theorem(conditions: &Conditions) -> &'static str {
    if conditions.all_met() {
        "By the paper's theorem, no design that meets them costs less than the estimate."
    } else {
        "The estimate is a lower bound only for designs that meet them all."
    }
}

pub(super) fn pricing(answer: &Answer) -> Option<String> {
    (answer.cost_error > 0.0).then(|| {
        let error = significant(answer.cost_error, 2);
        format!("The density is priced on a grid; one half as fine changes the cost by {error}.")
    })
}

pub(super) fn headline(answer: &Answer) -> String {
    let terminals = counted(answer.terminals.len(), "terminal");
    let (cost, value) = (figure(answer.cost.total), answer.objective.value);
    match answer.objective.name {
        Objective::Coverage => {
            let part = share(part_of(value, answer.demand));
            format!(
                "{terminals} covering {} ({part} of the demand), at a cost of {cost}",
                figure(value)
            )
        }
        Objective::Farthest => {
            let farthest = with_unit(figure(value), answer.unit.as_deref());
            format!("{terminals} within {farthest} of every customer, at a cost of {cost}")
        }
        Objective::Cost | Objective::Terminals => format!("{terminals} at a cost of {cost}"),
    }
}

/// What is proved of the design, or why nothing is although a bound was asked for.
pub(super) fn proof(answer: &Answer) -> Option<String> {
    let proved = answer.bound.map(|it| it.statement(answer.objective.name, answer.unit.as_deref()));
    proved.into_iter().chain(answer.bound_notes.iter().cloned()).reduce(|a, b| a + " " + &b)
}

/// What makes the run again.
pub(super) fn provenance(answer: &Answer) -> String {
    let method = if answer.method == Method::Paper { "paper" } else { "refined" };
    format!("Method {method}, seed {}, digest {}.", answer.seed, answer.digest)
}

pub(super) fn title(problem: &Problem) -> String {
    if problem.name.is_empty() { "Design".into() } else { printable(&problem.name) }
}
