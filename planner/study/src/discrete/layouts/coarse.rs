//! The problem on clusters of demand and a list of sites. It grows more exact around each design
//! that is tried.

use std::collections::BTreeMap;

use catchment_core::Solver;
use catchment_geo::Position;

use super::{lattice, tuning};
use crate::discrete::aggregation::{Aggregation, Ceilings, Place};
use crate::discrete::instance::SelectionInstance;
use crate::discrete::load_prices::with_load_prices;
use crate::discrete::sites::with_terminals;
use crate::error::EngineError;
use crate::evaluation::Evaluation;
use crate::prepared::Prepared;
use crate::problem::{Demand, Requirements};
use crate::solution::{Site, Solution, Terminal};

pub(super) struct Coarse {
    aggregation: Aggregation,
    /// Places that must be in reach, though their demand is counted in their clusters.
    remote: Vec<Position>,
    sites: Vec<Terminal>,
    /// The terminals of every design so far.
    tried: Vec<Terminal>,
}

impl Coarse {
    /// For the problem of `design` and about as many terminals, unless that takes too many clusters.
    pub fn new(design: &Evaluation<'_>) -> Option<Self> {
        let problem = &design.prepared.problem;
        let reach = reach(design.prepared);
        let ceilings = Ceilings {
            extent: reach.map_or(f64::INFINITY, |reach| reach * tuning::CLUSTER_EXTENT),
            demand: problem.design.capacity.map_or(f64::INFINITY, |it| it * tuning::CLUSTER_LOAD),
        };
        let fewest = tuning::CLUSTERS_EACH * design.terminals.len();
        let aggregation =
            Aggregation::new(Place::all(design), ceilings, [fewest, tuning::MOST_CLUSTERS])?;
        let remote =
            problem.design.distance_limit_for_all().and(reach).map_or_else(Vec::new, |reach| {
                lattice::outermost(&aggregation.places, reach * tuning::CELL_SIDE)
            });
        let mut coarse = Self { aggregation, remote, sites: Vec::new(), tried: Vec::new() };
        coarse.lay_sites(design, 0);
        Some(coarse)
    }

    /// Lists the heaviest clusters, the depots, and a lattice that is shifted for each `round`.
    pub fn lay_sites(&mut self, design: &Evaluation<'_>, round: u32) {
        let prepared = design.prepared;
        let mut heaviest: Vec<_> = self.aggregation.centroids().collect();
        heaviest.sort_by(|a, b| b.1.total_cmp(&a.1));
        let centres = || heaviest.iter().map(|&(at, _)| at);
        let lattice = reach(design.prepared)
            .into_iter()
            .flat_map(|reach| lattice::around(centres(), reach * tuning::SPACING, round));
        let free = centres()
            .take(tuning::CLUSTERS_EACH * design.terminals.len())
            .chain(lattice)
            .filter(|&at| design.may_stand(at));
        let depots = (0..).zip(&prepared.depots).filter(|&(_, &at)| design.may_stand(at));

        self.sites = free
            .map(|at| prepared.terminal_at(at))
            .chain(depots.filter_map(|(index, _)| prepared.terminal_on(Site::Depot(index))))
            .collect();
    }

    /// Makes `design` one that can be recombined (column generation).
    pub fn admit(&mut self, design: &Evaluation<'_>) {
        let mut serving = Vec::new();
        design.deliveries(|delivery| serving.push(delivery.terminal));
        self.aggregation.split_by(&serving);
        self.tried.extend(&design.solution.terminals);
    }

    /// Adds, in each octant of each terminal of `chosen`, the farthest place that is out of reach
    /// (row generation). Returns the greatest such distance over the limit.
    pub fn cut_off(&mut self, chosen: &Solver<'_>, limits: &Requirements) -> f64 {
        let Some(limit) = limits.distance_limit_for_all() else { return 0.0 };
        let stands: Vec<Position> = chosen.terminals().map(|terminal| terminal.at).collect();
        let mut farthest = BTreeMap::new();
        chosen.deliveries(|delivery| {
            if delivery.demand > 0.0 && limits.is_beyond(delivery.distance) {
                let from = stands[delivery.terminal as usize];
                let [x, y] = [0, 1].map(|axis| delivery.at[axis] - from[axis]);
                let octant = (delivery.terminal, x < 0.0, y < 0.0, x.abs() < y.abs());
                let held = farthest.entry(octant).or_insert((0.0, delivery.at));
                *held = if delivery.distance > held.0 {
                    (delivery.distance, delivery.at)
                } else {
                    *held
                };
            }
        });
        self.remote.extend(farthest.values().map(|&(_, at)| at));
        farthest.values().map(|&(distance, _)| distance / limit).fold(0.0, f64::max)
    }

    /// `terminals`, with surcharges that include the price of capacity.
    pub fn priced(&self, whole: &Prepared, terminals: Vec<Terminal>) -> Solution {
        with_load_prices(whole, &self.aggregation.centroids().collect::<Vec<_>>(), terminals)
    }

    /// The choice among the sites, and the index of each of `start`. A given N becomes that of
    /// `start`, which edits may have changed. If it `recombines`, the tried terminals are sites too.
    pub fn instance(
        &self,
        whole: &Prepared,
        start: &[Terminal],
        recombines: bool,
    ) -> Result<(SelectionInstance, Vec<usize>), EngineError> {
        let mut points = self.aggregation.points(&whole.plane);
        let slight = 1e-12 * points.weights.iter().sum::<f64>() / self.remote.len().max(1) as f64;
        points.positions.extend(self.remote.iter().map(|&at| whole.plane.inverse(at)));
        points.weights.resize(points.positions.len(), slight);
        let coarse = whole.with(|problem| {
            problem.demand = Demand::Points(points);
            let design = &mut problem.design;
            if design.counts().1 == Some(design.counts().0) {
                design.fix_count(start.len() as u32);
            }
            design.max_distance = design.max_distance.map(|limit| limit * tuning::SLACK);
        });
        let tried = if recombines { &self.tried[..] } else { &[] };
        let (sites, start) = with_terminals(with_terminals(self.sites.clone(), tried).0, start);
        Ok((SelectionInstance::new(&*coarse?, sites)?, start))
    }
}

/// The distance limit in a straight line.
fn reach(prepared: &Prepared) -> Option<f64> {
    let problem = &prepared.problem;
    problem.design.max_distance.map(|limit| limit / problem.cost.circuity)
}
