//! What each terminal costs for what it serves, and which limits a design breaks.

use catchment_select::Loads;

use super::priced::Evaluation;
use crate::distances;
use crate::figures::{Cost, Limit, Service, Shortfall};
use crate::prepared::Prepared;
use crate::problem::Objective;

impl<'e> Evaluation<'e> {
    /// The same flows, priced and checked under the terms of `prepared`.
    pub(crate) fn under(mut self, prepared: &'e Prepared) -> Self {
        let (pricing, terminals) = (prepared.problem.cost.pricing(), &self.solution.terminals);
        let inbound_distances = distances::inbound_distances(prepared, terminals);
        self.cost = Cost::default();
        for ((terminal, priced), distance) in
            terminals.iter().zip(&mut self.terminals).zip(inbound_distances)
        {
            let Service { demand, mean_distance, cost, .. } = &mut priced.service;
            let terms = prepared.terms_at(terminal.site);
            (cost.terminal, cost.opening) = (terms.fixed_cost, terms.opening_cost);
            cost.handling = terms.unit_cost * *demand;
            cost.inbound = pricing.supply(distance, *demand);
            cost.outbound = pricing.outbound * *demand * *mean_distance;
            *cost = cost.summed();
            self.cost += *cost;
            priced.direct |= !prepared.depots.is_empty() && distance == 0.0;
        }
        // The core holds a density to a distance at the corners of its cells, and has the proofs.
        let mut known = std::mem::take(&mut self.shortfalls);
        // It knows a shift as a distance.
        known.retain(|it| {
            it.limit != Limit::MaxDistance || prepared.problem.design.max_distance.is_some()
        });
        self.prepared = prepared;
        let is_new = |own: &Shortfall| known.iter().all(|other| other.limit != own.limit);
        let own: Vec<_> = shortfalls(&self).into_iter().filter(is_new).collect();
        self.shortfalls = [known, own].concat();
        self.price_tours();
        self
    }
}

fn shortfalls(evaluation: &Evaluation<'_>) -> Vec<Shortfall> {
    let (prepared, design) = (evaluation.prepared, &evaluation.prepared.problem.design);
    let mut found = Vec::new();
    let is_forcing = design.candidates.iter().any(|site| site.forced == Some(true));
    let closed =
        is_forcing.then(|| prepared.wrongly_closed(evaluation.solution.terminals.iter(), 0));
    found.extend(closed.flatten().map(|it| Shortfall::new(Limit::Network, 0.0, 0.0).described(it)));
    let mut report = |limit, demand, worst| found.push(Shortfall::new(limit, demand, worst));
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
    for (((terminal, is_beyond), load), demand) in
        deliveries.into_iter().zip(&units.each).zip(demands)
    {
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
        let misses =
            loads().zip(&carried).filter_map(|((terms, Service { demand, .. }), &load)| {
                let (is_broken, miss) = match limit {
                    Limit::Capacity => {
                        (load > units.at_most(terms.capacity), demand - terms.capacity)
                    }
                    _ => {
                        (load < units.at_least(terms.min_throughput), terms.min_throughput - demand)
                    }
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
