//! Finds what each terminal serves, customer by customer.

use catchment_select::{Distances, Near};

use super::priced::Evaluation;
use crate::distances;
use crate::figures::Service;
use crate::prepared::Prepared;
use crate::problem::{Objective, Pricing};
use crate::solution::{Solution, Terminal};

/// The flows of `solution`, whose indexes are in range. It finds no areas, costs or shortfalls.
pub(super) fn allocate<'e>(prepared: &'e Prepared, solution: &Solution) -> Evaluation<'e> {
    let (pricing, mut solution) = (prepared.problem.cost.pricing(), solution.clone());
    let demand: f64 = prepared.weights().iter().sum();
    let mean_throughput = demand / solution.terminals.len() as f64;
    let inbound_distances = distances::inbound_distances(prepared, &solution.terminals);
    for (terminal, distance) in solution.terminals.iter_mut().zip(inbound_distances) {
        // A concave cost has the slope of the throughput that the search found.
        if pricing.is_linear() || terminal.surcharge == 0.0 {
            terminal.surcharge =
                prepared.pricing_at(terminal.site).tangent(distance, mean_throughput).slope;
        }
    }
    let (served, overruled) = serve(prepared, &solution);
    let mut services = vec![Service::default(); solution.terminals.len()];
    for (near, &demand) in served.iter().zip(prepared.weights()).filter(|it| *it.1 > 0.0) {
        let Some(Near { index, distance }) = *near else { continue };
        services[index as usize].add(demand, distance);
    }
    Evaluation { overruled, served: Some(served), ..Evaluation::new(prepared, solution, services) }
}

/// Prices `solution`, whose indexes are in range. It finds no areas.
pub(crate) fn price<'e>(prepared: &'e Prepared, solution: &Solution) -> Evaluation<'e> {
    allocate(prepared, solution).under(prepared)
}

/// Each customer's terminal, and whether a limit on throughput has overruled the rule for any.
fn serve(prepared: &Prepared, solution: &Solution) -> (Vec<Option<Near>>, bool) {
    let (weights, terminals) = (prepared.weights(), &solution.terminals);
    let table = distances::from_terminals(prepared, terminals);
    let rule = AllocationRule {
        prepared,
        terminals,
        table: &*table,
        pricing: prepared.problem.cost.pricing(),
        goes_to_nearest: terminals.iter().all(|it| it.surcharge == terminals[0].surcharge),
    };
    let limited = terminals.iter().any(|terminal| prepared.terms_at(terminal.site).limits_load());
    let (all, mut found): (Vec<u32>, _) = ((0..terminals.len() as u32).collect(), Vec::new());
    let mut overruled = false;
    let serve_one = |(customer, &demand): (usize, &f64)| match solution.assigned.get(customer) {
        Some(&Some(index)) => {
            let near = Near { index, distance: table.distance(customer, index as usize) };
            if limited && !overruled && demand > 0.0 {
                let best = rule.best(customer, &all, &mut found);
                overruled = best.is_some_and(|best| rule.rank(&best) < rule.rank(&near));
            }
            near.distance.is_finite().then_some(near)
        }
        Some(None) if demand > 0.0 => None,
        _ => rule.best(customer, &all, &mut found),
    };
    let served = weights.iter().enumerate().map(serve_one).collect();
    (served, overruled)
}

/// Which terminal serves a customer where no limit on throughput binds.
struct AllocationRule<'r> {
    prepared: &'r Prepared,
    terminals: &'r [Terminal],
    table: &'r dyn Distances,
    pricing: Pricing,
    goes_to_nearest: bool,
}

impl AllocationRule<'_> {
    /// The lower the better: within `max_distance`, and then by cost or, for the farthest, by distance.
    fn rank(&self, near: &Near) -> (bool, f64, f64) {
        let problem = &self.prepared.problem;
        let surcharge = self.terminals[near.index as usize].surcharge;
        let cost = match problem.design.objective {
            Objective::Farthest => 0.0,
            _ => self.pricing.outbound * near.distance + surcharge,
        };
        (problem.design.is_beyond(near.distance), cost, near.distance)
    }

    fn best(&self, customer: usize, all: &[u32], found: &mut Vec<Near>) -> Option<Near> {
        let count = if self.goes_to_nearest && !self.pricing.supplies() { 1 } else { all.len() };
        found.clear();
        self.table.sites_near(customer, all, count, f64::INFINITY, found);
        found.sort_unstable_by_key(|near| near.index);
        found.iter().copied().reduce(|a, b| if self.rank(&b) < self.rank(&a) { b } else { a })
    }
}
