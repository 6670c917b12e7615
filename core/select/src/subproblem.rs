//! What one search is to minimise, and the data that all searches of a problem share.

use alloc::vec::Vec;

use crate::distances::{Distances, Near};
use crate::loads::Loads;
use crate::model::reduce::count_for_load;
use crate::model::{Count, Terms};
use crate::problem::{Objective, Problem};
use crate::run::Run;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Goal {
    Cost,
    Terminals,
    /// The demand that is not served from nearby. A customer may go unserved.
    Uncovered,
}

#[derive(Clone, Copy)]
pub(crate) struct Subproblem<'a> {
    pub data: &'a ProblemData<'a>,
    pub goal: Goal,
    /// No pair is longer than this.
    pub reach: f64,
    /// A longer pair is far.
    pub near: f64,
    /// The most demand on far pairs, or infinity.
    pub far_limit: f64,
    pub count: Count,
    /// Whether any design will do.
    pub any: bool,
}

impl<'a> Subproblem<'a> {
    /// What a design must keep to. The goal is cost, unless the objective is coverage.
    pub fn new(data: &'a ProblemData<'a>) -> Self {
        let problem = data.problem;
        let covers = problem.objective == Objective::Coverage;
        let limit = problem.max_distance;
        let shared = !covers && problem.max_distance_share < 1.0 && limit.is_finite();
        let far_limit = data.loads.far_limit(problem.max_distance_share);
        let asked = Count { min: problem.min_terminals.max(1), max: problem.max_terminals };
        let terms = data.usable_terms();
        let by_load = count_for_load(&terms, data.loads.total, asked);
        let existing = terms.iter().filter(|site| site.open).count();
        Self {
            data,
            goal: if covers { Goal::Uncovered } else { Goal::Cost },
            reach: if covers || shared { f64::INFINITY } else { limit },
            near: limit,
            far_limit: if shared { far_limit } else { f64::INFINITY },
            count: Count {
                min: if covers { asked.min.max(existing) } else { by_load.min },
                ..by_load
            },
            any: false,
        }
    }

    /// The same with no more than `max` terminals.
    pub fn with_at_most(self, max: usize) -> Self {
        Self { count: Count { max, ..self.count }, ..self }
    }

    /// Whether it asks for the least cost, and each customer can take its cheapest open site.
    pub fn is_uncoupled(&self) -> bool {
        let is_limited = self.data.limits_loads || self.far_limit.is_finite();
        self.goal == Goal::Cost && !self.any && !is_limited && self.data.demand > 0.0
    }

    pub fn fixed_cost(&self, site: u32) -> f64 {
        match self.goal {
            Goal::Cost => self.data.terms[site as usize].fixed,
            Goal::Terminals => 1.0,
            Goal::Uncovered => 0.0,
        }
    }

    pub fn pair_cost(&self, customer: usize, site: Near) -> f64 {
        let demand = self.data.problem.demand[customer];
        match self.goal {
            Goal::Cost => demand * self.data.rate(site),
            Goal::Uncovered if site.distance > self.near => demand,
            _ => 0.0,
        }
    }
}

pub(crate) struct ProblemData<'a> {
    pub problem: &'a Problem,
    pub distances: &'a dyn Distances,
    /// The total.
    pub demand: f64,
    pub loads: Loads,
    /// Each site's terms, with its limits in the units of `loads`.
    pub terms: Vec<Terms>,
    /// The sites that could keep their own terms, ascending.
    pub usable: Vec<u32>,
    pub limits_loads: bool,
    pub has_least: bool,
    /// The least and the greatest unit cost.
    pub unit_costs: [f64; 2],
}

impl<'a> ProblemData<'a> {
    pub fn new(problem: &'a Problem, distances: &'a dyn Distances) -> Self {
        let demand: f64 = problem.demand.iter().sum();
        let loads = Loads::new(&problem.demand);
        let terms = problem.sites.iter().map(|site| Terms {
            fixed: site.fixed_cost,
            capacity: loads.at_most(site.capacity),
            least: loads.at_least(site.min_throughput),
            open: site.existing,
        });
        let terms: Vec<Terms> = terms.collect();
        let usable =
            |&j: &u32| terms[j as usize].least <= terms[j as usize].capacity.min(loads.total);
        let usable: Vec<u32> = (0..terms.len() as u32).filter(usable).collect();
        let units = usable.iter().map(|&j| problem.sites[j as usize].unit_cost);
        Self {
            problem,
            distances,
            demand,
            loads,
            limits_loads: usable.iter().any(|&j| terms[j as usize].limits_load()),
            has_least: usable.iter().any(|&j| terms[j as usize].least > 0.0),
            unit_costs: [units.clone().fold(f64::INFINITY, f64::min), units.fold(0.0, f64::max)],
            terms,
            usable,
        }
    }

    pub fn customers(&self) -> usize {
        self.problem.demand.len()
    }

    pub fn usable_terms(&self) -> Vec<Terms> {
        self.usable.iter().map(|&site| self.terms[site as usize]).collect()
    }

    pub fn existing(&self) -> impl Iterator<Item = u32> {
        self.usable.iter().copied().filter(|&site| self.terms[site as usize].open)
    }

    /// No set of customers whose load keeps `far_limit` has more demand.
    pub fn most_far_demand(&self, far_limit: f64) -> f64 {
        far_limit + 2.0 * self.loads.error
    }

    /// The cost of a unit of demand from a site.
    pub fn rate(&self, site: Near) -> f64 {
        self.problem.outbound * site.distance + self.problem.sites[site.index as usize].unit_cost
    }

    /// No site beyond this distance has a rate as low as `rate`.
    pub fn radius_for(&self, rate: f64) -> f64 {
        let radius = (rate * (1.0 + 1e-12) - self.unit_costs[0]) / self.problem.outbound;
        if radius.is_nan() { f64::INFINITY } else { radius.max(0.0) }
    }

    /// The `count` nearest of the sites `among` within `radius`, in any order.
    pub fn near(
        &self,
        customer: usize,
        among: &[u32],
        count: usize,
        radius: f64,
        run: &mut Run,
    ) -> Vec<Near> {
        let mut found = Vec::new();
        run.work += 50
            + self.distances.sites_near(
                customer,
                among,
                count.min(among.len()),
                radius,
                &mut found,
            );
        found
    }

    /// The customers within `radius` of a site, in any order.
    pub fn around(&self, site: u32, radius: f64, run: &mut Run) -> Vec<Near> {
        let mut found = Vec::new();
        run.work += 50 + self.distances.customers_near(site as usize, radius, &mut found);
        run.spend(found.len(), 3);
        found
    }

    /// The least distance above `radius` and up to `most` from any customer to a site, or `most`.
    pub async fn next_distance(&self, radius: f64, mut most: f64, run: &mut Run) -> f64 {
        for customer in 0..self.customers() {
            let sites = self.near(customer, &self.usable, usize::MAX, most, run);
            most =
                sites.iter().map(|site| site.distance).filter(|&d| d > radius).fold(most, f64::min);
            run.pace().await;
        }
        most
    }
}
