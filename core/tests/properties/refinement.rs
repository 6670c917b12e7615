//! The refinement against exhaustive search, and what each of its steps keeps.

use catchment_core::{CostModel, Costs, Demand, Metric, Problem, Region, Settings, Site, Stage};

use crate::cases::*;

#[test]
fn no_step_raises_the_cost_of_customers() {
    for seed in 0..20 {
        let case = Case::new(seed, 400);
        let mut problem = case.problem();
        if seed % 2 == 0 {
            (problem.costs.terminal, problem.min_terminals, problem.max_terminals) =
                (40.0, 1, Some(60));
        }
        with_solver(&problem, &quick(seed), |solver| {
            while solver.step_paper().is_none() {}
            let mut before = solver.price().total;
            while solver.progress().stage == Stage::Refine {
                solver.step();
                let after = solver.price().total;
                // The search adds in single precision.
                assert!(after <= before * (1.0 + 1e-6), "seed {seed}: {before} rose to {after}");
                before = after;
            }
            assert!(
                solver.terminals().all(|terminal| case.nearly_holds(terminal.at)),
                "seed {seed}"
            );
        });
    }
}

#[test]
fn no_step_raises_the_cost_of_a_density_beyond_the_error_of_its_grid() {
    for seed in 0..5 {
        let case = Case::new(seed, 0);
        with_solver(&case.problem(), &quick(seed), |solver| {
            while solver.step_paper().is_none() {}
            let mut before = solver.price().total;
            while solver.step().is_none() {
                let after = solver.price().total;
                assert!(after <= before * 1.001, "seed {seed}: {before} rose to {after}");
                before = after;
            }
            assert!(solver.price().total <= solver.disk_cost().unwrap().total, "seed {seed}");
            assert!(
                solver.terminals().all(|terminal| case.nearly_holds(terminal.at)),
                "seed {seed}"
            );
        });
    }
}

/// The least weighted distance to one terminal, by nested ternary search of a convex function.
pub fn weber(points: &[(Place, f64)], distance: fn(Place, Place) -> f64) -> f64 {
    fn least(cost: impl Fn(f64) -> f64) -> f64 {
        let (mut low, mut high) = (0.0, 10.0);
        for _ in 0..26 {
            let (middle, gap) = ((low + high) / 2.0, (high - low) / 50.0);
            if cost(middle - gap) < cost(middle + gap) {
                high = middle + gap
            } else {
                low = middle - gap
            }
        }
        cost(low)
    }
    least(|x| least(|y| points.iter().map(|&(at, weight)| weight * distance(at, [x, y])).sum()))
}

#[test]
fn tiny_problems_equal_the_best_of_every_grouping() {
    for seed in 0..16 {
        let (mut dice, outline) = (Dice::new(seed), square(10.0));
        let (places, weights) = (dice.places(6), dice.weights(6));
        let mut problem =
            Problem::new(Region::polygon(&outline), Demand::points(&places, &weights));
        let mut distance: fn(Place, Place) -> f64 = straight;
        if seed % 4 == 3 {
            problem.metric = Metric::MANHATTAN;
            distance = |a, b| (a[0] - b[0]).abs() + (a[1] - b[1]).abs();
        }
        (problem.costs.terminal, problem.costs.inbound) =
            (dice.between(2.0, 12.0), f64::from(dice.below(2)) * 0.3);
        problem.depots = &[[2.0, 3.0]];
        // The least cost of each set of customers: at one terminal, or split in two.
        let mut least = [0.0; 64];
        for set in 1..64usize {
            let mut points: Vec<_> = (0..6)
                .filter(|bit| set >> bit & 1 == 1)
                .map(|bit| (places[bit], weights[bit]))
                .collect();
            points.push((
                problem.depots[0],
                problem.costs.inbound * points.iter().map(|point| point.1).sum::<f64>(),
            ));
            let splits = (1..set)
                .filter(|part| part & set == *part)
                .map(|part| least[part] + least[set ^ part]);
            least[set] = splits.fold(problem.costs.terminal + weber(&points, distance), f64::min);
        }
        assert_near(
            solved(&problem, &Settings::new(seed), |solver| solver.price().total),
            least[63],
            1e-4,
            seed,
        );
    }
}

#[test]
fn with_candidates_it_equals_the_best_of_every_subset() {
    for seed in 0..20 {
        let (mut dice, outline) = (Dice::new(seed), square(10.0));
        let (places, weights, sites, count) =
            (dice.places(40), dice.weights(40), dice.places(11), 2 + dice.below(5));
        let mut problem =
            Problem::new(Region::polygon(&outline), Demand::points(&places, &weights))
                .with_terminals(count);
        (problem.existing, problem.candidates) = sites.split_at(1);
        let cost = |set: u32| {
            let nearest = |&place| {
                (0..11)
                    .filter(|bit| set >> bit & 1 == 1)
                    .map(|bit| straight(place, sites[bit]))
                    .fold(f64::MAX, f64::min)
            };
            places.iter().zip(&weights).map(|(place, weight)| weight * nearest(place)).sum()
        };
        let least = (1..2048u32)
            .step_by(2)
            .filter(|set| set.count_ones() == count)
            .map(cost)
            .fold(f64::MAX, f64::min);
        assert_near(
            solved(&problem, &Settings::new(seed), |solver| solver.price().total),
            least,
            1e-9,
            seed,
        );
    }
}

/// Equation (5) with every parameter 1, but for the inventory, which no design changes.
struct EquationFive;

impl CostModel for EquationFive {
    fn inbound(&self, depot_distance: f64, throughput: f64) -> f64 {
        2.0 * (depot_distance / throughput).sqrt()
    }

    fn outbound(&self, distance: f64, _: f64) -> f64 {
        1.5 * core::f64::consts::PI.sqrt() * distance
    }
}

#[test]
fn a_callers_own_cost_is_refined_as_the_built_in_one_is() {
    let outline = square(5.0);
    let mut own = scenario(&outline, &1.0);
    (own.costs, own.cost_model) = (Costs::ZERO, Some(&EquationFive as _));
    for (problem, inventory) in [(scenario(&outline, &1.0), 0.0), (own, 25.0)] {
        solved(&problem, &quick(1), |solver| {
            assert_near(solver.estimate().cost + inventory, 122.17653, 1e-4, "the estimate");
            assert_near(
                solver.price().total + inventory,
                122.17653 * 1.00171,
                1e-4,
                "the refined cost",
            );
            assert!(
                solver
                    .terminals()
                    .any(|terminal| terminal.direct && terminal.site == Site::Depot(0))
            );
        });
    }
}

#[test]
fn spare_storage_and_pricing_between_steps_change_no_digest() {
    let case = Case::new(7, 3000);
    let mut roomy = quick(7);
    roomy.spare_terminals = 500;
    let watched = with_solver(&case.problem(), &roomy, |solver| {
        while solver.step().is_none() {
            solver.price();
        }
        solver.digest()
    });
    assert_eq!(watched, solved(&case.problem(), &quick(7), |solver| solver.digest()));
}
