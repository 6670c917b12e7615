//! Today's network beside its redesigns.

use catchment_study::analyses::Comparison;
use catchment_study::answer::{Answer, percent_above};
use catchment_study::problem::{Objective, Problem};
use catchment_study::wording::{aligned, distance, figure, fixed, share, signed_percent};

use super::design::terminals;
use super::lines::{heading, line};
use crate::write::table::Table;
use crate::write::tables::{self, title};

pub fn comparison(comparison: &Comparison, problem: &Problem) -> String {
    let Comparison { today, redesign, relocated, .. } = comparison;
    let mut designs = vec![("Today", today)];
    designs.extend(relocated.iter().map(|answer| ("Relocated", answer)));
    designs.push(("Redesign", redesign));
    [
        heading(&format!("{}: {}", title(problem), verdict(comparison))),
        side_by_side(&designs, today).to_string(),
        heading("Today") + &terminals(today),
        tables::coverage(today).to_string() + &line(&tables::distances(today)),
        heading("Redesign") + &terminals(redesign),
        tables::coverage(redesign).to_string() + &line(&tables::distances(redesign)),
        tables::proof(redesign).map(|it| line(&it)).unwrap_or_default()
            + &line(&tables::provenance(redesign)),
    ]
    .join("\n")
}

fn verdict(Comparison { today, saving, redesign, .. }: &Comparison) -> String {
    let [before, after] = [today, redesign].map(|answer| figure(answer.objective.value));
    match redesign.objective.name {
        Objective::Coverage => return format!("a redesign covers {after}, and today {before}"),
        Objective::Farthest => {
            return format!("a redesign's greatest distance is {after}, and today's is {before}");
        }
        Objective::Cost | Objective::Terminals => {}
    }
    let part = tables::part_of(saving.abs(), today.cost.total);
    let amount = format!("{} ({})", figure(saving.abs()), share(part));
    match *saving {
        saving if saving.abs() <= 1e-6 * today.cost.total => {
            "no redesign found is cheaper than today's network".into()
        }
        saving if saving > 0.0 => format!("a redesign would save {amount}"),
        _ => format!("the best redesign found costs {amount} more than today"),
    }
}

fn side_by_side(designs: &[(&str, &Answer)], today: &Answer) -> Table {
    let costs: Vec<_> = designs.iter().map(|(_, answer)| answer.cost).collect();
    let money = aligned(costs.iter().map(|cost| cost.total), 6);
    let terms = Some(tables::terms(&costs)).filter(|terms| terms.len() > 1).unwrap_or_default();
    let any_unmet = designs.iter().any(|(_, answer)| !answer.unmet.is_empty());
    let describe =
        |answer: &Answer| {
            let far = |value| distance(value, answer.unit.as_deref());
            let change = percent_above(answer.cost.total, today.cost.total);
            let change = change.filter(|_| !std::ptr::eq(answer, today)).map(signed_percent);
            let mut cells = vec![
                ("Terminals".to_owned(), fixed(answer.terminals.len() as f64, 0)),
                ("Cost".into(), money(answer.cost.total)),
            ];
            cells.extend(terms.iter().map(|(name, term)| {
                (format!("  {}", name.to_lowercase()), money(term(&answer.cost)))
            }));
            cells.extend([
                ("Against today".into(), change.unwrap_or_default()),
                ("Mean distance".into(), far(answer.coverage.mean_distance)),
                ("Greatest distance".into(), far(answer.coverage.max_distance)),
            ]);
            let covers = answer.objective.name == Objective::Coverage;
            cells.extend(covers.then(|| ("Demand covered".into(), figure(answer.objective.value))));
            let limits = if answer.unmet.is_empty() { "met" } else { "not met" };
            cells.extend(any_unmet.then(|| ("Limits".into(), limits.into())));
            cells
        };
    let labels = Table::default().words("", describe(today).into_iter().map(|(label, _)| label));
    designs.iter().fold(labels, |table, (name, answer)| {
        table.figures(name, describe(answer).into_iter().map(|(_, cell)| cell))
    })
}
