//! Today's network beside its redesign, and scenarios side by side, for the terminal and the report.

use catchment_study::analyses::{Comparison, Scenarios, Sweep};
use catchment_study::answer::{Answer, percent_above};
use catchment_study::problem::Objective;
use catchment_study::wording::{aligned, figure, fixed, printable, share, signed_percent};

use super::network::{lacking, names, site_names};
use super::table::{Table, shortened};
use super::tables::{self, gauge, gauged, horizon};

/// The designs from today's to the best, each of which changes one thing more.
pub(super) fn steps(comparison: &Comparison) -> Vec<(&'static str, &Answer)> {
    let Comparison { today, redesign, relocated, as_shipped, .. } = comparison;
    let all = [
        ("As shipped", as_shipped.as_ref()),
        (if as_shipped.is_some() { "Reassigned" } else { "Today" }, Some(today)),
        ("Relocated", relocated.as_ref()),
        ("Redesign", Some(redesign)),
    ];
    all.into_iter().filter_map(|(name, answer)| Some((name, answer?))).collect()
}

pub(super) fn verdict(
    Comparison { today, saving, redesign, as_shipped, .. }: &Comparison,
) -> String {
    let [before, after] = [today, redesign].map(|answer| figure(answer.objective.value));
    match redesign.objective.name {
        Objective::Coverage => return format!("a redesign covers {after}, and today {before}"),
        Objective::Farthest => {
            return format!("a redesign's greatest distance is {after}, and today's is {before}");
        }
        Objective::Cost | Objective::Terminals => {}
    }
    let short = [("today's network", today), ("the redesign", redesign)];
    if let Some((name, answer)) = short.iter().find(|it| it.1.is_short()) {
        let unserved = answer.labels.amount(answer.unserved);
        return format!("{name} leaves {unserved} unserved, so the costs do not compare");
    }
    let part = tables::part_of(saving.abs(), today.cost.total);
    let amount = format!("{} ({})", today.labels.money(saving.abs()), share(part));
    match *saving {
        saving if saving.abs() <= 1e-6 * today.cost.total => {
            "no redesign found is cheaper than today's network".into()
        }
        saving if saving > 0.0 && as_shipped.is_some() => {
            format!("a redesign would save {amount} beyond reassigning customers")
        }
        saving if saving > 0.0 => format!("a redesign would save {amount}"),
        _ => format!("the best redesign found costs {amount} more than today"),
    }
}

/// What to do, and what is saved against the cost as shipped, a sentence each.
pub(super) fn actions(Comparison { today, redesign, as_shipped, .. }: &Comparison) -> Vec<String> {
    let (before, after) = (site_names(today), site_names(redesign));
    let parts = [
        ("Keep", names(before.iter().filter(|name| after.contains(name)))),
        ("Close", lacking(&before, &after)),
        ("Open", lacking(&after, &before)),
    ];
    let mut sentences: Vec<_> = parts
        .iter()
        .filter(|it| !it.1.is_empty())
        .map(|(verb, sites)| format!("{verb} {sites}."))
        .collect();
    let is_whole = !today.is_short() && !redesign.is_short();
    sentences.extend(as_shipped.as_ref().filter(|it| is_whole && !it.is_short()).map(|shipped| {
        let saved = |answer: &Answer| shipped.labels.money(shipped.cost.total - answer.cost.total);
        format!(
            "As shipped, the network costs {} {}. Reassigning customers alone saves {}, and with the redesign the saving is {}.",
            shipped.labels.money(shipped.cost.total), horizon(shipped), saved(today), saved(redesign)
        )
    }));
    sentences
}

/// A column for each design, which is measured against the first.
pub(super) fn side_by_side(designs: &[(&str, &Answer)]) -> Table {
    let Some(&(first_name, first)) = designs.first() else { return Table::default() };
    let costs: Vec<_> = designs.iter().map(|(_, answer)| answer.cost).collect();
    let money = aligned(costs.iter().map(|cost| cost.total), 6);
    let terms = Some(tables::terms(&costs)).filter(|terms| terms.len() > 1).unwrap_or_default();
    let any = |has: fn(&Answer) -> bool| designs.iter().any(|(_, answer)| has(answer));
    let describe = |answer: &Answer| {
        let change = percent_above(answer.cost.total, first.cost.total);
        let is_short = answer.is_short() || first.is_short();
        let change =
            change.filter(|_| !std::ptr::eq(answer, first) && !is_short).map(signed_percent);

        let mut cells = vec![
            ("Terminals".to_owned(), fixed(answer.count.into(), 0)),
            (first.labels.of_money("Cost"), money(answer.cost.total)),
        ];
        cells.extend(
            terms.iter().map(|(name, term)| {
                (format!("  {}", name.to_lowercase()), money(term(&answer.cost)))
            }),
        );
        cells.push((format!("Against {}", first_name.to_lowercase()), change.unwrap_or_default()));
        if let Some(gauge) = gauge(first) {
            cells.push((format!("Mean {gauge}"), gauged(answer, answer.coverage.mean_distance)));
            cells.push((format!("Greatest {gauge}"), gauged(answer, answer.coverage.max_distance)));
        }
        let optional = [
            (
                "Demand covered",
                any(|it| it.objective.name == Objective::Coverage),
                match answer.objective.name {
                    Objective::Coverage => figure(answer.objective.value),
                    _ => "–".into(),
                },
            ),
            ("Unserved", any(|it| it.unserved > 0.0), figure(answer.unserved)),
            (
                "Routes",
                any(|it| it.routes.is_some()),
                answer.routes.map(|it| fixed(it.totals.routes, 0)).unwrap_or_default(),
            ),
            (
                "Limits",
                any(|it| !it.unmet.is_empty()),
                if answer.unmet.is_empty() { "met" } else { "not met" }.into(),
            ),
        ];
        cells.extend(optional.into_iter().filter(|it| it.1).map(|it| (it.0.into(), it.2)));
        cells
    };
    let labels = Table::default().words("", describe(first).into_iter().map(|(label, _)| label));
    designs.iter().fold(labels, |table, (name, answer)| {
        table.figures(&shortened(name, 16), describe(answer).into_iter().map(|(_, cell)| cell))
    })
}

