use std::sync::Arc;

use catchment_geo::polygon::rectangle;

use super::{Evaluator, closures, price_pairs};
use crate::figures::{Cost, Limit};
use crate::prepared::Prepared;
use crate::problem::{Daganzo, Demand, NamedPlace, Points, Problem};
use crate::solution::{Site, Solution, Terminal};

/// Three customers on a line, and a depot beside it.
fn problem() -> Problem {
    let (positions, weights) = (vec![[1.0, 0.0], [3.0, 0.0], [9.0, 0.0]], vec![0.1, 0.2, 4.0]);
    let mut problem = Problem {
        region: Some(vec![rectangle([0.0, -5.0], [10.0, 5.0])]),
        demand: Demand::Points(Points { positions, weights, ..Points::default() }),
        depots: vec![NamedPlace::new([2.0, 3.0], None)],
        ..Problem::default()
    };
    (problem.cost.terminal, problem.cost.outbound, problem.cost.inbound) = (7.0, 2.0, 0.5);
    problem
}

fn design(places: &[f64]) -> Solution {
    Solution::of(places.iter().map(|&x| Terminal::on(Site::Free, [x, 0.0])).collect())
}

fn assert_close(a: Cost, b: Cost) {
    let terms = |it: Cost| [it.total, it.terminal, it.inbound, it.outbound, it.inventory];
    let mut pairs = terms(a).into_iter().zip(terms(b));
    assert!(pairs.all(|(x, y)| (x - y).abs() <= 1e-6 * a.total), "{a:?} and {b:?}");
}

#[test]
fn each_term_has_its_known_value() {
    let prepared = Prepared::new(problem()).unwrap();
    let (inbound, outbound) = (0.5 * (3.0 * 0.3 + 5.0 * 4.0), 2.0 * (0.1 + 0.2 + 3.0 * 4.0));
    let known = Cost {
        total: 14.0 + inbound + outbound,
        terminal: 14.0,
        inbound,
        outbound,
        inventory: 0.0,
        ..Cost::default()
    };
    assert_close(price_pairs(&prepared, &design(&[2.0, 6.0])).cost, known);
}

#[test]
fn the_core_prices_as_the_study_does() {
    let mut problem = problem();
    problem.cost.circuity = 1.3;
    problem.cost.daganzo = Some(Daganzo { a: 0.3, b: 2.0, a_prime: 1.5, b_prime: 0.7, v_max: 4.0 });
    problem.depots.push(NamedPlace::new([9.0, -4.0], None));
    for shares in [[None; 2], [Some(0.25), Some(0.75)]] {
        problem.depots.iter_mut().zip(shares).for_each(|(depot, share)| depot.share = share);
        let prepared = Arc::new(Prepared::new(problem.clone()).unwrap());
        let mut evaluator = Evaluator::new(&prepared);
        let by_core = evaluator.evaluate(&design(&[2.0, 6.0])).unwrap();
        assert!(by_core.served.is_none() && by_core.cost.inventory > 0.0);
        assert_close(by_core.cost, by_core.under(&prepared).cost);
    }
}

#[test]
fn closing_a_terminal_costs_what_the_design_without_it_costs_more() {
    let mut problem = problem();
    problem.cost.daganzo = Some(Daganzo { a: 0.0, b: 2.0, a_prime: 1.5, b_prime: 0.7, v_max: 4.0 });
    let prepared = Prepared::new(problem).unwrap();
    let both = price_pairs(&prepared, &design(&[2.0, 6.0]));
    for (closure, left) in closures(&both).unwrap().into_iter().zip([6.0, 2.0]) {
        let more = price_pairs(&prepared, &design(&[left])).cost.total - both.cost.total;
        assert!((closure.cost - more).abs() < 1e-9, "{} for {more}", closure.cost);
    }
}

#[test]
fn a_limit_that_is_met_exactly_is_kept_and_one_that_is_missed_by_little_is_not() {
    let broken = |least: f64, capacity: f64| {
        let mut problem = problem();
        (problem.design.min_throughput, problem.design.capacity) = (Some(least), Some(capacity));
        let prepared = Prepared::new(problem).unwrap();
        let shortfalls = price_pairs(&prepared, &design(&[2.0, 6.0])).shortfalls;
        shortfalls.iter().map(|shortfall| shortfall.limit).collect::<Vec<_>>()
    };
    assert_eq!(broken(0.3, 4.0), []);
    assert_eq!(broken(0.3 + 1e-9, 4.0 - 1e-9), [Limit::Capacity, Limit::MinThroughput]);
}
