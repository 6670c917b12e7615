//! Depots that each supply a share of every terminal's goods.

use catchment_core::{Costs, Demand, Error, Limits, Problem, Region, Settings, words_needed};

use crate::cases::*;
use crate::refinement::weber;

#[test]
fn one_terminal_stands_at_the_weber_point_of_customers_and_suppliers() {
    for seed in 0..12 {
        let (mut dice, outline) = (Dice::new(seed), square(10.0));
        let (places, weights) = (dice.places(5), dice.weights(5));
        let (depots, shares) = (dice.places(3), dice.weights(3));
        let mut problem =
            Problem::new(Region::polygon(&outline), Demand::points(&places, &weights))
                .with_terminals(1);
        (problem.depots, problem.depot_shares) = (&depots, &shares);
        problem.costs.inbound = dice.between(0.2, 3.0);
        let mut settings = Settings::new(seed);
        match seed % 3 {
            0 => settings.frugal = true,
            1 => (problem.limits, settings.effort) = (Limits::NONE.capacity(1e6), 0.01),
            _ => {}
        }
        let scale =
            problem.costs.inbound * weights.iter().sum::<f64>() / shares.iter().sum::<f64>();
        let suppliers = depots.iter().zip(&shares).map(|(&at, share)| (at, share * scale));
        let points: Vec<_> = places.iter().copied().zip(weights.clone()).chain(suppliers).collect();
        let found = solved(&problem, &settings, |solver| solver.price().total);
        assert_near(found, weber(&points, straight), 1e-4, seed);
    }
}

#[test]
fn the_estimate_takes_the_mean_distance_from_the_suppliers() {
    let outline = square(5.0);
    let estimate = |depots: &[Place], shares: &[f64]| {
        let mut problem = scenario(&outline, &1.0);
        (problem.depots, problem.depot_shares) = (depots, shares);
        with_solver(&problem, &paper(1), |solver| solver.estimate().cost)
    };
    // Far along one line, the mean of two distances is the distance from a depot in between.
    let shared = estimate(&[[-100.0, 2.5], [-500.0, 2.5]], &[75.0, 25.0]);
    assert_near(shared, estimate(&[[-200.0, 2.5]], &[]), 1e-4, "two suppliers");
}

#[test]
fn shares_that_mean_nothing_are_refused() {
    let outline = square(5.0);
    let mut problem = scenario(&outline, &1.0);
    (problem.depots, problem.costs) = (&[[0.0, 0.0], [1.0, 1.0]], Costs::DISTANCE);
    for shares in [&[1.0][..], &[0.0, 0.0], &[2.0, -1.0], &[1.0, f64::NAN]] {
        problem.depot_shares = shares;
        let refusal = words_needed(&problem, &paper(1));
        assert!(matches!(refusal, Err(Error::Invalid { .. })), "{shares:?}");
    }
}