/// What to do whatever comes, what that risks, and how sure it is.
pub(super) fn recommendation(compared: &Scenarios) -> Vec<String> {
    let first = &compared.scenarios[0].design;
    let money = |value| first.labels.money(value);
    let mut sentences = match &compared.robust {
        None => {
            vec!["No one set of sites was found that meets the limits of every scenario.".into()]
        }
        Some(robust) => vec![
            format!(
                "The robust choice is {}, at a mean cost of {} {}.",
                names(&robust.terminals),
                money(robust.mean),
                horizon(first)
            ),
            match robust.worst_regret {
                regret if regret <= 1e-9 * robust.mean => {
                    "No scenario's own design is cheaper.".into()
                }
                regret => format!(
                    "At worst, in {}, it costs {} more than that scenario's own design.",
                    printable(&robust.worst_scenario),
                    money(regret)
                ),
            },
            robust
                .bound
                .map_or("It is the best found, and is not proved the best.".into(), |bound| {
                    format!("Its mean cost is {}.", bound.verdict())
                }),
        ],
    };
    sentences.push(match &compared.always_open[..] {
        [] => "No site opens in every scenario.".into(),
        sites => format!("Open in every scenario: {}.", names(sites)),
    });
    let failed: Vec<_> = compared
        .scenarios
        .iter()
        .filter(|it| !it.design.unmet.is_empty())
        .map(|it| &it.name)
        .collect();
    sentences.extend(
        (!failed.is_empty()).then(|| {
            format!("Left out, since no design meets the limits there: {}.", names(failed))
        }),
    );
    sentences
}

/// The scenarios' tables, each under its heading.
pub(super) fn scenario_tables(compared: &Scenarios) -> [(&'static str, Table); 3] {
    let rows = &compared.scenarios;
    let designs: Vec<_> = rows.iter().map(|row| (row.name.as_str(), &row.design)).collect();
    let moved = rows.iter().map(|row| {
        row.moved.map_or("–".into(), |it| share(tables::part_of(it, row.design.demand)))
    });
    let changes = Table::default()
        .words("Scenario", rows.iter().map(|row| shortened(&row.name, 20)))
        .words(
            "Proved",
            rows.iter().map(|row| row.design.bound.map(|it| it.brief()).unwrap_or_default()),
        )
        .figures("Demand moved", moved)
        .words("Opens", rows.iter().map(|row| names(&row.opens)))
        .words("Closes", rows.iter().map(|row| names(&row.closes)));
    let robust = compared.robust.iter().map(|it| ("robust choice", &it.costs));
    let priced: Vec<_> =
        rows.iter().map(|row| (row.name.as_str(), &row.costs)).chain(robust).collect();
    let first = Table::default().words("Sites of", priced.iter().map(|row| shortened(row.0, 20)));
    let costs = rows.iter().enumerate().fold(first, |table, (index, scenario)| {
        table.some_numbers(
            &format!("In {}", shortened(&scenario.name, 14)),
            6,
            priced.iter().map(|row| row.1[index]),
        )
    });
    [
        ("Scenarios side by side", side_by_side(&designs)),
        ("What changes", changes),
        ("Each design's cost in each scenario", costs),
    ]
}

/// The sites at each number of terminals.
pub(super) fn sweep_sites(sweep: &Sweep) -> Table {
    let (rows, sites) = (sweep.rows(), sweep.sites());
    let before = |index: usize| index.checked_sub(1).map_or(&[][..], |before| &sites[before]);
    let one_fewer = |index: usize| {
        let fewer = rows[..index].last().filter(|it| it.terminals + 1 == rows[index].terminals)?;
        Some(fewer.cost.total - rows[index].cost.total)
    };
    Table::default()
        .figures("N", rows.iter().map(|row| row.terminals.to_string()))
        .numbers("Cost", 6, rows.iter().map(|row| row.cost.total))
        .some_numbers("One fewer adds", 4, (0..rows.len()).map(one_fewer))
        .words("Opens", (0..rows.len()).map(|index| lacking(&sites[index], before(index))))
        .words("Closes", (0..rows.len()).map(|index| lacking(before(index), &sites[index])))
}
