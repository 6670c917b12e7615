//! The tables and sentences that the terminal and the report share.

use catchment_study::analyses::Sweep;
use catchment_study::answer::{Answer, TerminalRow};
use catchment_study::figures::{Closure, Cost};
use catchment_study::problem::{Method, Objective, Problem};
use catchment_study::wording::{
    counted, decimals_for, distance, figure, fixed, printable, share, signed_percent, significant,
    with_unit,
};

use super::table::{Table, shortened};

/// A term of the cost: its name, and how to read it.
pub(super) type Term = (&'static str, Amount);
pub(super) type Amount = fn(&Cost) -> f64;

const TERMS: [Term; 13] = [
    ("Terminals", |cost| cost.terminal),
    ("Inbound", |cost| cost.inbound),
    ("Outbound", |cost| cost.outbound),
    ("Inventory", |cost| cost.inventory),
    ("Handling", |cost| cost.handling),
    ("Production", |cost| cost.production),
    ("Depot", |cost| cost.depot),
    ("Transfer", |cost| cost.transfer),
    ("Direct", |cost| cost.direct),
    ("Unserved", |cost| cost.unserved),
    ("Opening", |cost| cost.opening),
    ("Closing", |cost| cost.closing),
    ("Vehicles", |cost| cost.vehicles),
];

/// The cost and its terms, as the columns of a file.
pub(super) const COST_COLUMNS: [Term; 5] = [
    ("cost", |cost| cost.total),
    ("terminal_cost", TERMS[0].1),
    ("inbound_cost", TERMS[1].1),
    ("outbound_cost", TERMS[2].1),
    ("inventory_cost", TERMS[3].1),
];

/// The further terms that any of `costs` has, each under the title of its column.
pub(super) fn further_columns(costs: impl Iterator<Item = Cost> + Clone) -> Vec<(String, Amount)> {
    let further = TERMS[COST_COLUMNS.len() - 1..].iter();
    let used = further.filter(|(_, term)| costs.clone().any(|cost| term(&cost) != 0.0));
    used.map(|&(name, term)| (format!("{}_cost", name.to_lowercase()), term)).collect()
}

/// What the way to a customer is measured by, unless nothing tells it.
pub(super) fn gauge(answer: &Answer) -> Option<&'static str> {
    match answer.unit.as_deref() {
        _ if !answer.has_distances => {
            (answer.coverage.max_distance > 0.0).then_some("freight rate")
        }
        Some("min" | "h" | "s" | "minutes" | "hours") => Some("time"),
        _ => Some("distance"),
    }
}

/// A value of the [`gauge`], with its unit.
pub(super) fn gauged(answer: &Answer, value: f64) -> String {
    match answer.has_distances || answer.labels.currency.is_none() {
        true => distance(value, answer.unit.as_deref()),
        false => answer.labels.with_currency(distance(value, None)),
    }
}

/// The heading of a column of the lengths of routes.
pub(super) fn driven(answer: &Answer) -> String {
    answer.route_unit.as_ref().map_or("Driven".into(), |unit| format!("Driven ({unit})"))
}

/// `per year`, or over what the costs are summed.
pub(super) fn horizon(answer: &Answer) -> String {
    match &answer.periods[..] {
        [first, .., last] => {
            format!("from {} to {}", printable(&first.name), printable(&last.name))
        }
        _ => answer.labels.per_period(),
    }
}

/// The terms that any of `costs` has.
pub(super) fn terms(costs: &[Cost]) -> Vec<Term> {
    TERMS.into_iter().filter(|(_, term)| costs.iter().any(|cost| term(cost) != 0.0)).collect()
}

/// `part` as a share of `whole`, which may be 0.
pub(super) fn part_of(part: f64, whole: f64) -> f64 {
    if whole > 0.0 { part / whole } else { 0.0 }
}

/// The cost by term.
pub(super) fn split(Answer { cost, labels, .. }: &Answer) -> Table {
    let terms = terms(&[*cost]);
    let shares = || terms.iter().map(|(_, term)| part_of(term(cost), cost.total));
    Table::default()
        .words("Term", terms.iter().map(|(name, _)| name))
        .numbers(&labels.of_money("Cost"), 6, terms.iter().map(|(_, term)| term(cost)))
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
    let show = |value| gauged(answer, value);
    format!(
        "The mean {} is {}, and the greatest is {}.",
        gauge(answer).unwrap_or("distance"),
        show(answer.coverage.mean_distance),
        show(answer.coverage.max_distance)
    )
}

