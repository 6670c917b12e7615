//! How far places were moved to reach the roads, and what the roads changed.

use catchment_geo::roads::Measure;
use serde::Serialize;

use super::objective::ObjectiveValue;
use crate::evaluation::Evaluation;
use crate::figures::{Figures, StraightLine};
use crate::problem::Objective;
use crate::wording::{counted, distance, figure, signed_percent, with_unit};

#[derive(Clone, Debug, Serialize)]
pub struct RoadFigures {
    pub measure: Measure,
    pub moved: Moved,
    /// The design for straight lines, priced on these roads.
    pub straight_line: Option<StraightLine>,
}

/// How far places were moved to reach a road.
#[derive(Clone, Debug, Serialize)]
pub struct Moved {
    pub unit: Option<String>,
    /// Of customers, weighted by demand.
    pub mean: f64,
    pub max: f64,
    /// Of depots, existing terminals and candidates.
    pub max_of_sites: Option<f64>,
}

impl RoadFigures {
    pub(super) fn of(design: &Evaluation<'_>, figures: &Figures) -> Option<Self> {
        let (prepared, roads) = (design.prepared, design.prepared.roads.as_ref()?);
        let customers = roads.customers.iter().zip(prepared.weights());
        let sites = roads.depots.iter().chain(&roads.existing).chain(&roads.candidates);
        let moved = Moved {
            unit: prepared.problem.coordinates.unit_name().map(str::to_owned),
            mean: customers.map(|(stop, demand)| stop.moved * demand).sum::<f64>() / design.demand,
            max: roads.customers.iter().map(|stop| stop.moved).fold(0.0, f64::max),
            max_of_sites: sites.map(|stop| stop.moved).reduce(f64::max),
        };
        Some(Self { measure: roads.graph.measure(), moved, straight_line: figures.straight_line })
    }

    /// The same in sentences, for a design whose objective is `ours` and is counted in `unit`.
    pub(super) fn sentences(&self, ours: ObjectiveValue, unit: Option<&str>) -> Vec<String> {
        let Moved { mean, max, max_of_sites, .. } = self.moved;
        let far = |value| distance(value, self.moved.unit.as_deref());
        let sites = max_of_sites.map(|most| format!("; sites {} at most", far(most)));
        let mut said = vec![format!(
            "To reach a road, customers were moved {} on average and {} at most{}.",
            far(mean),
            far(max),
            sites.unwrap_or_default()
        )];
        said.extend(self.straight_line.map(|straight| {
            let value = figure(straight.objective);
            let does = match ours.name {
                Objective::Cost => format!("cost {value}"),
                Objective::Coverage => format!("cover {value}"),
                Objective::Farthest => format!("go as far as {}", with_unit(value, unit)),
                Objective::Terminals => {
                    let terminals = counted(straight.terminals as usize, "terminal");
                    format!("cost {} with {terminals}", figure(straight.cost))
                }
            };
            let change = (ours.value > 0.0 && ours.name != Objective::Terminals)
                .then(|| signed_percent(100.0 * (straight.objective / ours.value - 1.0)));
            format!(
                "On these roads, the straight-line design would {does}{}{}.",
                change.map(|change| format!(" ({change})")).unwrap_or_default(),
                if straight.meets_limits { "" } else { ", and break a limit" }
            )
        }));
        said
    }
}
