//! The solver against a brute-force twin and an evaluator that shares no code with it.

mod check;
mod draw;
mod refusals;
mod twin;

use std::sync::Arc;

use catchment_network::{Lane, Network, Settings, Solver, Sourcing, Status, Stop, write_mps};
use draw::{Draw, LINEAR_TERMS, Term};

const SOURCINGS: [Sourcing; 3] = [Sourcing::Single, Sourcing::Product, Sourcing::Split];

fn settings(effort: f64) -> Settings {
    Settings { effort, ..Settings::new(1) }
}

/// Checks each plan and each bound on the way.
fn solve(network: &Network, settings: Settings) -> (Solver, Stop) {
    let mut solver = Solver::new(Arc::new(network.clone()), settings).unwrap();
    let (mut found, mut cost, mut bound) = (0, f64::INFINITY, 0.0);
    loop {
        let stop = solver.step();
        if let Some(plan) = solver.plan() {
            assert_eq!(solver.plans_found() > found, plan.cost < cost);
            check::check(network, plan);
            (found, cost) = (solver.plans_found(), plan.cost);
        }
        assert!(bound <= solver.bound() && solver.bound() <= cost * (1.0 + 1e-9));
        bound = solver.bound();
        if let Some(stop) = stop {
            assert_eq!(solver.step().as_ref(), Some(&stop));
            return (solver, stop);
        }
    }
}

fn assert_optimal(network: &Network, optimum: f64, seed: u64) {
    let (solver, stop) = solve(network, settings(1.0));
    match solver.plan() {
        Some(plan) => {
            assert_eq!(stop, Stop::Optimal, "seed {seed}");
            assert!((plan.cost - optimum).abs() <= 2e-7 * plan.cost, "seed {seed}");
            assert!(solver.bound() <= optimum * (1.0 + 1e-9), "seed {seed}");
        }
        None => {
            assert!(matches!(stop, Stop::Impossible(_)) && optimum.is_infinite(), "seed {seed}")
        }
    }
}

fn tiny(seed: u64) -> Network {
    Draw::some(seed, &LINEAR_TERMS, 0.35).network(3, 5, SOURCINGS[seed as usize % 3])
}

#[test]
fn any_linear_terms_are_solved_and_proved() {
    for seed in 0..500 {
        let network = tiny(seed);
        assert_optimal(&network, twin::optimum(&network), seed);
    }
}

#[test]
fn inventory_is_solved_and_proved() {
    use Term::*;
    for seed in 0..80 {
        let mut draw =
            Draw::some(seed, &[Capacities, Sizes, LeastThroughputs, Moves, Periods, Counts], 0.4);
        draw.terms.push(Inventory);
        let network = draw.network(3, 6, Sourcing::Single);
        assert_optimal(&network, twin::optimum(&network), seed);
    }
}

#[test]
fn the_units_of_quantity_and_cost_do_not_matter() {
    for seed in 0..80 {
        let mut network = tiny(seed);
        let optimum = twin::optimum(&network);
        let (quantity, rate) =
            [(1e-7, 1e-4), (1e9, 1e-6), (1e-6, 1e7), (1e8, 1e6)][seed as usize % 4];
        for facility in &mut network.facilities {
            facility.opening_cost *= quantity * rate;
            facility.closing_cost *= quantity * rate;
        }
        for period in &mut network.periods {
            period.demand.iter_mut().for_each(|demand| *demand *= quantity);
            period.unserved = period.unserved.map(|price| price * rate);
            let lane =
                |it: &Lane| Lane { cost: it.cost * rate, capacity: it.capacity * quantity, ..*it };
            period.lanes = period.lanes.iter().map(lane).collect();
            for size in period.terms.iter_mut().flat_map(|terms| &mut terms.sizes) {
                (size.fixed_cost, size.unit_cost) =
                    (size.fixed_cost * quantity * rate, size.unit_cost * rate);
                (size.capacity, size.min_throughput) =
                    (size.capacity * quantity, size.min_throughput * quantity);
            }
            for own in period.terms.iter_mut().flat_map(|terms| &mut terms.products) {
                (own.unit_cost, own.capacity) = (own.unit_cost * rate, own.capacity * quantity);
            }
        }
        assert_optimal(&network, optimum * quantity * rate, seed);
    }
}

#[test]
fn periods_without_demand_weight_or_costs_are_solved() {
    for seed in 0..120 {
        let mut network = tiny(seed);
        let period = &mut network.periods[0];
        match seed % 4 {
            0 => period.demand.fill(0.0),
            1 => period.weight = 0.0,
            2 => period.lanes = period.lanes.iter().map(|it| Lane { cost: 0.0, ..*it }).collect(),
            _ => period
                .terms
                .iter_mut()
                .flat_map(|it| &mut it.sizes)
                .for_each(|it| it.fixed_cost = 0.0),
        }
        assert_optimal(&network, twin::optimum(&network), seed);
    }
}

#[test]
fn larger_networks_get_close_plans_under_every_term() {
    let terms: Vec<Term> = LINEAR_TERMS.into_iter().chain([Term::Inventory]).collect();
    for seed in 0..24 {
        let network = Draw::some(seed, &terms, 0.3).network(24, 300, SOURCINGS[seed as usize % 3]);
        let (solver, stop) = solve(&network, settings(0.1));
        match solver.plan() {
            Some(plan) => assert!(solver.bound() > 0.95 * plan.cost, "seed {seed}"),
            None => assert!(matches!(stop, Stop::Impossible(_)), "seed {seed}"),
        }
    }
}

#[test]
fn a_run_repeats_and_its_sites_can_be_given() {
    let terms = [Term::Depots, Term::Products, Term::Capacities];
    let mut network = Draw::new(5, &terms).network(30, 400, Sourcing::Split);
    let (first, again) = (solve(&network, settings(0.1)).0, solve(&network, settings(0.1)).0);
    assert_eq!((first.plan(), first.bound()), (again.plan(), again.bound()));

    let plan = first.plan().unwrap();
    let start: Vec<usize> = plan.periods[0].open.iter().map(|&site| site as usize).collect();
    let started = solve(&network, Settings { start: start.clone(), ..settings(0.0) }).0;
    assert!(started.plan().unwrap().cost <= plan.cost * (1.0 + 1e-9));
    for (site, terms) in (0..).zip(&mut network.periods[0].terms).skip(2) {
        terms.status = if start.contains(&site) { Status::Open } else { Status::Closed };
    }
    assert_optimal(&network, plan.cost, 5);
}

#[test]
fn the_mps_file_has_the_same_optimum() {
    for seed in 0..150 {
        let network = tiny(seed);
        let (written, optimum) =
            (twin::mps_optimum(&write_mps(&network).unwrap()), twin::optimum(&network));
        assert!(written == optimum || (written / optimum - 1.0).abs() < 1e-6, "seed {seed}");
    }
}
