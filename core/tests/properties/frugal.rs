//! Frugal runs against stored ones and brute force, and the stepped start and pricing.

use catchment_core::{
    Demand, Error, Metric, Problem, Region, Settings, Site, Solver, Stage, Start, words_needed,
};

use crate::cases::*;

fn frugal(seed: u64) -> Settings {
    let mut settings = Settings::new(seed);
    settings.frugal = true;
    settings
}

/// The cost of a design on the fine grid of a run that is not frugal.
fn true_cost(problem: &Problem<'_>, design: &Solver<'_>) -> f64 {
    let mut settings = paper(1);
    settings.spare_terminals = design.count();
    with_solver(problem, &settings, |judge| {
        judge.restore(design.rule(), &terminals(design), &[]).unwrap();
        judge.price().total
    })
}

#[test]
fn scenario_1_costs_within_a_thousandth_of_the_first_release_s_designs() {
    let outline = square(10.0);
    let mut problem = scenario(&outline, &1.0);
    problem.max_terminals = Some(22);
    // The means over the same seeds, and the designs of seed 1, at engine revision 1.
    let (means, firsts) = ([566.664, 565.072], [566.676, 565.038]);
    let costs: Vec<[f64; 2]> = (1..=20)
        .map(|seed| {
            with_solver(&problem, &frugal(seed), |solver| {
                while solver.step_paper().is_none() {}
                let disks = true_cost(&problem, solver);
                solver.run();
                [disks, true_cost(&problem, solver)]
            })
        })
        .collect();
    for stage in 0..2 {
        let mean = costs.iter().map(|cost| cost[stage]).sum::<f64>() / 20.0;
        assert!(costs[0][stage] <= 1.001 * firsts[stage] && mean <= 1.001 * means[stage], "{mean}");
    }
}

#[test]
fn a_density_is_estimated_and_priced_nearly_as_on_the_fine_grid() {
    for seed in 0..10 {
        let case = Case::new(seed, 0);
        let problem = case.problem();
        let fine = with_solver(&problem, &paper(seed), |solver| solver.estimate());
        solved(&problem, &frugal(seed), |solver| {
            assert_near(solver.estimate().cost, fine.cost, 1e-3, seed);
            assert_near(solver.estimate().demand, case.totals().1, 2e-4, seed);
            assert_near(solver.price().total, true_cost(&problem, solver), 3e-3, seed);
        });
    }
}

#[test]
fn no_step_raises_the_cost_and_pricing_between_steps_changes_no_design() {
    for seed in 0..16 {
        let case = Case::new(seed, if seed % 4 == 0 { 0 } else { 50 });
        let mut problem = case.problem();
        if seed % 3 == 0 {
            (problem.costs.terminal, problem.min_terminals, problem.max_terminals) =
                (20.0, 1, Some(40));
        }
        let watched = with_solver(&problem, &frugal(seed), |solver| {
            while solver.step_paper().is_none() {}
            let mut before = solver.price().total;
            while solver.progress().stage == Stage::Refine {
                solver.step();
                let after = solver.price().total;
                assert!(after <= before, "seed {seed}: {before} rose to {after}");
                before = after;
            }
            assert!(before < solver.disk_cost().unwrap().total, "seed {seed}");
            assert!(
                solver.terminals().all(|terminal| case.nearly_holds(terminal.at)),
                "seed {seed}"
            );
            solver.digest()
        });
        assert_eq!(
            watched,
            solved(&problem, &frugal(seed), |solver| solver.digest()),
            "seed {seed}"
        );
    }
}

#[test]
fn each_place_goes_to_its_best_terminal_but_for_rounding() {
    for seed in 0..12 {
        let mut case = Case::new(seed, if seed % 2 == 0 { 0 } else { 200 });
        case.count *= 4;
        let mut problem = case.problem();
        problem.costs = catchment_core::Costs::DISTANCE;
        let mut settings = frugal(seed);
        settings.effort = 0.0;
        with_solver(&problem, &settings, |solver| {
            for refined in [false, true] {
                while if refined { solver.step() } else { solver.step_paper() }.is_none() {}
                let all = terminals(solver);
                for delivery in deliveries(solver).into_iter().step_by(7) {
                    let score = |index: usize| {
                        let scale = if refined { 1.0 } else { all[index].radius };
                        solver.distance(all[index].at, delivery.at) / scale
                    };
                    let least = (0..all.len()).map(score).fold(f64::MAX, f64::min);
                    assert!(
                        score(delivery.terminal as usize) <= least * 1.0003 + 1e-7,
                        "seed {seed}"
                    );
                }
            }
        });
    }
}

#[test]
fn customers_are_served_nearly_as_cheaply_as_with_a_stored_sample() {
    let mut ratios = Vec::new();
    for seed in 0..24 {
        let (mut dice, outline) = (Dice::new(seed), square(10.0));
        let (places, weights, sites) = (dice.places(40), dice.weights(40), dice.places(20));
        let mut problem =
            Problem::new(Region::polygon(&outline), Demand::points(&places, &weights))
                .with_terminals(4);
        match seed % 4 {
            0 => problem.metric = Metric::MANHATTAN,
            1 => problem.metric = Metric::great_circle(20.0),
            2 => (problem.existing, problem.candidates) = sites.split_at(1),
            _ => problem.existing = &sites[..1],
        }
        let cost = solved(&problem, &frugal(seed), |solver| {
            let kept = solver.terminals().any(|terminal| terminal.site == Site::Existing(0));
            assert_eq!(kept, seed % 4 >= 2, "seed {seed}");
            solver.price().total
        });
        ratios.push(cost / solved(&problem, &quick(seed), |solver| solver.price().total));
    }
    assert!(ratios.iter().sum::<f64>() / 24.0 < 1.005, "{ratios:?}");
}

#[test]
fn a_stepped_start_and_pricing_give_what_single_calls_do() {
    for seed in 0..12 {
        let case = Case::new(seed, if seed % 2 == 0 { 0 } else { 100 });
        let (problem, settings) =
            (case.problem(), if seed % 3 == 0 { paper(seed) } else { frugal(seed) });
        let mut storage = vec![u32::MAX; words_needed(&problem, &settings).unwrap()];
        let (mut start, mut steps) = (Start::new(&problem, &settings, &mut storage), 0);
        while start.step().unwrap().is_none() {
            steps += 1;
        }
        let solver = start.solver().unwrap();
        let cost = loop {
            match solver.price_step() {
                Some(cost) => break cost,
                None => steps += 1,
            }
        };
        let whole = with_solver(&problem, &settings, |solver| (solver.digest(), solver.price()));
        assert!((solver.digest(), cost) == whole && steps > 20, "seed {seed}");
    }
}

#[test]
fn a_start_that_is_refused_stays_so() {
    let outline = square(5.0);
    let problem = scenario(&outline, &0.0);
    let mut storage = vec![0; words_needed(&problem, &frugal(1)).unwrap()];
    let mut start = Start::new(&problem, &frugal(1), &mut storage);
    while start.step().is_ok_and(|solver| solver.is_none()) {}
    assert_eq!(start.step().err(), Some(Error::NoDemand));
    assert!(start.solver().is_none() && start.finish().is_err());
}