/// The indexes of the terminals, by falling demand.
pub(super) fn by_size(answer: &Answer) -> Vec<usize> {
    let demand = |index: &usize| answer.terminals[*index].service.demand;
    let mut order: Vec<usize> = (0..answer.terminals.len()).collect();
    order.sort_by(|a, b| demand(b).total_cmp(&demand(a)));
    order
}

/// How much a table of terminals tells.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Width {
    /// Beside the map.
    Brief,
    /// On a terminal of 80 columns.
    Text,
    Full,
}

/// What designs with a given number of terminals are compared by.
pub fn measure(objective: Objective) -> &'static str {
    match objective {
        Objective::Coverage => "coverage",
        Objective::Farthest => "greatest distance",
        Objective::Cost | Objective::Terminals => "cost",
    }
}

/// The demand that a closure leaves with no terminal in reach that has room.
pub(super) fn stranded(closure: &Closure) -> f64 {
    closure.unserved + closure.no_room
}

/// By what share a closure changes the [`measure`]. Only coverage counts demand that is not served.
pub(super) fn effect(answer: &Answer, closure: &Closure) -> Option<f64> {
    let value = answer.objective.value;
    let (change, base) = match answer.objective.name {
        Objective::Coverage => (0.0 - closure.uncovered, value),
        _ if stranded(closure) > 0.0 => return None,
        Objective::Farthest => ((closure.max_distance - value).max(0.0), value),
        Objective::Cost | Objective::Terminals => (closure.cost, answer.cost.total),
    };
    (base > 0.0 || change == 0.0).then(|| part_of(change, base))
}

/// The [`effect`] in percent, with a star if some demand would then be out of reach.
pub(super) fn change(answer: &Answer, closure: &Closure) -> String {
    let star = if strains(answer, closure) { "*" } else { "" };
    match effect(answer, closure).map(|share| 100.0 * share) {
        Some(percent) if percent >= 10.0 => format!("+{}%{star}", fixed(percent, 0)),
        Some(percent) => signed_percent(percent) + star,
        None if stranded(closure) > 0.0 => "cannot close".into(),
        None => "–".into(),
    }
}

fn strains(answer: &Answer, closure: &Closure) -> bool {
    closure.uncovered > 0.0 && answer.objective.name != Objective::Coverage
}

/// Explains the column of [`change`], if there is one.
pub(super) fn change_note(answer: &Answer) -> Option<String> {
    let closures = || answer.terminals.iter().filter_map(|row| row.closure.as_ref());
    let mut note = closures()
        .next()
        .map(|_| format!("If closed is the change in {}.", measure(answer.objective.name)))?;
    if closures().any(|it| effect(answer, it).is_some() && strains(answer, it)) {
        note += " With a star, some demand would then be out of reach.";
    }
    let mut stuck = answer.terminals.iter().filter_map(|row| {
        let closure = row.closure.as_ref().filter(|it| effect(answer, it).is_none())?;
        Some((&row.name, stranded(closure))).filter(|it| it.1 > 0.0)
    });
    for (name, demand) in stuck.by_ref().take(3) {
        let (name, amount) = (shortened(name, 40), answer.labels.amount(demand));
        note += &format!(
            " {name} cannot close: {amount} would have no terminal in reach that has room."
        );
    }
    if let more @ 1.. = stuck.count() {
        note += &format!(" Nor can {more} more.");
    }
    Some(note)
}

