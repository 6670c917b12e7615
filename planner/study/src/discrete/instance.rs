//! A problem and a list of sites, as `catchment-select` takes them.

use std::collections::BTreeMap;
use std::sync::Arc;

use catchment_select::{self as select, Distances};

use crate::distances;
use crate::error::EngineError;
use crate::evaluation::Evaluation;
use crate::prepared::Prepared;
use crate::problem::{Objective, ROUNDING};
use crate::solution::{Solution, Terminal};

#[derive(Clone)]
pub(crate) struct SelectionInstance {
    pub problem: select::Problem,
    pub distances: Arc<dyn Distances>,
    /// The terminal that would stand on each site. A pinned one must open.
    pub sites: Vec<Terminal>,
    /// The customers that have demand, which are all that the search sees.
    pub customers: Vec<u32>,
    /// The row of `problem` that each of them has, if some share one.
    rows: Option<Arc<[u32]>>,
    /// All the customers that there are.
    all_customers: usize,
}

impl SelectionInstance {
    pub fn new(prepared: &Prepared, sites: Vec<Terminal>) -> Result<Self, EngineError> {
        Self::with(prepared, sites, |customers, sites| {
            distances::to_customers(prepared, customers.to_vec(), sites)
        })
    }

    /// Checks that the number of terminals is settled, and that so many `sites` can give it.
    pub fn check(prepared: &Prepared, sites: usize) -> Result<(), EngineError> {
        let (least, most) = prepared.problem.design.counts();
        let existing = prepared.problem.required_count();
        match most {
            Some(most) if existing > most => Err(EngineError::TooManyExisting { existing, most }),
            _ if least as usize > sites => Err(EngineError::TooFewSites(sites as u32)),
            None if !prepared.problem.settles_count() => Err(EngineError::Unbounded),
            _ => Ok(()),
        }
    }

    /// `distances` is given the customers that have demand, and the sites.
    pub fn with(
        prepared: &Prepared,
        mut sites: Vec<Terminal>,
        distances: impl FnOnce(&[u32], &[Terminal]) -> Arc<dyn Distances>,
    ) -> Result<Self, EngineError> {
        Self::check(prepared, sites.len())?;
        let (given, (customers, demand)) = (&prepared.problem, prepared.with_demand());
        let mut problem = select::Problem::new(demand, Vec::new());
        problem.outbound = given.cost.pricing().outbound;
        (problem.min_terminals, problem.max_terminals) = given.design.count_range();
        // The evaluator allows this much for rounding, so the bound must too.
        problem.max_distance =
            given.design.max_distance.unwrap_or(f64::INFINITY) * (1.0 + ROUNDING);
        problem.max_distance_share = given.design.max_distance_share;
        problem.objective = match given.objective() {
            Objective::Cost => select::Objective::Cost,
            Objective::Coverage => select::Objective::Coverage,
            Objective::Farthest => select::Objective::Farthest,
            Objective::Terminals => select::Objective::Terminals,
        };
        let distances = distances(&customers, &sites);
        let mean = problem.demand.iter().sum::<f64>() / problem.min_terminals as f64;
        problem.sites = site_terms(prepared, &mut sites, |_| mean);
        let all_customers = prepared.weights().len();
        Ok(Self { problem, distances, sites, customers, rows: None, all_customers })
    }

    /// Sums the demand of the customers that have one of `rows`, for which the distances were made.
    pub fn merge(&mut self, rows: Arc<[u32]>) {
        let mut demand = vec![0.0; self.distances.customers()];
        rows.iter().zip(&self.problem.demand).for_each(|(&row, it)| demand[row as usize] += it);
        (self.problem.demand, self.rows) = (demand, Some(rows));
    }

    /// Takes the tangent of each site's concave cost at its throughput in `design`, or else at the mean.
    pub fn take_tangents_at(&mut self, design: &Evaluation<'_>) {
        let (prepared, mean) = (design.prepared, design.demand / design.terminals.len() as f64);
        let throughputs: BTreeMap<_, _> =
            design.each_terminal().map(|(it, priced)| (it.key(), priced.service.demand)).collect();
        let throughput =
            |site: &Terminal| throughputs.get(&site.key()).copied().filter(|&it| it > 0.0);
        self.problem.sites =
            site_terms(prepared, &mut self.sites, |it| throughput(it).unwrap_or(mean));
    }

    pub fn solution(&self, design: &select::Design) -> Solution {
        let mut assigned = vec![None; self.all_customers];
        for (index, &customer) in self.customers.iter().enumerate() {
            let near =
                design.serving[self.rows.as_ref().map_or(index, |rows| rows[index] as usize)];
            let terminal = near.and_then(|it| design.open.binary_search(&(it.index as usize)).ok());
            assigned[customer as usize] = terminal.map(|index| index as u32);
        }
        let terminals = design.open.iter().map(|&site| self.sites[site]).collect();
        Solution { assigned, ..Solution::of(terminals) }
    }
}

/// What each of `sites` costs and may serve, with the tangent of a concave cost at its `throughput`. It
/// sets their surcharges.
pub(crate) fn site_terms(
    prepared: &Prepared,
    sites: &mut [Terminal],
    throughput: impl Fn(&Terminal) -> f64,
) -> Vec<select::Site> {
    let distances = distances::inbound_distances(prepared, sites);
    let site = |(terminal, distance): (&mut Terminal, f64)| {
        let terms = prepared.terms_at(terminal.site);
        let tangent = prepared.pricing_at(terminal.site).tangent(distance, throughput(terminal));
        terminal.surcharge = tangent.slope;
        select::Site {
            fixed_cost: terms.fixed_cost + terms.opening_cost + tangent.intercept,
            unit_cost: tangent.slope,
            capacity: terms.capacity,
            min_throughput: terms.min_throughput,
            existing: terminal.pinned,
        }
    };
    sites.iter_mut().zip(distances).map(site).collect()
}
