//! The indexed partition against comparing every terminal, and the totals that it must keep.

use catchment_core::{Rule, Terminal};

use crate::cases::*;

#[test]
fn every_place_has_the_terminal_of_least_score() {
    for seed in 0..20 {
        let case = Case::new(seed, if seed % 2 == 0 { 500 } else { 0 });
        let (problem, settings) =
            (case.problem(), if seed % 4 < 2 { paper(seed) } else { quick(seed) });
        let rate = problem.costs.outbound
            + problem.costs.daganzo.map_or(0.0, |_| 1.5 * core::f64::consts::PI.sqrt());
        solved(&problem, &settings, |solver| {
            let all = terminals(solver);
            for delivery in deliveries(solver).iter().step_by(if seed % 2 == 0 { 1 } else { 97 }) {
                let score = |terminal: &Terminal| match solver.rule() {
                    Rule::Radius => solver.distance(terminal.at, delivery.at) / terminal.radius,
                    _ => rate * solver.distance(terminal.at, delivery.at) + terminal.surcharge,
                };
                let (least, own) = (
                    all.iter().map(score).fold(f64::MAX, f64::min),
                    &all[delivery.terminal as usize],
                );
                assert!(score(own) <= least + 1e-6, "seed {seed}: {delivery:?}");
                assert!(
                    (delivery.distance - solver.distance(own.at, delivery.at)).abs() < 1e-9,
                    "seed {seed}"
                );
            }
        });
    }
}

#[test]
fn areas_demands_and_costs_sum_to_their_totals() {
    for seed in 0..20 {
        let case = Case::new(seed, if seed % 2 == 0 { 200 } else { 0 });
        solved(&case.problem(), &if seed % 4 < 2 { paper(seed) } else { quick(seed) }, |solver| {
            let services: Vec<_> =
                (0..case.count).map(|index| solver.service(index).unwrap()).collect();
            let ((area, demand), cost) = (case.totals(), solver.price());
            assert_near(services.iter().map(|service| service.area).sum(), area, 1e-6, seed);
            assert_near(services.iter().map(|service| service.demand).sum(), demand, 1e-6, seed);
            assert_near(
                services.iter().map(|service| service.cost.total).sum(),
                cost.total,
                1e-12,
                seed,
            );
            assert_near(
                cost.terminal + cost.inbound + cost.outbound + cost.inventory,
                cost.total,
                1e-12,
                seed,
            );
            assert_near(solver.estimate().demand, demand, 1e-6, seed);
        });
    }
}