/// A row for each of the terminals `listed`.
pub(super) fn terminals(answer: &Answer, listed: &[usize], width: Width) -> Table {
    let rows = || listed.iter().map(|&index| &answer.terminals[index]);
    let (services, is_full) = (|| rows().map(|row| row.service), width == Width::Full);
    // A page shortens names by its own style.
    let longest = if width == Width::Text { 22 } else { 60 };
    let names = rows().map(|row| shortened(&row.name, longest));
    let mut table = Table::of_terminals(listed.iter().copied()).words("Terminal", names);
    if width != Width::Brief {
        let sizes = rows().map(|row| shortened(row.size.as_deref().unwrap_or_default(), 12));
        table = table.words("Size", sizes);
        for (axis, heading) in answer.terminals[0].place.axes().iter().enumerate() {
            let side = answer.area.unwrap_or(1.0).sqrt();
            let decimals = if heading.len() > 1 { 3 } else { decimals_for(side, 4) };
            let show =
                |row: &TerminalRow| fixed(row.place.position().unwrap_or_default()[axis], decimals);
            table = table.figures(heading, rows().map(show));
        }
        table = table.numbers("Demand", 4, services().map(|it| it.throughput()));
    }
    let shares = || services().map(|service| part_of(service.demand, answer.demand));
    if width != Width::Text {
        table = table
            .figures(if is_full { "Share" } else { "Demand" }, shares().map(share))
            .sorted_by(shares());
    }
    if is_full {
        let most = shares().fold(0.0, f64::max);
        table = table.bars(shares().map(|share| part_of(share, most)));
    }
    if gauge(answer).is_some() {
        table = table.numbers("Mean", 3, services().map(|service| service.mean_distance));
    }
    if width != Width::Brief {
        if gauge(answer).is_some() {
            table = table.numbers("Max", 3, services().map(|service| service.max_distance));
        }
        let (terms, first) = (
            terms(&services().map(|it| it.cost).collect::<Vec<_>>()),
            answer.terminals[0].service.cost.terminal,
        );
        let same_fixed_cost = services().all(|it| it.cost.terminal == first);
        let is_shown =
            |name: &str| is_full && terms.len() > 1 && !(same_fixed_cost && name == TERMS[0].0);
        for (name, term) in terms.iter().filter(|(name, _)| is_shown(name)) {
            let name = if *name == TERMS[0].0 { "Fixed" } else { name };
            table = table.numbers(name, 4, services().map(|service| term(&service.cost)));
        }
        table = table.numbers("Cost", 4, services().map(|service| service.cost.total));
    }
    let changes = rows().map(|row| Some(change(answer, row.closure.as_ref()?)));
    if let Some(changes) = changes.collect::<Option<Vec<_>>>().filter(|_| !is_full) {
        let harm = |row: &TerminalRow| effect(answer, row.closure.as_ref()?);
        table = table
            .figures("If closed", changes)
            .sorted_by(rows().map(|row| harm(row).unwrap_or(f64::MAX)));
    }
    table.words("", rows().map(|row| if width == Width::Brief { "" } else { remark(row) }))
}

fn remark(row: &TerminalRow) -> &'static str {
    match (row.direct, row.existing) {
        (_, true) if row.tier == 2 => "existing, tier 2",
        _ if row.tier == 2 => "tier 2",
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

pub(super) fn headline(answer: &Answer) -> String {
    let terminals = counted(answer.terminals.len(), "terminal");
    let (cost, value) = (answer.labels.money(answer.cost.total), answer.objective.value);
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
    let proved = answer
        .bound
        .map(|it| it.statement(answer.objective.name, answer.unit.as_deref(), &answer.labels));
    proved.into_iter().chain(answer.bound_notes.iter().cloned()).reduce(|a, b| a + " " + &b)
}

/// What a sweep has found, a sentence each.
pub(super) fn findings(sweep: &Sweep, problem: &Problem) -> Vec<String> {
    let (Some(best), Some(near)) = (sweep.best(), sweep.near_best()) else {
        return vec!["No design in this range meets the limits.".into()];
    };
    let terminals = counted(best.terminals as usize, "terminal");
    let (measure, value) = (measure(problem.design.objective), best.objective.value);
    let value =
        if measure == "cost" { problem.labels.money(best.cost.total) } else { figure(value) };
    let mut notes = vec![format!("The best is {terminals}, at a {measure} of {value}.")];
    notes.push(match (near.start(), near.end()) {
        (least, most) if least == most => {
            "No neighbour that was tried is within 1% of that.".into()
        }
        (least, most) => {
            format!("From {least} to {most} terminals, the {measure} is within 1% of that.")
        }
    });
    let rows = sweep.rows();
    if rows.len() > 1 && rows.last() == Some(best) && best.objective.name == Objective::Cost {
        notes.push(if !problem.has_fixed_costs() && problem.cost.daganzo.is_none() {
            "Terminals are free here, so more are always better: set cost.terminal.".into()
        } else {
            "The cost is still falling at the end of the range: try more terminals.".into()
        });
    }
    notes
}

/// What makes the run again.
pub(super) fn provenance(answer: &Answer) -> String {
    let method = if answer.method == Method::Paper { "paper" } else { "refined" };
    format!("Method {method}, seed {}, digest {}.", answer.seed, answer.digest)
}

pub(super) fn title(problem: &Problem) -> String {
    if problem.name.is_empty() { "Design".into() } else { printable(&problem.name) }
}
