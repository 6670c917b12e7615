//! What a reader should know of a bound where terminals may stand anywhere, or of its absence.

use serde::Serialize;

use super::rows::Place;
use crate::bounding::NoBound;
use crate::figures::Figures;
use crate::problem::Problem;
use crate::wording::{figure, significant, some_of};

/// A design that the search for a bound came upon.
#[derive(Clone, Debug, Serialize)]
pub struct CheaperDesign {
    pub cost: f64,
    pub terminals: Vec<Place>,
}

impl CheaperDesign {
    pub(super) fn of(problem: &Problem, figures: &Figures) -> Option<Self> {
        let cheaper = figures.bound_search.as_ref()?.cheaper.as_ref()?;
        let places = cheaper.design.terminals.iter().map(|it| Place::new(it.position, problem));
        Some(Self { cost: cheaper.cost, terminals: places.collect() })
    }
}

/// A sentence each, for a design of `cost`.
pub fn bound_notes(
    problem: &Problem,
    cost: f64,
    figures: &Figures,
    refusal: Option<NoBound>,
) -> Vec<String> {
    let Some(search) = &figures.bound_search else {
        return Vec::from_iter(refusal.map(|why| format!("There is no bound: {why}.")));
    };
    if figures.bound.is_none() {
        return vec![
            "There is no bound: the proof was interrupted before its first result.".into(),
        ];
    }
    let design = &problem.design;
    let limits = [
        ("max_distance", design.max_distance.is_some()),
        ("capacity", design.has_capacity()),
        ("min_throughput", design.has_min_throughput()),
    ];
    let relaxed: Vec<_> =
        limits.iter().filter(|limit| limit.1).map(|limit| limit.0.to_owned()).collect();
    let notes = [
        (!relaxed.is_empty()).then(|| {
            let names = some_of(relaxed.iter().cloned(), relaxed.len());
            format!("The bound relaxes {names}, so the gap includes the cost of keeping to that.")
        }),
        (problem.travel.roads.is_some()
            && (problem.region.is_some() || !problem.exclude.is_empty()))
        .then(|| {
            "Beside an outline, the bound holds for terminals on the network's nodes only.".into()
        }),
        (!search.finished)
            .then(|| "The proof was interrupted: a full one may show a smaller gap.".into()),
        search.cheaper.as_ref().map(|cheaper| {
            let saving = significant(100.0 * (1.0 - cheaper.cost / cost), 2);
            format!(
                "The proof came upon a design that costs {saving}% less: {}.",
                figure(cheaper.cost)
            )
        }),
    ];
    notes.into_iter().flatten().collect()
}
