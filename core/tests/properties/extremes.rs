//! No input makes the core panic, overflow or run for ever.

use catchment_core::{
    Costs, Daganzo, Demand, Error, Limits, Metric, Problem, Region, Settings, Solver, StepRule,
    words_needed,
};

use crate::cases::*;

fn refusal(problem: &Problem<'_>) -> Option<Error> {
    let words = words_needed(problem, &Settings::new(1));
    words
        .and_then(|words| Solver::new(problem, &Settings::new(1), &mut vec![0; words]).map(drop))
        .err()
}

#[test]
fn problems_without_a_best_design_are_refused() {
    let outline = square(1.0);
    let plain = Problem::new(Region::polygon(&outline), Demand::density(&1.0));
    let with = |change: &dyn Fn(&mut Problem<'_>)| {
        let mut problem = plain.with_terminals(2);
        change(&mut problem);
        refusal(&problem)
    };
    assert_eq!(refusal(&plain), Some(Error::Unbounded));
    assert_eq!(
        with(&|problem| problem.region = Region::polygon(&[[0.0; 2], [1.0; 2], [2.0; 2]])),
        Some(Error::EmptyRegion)
    );
    assert_eq!(with(&|problem| problem.demand = Demand::density(&0.0)), Some(Error::NoDemand));
    assert_eq!(with(&|problem| problem.costs.inbound = 1.0), Some(Error::NoDepot));
    assert!(matches!(
        with(&|problem| problem.demand = Demand::density(&-1.0)),
        Some(Error::Density { .. })
    ));
    assert!(matches!(
        with(&|problem| problem.costs.outbound = f64::NAN),
        Some(Error::Invalid { name: "outbound", .. })
    ));
    assert!(matches!(
        with(&|problem| problem.candidates = &[[0.5; 2]]),
        Some(Error::TooFewSites { sites: 1, .. })
    ));
}

#[test]
fn short_storage_is_told_how_much_is_enough() {
    let outline = square(10.0);
    let (problem, mut words) = (scenario(&outline, &1.0), 0);
    for _ in 0..2 {
        if let Err(Error::Storage { words: needed, .. }) =
            Solver::new(&problem, &quick(1), &mut vec![0; words])
        {
            words = needed as usize;
        }
    }
    assert!(words > 0 && Solver::new(&problem, &quick(1), &mut vec![0; words]).is_ok());
}

/// Mostly ordinary, and now and then absurd.
fn wild(dice: &mut Dice) -> f64 {
    let absurd = [0.0, 1e-50, 1e-14, 1e-6, 1e6, 1e14, 1e50, 1e-300, -1.0, f64::NAN];
    if dice.below(7) == 0 {
        absurd[(dice.below(10).min(dice.below(12))) as usize]
    } else {
        dice.between(0.1, 10.0)
    }
}

fn wild_places(dice: &mut Dice, most: u32) -> Vec<Place> {
    let (count, kind) = (dice.below(most + 1), dice.below(6));
    let mut places = dice.places(count);
    for place in &mut places {
        *place = match kind {
            0 => [place[0], 5.0],
            1 => place.map(|part| 5.0 + part * 1e-9),
            2 => place.map(|part| (part / 5.0).round() * 5.0),
            3 if dice.below(8) == 0 => [place[0] * wild(dice), place[1] * wild(dice)],
            _ => *place,
        };
    }
    places
}

#[test]
fn wild_problems_end_in_a_design_or_an_error() {
    let mut designs = 0;
    for seed in 0..250 {
        let dice = &mut Dice::new(seed);
        let outline = if dice.below(3) == 0 { wild_places(dice, 8) } else { square(10.0).to_vec() };
        let [places, depots, existing, candidates, zone] =
            [30, 3, 2, 20, 5].map(|most| wild_places(dice, most));
        let weights: Vec<f64> = places.iter().map(|_| wild(dice).abs().max(0.0)).collect();
        let (scale, power, area) = (wild(dice), dice.between(-3.0, 3.0), wild(dice));
        let density = |_: Place, distance: f64| scale * libm::pow(distance, power);
        let demand = if dice.below(5) == 0 {
            Demand::density(&density)
        } else {
            Demand::points(&places, &weights)
        };
        let mut problem = Problem::new(Region::polygon(&outline), demand);
        (problem.depots, problem.min_terminals) = (&depots, dice.below(4));
        problem.max_terminals = Some(problem.min_terminals + dice.below(12));
        let mut settings = quick(seed);
        (settings.effort, settings.spare_terminals) = (0.003, 2);
        for _ in 0..4 {
            match dice.below(16) {
                0 => problem.existing = &existing,
                1 => problem.candidates = &candidates,
                2 => problem.exclude = Some(Region::polygon(&zone)),
                3 => problem.costs = Costs::daganzo(Daganzo::UNIT),
                4 => problem.costs.terminal = wild(dice),
                5 => problem.costs.outbound = wild(dice),
                6 => problem.costs.inbound = wild(dice),
                7 => problem.limits = problem.limits.capacity(10.0 * wild(dice)),
                8 => {
                    problem.limits =
                        problem.limits.max_distance(wild(dice), [1.0, 0.8][dice.below(2) as usize])
                }
                9 => problem.metric = Metric::MANHATTAN.turned(wild(dice)).stretched(wild(dice)),
                10 => problem.metric = Metric::great_circle(5.0 * wild(dice)),
                11 => problem.influence_area = Some(&area),
                12 => (settings.k, settings.delta_k) = (Some(wild(dice)), Some(wild(dice))),
                13 => {
                    (settings.step, settings.tolerance, settings.perturbation) =
                        (Some(wild(dice)), Some(wild(dice)), Some(wild(dice)))
                }
                14 => settings.rule = Some(StepRule::Decreasing),
                _ => (settings.frugal, problem.limits) = (true, Limits::NONE),
            }
        }
        if seed % 3 == 0 {
            (settings.frugal, settings.effort, problem.limits) = (true, 0.3, Limits::NONE);
        }
        println!("seed {seed}");
        let Ok(words) = words_needed(&problem, &settings) else { continue };
        let mut storage = vec![u32::MAX; words];
        match Solver::new(&problem, &settings, &mut storage) {
            Ok(mut solver) => designs += meddle_to_the_end(&mut solver, dice),
            Err(error) => assert!(!matches!(error, Error::Storage { .. }), "seed {seed}"),
        }
    }
    assert!(designs >= 100, "only {designs} problems were accepted");
}

fn meddle_to_the_end(solver: &mut Solver<'_>, dice: &mut Dice) -> u32 {
    for _ in 0..dice.below(5) {
        (0..dice.below(60)).for_each(|_| _ = solver.step());
        let (index, place) = (dice.below(solver.count() + 1), [wild(dice), wild(dice)]);
        let _ = match dice.below(6) {
            0 => solver.move_terminal(index, place),
            1 => solver.add_terminal(place).map(drop),
            2 => solver.remove_terminal(index),
            3 => solver.pin_terminal(index, true),
            4 => solver.set_k(wild(dice)),
            _ => {
                solver.refine();
                Ok(())
            }
        };
    }
    solver.run();
    assert!(solver.price().total.is_finite() && solver.shortfalls().count() <= 2);
    assert!(solver.terminals().all(|terminal| terminal.at.iter().all(|part| part.is_finite())));
    1
}
