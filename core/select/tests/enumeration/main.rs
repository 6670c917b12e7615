//! The solver against enumeration. `SELECT_CASES` multiplies the number of seeds.

mod audits;
mod brute;
mod tight;

use std::sync::Arc;

use brute::{best, check, close, problem};
use catchment_select::{Design, Objective, Problem, Settings, Solver, Stop, Table, Term, remedy};

fn seeds(count: u64) -> std::ops::Range<u64> {
    0..count * std::env::var("SELECT_CASES").map_or(1, |times| times.parse().unwrap())
}

/// Solves to the end, and checks the design and the bound after every step.
fn agrees(problem: &Problem, table: &Table, best: Option<&Design>, settings: Settings) -> Solver {
    let (seed, best) = (settings.seed, best.map(|best| best.value));
    let mut solver = Solver::new(problem.clone(), Arc::new(table.clone()), settings).unwrap();
    let sense = if problem.objective == Objective::Coverage { -1.0 } else { 1.0 };
    let stop = loop {
        let stop = solver.step();
        assert_eq!(solver.fault(), None, "seed {seed}");
        solver.design().inspect(|design| check(problem, table, design, seed));
        if let Some(value) = best {
            assert!(
                sense * (solver.bound() - value) <= 1e-14 * value,
                "seed {seed}: the bound {} passes {value}",
                solver.bound()
            );
        }
        if let Some(stop) = stop {
            break stop;
        }
    };
    match best {
        None => assert!(matches!(stop, Stop::Impossible(_)), "seed {seed}: {stop:?}"),
        Some(value) => {
            assert_eq!(stop, Stop::Optimal, "seed {seed}");
            let found = solver.design().unwrap().value;
            assert!(close(found, value), "seed {seed}: {found} for {value}");
        }
    }
    solver
}

#[test]
fn every_mix_of_terms_is_solved_and_proved() {
    let mut possible = 0;
    for seed in seeds(1500) {
        let (problem, table) =
            problem(seed, 1 + seed as usize % 7, 1 + seed as usize / 7 % 4, true);
        let best = best(&problem, &table, true);
        let solver = agrees(&problem, &table, best.as_ref(), Settings::new(seed));
        if let Some(best) = best.as_ref().filter(|_| problem.objective != Objective::Coverage) {
            assert!(
                close(solver.design().unwrap().cost, best.cost),
                "seed {seed}: a tie is not broken by cost"
            );
        }
        possible += u64::from(best.is_some());
    }
    assert!((30..90).contains(&(100 * possible / seeds(1500).end)), "both outcomes must be common");
}

#[test]
fn larger_problems_without_loads_are_solved_and_proved() {
    for seed in seeds(120) {
        let (mut problem, table) = problem(seed, 30, 10, false);
        if matches!(problem.objective, Objective::Cost) {
            problem.max_distance_share = 1.0;
        }
        agrees(&problem, &table, best(&problem, &table, false).as_ref(), Settings::new(seed));
    }
}

#[test]
fn a_remedy_is_the_least_value_that_works() {
    let mut found = 0;
    for seed in seeds(300) {
        let (mut problem, table) = problem(seed, 5, 3, true);
        problem.objective = Objective::Cost;
        for term in [Term::MaxDistance, Term::Capacity, Term::FarShare, Term::Terminals] {
            let works = |value: f64| {
                let mut eased = problem.clone();
                match term {
                    Term::MaxDistance => eased.max_distance = value,
                    Term::Capacity => eased
                        .sites
                        .iter_mut()
                        .for_each(|site| site.capacity = site.capacity.max(value)),
                    Term::FarShare => {
                        eased.max_distance_share = (1.0 - value).clamp(0.0, 1.0 - 1e-15)
                    }
                    Term::Terminals => {
                        (eased.min_terminals, eased.max_terminals) = (1, value as usize)
                    }
                }
                best(&eased, &table, true).is_some()
            };
            match remedy(&problem, Arc::new(table.clone()), &Settings::new(seed), term).unwrap() {
                None => assert!(!works(1e9), "seed {seed}: {term:?} has a remedy"),
                Some(remedy) => {
                    assert!(
                        remedy.least && works(remedy.value),
                        "seed {seed}: {term:?} {remedy:?}"
                    );
                    assert!(
                        remedy.value == 0.0 || !works(remedy.value * (1.0 - 1e-6)),
                        "seed {seed}: {term:?}"
                    );
                    found += 1;
                }
            }
        }
    }
    assert!(found > 200);
}
