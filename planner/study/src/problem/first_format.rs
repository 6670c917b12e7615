//! Tells whether the first release could read a problem.
//!
//! Each function copies just the keys of format 1 and compares, so a new key needs no entry here.

use super::{
    Coordinates, CostRates, Demand, NamedPlace, Points, Problem, Requirements, SolverKeys,
};

#[allow(clippy::needless_update, reason = "later keys take their defaults")]
impl Problem {
    /// Whether it uses only the keys of format 1.
    pub fn fits_first_format(&self) -> bool {
        let Self { design, cost, .. } = self;
        let places = |places: &[NamedPlace]| {
            places.iter().map(|place| NamedPlace::new(place.position, place.name.clone())).collect()
        };
        let coordinates = match &self.coordinates {
            Coordinates::Geographic { unit } => Coordinates::Geographic { unit: *unit },
            other => Coordinates::Planar { unit: other.unit_name().map(str::to_owned) },
        };
        let demand = match &self.demand {
            Demand::Points(points) => Demand::Points(Points {
                positions: points.positions.clone(),
                weights: points.weights.clone(),
                names: points.names.clone(),
                spread: points.spread,
                ..Points::default()
            }),
            density => density.clone(),
        };
        *self
            == Self {
                name: self.name.clone(),
                coordinates,
                metric: self.metric,
                direction: self.direction,
                stretch: self.stretch,
                region: self.region.clone(),
                exclude: self.exclude.clone(),
                demand,
                depots: places(&self.depots),
                cost: CostRates {
                    terminal: cost.terminal,
                    outbound: cost.outbound,
                    inbound: cost.inbound,
                    circuity: cost.circuity,
                    daganzo: cost.daganzo,
                    ..CostRates::default()
                },
                design: Requirements {
                    terminals: design.terminals,
                    min_terminals: design.min_terminals,
                    max_terminals: design.max_terminals,
                    influence_area: design.influence_area.clone(),
                    max_distance: design.max_distance,
                    max_distance_share: design.max_distance_share,
                    capacity: design.capacity,
                    existing: places(&design.existing),
                    candidates: places(&design.candidates),
                    ..Requirements::default()
                },
                ..Self::default()
            }
    }
}

#[allow(clippy::needless_update, reason = "later keys take their defaults")]
impl SolverKeys {
    /// Whether they are all keys of format 1.
    pub fn fit_first_format(&self) -> bool {
        let Self { seed, method, effort, rule, k, delta_k, step, tolerance, perturbation, .. } =
            *self;
        let released = Self { seed, method, effort, rule, k, delta_k, ..Self::default() };
        *self == Self { step, tolerance, perturbation, ..released }
    }
}
