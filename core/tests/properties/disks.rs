//! What holds at an equilibrium of the disks.

use catchment_core::{Demand, Problem, Region, Solver, Stop};

use crate::cases::*;

/// Checks every pair of disks, and places all along the boundary.
fn assert_equilibrium(case: &Case, solver: &Solver<'_>, seed: u64) {
    let (disks, slack) = (terminals(solver), solver.progress().tolerance * 1.001);
    for (index, disk) in disks.iter().enumerate() {
        assert!(case.holds(disk.at), "seed {seed}: disk {index} is outside");
        for other in &disks[..index] {
            let overlap = disk.radius + other.radius - case.distance(solver, disk.at, other.at);
            assert!(overlap <= slack, "seed {seed}: disk {index} overlaps by {overlap}");
        }
        for (from, to) in case.edges() {
            let along = |step: u32| {
                [0, 1].map(|axis| from[axis] + (to[axis] - from[axis]) * f64::from(step) / 200.0)
            };
            let clear = (0..200)
                .all(|step| case.distance(solver, disk.at, along(step)) >= disk.radius - slack);
            assert!(clear, "seed {seed}: disk {index} protrudes");
        }
    }
}

#[test]
fn nothing_overlaps_or_protrudes_and_each_disk_lies_in_its_own_area() {
    for seed in 0..40 {
        let case = Case::new(seed, if seed % 4 == 3 { 300 } else { 0 });
        with_solver(&case.problem(), &paper(seed), |solver| {
            assert_eq!(solver.run(), Stop::Equilibrium, "seed {seed}");
            assert_equilibrium(&case, solver, seed);
            for (index, disk) in (0..).zip(terminals(solver)) {
                for step in 0..24 {
                    let (sine, cosine) = libm::sincos(f64::from(step) * 0.2618);
                    let unit = case.distance(solver, [0.0; 2], [cosine, sine]);
                    let length =
                        (disk.radius - 1.001 * solver.progress().tolerance).max(0.0) / unit;
                    let rim = [disk.at[0] + length * cosine, disk.at[1] + length * sine];
                    assert_eq!(solver.serving(rim), Some(index), "seed {seed}");
                }
            }
        });
    }
}

#[test]
fn coincident_and_collinear_starts_resolve() {
    for seed in 0..6 {
        let case = Case::new(5 * seed, 0);
        with_solver(&case.problem(), &paper(seed), |solver| {
            for index in 0..case.count {
                let along = if seed % 2 == 0 {
                    5.0
                } else {
                    1.0 + 8.0 * f64::from(index) / f64::from(case.count)
                };
                solver.move_terminal(index, [along, 5.0]).unwrap();
            }
            assert_eq!(solver.run(), Stop::Equilibrium, "seed {seed}");
            assert_equilibrium(&case, solver, seed);
            assert_near(
                solver.price().total,
                solved(&case.problem(), &paper(seed), |fresh| fresh.price().total),
                0.06,
                seed,
            );
        });
    }
}

#[test]
fn moving_or_rescaling_a_problem_moves_its_design() {
    for seed in [0, 1, 4, 5, 6, 9] {
        let case = Case::new(seed, 0);
        let design = |scale: f64, shift: f64| {
            let outline: Vec<Place> = case
                .vertices
                .iter()
                .map(|vertex| vertex.map(|part| part * scale + shift))
                .collect();
            let problem = Problem::new(Region::polygon(&outline), Demand::density(&1.0))
                .with_terminals(case.count);
            solved(&problem, &paper(seed), |solver| {
                let places: Vec<Place> = solver
                    .terminals()
                    .map(|disk| disk.at.map(|part| (part - shift) / scale))
                    .collect();
                (
                    places,
                    solver.price().total / (scale * scale * scale),
                    solver.progress().tolerance / scale,
                )
            })
        };
        let (places, cost, tolerance) = design(1.0, 0.0);
        for (scale, shift) in [(1e-6, 0.0), (1.0, 5e5), (3.7e4, -1e7)] {
            let (moved, moved_cost, _) = design(scale, shift);
            assert_near(moved_cost, cost, 1e-4, seed);
            assert!(
                places.iter().zip(moved).all(|(&a, b)| straight(a, b) <= tolerance),
                "seed {seed}"
            );
        }
    }
}

#[test]
fn a_narrow_arm_squeezes_its_own_disks_and_no_others() {
    let outline = [[0.0, 0.0], [60.0, 0.0], [60.0, 0.3], [10.0, 0.3], [10.0, 10.0], [0.0, 10.0]];
    let problem = Problem::new(Region::polygon(&outline), Demand::density(&1.0)).with_terminals(23);
    solved(&problem, &paper(1), |solver| {
        let progress = solver.progress();
        assert!(
            progress.stop == Some(Stop::Equilibrium) && progress.k < 5.0 && progress.squeezed > 0,
            "{progress:?}"
        );
    });
}

#[test]
fn a_held_k_that_is_too_small_ends_at_the_step_limit() {
    let outline = square(1.0);
    with_solver(
        &Problem::new(Region::polygon(&outline), Demand::density(&1.0)).with_terminals(6),
        &paper(1),
        |solver| {
            solver.set_auto_k(false);
            solver.set_k(3.0).unwrap();
            assert_eq!((solver.run(), solver.progress().k), (Stop::StepLimit, 3.0));
        },
    );
}
