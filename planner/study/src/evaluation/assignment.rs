//! Prices a solution customer by customer, under each site's own terms.

use catchment_select::{Distances, Loads, Near};

use super::priced::{Evaluation, PricedTerminal};
use crate::distances;
use crate::figures::{Cost, Limit, Service, Shortfall};
use crate::prepared::Prepared;
use crate::problem::Objective;
use crate::solution::{Solution, Terminal};

/// Prices `solution`, whose indexes are in range. It finds no areas.
pub(crate) fn price<'e>(prepared: &'e Prepared, solution: &Solution) -> Evaluation<'e> {
    let (rates, mut solution) = (&prepared.problem.cost, solution.clone());
    let hauls = distances::inbound_distances(prepared, &solution.terminals);
    for (terminal, haul) in solution.terminals.iter_mut().zip(&hauls) {
        terminal.surcharge = if rates.inbound > 0.0 { rates.inbound * haul } else { 0.0 };
    }
    let (served, overruled) = serve(prepared, &solution);
    let mut services = vec![Service::default(); hauls.len()];
    for (near, &demand) in served.iter().zip(prepared.weights()).filter(|it| *it.1 > 0.0) {
        let Some(Near { index, distance }) = *near else { continue };
        let service = &mut services[index as usize];
        service.demand += demand;
        service.mean_distance += demand * distance;
        service.max_distance = service.max_distance.max(distance);
    }
    let price = |((terminal, mut service), haul): ((&Terminal, Service), f64)| {
        let moment = service.mean_distance;
        service.mean_distance = if service.demand > 0.0 { moment / service.demand } else { 0.0 };
        let fixed = prepared.terms_at(terminal.site).fixed_cost;
        service.cost = cost_of(fixed, terminal.surcharge * service.demand, rates.outbound * moment);
        let direct = !prepared.depots.is_empty() && haul == 0.0;
        PricedTerminal { at: prepared.plane.forward(terminal.position), direct, service }
    };
    let terminals: Vec<_> = solution.terminals.iter().zip(services).zip(hauls).map(price).collect();
    let sum = |term: fn(&Cost) -> f64| terminals.iter().map(|it| term(&it.service.cost)).sum();
    let mut evaluation = Evaluation {
        prepared,
        solution,
        cost: cost_of(sum(|it| it.terminal), sum(|it| it.inbound), sum(|it| it.outbound)),
        terminals,
        demand: prepared.weights().iter().sum(),
        area: None,
        shortfalls: Vec::new(),
        overruled,
        core: None,
        served: Some(served),
        listed: Default::default(),
    };
    evaluation.shortfalls = shortfalls(&evaluation);
    evaluation
}

fn cost_of(terminal: f64, inbound: f64, outbound: f64) -> Cost {
    Cost { total: terminal + inbound + outbound, terminal, inbound, outbound, inventory: 0.0 }
}

/// Each customer's terminal, and whether a limit on throughput has overruled the rule for any.
fn serve(prepared: &Prepared, solution: &Solution) -> (Vec<Option<Near>>, bool) {
    let (weights, terminals) = (prepared.weights(), &solution.terminals);
    let table = distances::from_terminals(prepared, terminals);
    let rule = AllocationRule { prepared, terminals, table: &*table };
    let limited = terminals
        .iter()
        .map(|terminal| prepared.terms_at(terminal.site))
        .any(|terms| terms.capacity.is_finite() || terms.min_throughput > 0.0);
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
}

impl AllocationRule<'_> {
    /// The lower the better: within `max_distance`, and then by cost or, for the farthest, by distance.
    fn rank(&self, near: &Near) -> (bool, f64, f64) {
        let problem = &self.prepared.problem;
        let surcharge = self.terminals[near.index as usize].surcharge;
        let cost = match problem.design.objective {
            Objective::Farthest => 0.0,
            _ => problem.cost.outbound * near.distance + surcharge,
        };
        (problem.design.is_beyond(near.distance), cost, near.distance)
    }

    fn best(&self, customer: usize, all: &[u32], found: &mut Vec<Near>) -> Option<Near> {
        let count = if self.prepared.problem.cost.inbound > 0.0 { all.len() } else { 1 };
        found.clear();
        self.table.sites_near(customer, all, count, f64::INFINITY, found);
        found.sort_unstable_by_key(|near| near.index);
        found.iter().copied().reduce(|a, b| if self.rank(&b) < self.rank(&a) { b } else { a })
    }
}

fn shortfalls(evaluation: &Evaluation<'_>) -> Vec<Shortfall> {
    let (prepared, design) = (evaluation.prepared, &evaluation.prepared.problem.design);
    let mut found = Vec::new();
    let mut report = |limit, demand, worst| {
        found.push(Shortfall { limit, demand, worst, proof: None });
    };
    let loads = || {
        evaluation.each_terminal().map(|(it, priced)| (prepared.terms_at(it.site), priced.service))
    };
    let unserved: f64 = evaluation.unserved().map(|it| prepared.weights()[it as usize]).sum();
    if unserved > 0.0 && design.objective != Objective::Coverage {
        report(Limit::Service, unserved, 0.0);
    }
    let mut limits = loads().map(|(terms, _)| terms.limits_load());
    if design.distance_limit().is_none() && !limits.any(|limits| limits) {
        return found;
    }
    let (mut demands, mut deliveries) = (Vec::new(), Vec::new());
    evaluation.deliveries(|it| {
        demands.push(it.demand);
        deliveries.push((it.terminal as usize, design.is_beyond(it.distance)));
    });
    demands.extend(evaluation.unserved().map(|it| prepared.weights()[it as usize]));
    let units = Loads::new(&demands);
    let (mut carried, mut far_load, mut beyond) = (vec![0.0; evaluation.terminals.len()], 0.0, 0.0);
    for (((terminal, is_beyond), load), demand) in deliveries.into_iter().zip(&units.each).zip(demands) {
        carried[terminal] += load;
        if is_beyond {
            (far_load, beyond) = (far_load + load, beyond + demand);
        }
    }
    if design.distance_limit().is_some() && far_load > units.far_limit(design.max_distance_share) {
        let worst = loads().map(|(_, service)| service.max_distance).fold(0.0, f64::max);
        report(Limit::MaxDistance, beyond, worst);
    }
    for limit in [Limit::Capacity, Limit::MinThroughput] {
        let misses = loads().zip(&carried).filter_map(|((terms, Service { demand, .. }), &load)| {
            let (is_broken, miss) = match limit {
                Limit::Capacity => (load > units.at_most(terms.capacity), demand - terms.capacity),
                _ => (load < units.at_least(terms.min_throughput), terms.min_throughput - demand),
            };
            is_broken.then_some((miss, demand))
        });
        let misses: Vec<_> = misses.collect();
        if let Some(&(_, worst)) = misses.iter().max_by(|a, b| a.0.total_cmp(&b.0)) {
            report(limit, misses.iter().map(|&(miss, _)| miss).sum(), worst);
        }
    }
    found
}
