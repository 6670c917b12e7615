//! The top of the page: what to do, what it saves, and how sure that is.

use catchment_study::analyses::{Comparison, Scenarios, Sweep};
use catchment_study::answer::Answer;
use catchment_study::problem::{Objective, Problem};
use catchment_study::wording::{counted, decimals_for, fixed, printable, share};
use maud::{Markup, html};

use super::sections;
use crate::write::table::{Table, capitalised};
use crate::write::tables::{self, horizon, title};
use crate::write::{decision, summary};

/// The question that a report answers. Its map and its tables are those of one design.
#[derive(Clone, Copy)]
pub enum Lead<'l> {
    Design,
    /// The design is the best of these.
    Sweep(&'l Sweep),
    /// The design is the redesign.
    Score(&'l Comparison),
    /// The design is that of the first scenario.
    Scenarios(&'l Scenarios),
}

impl<'l> Lead<'l> {
    /// The network that the map shows beside the design.
    pub(in crate::write) fn before(self) -> Option<&'l Answer> {
        if let Self::Score(comparison) = self { Some(&comparison.today) } else { None }
    }

    pub(super) fn subject(self, answer: &Answer) -> &'static str {
        match self {
            Self::Score(_) => "Today's network and its redesign",
            Self::Scenarios(_) => "Scenarios",
            _ if answer.routes.is_some() => "Terminals and routes",
            _ => "Terminal network",
        }
    }

    pub(super) fn header(self, answer: &Answer, problem: &Problem) -> Markup {
        let (sentences, certainty, figures) = match self {
            Self::Design | Self::Sweep(_) => (
                summary::sentences(answer, problem),
                summary::certainty(answer),
                summary::figures(answer, problem),
            ),
            Self::Score(comparison) => {
                let verdict = capitalised(&decision::verdict(comparison));
                let first = format!("{verdict} {}.", horizon(answer));
                let certainty = format!("Of the redesign: {}", summary::certainty(answer));
                (
                    [vec![first], decision::actions(comparison)].concat(),
                    certainty,
                    saving(comparison),
                )
            }
            Self::Scenarios(compared) => {
                (decision::recommendation(compared), String::new(), robustness(compared))
            }
        };
        html! {
            header {
                p.kicker { (self.subject(answer)) }
                h1 { (title(problem)) }
                p.lead { (sentences.join(" ")) }
                p.note { (certainty) }
            }
            dl.figures { @for (name, value) in figures { div { dt { (name) } dd { (value) } } } }
            @match self {
                Self::Score(comparison) => (bridge(comparison)),
                Self::Scenarios(compared) => (scenarios(compared)),
                _ => {},
            }
        }
    }
}

fn saving(
    Comparison { today, redesign, saving, as_shipped, .. }: &Comparison,
) -> Vec<(String, String)> {
    let (money, count) = (
        |value: f64| today.labels.with_currency(whole(value)),
        |it: &Answer| fixed(it.count.into(), 0),
    );
    let mut figures = vec![(format!("Saving {}", horizon(today)), money(*saving))];
    figures.extend(as_shipped.as_ref().map(|it| ("As shipped".into(), money(it.cost.total))));
    figures.extend([
        ("Today's sites".into(), money(today.cost.total)),
        ("Redesign".into(), money(redesign.cost.total)),
        ("Terminals".into(), format!("{} → {}", count(today), count(redesign))),
    ]);
    if redesign.objective.name == Objective::Coverage {
        let covered = |it: &Answer| share(tables::part_of(it.objective.value, it.demand));
        figures
            .push(("Demand covered".into(), format!("{} → {}", covered(today), covered(redesign))));
    }
    figures.extend(redesign.bound.map(|bound| ("Proved".into(), bound.brief())));
    figures
}

/// To the unit, or to four digits if that is finer.
fn whole(value: f64) -> String {
    fixed(value, decimals_for(value, 4))
}

fn bridge(comparison: &Comparison) -> Markup {
    let steps = decision::steps(comparison);
    let costs = || steps.iter().map(|(_, answer)| answer.cost.total);
    let (labels, most) = (&comparison.today.labels, costs().fold(0.0, f64::max));
    let changes = |name: &str| match name {
        "As shipped" => "today's sites, and today's assignments",
        "Relocated" => "as many sites, in the best places",
        "Redesign" => "the best network found",
        _ => "today's sites, each customer served as well as they allow",
    };
    let saves = std::iter::once(None)
        .chain(costs().zip(costs().skip(1)).map(|(before, after)| Some(before - after)));
    let table = Table::default()
        .words("Step", steps.iter().map(|step| step.0))
        .numbers(&labels.of_money("Cost"), 6, costs())
        .some_numbers("Saves", 4, saves)
        .bars(costs().map(|cost| tables::part_of(cost, most)))
        .words("What it is", steps.iter().map(|step| changes(step.0)));
    html! {
        section #bridge { h2 { "From today to the redesign" } div.scroll { (table) } }
        @for unmet in &comparison.today.unmet {
            (sections::broken_limit("Today's network", unmet.message.lines().take(2)))
        }
    }
}

fn robustness(compared: &Scenarios) -> Vec<(String, String)> {
    let labels = &compared.scenarios[0].design.labels;
    let mut figures = vec![("Scenarios".into(), compared.scenarios.len().to_string())];
    if let Some(robust) = &compared.robust {
        figures.push(("Robust choice".into(), counted(robust.terminals.len(), "terminal")));
        figures.push(("Its mean cost".into(), labels.money(robust.mean)));
        figures.push(("Its worst regret".into(), labels.money(robust.worst_regret)));
    }
    figures.push(("Open in all".into(), counted(compared.always_open.len(), "site")));
    figures
}

fn scenarios(compared: &Scenarios) -> Markup {
    let (rows, mut sites) = (&compared.scenarios, compared.always_open.iter().collect::<Vec<_>>());
    let robust = compared.robust.iter().flat_map(|robust| &robust.terminals);
    for name in robust.chain(rows.iter().flat_map(|row| &row.design.terminals).map(|it| &it.name)) {
        sites.extend((sites.len() < 200 && !sites.contains(&name)).then_some(name));
    }
    let marks = |is_open: &dyn Fn(&String) -> bool| {
        sites.iter().map(|name| if is_open(name) { "●" } else { "" }.to_owned()).collect::<Vec<_>>()
    };
    let mut open = Table::default().words("Site", &sites);
    for row in rows {
        open = open.figures(
            &row.name,
            marks(&|name| row.design.terminals.iter().any(|it| it.name == *name)),
        );
    }
    if let Some(robust) = &compared.robust {
        open = open.figures("Robust choice", marks(&|name| robust.terminals.contains(name)));
    }
    html! {
        @for (heading, table) in decision::scenario_tables(compared).into_iter().chain([("Which sites open", open)]) {
            section { h2 { (heading) } div.scroll { (table) } }
        }
        @for row in rows.iter().skip(1) { @for unmet in &row.design.unmet {
            (sections::broken_limit(&row.name, unmet.message.lines()))
        } }
        h2 { "The design of " (printable(&rows[0].name)) }
    }
}
