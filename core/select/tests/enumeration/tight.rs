//! Problems drawn around one design, which keeps their limits with nothing to spare.

use catchment_select::{Objective, Problem, Site, Table};

use crate::brute::Dice;

/// The design's loads are the capacities or the least throughputs, its longest pair is the distance
/// limit, or its near demand is the share. Amounts have few values, so that many designs tie.
pub fn problem(seed: u64, customers: usize, sites: usize) -> (Problem, Table) {
    let mut dice = Dice::new(seed);
    let divisor = [1.0, 10.0, 7.0, 1e-7][dice.below(4)];
    let sizes = [3, 60][dice.below(2)];
    let parts: Vec<f64> = (0..customers).map(|_| 1.0 + dice.below(sizes) as f64).collect();
    let used = sites - dice.below(2).min(sites - 1);
    let serving: Vec<usize> = (0..customers).map(|_| dice.below(used)).collect();
    let [full, least, sparse, priced] = [2, 3, 2, 2].map(|odds| dice.one_in(odds));
    let total: f64 = parts.iter().sum();
    let site = |site: usize| {
        let served = parts.iter().zip(&serving).filter(|(_, own)| **own == site);
        let load = served.map(|(part, _)| part).sum::<f64>() / divisor;
        let (room, dearer) = if site < used { (load, 1.0) } else { (total / divisor / 2.0, 9.0) };
        Site {
            fixed_cost: if priced { dearer * dice.amount(40.0, true) / divisor } else { 0.0 },
            capacity: if full || !least { room } else { f64::INFINITY },
            min_throughput: if least { load } else { 0.0 },
            ..Site::default()
        }
    };
    let demand = parts.iter().map(|part| part / divisor).collect();
    let mut problem = Problem::new(demand, (0..sites).map(site).collect());
    let lengths = [2, 20][dice.below(2)];
    let distance = |pair: usize| match sparse && serving[pair / sites] != pair % sites {
        true if dice.one_in(2) => f64::INFINITY,
        _ => (1 + dice.below(lengths)) as f64 / 10.0,
    };
    let distances: Vec<f64> = (0..customers * sites).map(distance).collect();
    let own = |customer: usize| distances[customer * sites + serving[customer]];
    let objectives = [Objective::Coverage, Objective::Farthest, Objective::Terminals];
    problem.objective = objectives.get(dice.below(6)).copied().unwrap_or(Objective::Cost);
    if problem.objective == Objective::Coverage || dice.one_in(2) {
        problem.max_distance = own(dice.below(customers));
        let near = (0..customers).filter(|&customer| own(customer) <= problem.max_distance);
        problem.max_distance_share = near.map(|customer| parts[customer]).sum::<f64>() / total;
    }
    problem.max_terminals = [used, usize::MAX][dice.below(2)];
    (problem, Table::new(customers, sites, distances).unwrap())
}
