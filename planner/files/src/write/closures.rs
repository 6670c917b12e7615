//! What closing a terminal would do, in words and as a table.

use catchment_study::answer::Answer;
use catchment_study::figures::Closure;
use catchment_study::problem::Objective;
use catchment_study::wording::share;

use super::table::{Table, shortened};
use super::tables::{change, effect, gauged, measure, part_of, stranded};

pub(super) const METHOD: &str = "The other terminals keep their places and their customers. Each \
    customer of the closed one goes to the best of them that has room, and its own cost is saved. \
    That may be a saving which a kept site, or a limit on moves or on their number, rules out.";

/// Who would take the customers, each with its share of them.
pub(super) fn takers(answer: &Answer, closure: &Closure) -> String {
    let all = closure.takers.iter().map(|taker| taker.demand).sum::<f64>() + closure.unserved;
    let takers = closure.takers.iter().map(|taker| {
        let name = shortened(&answer.terminals[taker.terminal as usize].name, 40);
        format!("{name} ({})", share(taker.demand / all))
    });
    takers.collect::<Vec<_>>().join(", ")
}

fn trouble(answer: &Answer, closure: &Closure) -> String {
    let is_limit = answer.objective.name != Objective::Coverage;
    let too_far = if is_limit { closure.uncovered } else { 0.0 };
    let parts = [
        (closure.unserved, "could not be served"),
        (too_far, "would be out of reach"),
        (closure.no_room, "would find no room"),
    ];
    let parts = parts.iter().filter(|it| it.0 > 0.0);
    let parts = parts.map(|(demand, what)| format!("{} {what}", answer.labels.amount(*demand)));
    parts.collect::<Vec<_>>().join(", and ")
}

pub(super) fn sentence(answer: &Answer, closure: &Closure) -> String {
    let measure = measure(answer.objective.name);
    if effect(answer, closure).is_none() && stranded(closure) > 0.0 {
        return format!("It cannot close: {}.", trouble(answer, closure));
    }
    let parts = [
        effect(answer, closure).map(|_| format!("{measure} {}", change(answer, closure))),
        (!closure.takers.is_empty())
            .then(|| format!("customers go to {}", takers(answer, closure))),
        Some(trouble(answer, closure)).filter(|text| !text.is_empty()),
    ];
    format!("If it closed: {}.", parts.into_iter().flatten().collect::<Vec<_>>().join("; "))
}

/// A row for each of `terminals`, the worst to lose first.
pub(super) fn table(answer: &Answer, terminals: &[usize]) -> Option<Table> {
    let closure = |&index: &usize| Some((index, answer.terminals[index].closure.as_ref()?));
    let mut rows: Vec<(usize, &Closure)> = terminals.iter().map(closure).collect::<Option<_>>()?;
    let sign = if answer.objective.name == Objective::Coverage { -1.0 } else { 1.0 };
    let harm = |closure| effect(answer, closure).map(|it| sign * it);
    rows.sort_by(|a, b| harm(b.1).unwrap_or(f64::MAX).total_cmp(&harm(a.1).unwrap_or(f64::MAX)));
    let closures = || rows.iter().map(|row| row.1);
    let costs = || closures().map(|it| (stranded(it) == 0.0).then_some(it.cost));
    let most = closures().filter_map(harm).fold(0.0, f64::max);
    let farthest = |it: &Closure| match it.takers[..] {
        [] => "–".into(),
        _ => gauged(answer, it.max_distance),
    };
    let table = Table::of_terminals(rows.iter().map(|row| row.0))
        .words("Terminal", rows.iter().map(|row| shortened(&answer.terminals[row.0].name, 60)))
        .some_numbers(&answer.labels.of_money("Added cost"), 4, costs())
        .sorted_by(costs().map(|cost| cost.unwrap_or(f64::MAX)))
        .figures(
            &format!("Change in {}", measure(answer.objective.name)),
            closures().map(|it| change(answer, it)),
        )
        .sorted_by(closures().map(|it| harm(it).unwrap_or(f64::MAX)))
        .bars(closures().map(|it| harm(it).map_or(1.0, |harm| part_of(harm, most))))
        .figures("Farthest then", closures().map(farthest))
        .sorted_by(closures().map(|it| it.max_distance))
        .words("Its demand goes to", closures().map(|it| takers(answer, it)))
        .words("But", closures().map(|it| trouble(answer, it)));
    Some(table)
}
