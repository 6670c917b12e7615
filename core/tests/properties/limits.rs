//! Every design meets every constraint given, or says that it does not.

use catchment_core::{Demand, Limit, Limits, Problem, Proof, Region, Settings, Solver};

use crate::cases::*;

/// The greatest throughput, and the share of the demand beyond `reach`, from the places alone.
fn audit(solver: &Solver<'_>, reach: f64) -> (f64, f64) {
    let all = terminals(solver);
    let (mut loads, mut beyond) = (vec![0.0; all.len()], 0.0);
    for delivery in deliveries(solver) {
        loads[delivery.terminal as usize] += delivery.demand;
        if solver.distance(all[delivery.terminal as usize].at, delivery.at) > reach * (1.0 + 1e-9) {
            beyond += delivery.demand;
        }
    }
    (loads.iter().copied().fold(0.0, f64::max), beyond / loads.iter().sum::<f64>())
}

#[test]
fn constraints_hold_together() {
    let zone = [[1.0, 1.0], [2.5, 1.0], [2.5, 2.5], [1.0, 2.5]];
    let grid: Vec<Place> =
        (0..121).map(|cell| [f64::from(cell % 11), f64::from(cell / 11)]).collect();
    for seed in 0..24 {
        let (mut case, mut dice) =
            (Case::new(seed, if seed % 6 == 5 { 0 } else { 300 }), Dice::new(seed));
        (case.customers, case.weights) =
            case.customers.iter().zip(&case.weights).filter(|(at, _)| case.holds(**at)).unzip();
        let (mut problem, demand) = (case.problem(), case.totals().1);
        let (mut reach, mut share, mut capacity) = (f64::MAX, 1.0, f64::MAX);
        if seed % 4 != 0 {
            (reach, share) = (dice.between(2.5, 4.0), if seed % 4 == 1 { 0.9 } else { 1.0 });
            problem.limits = problem.limits.max_distance(reach, share);
        }
        if seed % 4 == 0 || seed % 3 == 0 {
            capacity = (demand / dice.between(4.0, 12.0)).max(40.0);
            problem.limits = problem.limits.capacity(capacity);
        }
        (problem.min_terminals, problem.max_terminals) = (3, Some(60));
        (problem.existing, problem.exclude) = (&[[2.0, 2.0]], Some(Region::polygon(&zone)));
        problem.candidates = if dice.below(3) == 0 { &grid } else { &[] };
        problem.costs.terminal = f64::from(dice.below(2)) * 100.0;
        let mut settings = quick(seed);
        settings.effort = 0.02;
        solved(&problem, &settings, |solver| {
            let ((load, beyond), all) = (audit(solver, reach), terminals(solver));
            assert!(
                load <= capacity * (1.0 + 1e-9) && beyond <= 1.0 - share + 1e-9,
                "seed {seed}: {load}, {beyond}"
            );
            assert_eq!(solver.shortfalls().next(), None, "seed {seed}");
            assert!(
                (3..=60).contains(&all.len())
                    && all.iter().any(|terminal| terminal.at == [2.0, 2.0]),
                "seed {seed}"
            );
            for terminal in all.iter().filter(|terminal| !terminal.pinned) {
                assert!(case.nearly_holds(terminal.at), "seed {seed}");
                assert!(
                    !terminal.at.iter().all(|&part| part > 1.00001 && part < 2.49999),
                    "seed {seed}"
                );
                assert!(
                    problem.candidates.is_empty() || grid.contains(&terminal.at),
                    "seed {seed}"
                );
                assert_eq!(
                    all.iter().filter(|other| other.at == terminal.at && !other.pinned).count(),
                    1,
                    "seed {seed}"
                );
            }
        });
    }
}

