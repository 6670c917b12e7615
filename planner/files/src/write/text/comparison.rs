//! Today's network beside its redesigns, and scenarios beside each other.

use catchment_study::analyses::{Comparison, Scenarios};
use catchment_study::answer::Answer;
use catchment_study::problem::Problem;
use catchment_study::wording::counted;

use super::design::terminals;
use super::lines::{heading, line, paragraph};
use crate::write::decision;
use crate::write::tables::{self, title};

pub fn comparison(comparison: &Comparison, problem: &Problem) -> String {
    let Comparison { today, redesign, .. } = comparison;
    let coverage = |answer: &Answer| {
        tables::gauge(answer)
            .map(|_| tables::coverage(answer).to_string() + &line(&tables::distances(answer)))
    };
    let top = heading(&format!("{}: {}", title(problem), decision::verdict(comparison)));
    let blocks = [
        Some(top + &paragraph(&decision::actions(comparison).join(" "))),
        Some(decision::side_by_side(&decision::steps(comparison)).to_string()),
        Some(heading("Today") + &terminals(today)),
        coverage(today),
        Some(heading("Redesign") + &terminals(redesign)),
        coverage(redesign),
        Some(
            tables::proof(redesign).map(|it| line(&it)).unwrap_or_default()
                + &line(&tables::provenance(redesign)),
        ),
    ];
    blocks.into_iter().flatten().collect::<Vec<_>>().join("\n")
}

pub fn scenarios(compared: &Scenarios, problem: &Problem) -> String {
    let top =
        heading(&format!("{}: {}", title(problem), counted(compared.scenarios.len(), "scenario")));
    let mut blocks = vec![top + &paragraph(&decision::recommendation(compared).join(" "))];
    blocks.extend(
        decision::scenario_tables(compared).map(|(name, table)| heading(name) + &table.to_string()),
    );
    blocks.join("\n")
}
