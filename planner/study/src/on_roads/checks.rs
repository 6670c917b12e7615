//! Finds and names the places that lie badly on the roads.

use std::collections::BTreeMap;

use catchment_geo::roads::Stop;

use super::layout::OnRoads;
use crate::problem::{NamedPlace, Problem, ProblemError, Roads};
use crate::wording::{counted, distance, some_of};

/// A place is named in a warning if it was moved farther than this.
const FAR_METRES: f64 = 2000.0;
/// The roads are of another area if most customers lie outside their box, and are farther from them
/// than this and than this share of their extent.
const ELSEWHERE_METRES: f64 = 5000.0;
const ELSEWHERE_SHARE: f64 = 0.2;

impl OnRoads {
    /// Each kind of place, with the stops of that kind and a way to name them.
    fn kinds<'a>(&'a self, problem: &'a Problem) -> [Places<'a>; 4] {
        let Problem { depots, design, .. } = problem;
        [
            ("customer", &self.customers, None),
            ("depot", &self.depots, Some(&depots[..])),
            ("existing terminal", &self.existing, Some(&design.existing[..])),
            ("candidate", &self.candidates, Some(&design.candidates[..])),
        ]
        .map(|(noun, stops, sites)| Places { problem, noun, stops, sites })
    }

    /// Refuses roads of another area, and places that are too far from them or cannot be supplied.
    pub(crate) fn check(&self, problem: &Problem, roads: &Roads) -> Result<(), ProblemError> {
        let kinds = self.kinds(problem);
        if let Some(most) = roads.max_snap {
            if let Some(far) = kinds.iter().find_map(|places| places.farther_than(most)) {
                let fault = format!("is too short: {far}; check them, or raise it");
                return Err(ProblemError::new("travel.max_snap", fault));
            }
        } else {
            self.check_area(problem, roads)?;
        }
        let unsupplied = |stop: &Stop| self.supply[stop.node as usize].is_infinite();
        match kinds[2].those(unsupplied).filter(|_| problem.cost.inbound > 0.0) {
            Some(those) => {
                let fault =
                    format!("has no route from the depots to {those}; add the missing roads");
                Err(ProblemError::new("travel.roads", fault))
            }
            None => Ok(()),
        }
    }

    /// Names the places that lie far from a road, or apart from the main network.
    pub fn warnings(&self, problem: &Problem) -> Vec<String> {
        let weights = problem.points().map_or(&[][..], |points| &points.weights);
        let (parts, mut demands, mut found) = (self.graph.parts(), BTreeMap::new(), Vec::new());
        for (stop, demand) in self.customers.iter().zip(weights) {
            *demands.entry(parts[stop.node as usize]).or_insert(0.0) += demand;
        }
        let main = demands.into_iter().max_by(|a, b| a.1.total_cmp(&b.1)).map(|it| it.0);
        let is_apart = |stop: &Stop| Some(parts[stop.node as usize]) != main;
        let is_checked =
            problem.travel.roads.as_ref().is_some_and(|roads| roads.max_snap.is_some());
        for places in self.kinds(problem) {
            let far = places.farther_than(FAR_METRES * self.metre).filter(|_| !is_checked);
            found.extend(far.map(|far| format!("{far}; the way to the road is not counted")));
            found.extend(places.those(is_apart).map(|those| {
                format!("no route leads both ways between the main road network and {those}")
            }));
        }
        if problem.cost.circuity != 1.0 {
            found.push(
                "cost.circuity applies only to the straight-line design, and not on roads".into(),
            );
        }
        found
    }

    fn check_area(&self, problem: &Problem, roads: &Roads) -> Result<(), ProblemError> {
        let (Some(points), Some(bounds)) = (problem.points(), roads.network.bounds()) else {
            return Ok(());
        };
        let across = roads.network.grid().surface.length(bounds.min, bounds.max)
            / problem.coordinates.road_lengths_per_unit();
        let far = (ELSEWHERE_METRES * self.metre).max(ELSEWHERE_SHARE * across);
        let elsewhere = points.positions.iter().zip(&self.customers).filter(|(at, stop)| {
            let within = |axis: usize| (bounds.min[axis]..=bounds.max[axis]).contains(&at[axis]);
            stop.moved > far && !(within(0) && within(1))
        });
        if 2 * elsewhere.count() <= self.customers.len() {
            return Ok(());
        }
        let [[west, south], [east, north]] =
            [bounds.min, bounds.max].map(|at| at.map(|it| it as f32));
        let fault = format!(
            "covers another area, from ({west}, {south}) to ({east}, {north}): {}; give an extract \
             that covers the customers",
            self.kinds(problem)[0].farther_than(far).unwrap_or_default()
        );
        Err(ProblemError::new("travel.roads", fault))
    }
}

/// The places of one kind.
struct Places<'a> {
    problem: &'a Problem,
    noun: &'static str,
    stops: &'a [Stop],
    /// They are the customers if this is `None`.
    sites: Option<&'a [NamedPlace]>,
}

impl Places<'_> {
    /// Counts and names the places that were moved farther than `most`, if any were.
    fn farther_than(&self, most: f64) -> Option<String> {
        let unit = self.problem.coordinates.unit_name();
        let mut far = self.matching(|stop| stop.moved > most)?;
        far.sort_by(|&a, &b| self.stops[b].moved.total_cmp(&self.stops[a].moved));
        let name =
            |&at: &usize| format!("{} ({})", self.name(at), distance(self.stops[at].moved, unit));
        Some(format!(
            "{} {} more than {} from any road: {}",
            self.count(&far),
            if far.len() == 1 { "is" } else { "are" },
            distance(most, unit),
            some_of(far.iter().map(name), far.len())
        ))
    }

    /// Counts and names the places that pass `test`, if any do.
    fn those(&self, test: impl Fn(&Stop) -> bool) -> Option<String> {
        let found = self.matching(test)?;
        let names = some_of(found.iter().map(|&at| self.name(at)), found.len());
        Some(format!("{} ({names})", self.count(&found)))
    }

    fn matching(&self, test: impl Fn(&Stop) -> bool) -> Option<Vec<usize>> {
        let found: Vec<usize> = (0..self.stops.len()).filter(|&at| test(&self.stops[at])).collect();
        (!found.is_empty()).then_some(found)
    }

    fn count(&self, found: &[usize]) -> String {
        let spread = self.sites.is_none() && self.problem.points().is_some_and(|it| it.spread);
        counted(found.len(), if spread { "demand point" } else { self.noun })
    }

    fn name(&self, index: usize) -> String {
        let site = self.sites.map(|sites| sites[index].label());
        site.or_else(|| self.problem.customer_label(index)).unwrap_or_default()
    }
}