#[test]
fn a_capacity_gives_the_best_of_every_assignment() {
    for seed in 0..20 {
        let (mut dice, outline) = (Dice::new(seed), square(10.0));
        let (places, sites) = (dice.places(8), dice.places(4));
        let weights: Vec<f64> = (0..8).map(|_| f64::from(1 + dice.below(6))).collect();
        let capacity = (weights.iter().sum::<f64>() / 3.0).ceil() + 1.0;
        let mut problem =
            Problem::new(Region::polygon(&outline), Demand::points(&places, &weights))
                .with_terminals(3);
        (problem.candidates, problem.limits) = (&sites, Limits::NONE.capacity(capacity));
        let cost = |code: usize| {
            let (mut loads, mut cost) = ([0.0; 4], 0.0);
            for (customer, site) in (0..8).map(|customer| (customer, code >> (2 * customer) & 3)) {
                loads[site] += weights[customer];
                cost += weights[customer] * straight(places[customer], sites[site]);
            }
            (loads.contains(&0.0) && loads.iter().all(|&load| load <= capacity)).then_some(cost)
        };
        let least = (0..1 << 16).filter_map(cost).reduce(f64::min);
        let found = solved(&problem, &Settings::new(seed), |solver| {
            solver.shortfalls().next().is_none().then(|| solver.price().total)
        });
        assert_eq!(found.is_some(), least.is_some(), "seed {seed}");
        assert_near(found.unwrap_or(0.0), least.unwrap_or(0.0), 1e-9, seed);
    }
}

#[test]
fn limits_that_are_met_exactly_take_no_further_terminal() {
    let (outline, weights) = (square(10.0), [1.0; 9]);
    let row: Vec<Place> = (1..10).map(|x| [f64::from(x), 5.0]).collect();
    let mut problem = Problem::new(Region::polygon(&outline), Demand::points(&row, &weights));
    problem.candidates = &row;
    for limits in [Limits::NONE.max_distance(1.0, 1.0), Limits::NONE.capacity(3.0)] {
        problem.limits = limits;
        solved(&problem, &quick(1), |solver| {
            assert_eq!((solver.count(), solver.shortfalls().next()), (3, None));
            assert_near(solver.price().total, 6.0, 1e-9, "cost");
        });
    }
}

#[test]
fn an_impossible_limit_comes_with_its_proof() {
    let (outline, weights) = (square(10.0), [4.0, 4.0, 4.0, 5.0]);
    let open = Problem::new(Region::polygon(&outline), Demand::points(&outline, &weights))
        .with_terminals(2);
    let mut sited = open;
    sited.candidates = &[[0.0, 0.0], [10.0, 0.0], [10.0, 10.0]];
    for (mut problem, limits, limit, proof) in [
        (open, Limits::NONE.capacity(4.5), Limit::Capacity, Some(Proof::CustomerTooLarge(3))),
        (open, Limits::NONE.capacity(7.0), Limit::Capacity, Some(Proof::NeedsTerminals(4))),
        // No two terminals can, but no simple count shows it.
        (open, Limits::NONE.capacity(8.5), Limit::Capacity, None),
        (
            open,
            Limits::NONE.max_distance(4.0, 1.0),
            Limit::MaxDistance,
            Some(Proof::NeedsTerminals(4)),
        ),
        (
            sited,
            Limits::NONE.max_distance(6.0, 1.0),
            Limit::MaxDistance,
            Some(Proof::OutOfReach(3)),
        ),
    ] {
        problem.limits = limits;
        let shortfall =
            solved(&problem, &Settings::new(1), |solver| solver.shortfalls().next()).unwrap();
        assert_eq!((shortfall.limit, shortfall.proof), (limit, proof));
    }
}

#[test]
fn a_capacity_that_is_too_small_still_gets_even_loads() {
    let outline = square(10.0);
    let mut problem =
        Problem::new(Region::polygon(&outline), Demand::density(&1.0)).with_terminals(4);
    for capacity in [20.0, 25.0] {
        problem.limits = Limits::NONE.capacity(capacity);
        assert_near(
            solved(&problem, &quick(1), |solver| audit(solver, f64::MAX).0),
            25.0,
            0.01,
            capacity,
        );
    }
}
